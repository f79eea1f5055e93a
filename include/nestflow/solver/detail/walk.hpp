// Pushes a flow through a statement by its cover. Both sweeps are this walk: bottom-up it carries a map,
// top-down a value.
//
// A sweep supplies `Carrier`, `forward`, `tree`, `slots`, and
//   act(action, x)  guard(test, arm, x)  meet(x, y)  report(point, x)  stop(x)
//   heads<Report>(loop, x, cycle)   the loop product
//   through_body(loop, x)           q, the body's summary
//   into_body<Report, Wanted>(loop, x)   passes the body for its points and exits; q too if `Wanted`
//   region<Report>(root, x)
// With `Report`, each point's value is reported exactly once.
#pragma once

#include <boost/container/small_vector.hpp>
#include <type_traits>
#include <utility>

#include "nestflow/solver/detail/covers.hpp"
#include "nestflow/solver/detail/flows.hpp"
#include "nestflow/solver/detail/slots.hpp"
#include "nestflow/tree/detail/expected_graph.hpp"
#include "nestflow/tree/tree.hpp"

namespace nestflow::detail {

template <class Sweep, bool Report>
class Walk {
 public:
  using X = MaybeReachable<typename Sweep::Carrier>;
  static constexpr bool forward = Sweep::forward;

  NESTFLOW_INLINE static void statement(Sweep& sweep, Statement s, X& x) {
    const Node& node = sweep.nodes[s];
    if (node.kind == Kind::simple && !node.has(Node::special)) {
      report(sweep, s, forward ? Side::in : Side::out, x);
      sweep.act(node.action, x);
      report(sweep, s, forward ? Side::out : Side::in, x);
    } else {
      compound(sweep, s, x);
    }
  }

  // The cover of a sequence, over the parts from `first` to `last`.
  NESTFLOW_INLINE static void parts(Sweep& sweep, Statement first, Statement last, X& x) {
    PartArcs arcs{sweep, forward ? first : last};
    for (;;) {
      cover::accumulate(cover::Sequence::with_part, arcs, x);
      if (arcs.part == (forward ? last : first)) return;
      arcs.part = forward ? sweep.nodes[arcs.part].end : sweep.nodes[arcs.part].previous;
    }
  }

  static void segment(Sweep& sweep, const Segment& arc, X& x) {
    if (!forward && arc.first != none) parts(sweep, arc.first, arc.last, x);
    if (forward && arc.action != none) sweep.act(arc.action, x);
    if (arc.test != none) sweep.guard(arc.test, arc.arm, x);
    if (!forward && arc.action != none) sweep.act(arc.action, x);
    if (forward && arc.first != none) parts(sweep, arc.first, arc.last, x);
  }

  static void any_loop(Sweep& sweep, Statement s, X& x) {
    switch (sweep.nodes[s].kind) {
      case Kind::while_loop: return loop<WhileCover, Kind::while_loop>(sweep, s, x);
      case Kind::for_loop: return loop<cover::For, Kind::for_loop>(sweep, s, x);
      case Kind::until_loop: return loop<cover::Until, Kind::until_loop>(sweep, s, x);
      default: return loop<WhileCover, Kind::endless_loop>(sweep, s, x);
    }
  }

 private:
  // Reversing a graph swaps the arcs into and out of a part, and the arcs that start and end a loop.
  static constexpr char into = forward ? 'b' : 'a';
  static constexpr char starting = forward ? 's' : 'e';
  static constexpr char ending = forward ? 'e' : 's';
  // Reversed, a `while` starts with an arc, as a `for` does.
  using WhileCover = std::conditional_t<forward, cover::While, cover::For>;

  NESTFLOW_INLINE static void report(Sweep& sweep, Statement s, Side side, const X& x) {
    if constexpr (Report) sweep.report({s, side}, x);
  }

  // The arcs of a sequence and of a choice.
  struct PartArcs {
    Sweep& sweep;
    Statement part;
    Action test = none;
    std::uint32_t arm = 0;

    template <char name>
    NESTFLOW_INLINE void operator()(cover::Arc<name> /*arc*/, X& x) {
      if constexpr (name == 'q') statement(sweep, part, x);
      if constexpr (name == into || name == 'e') sweep.guard(test, arm, x);
    }
    void meet(X& x, X& y) { sweep.meet(x, y); }
  };

  template <Kind kind>
  struct LoopArcs {
    static constexpr bool tests_first = kind == Kind::while_loop || kind == Kind::for_loop;

    Sweep& sweep;
    Statement loop;
    const X* leaving_body = nullptr;  // q at the only head, once the body has been passed

    template <char name>
    NESTFLOW_INLINE void operator()(cover::Arc<name> /*arc*/, X& x) {
      const Node& node = sweep.nodes[loop];
      if constexpr (name == 'q') {
        if (leaving_body != nullptr) {
          x = *leaving_body;
        } else if (x) {
          sweep.through_body(loop, x);
        }
      } else if constexpr (name == starting) {
        if constexpr (!entered_at_head(kind)) sweep.act(node.action, x);
      } else if constexpr (kind == Kind::endless_loop) {
        if constexpr (name == into) sweep.act(node.action, x);
        if constexpr (name == ending) sweep.stop(x);
      } else if constexpr (name == ending) {
        test(node, tests_first ? 1 : 0, x);
      } else if constexpr (name == (tests_first ? into : 'b')) {
        test(node, tests_first ? 0 : 1, x);
      } else if constexpr (kind == Kind::for_loop) {
        sweep.act(sweep.tree.loops[node.extra].step, x);
      }
    }
    void meet(X& x, X& y) { sweep.meet(x, y); }

    void test(const Node& node, std::uint32_t arm, X& x) {
      const Action condition = sweep.tree.loops[node.extra].test;
      if constexpr (forward) sweep.act(condition, x);
      sweep.guard(condition, arm, x);
      if constexpr (!forward) sweep.act(condition, x);
    }
  };

  static void compound(Sweep& sweep, Statement s, X& x) {
    const Node& node = sweep.nodes[s];
    if constexpr (forward) {
      if (node.has(Node::arrives)) arrive(sweep, node.label, x);
      if (!Report && !x && !node.has(Node::entered)) return;
      if (node.has(Node::region_root)) [[unlikely]]
        return sweep.template region<Report>(s, x);
      if (!entered_at_head(node.kind)) report(sweep, s, Side::in, x);
      by_cover(sweep, s, node, x);
      if (node.has(Node::left)) arrive(sweep, node.points + leaving_point, x);
      report(sweep, s, Side::out, x);
    } else {
      if (node.has(Node::region_root)) [[unlikely]] {
        sweep.template region<Report>(s, x);
      } else {
        if (node.has(Node::left)) sweep.slots[node.points + leaving_point] = x;
        if (node.kind != Kind::jump) report(sweep, s, Side::out, x);
        by_cover(sweep, s, node, x);
        report(sweep, s, Side::in, x);
      }
      if (node.has(Node::arrives)) sweep.slots[node.label] = x;
    }
  }

  static void arrive(Sweep& sweep, Slot slot, X& x) {
    X jumped = sweep.slots.take(slot);
    sweep.meet(x, jumped);
  }

  NESTFLOW_INLINE static void by_cover(Sweep& sweep, Statement s, const Node& node, X& x) {
    switch (node.kind) {
      case Kind::simple: return sweep.act(node.action, x);
      case Kind::jump: return jump(sweep, s, node, x);
      case Kind::sequence:
        if (forward) sweep.act(node.action, x);
        if (node.last != none) parts(sweep, s + 1, node.last, x);
        if (!forward) sweep.act(node.action, x);
        return;
      case Kind::choice: return choice(sweep, s, node, x);
      case Kind::custom: return custom(sweep, s, x);
      default: return any_loop(sweep, s, x);
    }
  }

  // A jump's path bit to its own end is 0, and its summary goes to the exit that it aims at (§6).
  NESTFLOW_INLINE static void jump(Sweep& sweep, Statement s, const Node& node, X& x) {
    if constexpr (forward) {
      sweep.act(node.action, x);
      // A region's points have their values before its parts are reported.
      if (x && !(Report && node.has(Node::into_region))) sweep.meet(sweep.slots[node.last], x);
      x.reset();
    } else {
      report(sweep, s, Side::out, std::nullopt);
      x = sweep.slots[node.last];
      sweep.act(node.action, x);
    }
  }

  NESTFLOW_INLINE static void choice(Sweep& sweep, Statement s, const Node& node, X& x) {
    if (forward) sweep.act(node.action, x);
    PartArcs arcs{sweep, forward ? s + 1 : node.last, node.action};
    std::uint32_t arms = 0;
    if constexpr (!forward && Sweep::guarded) {
      for (Statement part = node.last; part != none; part = sweep.nodes[part].previous) ++arms;
      arcs.arm = arms - 1;
    }
    X leaving;
    for (; arcs.part != (forward ? node.end : none); forward ? ++arcs.arm : --arcs.arm) {
      cover::accumulate(cover::Choice::with_part, arcs, x, leaving);
      arcs.part = forward ? sweep.nodes[arcs.part].end : sweep.nodes[arcs.part].previous;
    }
    if (!node.has(Node::exhaustive)) {
      if (!forward) arcs.arm = arms;
      cover::accumulate(cover::Choice::with_no_part, arcs, std::move(x), leaving);
    }
    x = std::move(leaving);
    if (!forward) sweep.act(node.action, x);
  }

  template <class Cover, Kind kind>
  [[gnu::noinline]] static void loop(Sweep& sweep, Statement s, X& x) {
    constexpr bool body_first = std::is_same_v<Cover, cover::Until>;
    LoopArcs<kind> arcs{sweep, s};
    cover::apply(Cover::start, arcs, x);
    const auto heads = sweep.template heads<Report>(s, x, [&](X& y) { cover::apply(Cover::C, arcs, y); });

    X body = cover::over_heads<X>(Cover::entering_body, arcs, heads);
    // Reversed, an `until` is entered at its test.
    if (!forward && kind == Kind::until_loop) report(sweep, s, Side::test, body);
    sweep.template into_body<Report, body_first>(s, body);
    if (heads.size() == 1) arcs.leaving_body = &body;

    if constexpr (Report && (forward || kind == Kind::for_loop)) {
      const Side side = entered_at_head(kind) ? Side::in : Side::test;
      report(sweep, s, side, cover::over_heads<X>(Cover::testing, arcs, heads));
    }
    x = cover::over_heads<X>(Cover::leaving, arcs, heads);
  }

  // The cover of an acyclic expected graph: each point is the meet over its arcs, in topological order.
  [[gnu::noinline]] static void custom(Sweep& sweep, Statement s, X& x) {
    const Node& node = sweep.nodes[s];
    boost::container::small_vector<X, 8> points(sweep.tree.instances[node.extra].op->points());
    if (forward) sweep.act(node.action, x);
    points[forward ? Operator::entering : Operator::leaving] = std::move(x);
    operator_arcs<!forward>(sweep.tree, s, [&](const Segment& arc) {
      X y = points[forward ? arc.from : arc.to];
      segment(sweep, arc, y);
      sweep.meet(points[forward ? arc.to : arc.from], y);
    });
    x = std::move(points[forward ? Operator::leaving : Operator::entering]);
    if (!forward) sweep.act(node.action, x);
  }
};

}  // namespace nestflow::detail
