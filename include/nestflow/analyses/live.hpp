// A variable is live at a point if some path from there reads it before assigning it.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "nestflow/algebra/analysis.hpp"
#include "nestflow/ir/effects.hpp"

namespace nestflow {

/// A fact is a `Variable`. O(1) to make.
class Live {
 public:
  static constexpr Direction direction = Direction::backward;
  static constexpr Confluence confluence = Confluence::some_path;

  explicit Live(const Effects& effects, std::vector<Variable> at_exit = {})
      : effects_(&effects), at_exit_(std::move(at_exit)) {
    catch_up();
  }
  NESTFLOW_TEMPORARY_EFFECTS explicit Live(const Effects&& effects, std::vector<Variable> at_exit = {})
      : Live(effects, std::move(at_exit)) {}

  std::size_t size() const { return effects_->variables(); }
  /// The number of actions that it knows. Solvers refuse a tree with others.
  std::size_t known_actions() const { return effects_->sealed_actions(); }
  std::string name(Fact fact) const { return effects_->name(fact); }

  void boundary(auto& live) const {
    for (const Variable variable : at_exit_) live.insert(variable);
    // Another process may read these, and no action kills them.
    for (const Effects::Shared& shared : effects_->shared()) live.insert(shared.variable);
  }

  NESTFLOW_INLINE void transfer(Action action, auto& live) const {
    effects_->kills(action).erase_from(live);
    effects_->uses(action).insert_into(live);
  }

  // For `Incremental`; not part of the promised interface.
  void catch_up() const { effects_->index(); }

 private:
  const Effects* effects_;
  std::vector<Variable> at_exit_;
};

}  // namespace nestflow
