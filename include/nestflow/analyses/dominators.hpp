// A statement dominates a point if every path from the start to the point begins that statement.
#pragma once

#include <string>

#include "nestflow/algebra/analysis.hpp"
#include "nestflow/ir/effects.hpp"

namespace nestflow {

/// A fact is the `Action` that begins a statement. O(1) to make.
class Dominators {
 public:
  static constexpr Direction direction = Direction::forward;
  static constexpr Confluence confluence = Confluence::all_paths;

  explicit Dominators(const Effects& effects) : effects_(&effects) {}
  NESTFLOW_TEMPORARY_EFFECTS explicit Dominators(const Effects&& effects) : Dominators(effects) {}

  std::size_t size() const { return effects_->actions(); }
  /// The number of actions that it knows. Solvers refuse a tree with others.
  std::size_t known_actions() const { return effects_->actions(); }
  std::string name(Fact action) const { return to_string((*effects_)[action].start); }

  static void boundary(auto& /*begun*/) {}

  void transfer(Action action, auto& begun) const {
    if ((*effects_)[action].start.line != 0) begun.insert(action);
  }

 private:
  const Effects* effects_;
};

}  // namespace nestflow
