// Numbers the arithmetic expressions of a procedure, so that equal ones are one fact.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "nestflow/algebra/detail/sparse_set.hpp"
#include "nestflow/algebra/fact_set.hpp"
#include "nestflow/analyses/effects.hpp"

namespace nestflow::detail {

class ExpressionTable {
 public:
  explicit ExpressionTable(const Effects& effects);

  std::size_t size() const { return facts_.size(); }
  // No spaces, fewest parentheses.
  std::string name(Fact fact) const;

  // The facts that an action surely evaluates.
  std::span<const Fact> evaluated(Action action) const {
    return std::span(evaluated_)
        .subspan(actions_[action].first, actions_[action].end - actions_[action].first);
  }
  // The facts that mention the variable that an action assigns; null if there are none.
  const FactSet* spoiled(Action action) const {
    const std::uint32_t mask = actions_[action].mask;
    return mask == none ? nullptr : &masks_.at(mask);
  }

  // For following edits, which needs no masks: after the table has grown they are gone.
  void catch_up();
  Variable target(Action action) const { return (*effects_)[action].target; }
  // The facts that an action surely evaluates and that do not mention `variable`, which may be `none`.
  SparseSet evaluated_without(Action action, Variable variable) const;
  bool mentions(Fact fact, const SparseSet& variables) const {
    return !(variables_[facts_[fact]] & variables).empty();
  }

 private:
  // An expression with its operands numbered: a term of a DAG.
  struct Shape {
    Op op;
    std::uint32_t left = none, right = none;
    std::int64_t value = 0;
    Fact fact = none;
  };
  struct ActionFacts {
    std::uint32_t first = 0, end = 0, mask = none;
  };

  void number(Action action);
  std::uint32_t intern(const Shape& shape);
  std::uint32_t& bucket(const Shape& shape);
  void make_masks();

  const Effects* effects_;
  std::vector<Shape> shapes_;
  std::vector<std::uint32_t> buckets_;  // open addressing over `shapes_`
  std::vector<std::uint32_t> facts_;    // the shape of each
  std::vector<std::uint32_t> scratch_;
  std::vector<Fact> evaluated_;
  std::vector<ActionFacts> actions_;
  std::vector<FactSet> masks_;
  std::vector<SparseSet> variables_;  // of each shape
};

}  // namespace nestflow::detail
