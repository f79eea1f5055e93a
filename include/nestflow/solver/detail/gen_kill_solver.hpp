// The incremental solver for gen/kill problems.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "nestflow/solver/detail/gen_kill_problem.hpp"

namespace nestflow::detail {

// The facts of a problem as of the last query.
struct KnownFacts {
  const GenKillProblem& problem;
  Fact size = 0;
  std::vector<SparseSet> keys{};  // by fact, if the problem has keys
  std::uint32_t end_key = 0;      // above all of those
  SparseSet boundary{};
};

// It keeps summaries in one word, in arrays of words or in sparse sets, and changes over as facts are added.
class GenKillSolver {
 public:
  // One of those three.
  class Engine {
   public:
    Engine() = default;
    Engine(const Engine&) = delete;
    Engine& operator=(const Engine&) = delete;
    virtual ~Engine() = default;

    // Takes in new facts. False if it has no room for them, or for the tree.
    virtual bool grow() = 0;
    virtual std::optional<FactSet> at(CellId cell, Side side) = 0;
    virtual bool holds(CellId cell, Side side, Fact fact) = 0;
    virtual bool select(Site site, std::span<const Fact> candidates, std::vector<Fact>& found) = 0;
  };

  GenKillSolver(std::shared_ptr<Cells> cells, const GenKillProblem& problem)
      : cells_(std::move(cells)), facts_{problem} {}

  // The point must exist.
  std::optional<FactSet> at(CellId cell, Side side);
  bool holds(CellId cell, Side side, Fact fact);
  // Adds the candidates that hold in the value that an action is applied to. False if there is no value.
  bool select(Site site, std::span<const Fact> candidates, std::vector<Fact>& found);

 private:
  Engine& start_query();
  void learn_facts(Fact size);

  std::shared_ptr<Cells> cells_;
  KnownFacts facts_;
  std::unique_ptr<Engine> engine_;
  std::uint32_t capacity_ = 0;  // of the cells, when the engine was last asked to grow
  bool busy_ = false;           // at the start of a query: the last was cut short by an error
};

}  // namespace nestflow::detail
