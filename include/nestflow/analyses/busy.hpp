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

  std::size_t size() const { return table_.size(); }
  std::string name(Fact fact) const { return table_.name(fact); }

  static void boundary(auto& /*busy*/) {}

  void transfer(Action action, auto& busy) const {
    if (const FactSet* spoiled = table_.spoiled(action)) busy.erase_all(*spoiled);
    for (const Fact fact : table_.evaluated(action)) busy.insert(fact);
  }

  // For `Incremental`; not part of the promised interface.
  void catch_up() { table_.catch_up(); }
  Variable key_killed(Action action) const { return table_.target(action); }
  detail::SparseSet generated(Action action) const { return table_.evaluated_without(action, none); }
  bool depends(Fact fact, const detail::SparseSet& on) const { return table_.mentions(fact, on); }

 private:
  detail::ExpressionTable table_;
};

}  // namespace nestflow
