// The expected graph of each control operator (Rosen, figures 1 and 2).
#pragma once

#include <boost/container/small_vector.hpp>
#include <cstdint>

#include "nestflow/tree/detail/layout_view.hpp"

namespace nestflow::detail {

// Along it control performs `action`, takes `arm` of `test`, and runs the parts `first` to `last`.
struct Segment {
  std::uint32_t from = 0;
  std::uint32_t to = 0;
  Action action = none;
  Action test = none;
  std::uint32_t arm = 0;
  Statement first = none;
  Statement last = none;
};

// Below, `tree` is a view whose statements are numbers, such as `LayoutView`.

template <class View>
std::uint32_t own_points(const View& tree, Statement s) {
  switch (tree.kind(s)) {
    case Kind::choice:
    case Kind::try_catch: return 3;
    case Kind::until_loop:
    case Kind::for_loop: return 4;
    case Kind::custom: return tree.custom_operator(s).points() + 1;
    default: return 2;
  }
}

// Which own point is `Side::test`, for a statement that has it.
inline OwnPoint testing_point(Kind kind) {
  return kind == Kind::until_loop ? second_inner_point : first_inner_point;
}

// Calls `arc(Segment)` for each arc of a custom statement after its first action, with the operator's
// own numbers for points.
template <class View, class Arc>
void operator_arcs(const View& tree, Statement s, Arc&& arc) {
  boost::container::small_vector<Statement, 8> parts;
  tree.template parts<true>(s, [&](Statement part) { parts.push_back(part); });
  const auto action = [&](std::uint32_t k) { return k == none ? none : Action{tree.custom_action(s, k)}; };
  for (const ExpectedArc& next : tree.custom_operator(s).arcs()) {
    const Statement part = next.part == none ? none : parts[next.part];
    arc(Segment{next.from, next.to, action(next.action), action(next.test), next.arm, part, part});
  }
}

// Calls `arc(Segment)` for each of a statement's own arcs, with `OwnPoint`s as ends. The arc of a jump
// ends at `none`, and so does that of a throw: its target is not the statement's own point. The arcs of a
// `try_finally` are those of a first part that ends normally.
template <class View, class Arc>
void expected_arcs(const View& tree, Statement s, Arc&& arc) {
  constexpr std::uint32_t in = entering_point;
  constexpr std::uint32_t out = leaving_point;
  constexpr std::uint32_t head = first_inner_point;
  constexpr std::uint32_t tail = second_inner_point;
  const Action action = tree.action(s);
  const Statement body = tree.first_part(s);
  const auto test = [&] { return Action{tree.test(s)}; };
  switch (tree.kind(s)) {
    case Kind::simple: return arc(Segment{in, out, action});
    case Kind::jump: return arc(Segment{in, none, action});
    case Kind::may_throw: arc(Segment{in, none, action}); return arc(Segment{in, out, action});
    case Kind::try_catch: {
      arc(Segment{in, out, action, none, 0, body, body});
      std::uint32_t arm = 0;
      tree.template parts<true>(s, [&](Statement part) {
        if (part != body) arc(Segment{head, out, test(), test(), arm++, part, part});
      });
      if (!tree.exhaustive(s)) arc(Segment{head, none, test(), test(), arm});
      return;
    }
    case Kind::try_finally:
    case Kind::sequence: return arc(Segment{in, out, action, none, 0, body, tree.body(s)});
    case Kind::choice: {
      arc(Segment{in, head, action});
      std::uint32_t arm = 0;
      tree.template parts<true>(
          s, [&](Statement part) { arc(Segment{head, out, none, action, arm++, part, part}); });
      if (!tree.exhaustive(s)) arc(Segment{head, out, none, action, arm});
      return;
    }
    case Kind::while_loop:
      arc(Segment{in, in, test(), test(), 0, body, body});
      return arc(Segment{in, out, test(), test(), 1});
    case Kind::for_loop:
      arc(Segment{in, head, action});
      arc(Segment{head, tail, test(), test(), 0, body, body});
      arc(Segment{tail, head, tree.step(s)});
      return arc(Segment{head, out, test(), test(), 1});
    case Kind::until_loop:
      arc(Segment{in, head, action});
      arc(Segment{head, tail, none, none, 0, body, body});
      arc(Segment{tail, head, test(), test(), 1});
      return arc(Segment{tail, out, test(), test(), 0});
    case Kind::endless_loop: return arc(Segment{in, in, action, none, 0, body, body});
    case Kind::custom:
      arc(Segment{in, head, action});
      return operator_arcs(tree, s, [&](Segment segment) {
        const auto own = [](std::uint32_t point) {
          return point == Operator::entering ? head : point == Operator::leaving ? out : point + 1;
        };
        segment.from = own(segment.from);
        segment.to = own(segment.to);
        arc(segment);
      });
  }
}

}  // namespace nestflow::detail
