// One analysis on one flow graph: what every solver on graphs starts from and ends with.
#pragma once

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>
#include <vector>

#include "nestflow/algebra/detail/domain.hpp"
#include "nestflow/algebra/detail/loop_heads.hpp"
#include "nestflow/graph/detail/network.hpp"
#include "nestflow/graph/detail/reused.hpp"
#include "nestflow/solver/options.hpp"

namespace nestflow::detail {

// Such a problem is distributive, and nothing in it stops a path.
template <class Domain>
inline constexpr bool is_gen_kill = false;
template <class A, class Set>
inline constexpr bool is_gen_kill<GenKillDomain<A, Set>> = true;

// What a solver tells a domain that has `observe(Event, block, other block, const Value*)`.
enum class Event : std::uint8_t { pass, take, lower, narrow, row, t1, t2, t3, remains, fill, path };

template <class Domain>
inline constexpr bool is_observed = requires { &Domain::observe; };

// A block's start is the first few steps that a value meets.
enum class Portion : std::uint8_t { whole, start, rest };
inline constexpr std::size_t start_steps = 32;

template <class Domain>
bool meet_into(const Domain& domain, MaybeReachable<typename Domain::Value>& x,
               const typename Domain::Value& y) {
  if (x) return domain.meet(*x, y);
  x = y;
  return true;
}

template <class D>
class Blocks {
 public:
  using Domain = D;
  using Value = typename Domain::Value;
  using Values = std::vector<MaybeReachable<Value>>;
  static constexpr bool forward = Domain::forward;

  template <class Given>
  Blocks(const GraphLayout& graph, const Domain& domain, const Options<Given>& options, bool along_arcs)
      : graph_(graph), domain_(domain) {
    const auto& given = forward ? options.entries : options.exits;
    boost::container::small_vector<std::uint32_t, 4> keys;
    for (const auto& pair : given) keys.push_back(pair.first);
    order_->assign(graph, forward, {keys.data(), keys.size()}, along_arcs);
    in_->resize(network().size());
    for (const Seed seed : order_->seeds()) {
      meet_into(domain, in_[seed.node],
                seed.value == Seed::boundary ? domain.boundary()
                : seed.value == Seed::top    ? domain.top()
                                             : Value(domain.admit(given[seed.value].second)));
    }
  }

  const GraphLayout& graph() const { return graph_; }
  const Domain& domain() const { return domain_; }
  const Order& order() const { return *order_; }
  const Network& network() const { return order_->network(); }
  // By rank, the value that flows into each block: the seeds before solving, and the answer after it.
  Values& in() const { return *in_; }

  std::span<const Step> steps(Rank v, Portion portion = Portion::whole) const {
    const std::span<const Step> all = graph_.steps_of(order_->block(v));
    if (portion == Portion::whole) return all;
    const std::size_t start = std::min(all.size(), start_steps);
    const std::size_t count = portion == Portion::start ? start : all.size() - start;
    return (portion == Portion::start) == forward ? all.first(count) : all.last(count);
  }
  Statement loop(Rank v) const { return graph_.blocks[order_->block(v)].loop; }

  // These two return false if nothing gets past.
  bool pass(std::span<const Step> steps, Value& x) const {
    for (std::size_t k = 0; k < steps.size(); ++k) {
      const Action action = nth(steps, k).action;
      if (action != none && !domain_.transfer(action, x)) return false;
    }
    return true;
  }
  bool along(const Link& link, Value& x) const {
    const Arc& arc = graph_.arcs[link.label];
    return arc.test == none || domain_.assume(arc.test, arc.arm, x);
  }

  auto summary(std::span<const Step> steps) const {
    typename Domain::Map f = domain_.identity();
    for (std::size_t k = 0; k < steps.size(); ++k) {
      if constexpr (requires { f.low; } && is_gen_kill<Domain>) {
        // In the values' own order, no action needs a map of its own.
        if (const Action action = nth(steps, k).action; action != none) {
          domain_.transfer(action, f.low);
          domain_.transfer(action, f.high);
        }
      } else if (steps[k].action != none) {
        domain_.extend(f, steps[k].action);
      }
    }
    return f;
  }

  void note([[maybe_unused]] Event event, [[maybe_unused]] Rank v = none, [[maybe_unused]] Rank other = none,
            [[maybe_unused]] const Value* value = nullptr) const {
    if constexpr (is_observed<Domain>) {
      const auto block = [&](Rank node) { return node == none ? none : order_->block(node); };
      domain_.observe(event, block(v), block(other), value);
    }
  }

  // Visits every point, from the values in `in()`, which it uses up.
  template <class Visit>
  void report(Visit& visit) const {
    for (std::uint32_t block = 0; block < graph_.blocks.size(); ++block) {
      const Rank v = order_->rank(block);
      report(graph_.steps_of(block), v == none || !in_[v] ? nullptr : &*in_[v], visit);
    }
  }

  // Visits the points among some steps, taking `x` past them.
  template <class Visit>
  void report(std::span<const Step> steps, Value* x, Visit& visit) const {
    for (std::size_t k = 0; k < steps.size(); ++k) {
      const Step& step = nth(steps, k);
      show<forward>(step, x, visit);
      if (x != nullptr && step.action != none && !domain_.transfer(step.action, *x)) x = nullptr;
      show<!forward>(step, x, visit);
    }
  }

  // The same for several values, each taken past the steps by itself and met only for the visitor.
  template <class Visit>
  void report_apart(std::span<const Step> steps, std::vector<Value>& xs, Visit& visit) const {
    MaybeReachable<Value> x = meet_all(xs);
    for (std::size_t k = 0; k < steps.size(); ++k) {
      const Step& step = nth(steps, k);
      show<forward>(step, x ? &*x : nullptr, visit);
      if (step.action != none) {
        std::size_t kept = 0;
        for (Value& y : xs) {
          if (domain_.transfer(step.action, y)) std::swap(xs[kept++], y);
        }
        while (xs.size() > kept) xs.pop_back();
        x = meet_all(xs);
      }
      show<!forward>(step, x ? &*x : nullptr, visit);
    }
  }

  // Visits the points in `finally` parts, each with the meet of its copies. Call it after all other reports.
  template <class Visit>
  void report_copies(Visit& visit) const {
    for (std::uint32_t k = 0; k < copies_.size(); ++k) {
      const auto& [copied, x] = copies_[k];
      if (copied) show(Point{k / 3, static_cast<Side>(k % 3)}, x ? &*x : nullptr, visit);
    }
  }

  MaybeReachable<Value> meet_all(const std::vector<Value>& xs) const {
    MaybeReachable<Value> x;
    for (const Value& y : xs) meet_into(domain_, x, y);
    return x;
  }

 private:
  static const Step& nth(std::span<const Step> steps, std::size_t k) {
    return steps[forward ? k : steps.size() - 1 - k];
  }

  template <bool Before, class Visit>
  void show(const Step& step, const Value* x, Visit& visit) const {
    if (!step.has(Before ? Step::in_before | Step::test_before : Step::out_after)) return;
    const Point point = Before ? step.before() : Point{step.statement, Side::out};
    if (!Before && step.has(Step::no_out)) x = nullptr;
    step.has(Step::copied) ? meet_copy(point, x) : show(point, x, visit);
  }

  template <class Visit>
  void show(Point point, const Value* x, Visit& visit) const {
    using Published = std::remove_cvref_t<decltype(domain_.publish(*x))>;
    if (x == nullptr) {
      visit(point, static_cast<const Published*>(nullptr));
    } else {
      const Published& value = domain_.publish(*x);
      visit(point, &value);
    }
  }

  [[gnu::noinline, gnu::cold]] void meet_copy(Point point, const Value* x) const {
    const std::size_t k = (std::size_t{3} * point.statement) + static_cast<std::size_t>(point.side);
    copies_.resize(std::size_t{3} * graph_.statements);
    copies_[k].first = true;
    if (x != nullptr) meet_into(domain_, copies_[k].second, *x);
  }

  const GraphLayout& graph_;
  const Domain& domain_;
  Reused<Order> order_;
  Reused<Values> in_;
  mutable std::vector<std::pair<bool, MaybeReachable<Value>>> copies_;  // by point: whether it has any
};

}  // namespace nestflow::detail
