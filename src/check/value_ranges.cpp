#include "check/value_ranges.hpp"

#include "nestflow/solver/rosen.hpp"

namespace nestflow::check {

void for_each_state(const Review& review, const Ranges& ranges,
                    const std::function<void(Statement, Action, const Ranges::Value&)>& visit) {
  const Tree& tree = review.procedure.tree;
  sweep(tree, ranges, [&](Point point, const Ranges::Value* state) {
    const Statement s = point.statement;
    if (state == nullptr || point.side == Side::out || !review.paths.reached[s]) return;
    visit(s, point.side == Side::in ? tree.action(s) : tree.test(s), *state);
  });
}

}  // namespace nestflow::check
