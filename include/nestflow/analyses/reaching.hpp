// A definition reaches a point if some path leads there from it without assigning its variable again.
#pragma once

#include <string>
#include <vector>

#include "nestflow/algebra/analysis.hpp"
#include "nestflow/algebra/detail/sparse_set.hpp"
#include "nestflow/analyses/effects.hpp"

namespace nestflow {

/// A fact is a definition: an assignment, or a variable's value on entry. O(1) to make.
class Reaching {
 public:
  static constexpr Direction direction = Direction::forward;
  static constexpr Confluence confluence = Confluence::some_path;

  explicit Reaching(const Effects& effects) : effects_(&effects), index_(&effects.index()) {
    if (index_->grouped < size()) list_later_definitions();
  }

  std::size_t size() const { return index_->definitions.size(); }
  Variable variable(Fact definition) const { return index_->definitions[definition].variable; }
  /// `none` for the value on entry.
  Action action(Fact definition) const { return index_->definitions[definition].action; }
  std::string name(Fact definition) const {
    const Action made_by = action(definition);
    return effects_->name(variable(definition)) + "@" +
           (made_by == none ? "entry" : to_string((*effects_)[made_by].target_position));
  }

  void boundary(auto& reaching) const {
    for (const Fact definition : index_->entry_definitions) reaching.insert(definition);
  }

  NESTFLOW_INLINE void transfer(Action action, auto& reaching) const {
    const detail::Redefinition& change = index_->redefinitions[action];
    reaching.erase(change.first_ended, change.last_ended);
    if (!later_.empty() && key_killed(action) != none) [[unlikely]] {
      reaching.erase_all(later_[key_killed(action)]);
    }
    reaching.insert(change.first_made, change.last_made);
  }

  // For `Incremental`; not part of the promised interface.
  void catch_up() const { effects_->index(); }
  Variable key_killed(Action action) const { return (*effects_)[action].target; }
  detail::SparseSet generated(Action action) const {
    return detail::SparseSet::range(index_->redefinitions[action].first_made,
                                    index_->redefinitions[action].last_made);
  }
  bool depends(Fact definition, const detail::SparseSet& on) const {
    return on.contains(variable(definition));
  }

 private:
  void list_later_definitions();

  const Effects* effects_;
  const detail::EffectIndex* index_;
  std::vector<FactSet> later_;  // by variable: its definitions that lie outside its range
};

}  // namespace nestflow
