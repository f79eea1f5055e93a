#include "nestflow/solver/detail/gen_kill_solver.hpp"

#include <algorithm>
#include <bit>

#include "solver/gen_kill_engine.hpp"

namespace nestflow::detail {

void GenKillSolver::learn_facts(Fact size) {
  const GenKillProblem& problem = facts_.problem;
  const std::uint32_t end_key = facts_.end_key;
  if (problem.keyed && facts_.keys.empty()) facts_.keys.reserve(size + (size / 4) + word_bits);
  for (auto fact = static_cast<Fact>(facts_.keys.size()); problem.keyed && fact < size; ++fact) {
    facts_.keys.push_back(problem.keys(fact));
    facts_.keys.back().for_each(
        [&](std::uint32_t key) { facts_.end_key = std::max(facts_.end_key, key + 1); });
  }
  if (!engine_ || !problem.keyed || facts_.end_key != end_key) facts_.boundary = problem.boundary();
  facts_.size = size;
}

GenKillSolver::Engine& GenKillSolver::start_query() {
  if (std::exchange(busy_, true)) engine_.reset();
  const Fact size = facts_.problem.size();
  if (engine_ && size == facts_.size && cells_->capacity() / 2 <= capacity_) return *engine_;
  // Old summaries may hold facts that are gone.
  if (size < facts_.size) {
    engine_.reset();
    facts_.keys.clear();
  }
  if (!engine_ || size != facts_.size) learn_facts(size);
  capacity_ = cells_->capacity();
  if (!engine_ || !engine_->grow()) {
    engine_.reset();
    engine_ = facts_.problem.forward ? make_engine<true>(cells_, facts_) : make_engine<false>(cells_, facts_);
    engine_->grow();
  }
  return *engine_;
}

std::optional<FactSet> GenKillSolver::at(CellId cell, Side side) {
  std::optional<FactSet> facts = start_query().at(cell, side);
  busy_ = false;
  return facts;
}

bool GenKillSolver::holds(CellId cell, Side side, Fact fact) {
  Engine& engine = start_query();
  const bool found = fact < facts_.size && engine.holds(cell, side, fact);
  busy_ = false;
  return found;
}

bool GenKillSolver::select(Site site, std::span<const Fact> candidates, std::vector<Fact>& found) {
  const bool reached = start_query().select(site, candidates, found);
  busy_ = false;
  return reached;
}

}  // namespace nestflow::detail
