// The loop products, applied to a value.
//
// Every product has the form (g @ f)(x) = ⋀ g(h) over a few values h, the heads, which do not depend on g.
// So one application serves all the points of a loop.
#pragma once

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

#include "nestflow/algebra/detail/maybe_reachable.hpp"
#include "nestflow/algebra/loop_product.hpp"

namespace nestflow::detail {

template <class Value>
using Heads = boost::container::small_vector<Value, 1>;

// How often a head may descend before the analysis is said not to converge.
inline std::size_t most_rounds(std::size_t statements) { return 10'000 + (16 * statements); }

// A domain may have `loop_name`, if the caller knows the loop by another number than the sweep does.
template <class Domain>
[[noreturn]] void fail_to_converge(const Domain& domain, Statement loop) {
  if constexpr (requires { domain.loop_name(loop); }) loop = domain.loop_name(loop);
  fail_with(NoConvergence(loop));
}

struct Application {
  LoopProduct product = LoopProduct::closure;
  Statement loop = none;
  std::size_t statements = 0;  // in the loop
  bool final = false;          // its result is reported, not fed to an enclosing product
  bool pure = false;           // f is the same map as at the last application
};

// One loop's product, with what it remembers between applications.
//
// Applying nested products from scratch takes time exponential in their depth. Two things prevent that:
// - While its input only descends, as it does while an enclosing loop is iterated, a loop starts from its
// last
//   head, and one round usually confirms it.
// - After a bounded number of applications, all but the final one just resume f* from the last answer.
// Every input that a loop ever got is above the greatest fixpoint, so the result stays good.
template <class Domain>
class LoopHeads {
 public:
  using Value = typename Domain::Value;

  // `f(MaybeReachable<Value>&)` takes a value once round the loop.
  template <class F>
  const Heads<Value>& apply(const Domain& domain, const Application& how, Value x, F&& f) {
    const bool sharp =
        Domain::widens || how.product == LoopProduct::graham_wegman || how.product == LoopProduct::orbit;
    if (how.pure && input_ == x && !(sharp && how.final && resumed_)) return heads_;
    MaybeReachable<Value> start;
    if (reusable_ && !how.final && !heads_.empty() && below(domain, x, *input_)) {
      start = std::move(heads_.back());
      domain.meet(*start, x);
    }
    input_ = x;
    heads_.clear();
    const auto round = [&](const Value& from) {
      MaybeReachable<Value> y = from;
      f(y);
      return y;
    };
    resumed_ = !sharp || (!how.final && !may_restart(how));
    if (resumed_) {
      reusable_ = false;
      if (resume_) domain.meet(x, *resume_);
      descend(domain, how, x, round);
      resume_ = x;
      heads_.push_back(std::move(x));
    } else if (how.product == LoopProduct::orbit) {
      orbit(domain, how, std::move(x), round);
    } else {
      heads_.push_back(graham_wegman(domain, how, std::move(x), std::move(start), round));
    }
    return heads_;
  }

 private:
  // These limits can change an answer. docs/analyses.md lists them.
  static constexpr std::size_t orbit_rounds = 8;
  static constexpr int narrowing_rounds = 3;
  static constexpr std::size_t most_delays = 4096;
  static constexpr std::size_t most_restarts = 24;
  static constexpr std::size_t restarted_statements = 2048;

  // Resuming costs a widened lattice precision, so there a small loop, which is cheap, restarts more often.
  bool may_restart(const Application& how) {
    return ++restarts_ <= most_restarts + (Domain::widens ? restarted_statements / (how.statements + 1) : 0);
  }

  static bool below(const Domain& domain, Value x, const Value& y) { return !domain.meet(x, y); }

  static bool rests(const Domain& domain, const Value& x, const MaybeReachable<Value>& next) {
    return !next || below(domain, x, *next);
  }

  // Lowers x until f(x) is no lower, and returns that f(x).
  template <class Round>
  MaybeReachable<Value> descend(const Domain& domain, const Application& how, Value& x, Round& round,
                                bool delay = true) {
    // A resumed inner loop hands back all that it ever got, which is no growth and so is met, not widened.
    // Doing that without limit could double the rounds at each level.
    [[maybe_unused]] bool delayed = Domain::widens && delay && (how.final || ++delays_ <= most_delays);
    for (std::size_t left = most_rounds(how.statements); left > 0; --left) {
      MaybeReachable<Value> y = round(x);
      if (!y) return y;
      if constexpr (Domain::widens) {
        Value lower = x;
        if (!domain.meet(lower, *y)) return y;
        if (std::exchange(delayed, false)) {
          x = std::move(lower);
        } else {
          x.widen(lower);
        }
      } else {
        if (!domain.meet(x, *y)) return y;
      }
    }
    fail_to_converge(domain, how.loop);
  }

  // f*(x), starting at `head`, which is x or lower. With `delay`, the first round is not widened.
  template <class Round>
  Value closure(const Domain& domain, const Application& how, const Value& x, Value head, Round& round,
                bool delay = true) {
    MaybeReachable<Value> y = descend(domain, how, head, round, delay);
    if constexpr (Domain::widens) {
      for (int k = 1;; ++k) {
        Value narrowed = x;
        if (y) domain.meet(narrowed, *y);
        // Inner loops widen too, so a further round can come out worse than the head it started from.
        if (narrowed == head || (k > 1 && !below(domain, head, narrowed))) return head;
        head = std::move(narrowed);
        if (k == narrowing_rounds) return head;
        y = round(head);
      }
    }
    return head;
  }

  // x ∧ f(x) if f is fast at x, else f*(x). Widening loses so much that it is always worth this test.
  template <class Round>
  Value graham_wegman(const Domain& domain, const Application& how, Value x, MaybeReachable<Value> start,
                      Round& round)
    requires Domain::widens
  {
    // A loop that had to be widened once is tested again only for its final application.
    if (reusable_ && !how.final) return closure(domain, how, x, start ? std::move(*start) : x, round);
    reusable_ = false;
    const MaybeReachable<Value> once = round(x);
    if (!once || !domain.meet(x, *once)) return x;
    const MaybeReachable<Value> twice = round(*once);
    if (rests(domain, *once, twice)) return x;
    Value head = x;
    domain.meet(head, *twice);
    head = closure(domain, how, x, std::move(head), round, false);
    reusable_ = true;
    return head;
  }

  // The same without widening. If x ∧ f(x) is at rest it is the answer either way, which spares the test.
  template <class Round>
  Value graham_wegman(const Domain& domain, const Application& how, Value x, MaybeReachable<Value> start,
                      Round& round)
    requires(!Domain::widens)
  {
    if (start && rests(domain, *start, round(*start))) return std::move(*start);
    const MaybeReachable<Value> once = round(x);
    reusable_ = true;
    if (!once || !domain.meet(x, *once)) return x;
    Value lower = x;
    if (const MaybeReachable<Value> y = round(x); !y || !domain.meet(lower, *y)) return x;
    reusable_ = false;
    return rests(domain, *once, round(*once)) ? x : closure(domain, how, x, std::move(lower), round);
  }

  template <class Round>
  void orbit(const Domain& domain, const Application& how, Value x, Round& round) {
    while (heads_.size() < orbit_rounds) {
      heads_.push_back(std::move(x));
      MaybeReachable<Value> y = round(heads_.back());
      // A value above an earlier one can only lead to values above that one's successors.
      if (!y || std::ranges::any_of(heads_, [&](const Value& h) { return below(domain, h, *y); })) return;
      x = std::move(*y);
    }
    heads_.push_back(closure(domain, how, x, x, round));
  }

  MaybeReachable<Value> input_;
  MaybeReachable<Value> resume_;
  Heads<Value> heads_;
  bool resumed_ = false;   // the last answer came from `resume_`
  bool reusable_ = false;  // a lower input may start from the last head
  std::size_t restarts_ = 0;
  std::size_t delays_ = 0;
};

}  // namespace nestflow::detail
