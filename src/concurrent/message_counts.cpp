#include "concurrent/message_counts.hpp"

#include <algorithm>
#include <functional>
#include <queue>

namespace nestflow::concurrent::detail {

// A site that starves sharpens the values, which may starve another. Each round costs a whole analysis.
constexpr int most_counting_rounds = 4;

Routes summarized_routes(const Program& program) {
  const bool calls = !std::ranges::all_of(program.procedures, &Procedure::process);
  return Routes(program, calls ? std::make_shared<const ProcedureSummaries>(program) : nullptr);
}

MessageCounts::MessageCounts(Routes routes, const SharedValuesPointer<ValueSet>& shared)
    : routes_(std::move(routes)),
      flow_(routes_),
      sites_(routes_.sites().begin(), routes_.sites().end()),
      starved_(sites_.size()) {
  Routes open = routes_;
  std::vector<bool> closed(sites_.size());
  bool news = true;
  for (int round = 0; std::exchange(news, false) && round < most_counting_rounds; ++round) {
    DirectSolution<ValueSetFlow> values = solve_messages<ValueSetFlow>(std::move(open), {}, shared);
    open = values.mail.routes();
    offered_ = std::move(values.offered);
    propagate(find_balances(values.mail));
    for (std::uint32_t k = 0; k < sites_.size(); ++k) {
      if (closed[k]) continue;
      sites_[k] = open.sites()[k];
      if (!offered_[k] || reached(flow_.offers[k] + 1)) continue;
      starved_[k] = offered(k) && values.mail.outcome(sites_[k], sites_[k].channels);
      if (offered(k) && !starved_[k]) continue;
      open.restrict(k, ChannelSet::top());
      closed[k] = news = true;
    }
  }
}

// Returns for each arc whether the values let control pass.
std::vector<bool> MessageCounts::find_balances(const Mail<ValueSet>& mail) {
  const Routes& routes = mail.routes();
  balances_.emplace(flow_, Counters(routes, offered_));
  std::vector<bool> feasible(flow_.arcs.size(), true);
  for (std::uint32_t k = 0; k < sites_.size(); ++k) {
    const Site& site = routes.sites()[k];
    feasible[flow_.arcs_from[flow_.offers[k]].front()] = offered_[k] && mail.outcome(site, site.channels);
  }
  for (std::uint32_t process = 0; process < flow_.starts.size(); ++process) {
    const Procedure& procedure = routes.program().procedures[process];
    if (routes.sites(process).empty() && procedure.effects.shared().empty()) continue;
    const Connected<ValueSetFlow> analysis(mail, process);
    std::optional<Solution<ValueSetFlow::Value>> values;
    for (std::uint32_t node = flow_.firsts[process]; node < flow_.firsts[process + 1]; ++node) {
      const Step& step = flow_.nodes[node].step;
      for (const std::uint32_t k : flow_.arcs_from[node]) {
        const ProcessGraphs::Arc& arc = flow_.arcs[k];
        const bool tests = arc.test != none && arc.test == step.action;
        if (flow_.nodes[node].site != none || step.action == none ||
            !step.has(Step::in_before | Step::test_before) || (!tests && procedure.effects.shared().empty()))
          continue;
        if (!values) values = solve_process(procedure, analysis);
        const auto* const before = values->at(step.before());
        auto state = before != nullptr ? *before : analysis.boundary();
        feasible[k] = before != nullptr && analysis.transfer(step.action, state) &&
                      (!tests || analysis.assume(arc.test, arc.arm, state));
      }
    }
    if (routes.sites(process).empty()) continue;
    balances_->solve(
        process, feasible,
        values ? find_counted_loops(routes, flow_, process, analysis, *values) : std::vector<CountedLoop>{});
  }
  return feasible;
}

void MessageCounts::propagate(const std::vector<bool>& feasible) {
  const Counters& counters = balances_->counters;
  reached_.assign(flow_.size(), false);
  taken_.assign(flow_.arcs.size(), false);
  most_.clear();
  totals_.assign(counters.size, 0);
  // For each counter: arcs, and the total that each waits for.
  using Waiter = std::pair<std::int64_t, std::uint32_t>;
  std::vector<std::priority_queue<Waiter, std::vector<Waiter>, std::greater<>>> waiting(counters.size);
  std::vector<std::uint32_t> arcs;

  const auto reach = [&](std::uint32_t node) {
    if (reached_[node]) return;
    reached_[node] = true;
    for (const std::uint32_t arc : flow_.arcs_from[node]) {
      if (feasible[arc]) arcs.push_back(arc);
    }
    const ProcessGraphs::Node& at = flow_.nodes[node];
    if (!at.offers()) return;
    for (const Counter counter : counters.raised[at.site]) {
      std::int64_t& best = most_[key(at.process, counter)];
      const std::int64_t rise = std::max<std::int64_t>(balances_->after(node, counter) - best, 0);
      best += rise;
      totals_[counter] += rise;
      for (auto& queue = waiting[counter]; !queue.empty() && queue.top().first <= totals_[counter];
           queue.pop())
        arcs.push_back(queue.top().second);
    }
  };
  for (const std::uint32_t start : flow_.starts) reach(start);
  while (!arcs.empty()) {
    const std::uint32_t arc = arcs.back();
    arcs.pop_back();
    const std::uint32_t to = flow_.arcs[arc].to;
    taken_[arc] = std::ranges::all_of(balances_->debits(arc), [&](const Balances::Entry& debit) {
      const std::int64_t needed = most(flow_.nodes[to].process, debit.first) - debit.second;
      if (needed > totals_[debit.first]) waiting[debit.first].emplace(needed, arc);
      return needed <= totals_[debit.first];
    });
    if (taken_[arc]) reach(to);
  }
}

}  // namespace nestflow::concurrent::detail
