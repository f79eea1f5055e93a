// What must hold of an editable tree after any edit, for the tests and the fuzzer.
#pragma once

#include <cstdint>
#include <vector>

#include "nestflow/tree/editable.hpp"

namespace nestflow::testing {

// Everything that a client can see of the tree, as numbers.
inline std::vector<std::uint32_t> fingerprint(const EditableTree& editable) {
  const auto [tree, handles] = editable.snapshot();
  std::vector<std::uint32_t> all;
  for (Statement s = 0; s < tree.size(); ++s) {
    const Point target = tree.kind(s) == Kind::jump ? tree.target(s) : Point{};
    all.insert(all.end(),
               {handles[s].index, handles[s].generation, static_cast<std::uint32_t>(tree.kind(s)),
                tree.end(s), tree.action(s), tree.test(s), tree.step(s), tree.exhaustive(s) ? 1U : 0U,
                target.statement, static_cast<std::uint32_t>(target.side)});
  }
  return all;
}

// The first statement of the snapshot about which the editable tree answers otherwise, or `none`. The
// snapshot's builder works out parents and jumps afresh.
inline Statement first_disagreement(const EditableTree& editable) {
  const EditableTree::Snapshot now = editable.snapshot();
  const Tree& tree = now.tree;
  const auto handle = [&](Statement s) { return s == none ? Handle{} : now.handles[s]; };
  if (editable.size() != tree.size()) return 0;
  std::vector<std::size_t> aimed(tree.size());
  for (Statement s = 0; s < tree.size(); ++s) {
    if (tree.kind(s) != Kind::jump) continue;
    const Point target = tree.target(s);
    if (editable.target(handle(s)) != JumpTarget{handle(target.statement), target.side}) return s;
    if (target.statement != none) ++aimed[target.statement];
  }
  for (Statement s = 0; s < tree.size(); ++s) {
    const Handle it = handle(s);
    bool same = editable.parent(it) == handle(tree.parent(s)) && editable.test(it) == tree.test(s) &&
                editable.jump_bearing(it) == tree.jump_bearing(s) && editable.jumps_to(it).size() == aimed[s];
    Handle earlier;
    for (Statement part = s + 1; part < tree.end(s); part = tree.end(part)) {
      same = same && editable.previous(handle(part)) == earlier &&
             (earlier ? editable.next(earlier) : editable.first_part(it)) == handle(part);
      earlier = handle(part);
    }
    if (!same || editable.last_part(it) != earlier || (earlier && editable.next(earlier))) return s;
  }
  return none;
}

}  // namespace nestflow::testing
