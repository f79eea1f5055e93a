// The assignment `x := e` is available at a point if every path from the start passes it, and afterwards
// changes neither x nor a variable of e. So x holds the value of e there. Copies are the case of a variable.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "nestflow/algebra/analysis.hpp"
#include "nestflow/ir/effects.hpp"
#include "nestflow/ir/value_numbers.hpp"
#include "nestflow/tree/tree.hpp"

namespace nestflow {

/// Numbers the assignments of a procedure for `AvailableAssignments`.
///
/// An assignment has one fact for each of its variables, "unchanged since", and is available where they all
/// hold. The facts of a variable are one range with room to spare. So changing it erases one range, however
/// many assignments are available, and also the facts of those that an edit adds later.
class AssignmentTable {
 public:
  /// `numbers` has an entry for each term: `none`, unless the expression's value depends on its variables
  /// alone. It and the effects may grow by actions, and must outlive the table. Each variable gets `spare`
  /// more facts for each one that it needs now. O(terms of the tree).
  AssignmentTable(const Tree& tree, const Effects& effects, const std::vector<ValueNumber>& numbers,
                  std::uint32_t spare = 0);

  /// Enters an action before an edit puts it in the tree, and tells whether no equal assignment was known.
  /// Where one of its variables has no room left it gets no facts; a new table has room for it. O(terms).
  bool add(Action action);

  /// One action for each assignment that has facts, in the order of entering.
  std::span<const Action> assignments() const { return actions_; }
  /// Empty unless the action is such an assignment.
  std::span<const Fact> facts(Action action) const {
    if (action >= made_.size() || made_[action] == none) return {};
    const std::uint32_t k = made_[action];
    return std::span(facts_).subspan(starts_[k], starts_[k + 1] - starts_[k]);
  }

 private:
  friend class AvailableAssignments;
  struct Room {
    Fact first = 0, next = 0, end = 0;
  };

  bool find_variables(const Effect& effect);
  std::uint32_t& assignment_of(const Effect& effect);

  const Effects* effects_;
  const std::vector<ValueNumber>* numbers_;
  std::vector<Room> rooms_;                                 // by variable
  std::vector<std::uint32_t> made_;                         // the assignment of each action
  std::unordered_map<std::uint64_t, std::uint32_t> known_;  // by target and value number
  std::vector<Action> actions_;
  std::vector<std::uint32_t> starts_{0};
  std::vector<Fact> facts_;
  std::vector<Variable> variables_;  // of the assignment in hand
};

/// The table says what the facts mean, and must outlive the analysis. O(1) to make.
class AvailableAssignments {
 public:
  static constexpr Direction direction = Direction::forward;
  static constexpr Confluence confluence = Confluence::all_paths;

  explicit AvailableAssignments(const AssignmentTable& table) : table_(&table) {}
  explicit AvailableAssignments(AssignmentTable&&) = delete;

  std::size_t size() const { return table_->rooms_.empty() ? 0 : table_->rooms_.back().end; }

  static void boundary(auto& /*available*/) {}

  void transfer(Action action, auto& available) const {
    const Effects& effects = *table_->effects_;
    effects.for_each_changed(effects[action], [&](Variable v) {
      if (v < table_->rooms_.size()) available.erase(table_->rooms_[v].first, table_->rooms_[v].end);
    });
    for (const Fact fact : table_->facts(action)) available.insert(fact);
  }

 private:
  const AssignmentTable* table_;
};

}  // namespace nestflow
