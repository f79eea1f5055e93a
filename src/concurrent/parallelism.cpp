#include "concurrent/parallelism.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

#include "nestflow/concurrent/detail/process_worklist.hpp"

namespace nestflow::concurrent::detail {
namespace {

// Each segment is weighed against each of these, which would be quadratic in a process that talks to all
// others.
constexpr std::size_t most_locks = 32;

// The segments that are over for good. Only others need to be told, so an offer adds those of its process.
struct OverFramework {
  struct Value {
    MemoizedSet over;
    bool meet(const Value& other) { return over.intersect(other.over); }
    bool join(const Value& other) { return over.unite(other.over); }
    bool operator==(const Value&) const = default;
  };

  Value boundary() const { return {nothing}; }
  void transfer(SyncGraph::Node node, Value& value) const {
    if (node < ended.size()) value.over.insert(ended[node].first, ended[node].second);
  }

  MemoizedSet nothing;
  std::vector<Adjacency::Pair> ended;
};

// For each node, the first in source order that runs can get to from it.
std::vector<std::uint32_t> earliest_reachable(const MessageCounts& counts) {
  const ProcessGraphs& flow = counts.flow();
  std::vector<std::uint32_t> earliest(flow.size(), none);
  std::vector<std::uint32_t> open;
  for (std::uint32_t target = 0; target < flow.size(); ++target) {
    for (open.push_back(target); !open.empty();) {
      const std::uint32_t node = open.back();
      open.pop_back();
      if (earliest[node] != none) continue;
      earliest[node] = target;
      for (const std::uint32_t arc : flow.arcs_into[node]) {
        if (counts.taken(arc)) open.push_back(flow.arcs[arc].from);
      }
    }
  }
  return earliest;
}

}  // namespace

Parallelism::Parallelism(const MessageCounts& counts)
    : counts_(counts),
      flow_(counts.flow()),
      sync_(counts, SyncGraph::Follows::runs),
      begun_(flow_.size(), none),
      next_(flow_.size()),
      own_(flow_.starts.size()),
      table_(cut_into_segments() + counts.routes().program().shared.size()),
      readers_(counts.routes().program().shared.size(), no_facts()),
      writers_(readers_),
      all_writers_(no_facts()) {
  find_over();
  MemoizedSet all_accesses = no_facts();
  for (std::uint32_t k = 0; k < size(); ++k) {
    if (!reached(k)) continue;
    for (const SharedAccess& access : accesses(k)) {
      (access.writes ? writers_ : readers_)[access.variable].insert(k);
      all_accesses.insert(k);
      if (access.writes) all_writers_.insert(k);
    }
  }
  find_during(all_accesses);
}

// Returns their number. They follow the order of the messages, so that neighbours have nearly the same past.
std::uint32_t Parallelism::cut_into_segments() {
  const ProcessWorklist flow_order(counts_.routes());
  std::vector<std::uint32_t> processes(own_.size());
  std::iota(processes.begin(), processes.end(), 0U);
  std::ranges::sort(processes, {}, [&](std::uint32_t process) { return flow_order.rank(process); });
  for (const std::uint32_t process : processes) add_segments(process);
  return size();
}

void Parallelism::add_segments(std::uint32_t process) {
  const Effects& effects = counts_.routes().program().procedures[process].effects;
  own_[process].first = size();
  for (std::uint32_t node = flow_.firsts[process]; node < flow_.firsts[process + 1]; ++node) {
    const ProcessGraphs::Node& at = flow_.nodes[node];
    const Action action = flow_.nodes[at.offers() ? node + 1 : node].step.action;
    const auto first = static_cast<std::uint32_t>(accesses_.size());
    for (Expression e = action == none ? 0 : effects[action].first_term;
         action != none && e < effects[action].end_term; ++e) {
      const Term& term = effects.terms()[e];
      const bool writes = e == effects[action].place;
      // A site reads before its offer, and writes after its completion.
      if (term.op != Op::shared || (at.site != none && writes == at.offers())) continue;
      accesses_.push_back({process, at.step.statement, action,
                           effects.shared_number(static_cast<Variable>(term.value)), term.position, writes});
    }
    const auto end = static_cast<std::uint32_t>(accesses_.size());
    next_[node] = size();
    if (at.offers() && first != end) segments_.push_back({node, true, first, end});
    if (at.site == none && first == end && node != flow_.starts[process]) continue;
    begun_[node] = size();
    segments_.push_back({node, false, at.offers() ? end : first, end});
  }
  own_[process].second = size();
}

void Parallelism::find_over() {
  const std::vector<std::uint32_t> earliest = earliest_reachable(counts_);
  OverFramework framework{no_facts(), std::vector<Adjacency::Pair>(SyncGraph::own(flow_.size()))};
  for (const std::uint32_t offer : flow_.offers)
    framework.ended[SyncGraph::own(offer)] = {own_[flow_.nodes[offer].process].first,
                                              next_[earliest[offer + 1]]};
  const auto values = solve(IterativeWorklist{}, sync_.graph(), framework);
  over_.resize(size());
  for (std::uint32_t k = 0; k < size(); ++k) {
    const auto& value = (segments_[k].operands ? values.in : values.out)[SyncGraph::own(segments_[k].node)];
    if (value) over_[k] = value->over;
  }
}

// For each segment, the accesses for which it is over. This transposes `over_`, at the cost of the
// differences between one access and the next. Those are small in the order in which the solver came upon the
// sets.
std::vector<MemoizedSet> Parallelism::find_later() const {
  std::vector<std::uint32_t> order;
  for (std::uint32_t k = 0; k < size(); ++k) {
    if (reached(k) && !accesses(k).empty() && !over_[k]->empty()) order.push_back(k);
  }
  std::ranges::stable_sort(order, {}, [&](std::uint32_t k) { return over_[k]->serial(); });
  std::vector<MemoizedSet> later(size(), no_facts());
  MemoizedSet passed = no_facts();
  std::vector<MemoizedSet> opened = later;  // by segment: `passed`, when it last came to be over
  MemoizedSet last = no_facts();
  const auto move_to = [&](const MemoizedSet& now) {
    for (const Fact segment : (last - now).facts()) later[segment].unite(passed - opened[segment]);
    for (const Fact segment : (now - last).facts()) opened[segment] = passed;
    last = now;
  };
  for (const std::uint32_t k : order) {
    move_to(*over_[k]);
    passed.insert(k);
  }
  move_to(no_facts());
  return later;
}

// Returns the counters that each process is weighed against.
Adjacency Parallelism::find_debtors() {
  const Counters& counters = counts_.balances().counters;
  std::vector<Adjacency::Pair> used;
  std::vector<std::vector<std::pair<std::int64_t, std::uint32_t>>> deficits(counters.size);
  std::vector<Counter> own;
  for (std::uint32_t process = 0; process < own_.size(); ++process) {
    own.clear();
    for (std::uint32_t site = counts_.routes().first_site(process);
         site < counts_.routes().first_site(process + 1); ++site) {
      for (const auto& list : {counters.raised[site], counters.lowered[site]}) {
        for (const Counter counter : list) {
          if (own.size() < most_locks && std::ranges::count(own, counter) == 0) own.push_back(counter);
        }
      }
    }
    for (const Counter counter : own) {
      used.emplace_back(process, counter);
      for (std::uint32_t k = own_[process].first; k < own_[process].second; ++k) {
        const std::int64_t owed = reached(k) && !accesses(k).empty() ? deficit(k, counter) : 0;
        if (owed > 0) deficits[counter].emplace_back(owed, k);
      }
    }
  }
  debtors_.resize(counters.size);
  for (Counter counter = 0; counter < counters.size; ++counter) {
    std::vector<Debtors>& levels = debtors_[counter];
    std::ranges::sort(deficits[counter], std::greater{});
    for (const auto& [owed, segment] : deficits[counter]) {
      if (levels.empty() || levels.back().deficit != owed)
        levels.push_back({owed, levels.empty() ? no_facts() : levels.back().accesses});
      levels.back().accesses.insert(segment);
    }
  }
  return {own_.size(), used};
}

std::int64_t Parallelism::deficit(std::uint32_t segment, Counter counter) const {
  const Segment& part = segments_[segment];
  const ProcessGraphs::Node& at = flow_.nodes[part.node];
  std::int64_t balance = counts_.balances().after(part.node, counter);
  // Until it completes, an offer adds nothing that another could take.
  if (at.offers() && balance != Balances::unbounded)
    balance -= std::ranges::count(counts_.balances().counters.raised[at.site], counter);
  return std::max<std::int64_t>(counts_.most(at.process, counter) - balance, 0);
}

void Parallelism::erase_debtors(Counter counter, std::int64_t spare, MemoizedSet& accesses) const {
  const std::vector<Debtors>& levels = debtors_[counter];
  const auto end =
      std::ranges::partition_point(levels, [&](const Debtors& level) { return level.deficit > spare; });
  if (end != levels.begin()) accesses.erase_all(std::prev(end)->accesses);
}

void Parallelism::find_during(const MemoizedSet& accesses) {
  const std::vector<MemoizedSet> later = find_later();
  const Adjacency counters = find_debtors();
  during_.assign(size(), no_facts());
  for (std::uint32_t k = 0; k < size(); ++k) {
    if (!reached(k)) continue;
    const std::uint32_t process = flow_.nodes[segments_[k].node].process;
    MemoizedSet& during = during_[k] = accesses - *over_[k] - later[k];
    during.erase(own_[process].first, own_[process].second);
    for (const Counter counter : counters[process]) {
      if (during.empty()) break;
      erase_debtors(counter, counts_.total(counter) - deficit(k, counter), during);
    }
  }
}

MemoizedSet Parallelism::since(std::uint32_t site, bool until_partner, MemoizedSet accesses) const {
  const Site& at = counts_.sites()[site];
  const auto channels = at.channels.values();
  const auto rendezvous = [&](std::uint32_t channel) {
    return counts_.routes().program().channels[channel].rendezvous;
  };
  // The partners of a rendezvous stand there at the same time.
  if (until_partner && (!at.sends || (!channels.empty() && std::ranges::all_of(channels, rendezvous))))
    return no_facts();
  accesses.erase_all(*over_[segment(flow_.offers[site])]);
  if (until_partner && channels.size() == 1) {
    // The message is on its way, and counts.
    for (const Counter counter : counts_.balances().counters.raised[site]) {
      erase_debtors(counter, counts_.total(counter) - 1, accesses);
    }
  }
  return accesses;
}

}  // namespace nestflow::concurrent::detail
