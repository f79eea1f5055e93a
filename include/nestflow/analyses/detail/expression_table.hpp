// Numbers the arithmetic expressions of a procedure, so that equal ones are one fact.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "nestflow/algebra/fact_set.hpp"
#include "nestflow/analyses/detail/changed_variables.hpp"
#include "nestflow/ir/value_numbers.hpp"

namespace nestflow::detail {

class ExpressionTable {
 public:
  explicit ExpressionTable(const Effects& effects);

  std::size_t size() const { return facts_.size(); }
  std::uint32_t actions() const { return static_cast<std::uint32_t>(actions_.size()); }
  // No spaces, fewest parentheses.
  std::string name(Fact fact) const;

  // The facts that an action surely evaluates.
  std::span<const Fact> evaluated(Action action) const {
    return std::span(evaluated_)
        .subspan(actions_[action].first, actions_[action].end - actions_[action].first);
  }
  // The facts that mention a variable that an action changes; null if there are none.
  const FactSet* killed(Action action) const {
    const std::uint32_t mask = actions_[action].mask;
    return mask == none ? nullptr : &masks_.at(mask);
  }

  // For following edits, which needs no masks: after the table has grown they are gone.
  void catch_up();
  SparseSet changed(Action action) const { return changed_variables(*effects_, action); }
  // The facts that an action surely evaluates and that mention none of these variables.
  SparseSet evaluated_without(Action action, const SparseSet& variables) const;
  const SparseSet& variables(Fact fact) const { return variables_[facts_[fact]]; }

 private:
  struct ActionFacts {
    std::uint32_t first = 0, end = 0, mask = none;
  };

  void number(Action action);
  void make_masks();

  const Effects* effects_;
  std::uint64_t reuses_ = effects_->reuses();
  std::size_t unused_ = 0;  // of `evaluated_`, since actions were reused
  ValueNumbers numbers_;
  std::vector<ValueNumber> facts_;  // the number of each
  std::vector<Fact> fact_of_;       // by number; `none` for what is no fact
  std::vector<ValueNumber> scratch_;
  std::vector<Fact> evaluated_;
  std::vector<ActionFacts> actions_;
  std::vector<FactSet> masks_;
  std::vector<SparseSet> variables_;  // by number
};

}  // namespace nestflow::detail
