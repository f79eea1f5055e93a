// The dominator tree of the statements, which follows edits.
#pragma once

#include <memory>
#include <vector>

#include "nestflow/tree/editable.hpp"

namespace nestflow {

/// A statement dominates another if every path from the start to `in` of the other passes its own `in`. That
/// needs no `Effects` and no positions. A statement that is not reached is no part of the tree.
///
/// Nothing is worked out before it is asked for. It is an `Error` if a handle is stale.
class DominatorTree {
 public:
  /// O(1). It may outlive the tree.
  explicit DominatorTree(const EditableTree& tree);
  DominatorTree(DominatorTree&&) noexcept;
  DominatorTree& operator=(DominatorTree&&) noexcept;
  DominatorTree(const DominatorTree&) = delete;
  DominatorTree& operator=(const DominatorTree&) = delete;
  ~DominatorTree();

  /// Each of these two costs one query of `Incremental`. A statement that is reached dominates itself.
  bool reached(Handle statement);
  bool dominates(Handle dominator, Handle statement);

  /// Names nothing for the root, and for a statement that is not reached. It takes one query for most
  /// statements, and about the logarithm of the number of dominators after many edits.
  ///
  /// Since a `finally` does not mix its exits, it and the end of the part that it guards may both dominate
  /// the next statement while neither dominates the other. Then either is given.
  Handle immediate_dominator(Handle statement);
  /// The statements whose immediate dominator this is. The first call after an edit asks for all of those.
  std::vector<Handle> children(Handle statement);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace nestflow
