// The cover of a region, applied cycle by cycle to values.
#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "nestflow/solver/detail/value_sweep.hpp"
#include "nestflow/solver/detail/weak_topological_order.hpp"
#include "nestflow/support/worklist.hpp"

namespace nestflow::detail {

// Lives as long as its sweep, so that a region inside a loop resumes as an inner loop does.
template <class Sweep, class Domain>
class AppliedRegion {
 public:
  using Value = typename Domain::Value;

  AppliedRegion(Sweep& sweep, const Region& region)
      : sweep_(sweep),
        graph_(sweep.tree.layout(), region),
        order_(sweep.tree.layout(), graph_),
        statements_(sweep.tree[region.root].end - region.root),
        one_head_(sweep.products.loops.empty() && sweep.products.everywhere != LoopProduct::orbit),
        held_(graph_.size()) {}

  // Takes `x` through the region, and its jumps to their exits.
  void pass(MaybeReachable<Value>& x) {
    if constexpr (Domain::forward) {
      if (one_head_) start_record(x);
      push(x, {.record = false, .final = false});
      if (one_head_) values_[leaving_point] = x;
    } else {
      pull(x);
    }
  }

  void report(MaybeReachable<Value>& x) {
    if constexpr (Domain::forward) {
      if (x && x == recorded_) return report_region(sweep_, graph_, values_, x);
      // The reporting walk takes the jumps to their exits, with sharper values than this pass.
      std::vector<Exit<MaybeReachable<Value>>> given;
      if (graph_.expanded.front() == 0) {
        for (const Statement s : sweep_.tree.layout().entries) {
          given.push_back({sweep_.tree[s].label, sweep_.slots.take(sweep_.tree[s].label)});
        }
      }
      const auto frame = sweep_.slots.open_frame();
      for (auto& [slot, value] : given) sweep_.slots[slot] = std::move(value);
      start_record(x);
      push(x, {.record = !one_head_, .final = true});
      sweep_.slots.close_frame(frame, [](Slot, Value&&) {});
      values_[leaving_point] = std::move(x);
    } else {
      pull(x);
      for (std::uint32_t node = 0; node < graph_.size(); ++node) values_.push_back(slot(node));
    }
    report_region(sweep_, graph_, values_, x);
  }

 private:
  using Step = WeakTopologicalOrder::Step;
  using Shape = WeakTopologicalOrder::Shape;

  struct Mode {
    bool record;  // keep each node's value, for reporting
    bool final;
  };

  MaybeReachable<Value>& slot(std::uint32_t node) { return sweep_.slots[graph_.first + node]; }
  MaybeReachable<Value> take(std::uint32_t node) { return sweep_.slots.take(graph_.first + node); }

  bool lower(MaybeReachable<Value>& x, Value y, bool widen) const {
    if (!x) {
      x = std::move(y);
      return true;
    }
    if constexpr (Domain::widens) {
      if (widen) {
        Value lowered = *x;
        if (!sweep_.domain.meet(lowered, y)) return false;
        x->widen(lowered);
        return true;
      }
    }
    return sweep_.domain.meet(*x, y);
  }

  void count_visit(std::uint32_t& visits, std::uint32_t node) const {
    if (++visits > most_rounds(statements_)) fail_to_converge(sweep_.domain, graph_.owners[node]);
  }

  void start_record(const MaybeReachable<Value>& x) {
    recorded_ = x;
    values_.assign(graph_.size(), std::nullopt);
  }

  void push(MaybeReachable<Value>& x, Mode mode) {
    sweep_.meet(slot(entering_point), x);
    run(0, graph_.size(), mode);
    x = take(leaving_point);
  }

  void run(std::uint32_t first, std::uint32_t end, Mode mode) {
    for (std::uint32_t k = first; k < end; k = order_.steps[k].end) {
      const Step& step = order_.steps[k];
      if (step.shape == Shape::loop) {
        loop(k, mode);
      } else if (step.shape == Shape::component) {
        component(k, mode);
      } else if (step.node != leaving_point) {
        leave(step.node, take(step.node), mode.record);
      }
    }
  }

  // Sends a node's value along its segments.
  void leave(std::uint32_t node, MaybeReachable<Value> x, bool record) {
    if (one_head_) values_[node] = x;
    if (!x) return;
    if (record) lower(values_[node], *x, false);
    const auto segments = order_.segments[node];
    for (const std::uint32_t k : segments) {
      // NOLINTNEXTLINE(bugprone-use-after-move): only the last segment takes it
      MaybeReachable<Value> y = k == segments.back() ? std::move(x) : x;
      Walk<Sweep, false>::segment(sweep_, graph_.segments[k], y);
      if (y) sweep_.meet(slot(graph_.segments[k].to), y);
    }
  }

  void deposit(const Exits<Value>& exits) {
    for (const auto& [target, value] : exits) lower(sweep_.slots[target], value, false);
  }

  // What enters an irreducible loop beside its head joins each round, as a constant.
  void loop(std::uint32_t at, Mode mode) {
    const std::uint32_t head = order_.steps[at].node;
    const std::uint32_t end = order_.steps[at].end;
    Exits<Value> beside;
    for (std::uint32_t k = at + 1; k < end; ++k) {
      const std::uint32_t node = order_.steps[k].node;
      if (MaybeReachable<Value> y = take(node)) beside.push_back({graph_.first + node, std::move(*y)});
    }
    Exits<Value> exits;
    MaybeReachable<Value> last_start;
    const auto round = [&](MaybeReachable<Value>& y, Mode inner) {
      const auto frame = sweep_.slots.open_frame();
      last_start = y;
      deposit(beside);
      leave(head, y, inner.record);
      run(at + 1, end, inner);
      y = take(head);
      sweep_.slots.close_frame(frame, exits);
    };

    MaybeReachable<Value> x = take(head);
    if (!x && beside.empty()) {
      for (std::uint32_t k = at; one_head_ && k < end; ++k) values_[order_.steps[k].node].reset();
      return;
    }
    // An earlier start saves the round that finds one, which would double the work at each level.
    if (!x) x = held_[head];
    if (!x) round(x, {mode.record, false});
    if (!x) return deposit(exits);
    held_[head] = x;

    if (products_.empty()) products_.resize(order_.loops);
    count_loop_product(sweep_.domain);
    const Application how = sweep_.application(graph_.owners[head], statements_, mode.final, false);
    const Heads<Value>& heads = products_[order_.steps[at].loop].apply(
        sweep_.domain, how, std::move(*x), [&](MaybeReachable<Value>& y) { round(y, {false, false}); });
    for (const Value& start : heads) {
      MaybeReachable<Value> y = start;
      if (mode.record || y != last_start) round(y, {mode.record, mode.final && heads.size() == 1});
      deposit(exits);
    }
  }

  void component(std::uint32_t at, Mode mode) {
    const std::uint32_t size = order_.steps[at].end - at;
    const auto members = std::span(order_.steps).subspan(at, size);
    count_loop_product(sweep_.domain);
    PriorityWorklist worklist(size);
    std::vector<std::uint32_t> visits(size);
    for (std::uint32_t k = 0; k < size; ++k) {
      MaybeReachable<Value> y = take(members[k].node);
      sweep_.meet(held_[members[k].node], y);
      if (held_[members[k].node]) worklist.push(k);
    }
    Exits<Value> exits;
    for (std::uint32_t k = worklist.pop_lowest(); k != none; k = worklist.pop_lowest()) {
      count_visit(visits[k], members[k].node);
      const auto frame = sweep_.slots.open_frame();
      leave(members[k].node, held_[members[k].node], false);
      sweep_.slots.close_frame(frame, exits);
      for (auto& [target, value] : exits) {
        const std::uint32_t step = graph_.holds(target) ? order_.position[target - graph_.first] - at : none;
        if (step >= size) {
          lower(sweep_.slots[target], std::move(value), false);
        } else if (lower(held_[members[step].node], std::move(value), step <= k)) {
          worklist.push(step);
        }
      }
    }
    for (const Step& member : members) {
      if (mode.record || one_head_) values_[member.node] = held_[member.node];
    }
  }

  // Backward, a cycle starts from ⊤ and only descends, so that every product is the closure.
  void pull(MaybeReachable<Value>& x) {
    count_loop_product(sweep_.domain);
    PriorityWorklist worklist(graph_.size());
    std::vector<std::uint32_t> visits(graph_.size());
    const std::uint32_t last = graph_.size() - 1;  // ranks run against the order
    for (std::uint32_t node = 0; node < graph_.size(); ++node) {
      if (!slot(node)) slot(node) = sweep_.domain.top();
      worklist.push(last - order_.position[node]);
    }
    slot(leaving_point) = std::move(x);
    for (std::uint32_t rank = worklist.pop_lowest(); rank != none; rank = worklist.pop_lowest()) {
      const std::uint32_t step = last - rank;
      const std::uint32_t node = order_.steps[step].node;
      count_visit(visits[step], node);
      MaybeReachable<Value> value;
      for (const std::uint32_t k : order_.segments[node]) {
        MaybeReachable<Value> y = slot(graph_.segments[k].to);
        Walk<Sweep, false>::segment(sweep_, graph_.segments[k], y);
        sweep_.meet(value, y);
      }
      const auto predecessors = order_.predecessors[node];
      const bool is_head = std::ranges::any_of(
          predecessors, [&](std::uint32_t from) { return order_.position[from] >= step; });
      if (!value || !lower(slot(node), std::move(*value), is_head && visits[step] > 1)) continue;
      for (const std::uint32_t from : predecessors) worklist.push(last - order_.position[from]);
    }
    x = slot(entering_point);
  }

  Sweep& sweep_;
  InducedGraph graph_;
  WeakTopologicalOrder order_;
  std::size_t statements_;
  // Where each loop has one head, the last value that a node gets in a pass is its answer. Every pass then
  // records them, which saves a round in each loop and, if the last pass had the same input, a pass for
  // reporting.
  bool one_head_;
  MaybeReachable<Value> recorded_;             // the input that `values_` is for
  std::vector<MaybeReachable<Value>> held_;    // from one pass to the next
  std::vector<MaybeReachable<Value>> values_;  // to report
  std::vector<LoopHeads<Domain>> products_;
};

}  // namespace nestflow::detail
