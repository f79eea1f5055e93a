// Pushes a flow through a statement by its cover. Both sweeps are this walk: bottom-up it carries a map,
// top-down a value. It reads any tree, through a view such as `LayoutView`.
//
// A sweep supplies `Carrier`, `forward`, `guarded`, the view `tree`, `slots`, a `StackLimit stack`, and
//   act(action, x)  guard(test, arm, x)  meet(x, y)  report(point, x)  stop(x)
//   heads<Report>(loop, x, cycle)        the loop product
//   through_body(s, x)                   q, the summary of a loop's body or of a `finally` part
//   into_body<Report, Wanted>(s, x)      passes that body for its points and exits; applies q if `Wanted`
//   region<Report>(root, x)              if the view has regions
//   bool intercept<Report>(s, x)         optional: true if it has taken `x` through `s` by itself
// With `Report`, each point's value is reported exactly once.
#pragma once

#include <boost/container/small_vector.hpp>
#include <type_traits>
#include <utility>

#include "nestflow/solver/detail/covers.hpp"
#include "nestflow/solver/detail/flows.hpp"
#include "nestflow/solver/detail/slots.hpp"
#include "nestflow/solver/detail/try_covers.hpp"
#include "nestflow/support/stack.hpp"
#include "nestflow/tree/detail/expected_graph.hpp"
#include "nestflow/tree/detail/layout_view.hpp"

namespace nestflow::detail {

// A generous bound on the stack that one level of nesting takes.
template <class Value>
constexpr std::size_t stack_per_level() {
  return 8192 + (128 * sizeof(Value));
}

template <class Sweep, bool Report>
class Walk {
 public:
  using X = MaybeReachable<typename Sweep::Carrier>;
  using View = std::remove_cvref_t<decltype(Sweep::tree)>;
  using Ref = typename View::Ref;
  static constexpr bool forward = Sweep::forward;

  NESTFLOW_INLINE static void statement(Sweep& sweep, Ref s, X& x) {
    if constexpr (requires { sweep.template intercept<Report>(s, x); }) {
      if (sweep.template intercept<Report>(s, x)) return;
    }
    if (sweep.tree.plain(s)) {
      report(sweep, s, forward ? Side::in : Side::out, x);
      sweep.act(sweep.tree.action(s), x);
      report(sweep, s, forward ? Side::out : Side::in, x);
    } else {
      compound(sweep, s, x);
    }
  }

  // Only sequences, choices and jumps are common enough to hold their own copies of the analysis and the
  // visitor. All else calls these three.
  [[gnu::noinline]] static void part(Sweep& sweep, Ref s, X& x) { statement(sweep, s, x); }
  [[gnu::noinline]] static void act(Sweep& sweep, auto action, X& x) { sweep.act(action, x); }
  [[gnu::noinline]] static void show(Sweep& sweep, Ref s, Side side, const X& x) {
    report(sweep, s, side, x);
  }

  // Takes any statement by its own cover, without asking `intercept`.
  [[gnu::hot]] static void compound(Sweep& sweep, Ref s, X& x) {
    if (sweep.stack.reached()) [[unlikely]] {
      return sweep.stack.extend([&sweep, s, &x] { compound(sweep, s, x); });
    }
    const Slot label = sweep.tree.label(s);
    if (forward && label != none) arrive(sweep, label, x);
    if (forward && !Report && !x && !sweep.tree.entered(s)) return;
    if constexpr (View::has_regions) {
      if (sweep.tree.region_root(s)) [[unlikely]] {
        sweep.template region<Report>(s, x);
      } else {
        with_leaves(sweep, s, x);
      }
    } else {
      with_leaves(sweep, s, x);
    }
    if (!forward && label != none) sweep.slots[label] = x;
  }

  // An arc of a region's graph.
  static void segment(Sweep& sweep, const Segment& arc, X& x) {
    if (forward && arc.action != none) act(sweep, arc.action, x);
    if (forward && arc.test != none) sweep.guard(arc.test, arc.arm, x);
    for (Statement s = forward ? arc.first : arc.last; s != none;) {
      statement(sweep, s, x);
      if (s == (forward ? arc.last : arc.first)) break;
      s = forward ? sweep.tree[s].end : sweep.tree[s].previous;
    }
    if (!forward && arc.test != none) sweep.guard(arc.test, arc.arm, x);
    if (!forward && arc.action != none) act(sweep, arc.action, x);
  }

  static void any_loop(Sweep& sweep, Ref s, X& x) {
    switch (sweep.tree.kind(s)) {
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

  NESTFLOW_INLINE static void report(Sweep& sweep, Ref s, Side side, const X& x) {
    if constexpr (Report) sweep.report(sweep.tree.point(s, side), x);
  }

  // The arcs of a sequence and of a choice.
  struct PartArcs {
    Sweep& sweep;
    Ref whole, current;
    std::uint32_t arm = 0;

    template <char name>
    NESTFLOW_INLINE void operator()(cover::Arc<name> /*arc*/, X& x) {
      if constexpr (name == 'q') statement(sweep, current, x);
      if constexpr (Sweep::guarded && (name == into || name == 'e')) {
        sweep.guard(sweep.tree.action(whole), arm, x);
      }
    }
    void meet(X& x, X& y) { sweep.meet(x, y); }
  };

  template <Kind kind>
  struct LoopArcs {
    static constexpr bool tests_first = kind == Kind::while_loop || kind == Kind::for_loop;

    Sweep& sweep;
    Ref loop;
    const X* leaving_body = nullptr;  // q at the only head, once the body has been passed

    template <char name>
    NESTFLOW_INLINE void operator()(cover::Arc<name> /*arc*/, X& x) {
      if constexpr (name == 'q') {
        if (leaving_body != nullptr) {
          x = *leaving_body;
        } else if (x) {
          sweep.through_body(loop, x);
        }
      } else if constexpr (name == starting) {
        if constexpr (!entered_at_head(kind)) act(sweep, sweep.tree.action(loop), x);
      } else if constexpr (kind == Kind::endless_loop) {
        if constexpr (name == into) act(sweep, sweep.tree.action(loop), x);
        if constexpr (name == ending) sweep.stop(x);
      } else if constexpr (name == ending) {
        test(tests_first ? 1 : 0, x);
      } else if constexpr (name == (tests_first ? into : 'b')) {
        test(tests_first ? 0 : 1, x);
      } else if constexpr (kind == Kind::for_loop) {
        act(sweep, sweep.tree.step(loop), x);
      }
    }
    void meet(X& x, X& y) { sweep.meet(x, y); }

    void test(std::uint32_t arm, X& x) {
      const auto condition = sweep.tree.test(loop);
      if constexpr (forward) act(sweep, condition, x);
      sweep.guard(condition, arm, x);
      if constexpr (!forward) act(sweep, condition, x);
    }
  };

  static void arrive(Sweep& sweep, Slot slot, X& x) {
    X jumped = sweep.slots.take(slot);
    sweep.meet(x, jumped);
  }

  // Leaving a statement also meets every `leave` of it (§6).
  NESTFLOW_INLINE static void with_leaves(Sweep& sweep, Ref s, X& x) {
    const Kind kind = sweep.tree.kind(s);
    if (kind == Kind::jump) return jump(sweep, s, x);
    const Slot leaving = sweep.tree.leaving(s);
    [[maybe_unused]] X shadowed;
    if (leaving != none) {
      if constexpr (View::shadows) shadowed = sweep.slots.take(leaving);
      if constexpr (!forward) sweep.slots[leaving] = x;
    }
    if (!forward || !entered_at_head(kind)) report(sweep, s, forward ? Side::in : Side::out, x);
    if (kind == Kind::sequence || kind == Kind::choice) {
      if (forward) sweep.act(sweep.tree.action(s), x);
      kind == Kind::sequence ? sequence(sweep, s, x) : choice(sweep, s, x);
      if (!forward) sweep.act(sweep.tree.action(s), x);
    } else {
      is_loop(kind) ? any_loop(sweep, s, x) : by_rare_cover(sweep, s, kind, x);
    }
    if (leaving != none) {
      if constexpr (forward) arrive(sweep, leaving, x);
      if constexpr (View::shadows) sweep.slots[leaving] = std::move(shadowed);
    }
    report(sweep, s, forward ? Side::out : Side::in, x);
  }

  [[gnu::noinline]] static void by_rare_cover(Sweep& sweep, Ref s, Kind kind, X& x) {
    using Try = TryCovers<Walk, Sweep, Report>;
    if (forward) act(sweep, sweep.tree.action(s), x);
    switch (kind) {
      case Kind::custom: custom(sweep, s, x); break;
      case Kind::may_throw: Try::may_throw(sweep, x); break;
      case Kind::try_catch: Try::try_catch(sweep, s, x); break;
      case Kind::try_finally: Try::try_finally(sweep, s, x); break;
      default: break;
    }
    if (!forward) act(sweep, sweep.tree.action(s), x);
  }

  // A jump's path bit to its own end is 0, and its summary goes to the exit that it aims at (§6).
  NESTFLOW_INLINE static void jump(Sweep& sweep, Ref s, X& x) {
    if constexpr (forward) {
      report(sweep, s, Side::in, x);
      sweep.act(sweep.tree.action(s), x);
      // A region's points have their values before its parts are reported.
      if (x && !(Report && sweep.tree.into_region(s))) sweep.meet(sweep.slots[sweep.tree.target(s)], x);
      x.reset();
      report(sweep, s, Side::out, x);
    } else {
      report(sweep, s, Side::out, std::nullopt);
      x = sweep.slots.at(sweep.tree.target(s));
      sweep.act(sweep.tree.action(s), x);
      report(sweep, s, Side::in, x);
    }
  }

  NESTFLOW_INLINE static void sequence(Sweep& sweep, Ref s, X& x) {
    sweep.tree.template parts<forward>(s, [&](Ref next) {
      PartArcs arcs{sweep, s, next};
      cover::accumulate(cover::Sequence::with_part, arcs, x);
    });
  }

  NESTFLOW_INLINE static void choice(Sweep& sweep, Ref s, X& x) {
    PartArcs arcs{sweep, s, s};
    if constexpr (!forward && Sweep::guarded) sweep.tree.template parts<true>(s, [&](Ref) { ++arcs.arm; });
    const std::uint32_t arms = arcs.arm;
    X leaving;
    bool any_part = false;
    sweep.tree.template parts<forward>(s, [&](Ref next) {
      arcs.current = next;
      any_part = true;
      if (!forward) --arcs.arm;
      cover::accumulate(cover::Choice::with_part, arcs, x, leaving);
      if (forward) ++arcs.arm;
    });
    if (!sweep.tree.exhaustive(s)) {
      if (!forward) arcs.arm = arms;
      cover::accumulate(cover::Choice::with_no_part, arcs, std::move(x), leaving);
    } else if (!View::counted && !any_part) {
      check_parts(Kind::choice, true, nullptr, 0);
    }
    x = std::move(leaving);
  }

  template <class Cover, Kind kind>
  [[gnu::noinline]] static void loop(Sweep& sweep, Ref s, X& x) {
    constexpr bool body_first = std::is_same_v<Cover, cover::Until>;
    LoopArcs<kind> arcs{sweep, s};
    cover::apply(Cover::start, arcs, x);
    const auto heads = sweep.template heads<Report>(s, x, [&](X& y) { cover::apply(Cover::C, arcs, y); });

    X body = cover::over_heads<X>(Cover::entering_body, arcs, heads);
    // Reversed, an `until` is entered at its test.
    if (!forward && kind == Kind::until_loop) show(sweep, s, Side::test, body);
    sweep.template into_body<Report, body_first>(s, body);
    if (heads.size() == 1) arcs.leaving_body = &body;

    if constexpr (Report && (forward || kind == Kind::for_loop)) {
      const Side side = entered_at_head(kind) ? Side::in : Side::test;
      show(sweep, s, side, cover::over_heads<X>(Cover::testing, arcs, heads));
    }
    x = cover::over_heads<X>(Cover::leaving, arcs, heads);
  }

  // The cover of an acyclic expected graph: each point is the meet over its arcs, in topological order.
  [[gnu::noinline]] static void custom(Sweep& sweep, Ref s, X& x) {
    const Operator& op = sweep.tree.custom_operator(s);
    boost::container::small_vector<Ref, 8> parts;
    sweep.tree.template parts<true>(s, [&](Ref next) { parts.push_back(next); });
    if (!View::counted) check_parts(Kind::custom, false, &op, static_cast<std::uint32_t>(parts.size()));
    boost::container::small_vector<X, 8> points(op.points());
    points[forward ? Operator::entering : Operator::leaving] = std::move(x);
    const auto perform = [&](std::uint32_t k, X& y) {
      if (k == none) return;
      if (const auto action = sweep.tree.custom_action(s, k); action != none) act(sweep, action, y);
    };
    for (std::size_t k = 0; k < op.arcs().size(); ++k) {
      const ExpectedArc& arc = op.arcs()[forward ? k : op.arcs().size() - 1 - k];
      X y = points[forward ? arc.from : arc.to];
      if (forward) perform(arc.action, y);
      if (!forward && arc.part != none) part(sweep, parts[arc.part], y);
      if (arc.test != none && sweep.tree.custom_action(s, arc.test) != none) {
        sweep.guard(sweep.tree.custom_action(s, arc.test), arc.arm, y);
      }
      if (forward && arc.part != none) part(sweep, parts[arc.part], y);
      if (!forward) perform(arc.action, y);
      sweep.meet(points[forward ? arc.to : arc.from], y);
    }
    x = std::move(points[forward ? Operator::leaving : Operator::entering]);
  }
};

}  // namespace nestflow::detail
