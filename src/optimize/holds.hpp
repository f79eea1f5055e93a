// Copies and available expressions in one analysis: x holds e at a point if every path from the start passes
// `x := e`, and afterwards assigns neither x nor a variable of e.
//
// Edits bring new pairs, which old assignments must kill although their summaries are not made again. So a
// pair has one fact for each of its variables, "not assigned since", and holds where they all do. Each
// variable owns blocks of fact numbers with some to spare, and an assignment kills whole blocks. Those are
// few and aligned to their size, so that each is one subtree which all sets share.
#pragma once

#include <boost/container/small_vector.hpp>
#include <cstdint>
#include <unordered_map>
#include <vector>

#include "nestflow/algebra/analysis.hpp"
#include "nestflow/analyses/effects.hpp"
#include "optimize/shapes.hpp"

namespace nestflow::optimize {

class HoldsTable {
 public:
  using Facts = boost::container::small_vector<Fact, 4>;

  // Enters nothing, but sizes each variable's first block.
  explicit HoldsTable(const Effects& written);

  // Enters a new action, which assigns `shape` to `target` unless that is none. Returns the variables that
  // got another block: the tree must be told that their assignments have changed.
  std::vector<Variable> add(Action action, Variable target, ShapeId shape, const Shapes& shapes);
  // Of the pair that an action makes.
  const Facts& facts(Action action) const { return pairs_[actions_[action].pair]; }

 private:
  friend class Holds;
  struct Block {
    Fact first, end;
  };
  struct Room {
    boost::container::small_vector<Block, 2> blocks;
    Fact next = 0;
    std::uint32_t mentions = 0;  // in the written assignments
  };
  struct Entry {
    Variable target = none;
    std::uint32_t pair = 0;
  };

  std::vector<Room> rooms_;  // by variable
  std::vector<Entry> actions_{1};
  std::vector<Facts> pairs_{1};
  std::unordered_map<std::uint64_t, std::uint32_t> numbers_;
  Fact size_ = 0;
};

class Holds {
 public:
  static constexpr Direction direction = Direction::forward;
  static constexpr Confluence confluence = Confluence::all_paths;

  explicit Holds(const HoldsTable& table) : table_(&table) {}

  std::size_t size() const { return table_->size_; }
  static void boundary(auto& /*facts*/) {}
  void transfer(Action action, auto& facts) const {
    const Variable target = table_->actions_[action].target;
    if (target == none) return;
    for (const auto& [first, end] : table_->rooms_[target].blocks) facts.erase(first, end);
    for (const Fact fact : table_->facts(action)) facts.insert(fact);
  }

 private:
  const HoldsTable* table_;
};

}  // namespace nestflow::optimize
