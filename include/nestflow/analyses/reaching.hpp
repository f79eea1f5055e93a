// A definition reaches a point if some path leads there from it without assigning its variable again.
#pragma once

#include <string>
#include <vector>

#include "nestflow/algebra/analysis.hpp"
#include "nestflow/algebra/detail/sparse_set.hpp"
#include "nestflow/ir/effects.hpp"

namespace nestflow {

/// A fact is a definition: an assignment, or a variable's value on entry. O(1) to make.
class Reaching {
 public:
  static constexpr Direction direction = Direction::forward;
  static constexpr Confluence confluence = Confluence::some_path;

  explicit Reaching(const Effects& effects)
      : effects_(&effects), index_(&effects.index()), actions_(effects.actions()) {
    if (index_->grouped < size()) list_later_definitions();
  }
  NESTFLOW_TEMPORARY_EFFECTS explicit Reaching(const Effects&& effects) : Reaching(effects) {}

  std::size_t size() const { return index_->definitions.size(); }
  /// The number of actions that it knows. Solvers refuse a tree with others.
  std::size_t known_actions() const { return actions_; }
  Variable variable(Fact definition) const { return index_->definitions[definition].variable; }
  /// `none` for the value on entry.
  Action action(Fact definition) const { return index_->definitions[definition].action; }
  std::string name(Fact definition) const;

  void boundary(auto& reaching) const {
    for (const Fact definition : index_->entry_definitions) reaching.insert(definition);
  }

  NESTFLOW_INLINE void transfer(Action action, auto& reaching) const {
    if (!later_.empty() || !index_->access_redefinitions.empty()) [[unlikely]] {
      transfer_rest(action, reaching);
    }
    redefine(index_->redefinitions[action], reaching);
  }

  // For `Incremental`; not part of the promised interface.
  void catch_up() {
    index_ = &effects_->index();
    actions_ = effects_->actions();
  }
  detail::SparseSet keys_killed(Action action) const { return effects_->kills(action).to_set(); }
  detail::SparseSet generated(Action action) const {
    const auto made = [](const detail::Redefinition& change) {
      return detail::SparseSet::range(change.first_made, change.last_made);
    };
    detail::SparseSet definitions = made(index_->redefinitions[action]);
    for (const detail::Redefinition& change : index_->access_redefinitions[action]) {
      definitions = definitions | made(change);
    }
    return definitions;
  }
  detail::SparseSet keys(Fact definition) const { return detail::SparseSet::of(variable(definition)); }

 private:
  void list_later_definitions();

  static void redefine(const detail::Redefinition& change, auto& reaching) {
    reaching.erase(change.first_ended, change.last_ended);
    reaching.insert(change.first_made, change.last_made);
  }
  // Ends the definitions outside a variable's range, and makes those of the action's accesses.
  void transfer_rest(Action action, auto& reaching) const {
    if (!later_.empty()) effects_->kills(action).for_each([&](Variable v) { reaching.erase_all(later_[v]); });
    for (const detail::Redefinition& change : index_->access_redefinitions[action])
      redefine(change, reaching);
  }

  const Effects* effects_;
  const detail::EffectIndex* index_;
  std::uint32_t actions_;
  std::vector<FactSet> later_;  // by variable: its definitions that lie outside its range
};

}  // namespace nestflow
