#include "concurrent/balances.hpp"

#include "nestflow/support/worklist.hpp"

namespace nestflow::concurrent::detail {
namespace {

// `balance + times * gain`, or more. No debt is kept that could cancel an unbounded balance.
std::int64_t credited(std::int64_t balance, std::int64_t gain, std::int64_t times = 1) {
  constexpr std::int64_t deepest_debt = -(std::int64_t{1} << 30);
  __extension__ using Exact = __int128;
  if (balance == Balances::unbounded || (gain == Balances::unbounded && times > 0))
    return Balances::unbounded;
  return static_cast<std::int64_t>(
      std::clamp<Exact>(balance + (Exact{gain} * times), deepest_debt, Balances::unbounded));
}

}  // namespace

void Balances::add_loop(const CountedLoop& counted) {
  Loop loop{counted, loop_of_[counted.head]};
  for (std::uint32_t node = loop.head; node <= loop.last; ++node) {
    loop_of_[node] = static_cast<std::uint32_t>(loops_.size());
    if (const ProcessGraphs::Node& at = flow_.nodes[node]; at.site != none) {
      for (const Counter counter : (at.offers() ? counters.raised : counters.lowered)[at.site])
        loop.touched.push_back(counter);
    }
    for (const std::uint32_t arc : flow_.arcs_from[node]) {
      if (!loop.holds(flow_.arcs[arc].to)) loop.targets.push_back(flow_.arcs[arc].to);
    }
  }
  loops_.push_back(std::move(loop));
}

void Balances::solve(std::uint32_t process, const std::vector<bool>& feasible,
                     const std::vector<CountedLoop>& loops) {
  for (const CountedLoop& loop : loops) add_loop(loop);
  const std::uint32_t first = flow_.firsts[process];
  PriorityWorklist worklist(flow_.firsts[process + 1] - first);
  worklist.push(flow_.starts[process] - first);
  for (std::uint32_t rank = worklist.pop_lowest(); rank != none; rank = worklist.pop_lowest()) {
    const std::uint32_t node = first + rank;
    std::optional<Bounds> bounds = arriving(node, feasible);
    if (!bounds || bounds == first_round_[node]) continue;
    first_round_[node] = std::move(bounds);
    for (const std::uint32_t arc : flow_.arcs_from[node]) worklist.push(flow_.arcs[arc].to - first);
    if (loop_of_[node] == none) continue;
    if (Loop& loop = loops_[loop_of_[node]]; node == loop.last && summarize(loop)) {
      for (const std::uint32_t target : loop.targets) worklist.push(target - first);
    }
  }
}

// The value after a node, from those before it. It never falls, and what an arc back raises is unbounded.
auto Balances::arriving(std::uint32_t node, const std::vector<bool>& feasible) const
    -> std::optional<Bounds> {
  const ProcessGraphs::Node& at = flow_.nodes[node];
  const bool heads_counted = loop_of_[node] != none && loops_[loop_of_[node]].head == node;
  std::optional<Bounds> bounds = first_round_[node];
  std::optional<Bounds> returning;
  if (node == flow_.starts[at.process]) bounds.emplace(Bound{});
  for (const std::uint32_t k : flow_.arcs_into[node]) {
    const ProcessGraphs::Arc& arc = flow_.arcs[k];
    if (!feasible[k] || !first_round_[arc.from] || (heads_counted && arc.from >= node)) continue;
    Bounds next = along(arc);
    if (at.site != none) {
      for (const Counter counter : (at.offers() ? counters.raised : counters.lowered)[at.site])
        next.set(counter, {credited(next[counter].value, at.offers() ? 1 : -1)});
    }
    std::optional<Bounds>& into = arc.from >= node ? returning : bounds;
    into ? void(into->meet(next)) : void(into = std::move(next));
  }
  if (!bounds || !returning) return bounds ? bounds : returning;
  returning->meet(*bounds);
  bounds->widen(*returning);
  return bounds;
}

// Adds the later rounds of each loop that the arc leaves.
auto Balances::along(const ProcessGraphs::Arc& arc) const -> Bounds {
  Bounds bounds = *first_round_[arc.from];
  for (std::uint32_t k = loop_of_[arc.from]; k != none && !loops_[k].holds(arc.to); k = loops_[k].outer) {
    const Loop& loop = loops_[k];
    const bool ends = arc.from == loop.head;
    loop.round.for_each([&](Counter counter, Bound gain) {
      const std::int64_t rounds = gain.value > 0 ? loop.most - (ends ? 0 : 1) : ends ? loop.least : 0;
      bounds.set(counter, {credited(bounds[counter].value, gain.value, std::max<std::int64_t>(rounds, 0))});
    });
  }
  return bounds;
}

// Tells whether the summary changed.
bool Balances::summarize(Loop& loop) const {
  Bounds round{Bound{}};
  for (const Counter counter : loop.touched) {
    const std::int64_t end = (*first_round_[loop.last])[counter].value;
    round.set(counter, {end == unbounded ? unbounded : end - (*first_round_[loop.head])[counter].value});
  }
  return std::exchange(loop.round, round) != round;
}

std::int64_t Balances::in_any_round(std::int64_t first_round, std::uint32_t node, Counter counter) const {
  for (std::uint32_t k = loop_of_[node]; k != none; k = loops_[k].outer) {
    const Loop& loop = loops_[k];
    const std::int64_t earlier = loop.most - (node == loop.head ? 0 : 1);
    if (loop.round[counter].value > 0 && earlier > 0)
      first_round = credited(first_round, loop.round[counter].value, earlier);
  }
  return first_round;
}

std::int64_t Balances::after(std::uint32_t node, Counter counter) const {
  return first_round_[node] ? in_any_round((*first_round_[node])[counter].value, node, counter) : 0;
}

auto Balances::debits(std::uint32_t number) const -> std::vector<Entry> {
  const ProcessGraphs::Arc& arc = flow_.arcs[number];
  std::vector<Entry> entries;
  if (const ProcessGraphs::Node& to = flow_.nodes[arc.to]; to.completes()) {
    for (const Counter counter : counters.lowered[to.site])
      entries.emplace_back(counter, after(arc.to, counter));
  } else if (const std::uint32_t k = loop_of_[arc.from];
             k != none && loops_[k].head == arc.from && !loops_[k].holds(arc.to)) {
    const Bounds bounds = along(arc);
    loops_[k].round.for_each([&](Counter counter, Bound gain) {
      if (gain.value < 0) entries.emplace_back(counter, in_any_round(bounds[counter].value, arc.to, counter));
    });
  }
  return entries;
}

}  // namespace nestflow::concurrent::detail
