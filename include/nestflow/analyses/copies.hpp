// The copy x=y holds at a point if every path from the start passes `x := y`, and assigns neither afterwards.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "nestflow/algebra/analysis.hpp"
#include "nestflow/analyses/detail/changed_variables.hpp"
#include "nestflow/ir/effects.hpp"

namespace nestflow {

/// A fact is a pair of variables. O(actions · log copies) to make.
class Copies {
 public:
  static constexpr Direction direction = Direction::forward;
  static constexpr Confluence confluence = Confluence::all_paths;

  struct Copy {
    Variable target, source;
    auto operator<=>(const Copy&) const = default;
  };

  explicit Copies(const Effects& effects);
  NESTFLOW_TEMPORARY_EFFECTS explicit Copies(const Effects&& effects) : Copies(effects) {}

  std::size_t size() const { return copies_.size(); }
  /// The number of actions that it knows. Solvers refuse a tree with others.
  std::size_t known_actions() const { return made_.size(); }
  Copy copy(Fact fact) const { return copies_[fact]; }
  std::string name(Fact fact) const {
    return effects_->name(copy(fact).target) + "=" + effects_->name(copy(fact).source);
  }

  static void boundary(auto& /*copies*/) {}

  void transfer(Action action, auto& copies) const {
    effects_->for_each_changed((*effects_)[action], [&](Variable v) { copies.erase_all(mentioning_.at(v)); });
    if (made_[action] != none) copies.insert(made_[action]);
  }

  // For `Incremental`; not part of the promised interface.
  void catch_up();
  detail::SparseSet keys_killed(Action action) const { return detail::changed_variables(*effects_, action); }
  detail::SparseSet generated(Action action) const { return detail::SparseSet::of(made_[action]); }
  detail::SparseSet keys(Fact fact) const {
    return detail::SparseSet::of(copy(fact).target) | detail::SparseSet::of(copy(fact).source);
  }

 private:
  Fact number(Action action);

  const Effects* effects_;
  std::uint64_t reuses_ = effects_->reuses();
  std::vector<Copy> copies_;
  std::map<Copy, Fact> numbers_;
  std::vector<Fact> made_;           // by action
  std::vector<FactSet> mentioning_;  // by variable
};

}  // namespace nestflow
