// Iteration to the greatest fixpoint, in three orders.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "nestflow/graph/detail/blocks.hpp"
#include "nestflow/support/worklist.hpp"

namespace nestflow::detail {

// Lowers `blocks.in()` until in(w) ≤ along(link, through(v, in(v))) for each link of a network from v to w.
// `System` gives those two functions, and says by `bare_links` that `along` does nothing.
//
// Only what comes by a back link is widened. That is enough, since the first node that never came to rest
// would in the end get nothing new by the others, and it leaves an outer loop's counter alone in an inner
// one.
template <class Domain, class System>
class Iteration {
  using Value = typename Domain::Value;
  using Values = std::vector<MaybeReachable<Value>>;

 public:
  Iteration(const Blocks<Domain>& blocks, const Network& network, System& system)
      : blocks_(blocks), domain_(blocks.domain()), network_(network), system_(system), in_(blocks.in()) {}

  // Each cycle comes to rest before anything behind it is taken, so a node on no cycle is taken once.
  void worklist() {
    for (Rank v = 0; v < network_.size();) {
      if (network_.is_head(v)) {
        const Rank end = network_.component_end(v);
        settle(v, end, true);
        v = end;
      } else {
        take(v++, [&](const Link& link, const Value& y) { lower(link, y); });
      }
    }
  }

  void round_robin() { settle(0, network_.size(), false); }

  // Each step computes every node from the step before; a node whose inputs stood still is not computed
  // again. Textbooks have no node where nothing happens, so values cross those within the step.
  // False if the budget of nodes taken runs out.
  bool simultaneous(std::size_t budget) {
    const Values seeds = in_;
    std::vector<std::size_t> takes(in_.size());
    std::vector<bool> waits(in_.size());
    std::vector<Rank> next;
    std::vector<std::pair<Rank, Value>> sent;
    PriorityWorklist at_once(in_.size());
    const auto wake = [&](Rank v, bool back) {
      if (waits[v]) return;
      waits[v] = true;
      const bool idle = blocks_.graph().first_elementary(blocks_.order().block(v)) == nullptr;
      idle && !back ? at_once.push(v) : next.push_back(v);
    };
    const auto deliver = [&](const Link& link, const Value& y) {
      if (lower(link, y)) wake(link.to, link.back());
    };

    // Where paths can be stopped, the top is "nothing arrives".
    for (Rank v = 0; v < in_.size(); ++v) {
      in_[v].reset();
      if (!is_gen_kill<Domain> && Domain::forward) continue;
      in_[v] = domain_.top();
      blocks_.note(Event::lower, v, none, &*in_[v]);
      wake(v, false);
    }
    for (bool first = true;; first = false) {
      for (Rank v = at_once.pop_lowest(); v != none; v = at_once.pop_lowest()) {
        waits[v] = false;
        take(v, deliver);
      }
      blocks_.note(Event::row);
      if (next.empty() && !first) break;
      if (next.size() > budget) return false;
      budget -= next.size();
      for (const Rank v : next) {
        if (++takes[v] > most_passes() && network_.is_head(v))
          detail::fail_with(NoConvergence(blocks_.loop(v)));
        waits[v] = false;
        sent.emplace_back(v, *in_[v]);
      }
      next.clear();
      for (auto& [v, x] : sent) send(v, std::move(x), deliver);
      sent.clear();
      for (Rank v = 0; first && v < in_.size(); ++v) {
        if (!seeds[v] || !meet_into(domain_, in_[v], *seeds[v])) continue;
        blocks_.note(Event::lower, v, none, &*in_[v]);
        wake(v, false);
      }
    }
    if constexpr (Domain::widens) narrow(0, seeds);
    return true;
  }

 private:
  static constexpr int narrowing_passes = 4;

  std::size_t most_passes() const { return most_rounds(blocks_.graph().size()); }

  template <class Deliver>
  void send(Rank v, Value x, const Deliver& deliver) {
    if (!system_.through(v, x)) return;
    for (std::uint32_t k = network_.nodes[v].first_out; k != none; k = network_.links[k].next_out) {
      const Link& link = network_.links[k];
      if constexpr (System::bare_links) {
        deliver(link, x);
      } else {
        // NOLINTNEXTLINE(bugprone-use-after-move): only the last link takes it
        Value y = link.next_out == none ? std::move(x) : x;
        if (system_.along(link, y)) deliver(link, y);
      }
    }
  }

  template <class Deliver>
  void take(Rank v, const Deliver& deliver) {
    if (!in_[v] || network_.nodes[v].first_out == none) return;
    blocks_.note(Event::take, v, none, &*in_[v]);
    send(v, *in_[v], deliver);
  }

  bool lower(const Link& link, const Value& y) {
    MaybeReachable<Value>& x = in_[link.to];
    if constexpr (Domain::widens) {
      if (x && link.back()) {
        Value lowered = *x;
        if (!domain_.meet(lowered, y)) return false;
        x->widen(lowered);
        blocks_.note(Event::lower, link.to, link.from, &*x);
        return true;
      }
    }
    const bool changed = meet_into(domain_, x, y);
    if (changed) blocks_.note(Event::lower, link.to, link.from, &*x);
    return changed;
  }

  // Passes over [first, end) until no back link brings news. `selective` skips nodes that got none.
  void settle(Rank first, Rank end, bool selective) {
    [[maybe_unused]] Values entering;
    if constexpr (Domain::widens) entering.assign(in_.begin() + first, in_.begin() + end);
    if (waiting_->empty()) waiting_->resize(in_.size(), 1);
    std::uint8_t* const waiting = waiting_->data();
    Rank restart = first;
    for (std::size_t passes = 0; restart != none; ++passes) {
      blocks_.note(Event::pass);
      const Rank from = selective ? restart : first;
      Rank deepest = 0;
      restart = none;
      for (Rank v = from; v < end; ++v) {
        if (std::exchange(waiting[v], 0) == 0 && selective) continue;
        take(v, [&](const Link& link, const Value& y) {
          // What leaves the component is narrowed first.
          if ((Domain::widens && link.to >= end) || !lower(link, y)) return;
          waiting[link.to] = 1;
          if (!link.back()) return;
          restart = std::min(restart, link.to);
          deepest = std::max(deepest, link.to);
        });
      }
      if (restart != none && passes > most_passes()) detail::fail_with(NoConvergence(blocks_.loop(deepest)));
    }
    if constexpr (Domain::widens) {
      narrow(first, entering);
      for (Rank v = first; v < end && end < network_.size(); ++v) {
        if (!leaves(v, end)) continue;
        take(v, [&](const Link& link, const Value& y) {
          if (link.to >= end) lower(link, y);
        });
      }
    }
  }

  bool leaves(Rank v, Rank end) const {
    std::uint32_t k = network_.nodes[v].first_out;
    while (k != none && network_.links[k].to < end) k = network_.links[k].next_out;
    return k != none;
  }

  // Computes the nodes from `first` afresh a few times, from what enters them and the last pass's back links.
  void narrow(Rank first, const Values& entering) {
    const auto end = static_cast<Rank>(first + entering.size());
    Values now = entering;
    for (Rank v = first; v < end; ++v) {
      if (network_.is_head(v)) now[v - first] = in_[v];
    }
    for (int pass = 0; pass < narrowing_passes; ++pass) {
      Values next = entering;
      bool changed = pass == 0;
      for (Rank v = first; v < end; ++v) {
        if (in_[v] != now[v - first]) {
          changed = true;
          in_[v] = now[v - first];
          blocks_.note(Event::narrow, v, none, in_[v] ? &*in_[v] : nullptr);
        }
        if (!in_[v]) continue;
        send(v, *in_[v], [&](const Link& link, const Value& y) {
          if (link.to < end) meet_into(domain_, (link.back() ? next : now)[link.to - first], y);
        });
      }
      if (!changed) return;
      now = std::move(next);
    }
  }

  const Blocks<Domain>& blocks_;
  const Domain& domain_;
  const Network& network_;
  System& system_;
  Values& in_;
  Reused<std::vector<std::uint8_t>> waiting_;
};

}  // namespace nestflow::detail
