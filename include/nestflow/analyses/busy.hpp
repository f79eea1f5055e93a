// An expression is very busy at a point if every path from there evaluates it before it assigns any of its
// variables.
#pragma once

#include <string>

#include "nestflow/algebra/analysis.hpp"
#include "nestflow/analyses/detail/expression_table.hpp"

namespace nestflow {

/// A fact is an expression of `+ - * / %` over variables and integers. O(terms) to make.
class Busy {
 public:
  static constexpr Direction direction = Direction::backward;
  static constexpr Confluence confluence = Confluence::all_paths;

  explicit Busy(const Effects& effects) : table_(effects) {}
  NESTFLOW_TEMPORARY_EFFECTS explicit Busy(const Effects&& effects) : Busy(effects) {}

  std::size_t size() const { return table_.size(); }
  /// The number of actions that it knows. Solvers refuse a tree with others.
  std::size_t known_actions() const { return table_.actions(); }
  std::string name(Fact fact) const { return table_.name(fact); }

  static void boundary(auto& /*busy*/) {}

  void transfer(Action action, auto& busy) const {
    if (const FactSet* killed = table_.killed(action)) busy.erase_all(*killed);
    for (const Fact fact : table_.evaluated(action)) busy.insert(fact);
  }

  // For `Incremental`; not part of the promised interface.
  void catch_up() { table_.catch_up(); }
  detail::SparseSet keys_killed(Action action) const { return table_.changed(action); }
  detail::SparseSet generated(Action action) const { return table_.evaluated_without(action, {}); }
  detail::SparseSet keys(Fact fact) const { return table_.variables(fact); }

 private:
  detail::ExpressionTable table_;
};

}  // namespace nestflow
