// A definition reaches a point if some path leads there from it without assigning its variable again.
#pragma once

#include <string>

#include "nestflow/algebra/analysis.hpp"
#include "nestflow/analyses/effects.hpp"

namespace nestflow {

/// A fact is a definition: an assignment, or a variable's value on entry. O(1) to make.
class Reaching {
 public:
  static constexpr Direction direction = Direction::forward;
  static constexpr Confluence confluence = Confluence::some_path;

  explicit Reaching(const Effects& effects) : effects_(&effects), index_(&effects.index()) {}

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

  void transfer(Action action, auto& reaching) const {
    const detail::Redefinition& change = index_->redefinitions[action];
    reaching.erase(change.first_ended, change.last_ended);
    reaching.insert(change.first_made, change.last_made);
  }

 private:
  const Effects* effects_;
  const detail::EffectIndex* index_;
};

}  // namespace nestflow
