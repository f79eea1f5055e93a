// An expression is available at a point if every path from the start evaluates it, and assigns none of
// its variables afterwards.
#pragma once

#include <string>

#include "nestflow/algebra/analysis.hpp"
#include "nestflow/analyses/detail/expression_table.hpp"

namespace nestflow {

/// A fact is an expression of `+ - * / %` over variables and integers. O(terms) to make.
class Available {
 public:
  static constexpr Direction direction = Direction::forward;
  static constexpr Confluence confluence = Confluence::all_paths;

  explicit Available(const Effects& effects) : table_(effects) {}
  NESTFLOW_TEMPORARY_EFFECTS explicit Available(const Effects&& effects) : Available(effects) {}

  std::size_t size() const { return table_.size(); }
  /// The number of actions that it knows. Solvers refuse a tree with others.
  std::size_t known_actions() const { return table_.actions(); }
  std::string name(Fact fact) const { return table_.name(fact); }

  static void boundary(auto& /*available*/) {}

  void transfer(Action action, auto& available) const {
    for (const Fact fact : table_.evaluated(action)) available.insert(fact);
    if (const FactSet* killed = table_.killed(action)) available.erase_all(*killed);
  }

  // For `Incremental`; not part of the promised interface.
  void catch_up() { table_.catch_up(); }
  detail::SparseSet keys_killed(Action action) const { return table_.changed(action); }
  detail::SparseSet generated(Action action) const {
    return table_.evaluated_without(action, keys_killed(action));
  }
  detail::SparseSet keys(Fact fact) const { return table_.variables(fact); }

 private:
  detail::ExpressionTable table_;
};

}  // namespace nestflow
