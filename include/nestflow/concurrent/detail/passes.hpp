// Reif's equations, solved in passes that follow an event spanning graph.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "nestflow/algebra/loop_product.hpp"
#include "nestflow/concurrent/detail/spanner.hpp"
#include "nestflow/concurrent/detail/traffic.hpp"

namespace nestflow::concurrent::detail {

template <MessageAnalysis A>
class Passes {
 public:
  using Value = typename A::Value;
  using Message = typename A::Message;

  // Algorithm C `grows` the graph as it goes. Algorithm B has it from Algorithm A.
  Passes(const Routes& routes, bool grows, SharedValuesPointer<Message> shared)
      : traffic_(routes, std::move(shared)),
        graphs_(routes),
        spanner_(traffic_.mail.routes(), graphs_),
        grows_(grows),
        in_(graphs_.size()),
        out_(graphs_.size()),
        descents_(graphs_.size()),
        unsettled_(traffic_.wires().size()) {
    analyses_.reserve(graphs_.starts.size());
    for (std::size_t k = 0; k < graphs_.starts.size(); ++k) analyses_.emplace_back(traffic_.mail, k);
    if (!grows) spanner_.span();
  }

  // Tells whether anything changed.
  bool pass() {
    changed_ = false;
    for (const std::uint32_t node : spanner_.order()) visit(node);
    for (std::uint32_t node = spanner_.next(); node != none; node = spanner_.next()) visit(node);
    for (Wire wire = unsettled_.pop_next(); wire != none; wire = unsettled_.pop_next()) traffic_.settle(wire);
    return changed_;
  }

  void solve() {
    while (pass()) {
    }
    if constexpr (Widenable<Value> || Traffic<Message>::widens) {
      narrowing_ = true;
      traffic_.begin_narrowing();
      for (std::uint32_t round = 0; round < Traffic<Message>::most_narrowings; ++round) {
        if constexpr (Traffic<Message>::widens) {
          for (Wire wire = 0; wire < traffic_.wires().size(); ++wire) traffic_.narrow(wire);
        }
        if (!pass()) break;
      }
    }
  }

  Mail<Message>& mail() { return traffic_.mail; }
  EventGraph graph() const { return spanner_.graph(); }
  std::vector<Solution<Value>> solutions() const {
    return graphs_.solutions<Value>(
        traffic_.mail.routes().program(),
        [&](std::uint32_t node) { return in_[node] ? &*in_[node] : nullptr; },
        [&](std::uint32_t node) { return out_[node] ? &*out_[node] : nullptr; });
  }

 private:
  void visit(std::uint32_t node) {
    const ProcessGraphs::Node& at = graphs_.nodes[node];
    const Connected<A>& analysis = analyses_[at.process];
    std::optional<Value> x = arriving(node, analysis);
    in_[node] = x;
    if (at.offers()) offer(node, at.site, analysis);
    if (x && at.step.action != none && !analysis.transfer(at.step.action, *x)) x.reset();
    if (x == out_[node]) return;
    if (++descents_[node] > 10'000 + (std::size_t{16} * graphs_.size()))
      nestflow::detail::fail_with(NoConvergence(at.step.statement));
    changed_ = true;
    if (grows_ && x && !at.offers()) spanner_.pass(node);
    out_[node] = std::move(x);
  }

  std::optional<Value> arriving(std::uint32_t node, const Connected<A>& analysis) const {
    std::optional<Value> x;
    if (node == graphs_.starts[graphs_.nodes[node].process]) x = analysis.boundary();
    [[maybe_unused]] bool heads_cycle = false;
    for (const std::uint32_t number : graphs_.arcs_into[node]) {
      const ProcessGraphs::Arc& arc = graphs_.arcs[number];
      std::optional<Value> y = out_[arc.from];
      if (!y || (arc.test != none && !analysis.assume(arc.test, arc.arm, *y))) continue;
      heads_cycle = heads_cycle || arc.from >= node;
      x ? void(x->meet(*y)) : void(x = std::move(y));
    }
    if constexpr (Widenable<Value>) {
      if (heads_cycle && !narrowing_ && descents_[node] > 1 && in_[node]) {
        Value widened = *in_[node];
        x->meet(widened);
        widened.widen(*x);
        return widened;
      }
    }
    return x;
  }

  void offer(std::uint32_t node, std::uint32_t number, const Connected<A>& analysis) {
    const Site& site = traffic_.mail.routes().sites()[number];
    const Message message = in_[node] ? analysis.message(site, *in_[node]) : Message::top();
    traffic_.remember(number, message);
    if (narrowing_ || !in_[node] || (site.sends && message == Message::top())) return;
    const ChannelSet channels = analysis.channels(site, *in_[node]);
    if (traffic_.use(number, channels, spanner_.rank(node)) && grows_) spanner_.offer(number, channels);
    traffic_.post(number, channels, message, [&](Wire wire) {
      changed_ = true;
      unsettled_.push(wire);
    });
  }

  Traffic<Message> traffic_;
  ProcessGraphs graphs_;
  Spanner spanner_;
  bool grows_;
  std::vector<Connected<A>> analyses_;
  std::vector<std::optional<Value>> in_, out_;
  std::vector<std::uint32_t> descents_;
  PriorityWorklist unsettled_;
  bool changed_ = false;
  bool narrowing_ = false;
};

}  // namespace nestflow::concurrent::detail
