// Use-def and def-use chains that follow edits.
#pragma once

#include <memory>
#include <vector>

#include "nestflow/ir/effects.hpp"
#include "nestflow/tree/editable.hpp"

namespace nestflow {

/// One of a statement's own actions: its first, its test, its step, or one of a custom operator.
struct Occurrence {
  Handle statement;
  Action action = none;
  auto operator<=>(const Occurrence&) const = default;
};

/// Links each read of a variable with the writes whose value it may get. A possible write is a definition
/// that ends no other. Statements that share an action are told apart, and code that is not reached has no
/// chains.
///
/// Nothing is worked out before it is asked for. A query costs what one of `Incremental` does, plus the
/// variable's definitions or uses. It is an `Error` if the handle is stale or the effects are not sealed.
class Chains {
 public:
  /// O(1). The effects must outlive it, and may grow.
  Chains(const EditableTree& tree, const Effects& effects);
  Chains(const EditableTree& tree, const Effects&& effects) = delete;
  Chains(Chains&&) noexcept;
  Chains& operator=(Chains&&) noexcept;
  Chains(const Chains&) = delete;
  Chains& operator=(const Chains&) = delete;
  ~Chains();

  /// The definitions that reach a statement's own reads of a variable, or those in `action` alone. Sorted. An
  /// `Occurrence{}` stands for the variable's value on entry.
  std::vector<Occurrence> definitions(Handle use, Variable variable, Action action = none);
  /// The reads that a statement's own writes of a variable reach, or those in `action` alone. Sorted.
  std::vector<Occurrence> uses(Handle definition, Variable variable, Action action = none);

 private:
  class Links;
  Links& links(bool forward);

  std::shared_ptr<detail::Cells> cells_;
  const Effects* effects_;
  std::unique_ptr<Links> reaching_definitions_, reachable_uses_;
};

}  // namespace nestflow
