// The direct method: each process is solved on its tree, and only the channels' values are iterated.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "nestflow/concurrent/detail/passes.hpp"
#include "nestflow/concurrent/detail/process_worklist.hpp"
#include "nestflow/concurrent/detail/traffic.hpp"
#include "nestflow/concurrent/mail.hpp"
#include "nestflow/solver/rosen.hpp"

namespace nestflow::concurrent {

/// Solves one process in place of `rosen` with the loop product `graham_wegman`.
template <MessageAnalysis A>
using ProcessSolver = std::function<Solution<typename A::Value>(const Procedure&, const Connected<A>&)>;

/// What the channels carry. Solve a procedure with `Connected<A>(mail, procedure)` for its own values.
template <MessageAnalysis A>
struct DirectSolution {
  /// Its routes have, for each computed channel, just those that were found.
  Mail<typename A::Message> mail;
  /// For each site: false if it is never reached, or is sure to fail before it looks for a partner.
  std::vector<bool> offered;
};

namespace detail {

// One type of visitor for all, so that the solver is compiled once.
template <MessageAnalysis A>
void sweep_process(const Procedure& procedure, const Connected<A>& analysis,
                   const std::function<void(Point, const typename A::Value*)>& visit) {
  sweep(procedure.tree, analysis, visit, {.products = {LoopProduct::graham_wegman}});
}

template <MessageAnalysis A>
Solution<typename A::Value> solve_process(const Procedure& procedure, const Connected<A>& analysis) {
  Solution<typename A::Value> solution(procedure.tree);
  sweep_process<A>(procedure, analysis, std::ref(solution));
  return solution;
}

template <MessageAnalysis A>
class Direct {
 public:
  Direct(Routes routes, const ProcessSolver<A>& solver, SharedValuesPointer<typename A::Message> shared)
      : traffic_(std::move(routes), std::move(shared)),
        routes_(traffic_.mail.routes()),
        solver_(solver),
        worklist_(routes_),
        offered_(routes_.sites().size()) {}

  DirectSolution<A> run() && {
    descend();
    if constexpr (Traffic<Message>::widens) narrow();
    traffic_.keep_used_channels();
    return {std::move(traffic_.mail), std::move(offered_)};
  }

 private:
  using Value = typename A::Value;
  using Message = typename A::Message;

  struct Offer {
    bool made = false;
    Message message = Message::top();
    ChannelSet computed{};
  };

  void descend() {
    std::size_t budget = 100'000;
    for (const Procedure& procedure : routes_.program().procedures) {
      budget += std::size_t{32} * procedure.tree.size();
    }
    std::size_t work = 0;
    for (auto item = worklist_.next(); item.process != none || item.wire != none; item = worklist_.next()) {
      if (item.wire != none) {
        traffic_.settle(item.wire);
        worklist_.wake_readers(item.wire);
        continue;
      }
      find_offers(item.process);
      post(item.process);
      const bool within = work <= budget;
      work += routes_.program().procedures[item.process].tree.size();
      if (within && work > budget) leap();
    }
  }

  // A long dialogue would have its processes solved again for each message. Algorithm C follows it in one
  // pass, and all that C finds on the way is above its own answer.
  void leap() {
    constexpr int most_passes = 16;
    Passes<A> passes(routes_, true, traffic_.shared());
    for (int pass = 0; pass < most_passes && passes.pass();) ++pass;
    traffic_.absorb(passes.mail(), [&](Wire wire) { worklist_.changed(wire); });
  }

  void narrow() {
    traffic_.begin_narrowing();
    for (Wire wire = 0; wire < traffic_.wires().size(); ++wire) worklist_.changed(wire);
    for (auto item = worklist_.next(); item.process != none || item.wire != none; item = worklist_.next()) {
      if (item.wire != none) {
        if (traffic_.narrow(item.wire)) worklist_.wake_readers(item.wire);
        continue;
      }
      find_offers(item.process);
      std::uint32_t number = routes_.first_site(item.process);
      for (const Offer& offer : offers_) {
        const Site& site = routes_.sites()[number];
        if (traffic_.remember(number++, offer.message)) {
          traffic_.wires().written(site, site.channels, [&](Wire wire) { worklist_.changed(wire); });
        }
      }
    }
  }

  // Fills `offers_`, with one for each of the process's sites. The mail must not change meanwhile.
  void find_offers(std::uint32_t process) {
    const Procedure& procedure = routes_.program().procedures[process];
    const Connected<A> analysis(traffic_.mail, process);
    const std::uint32_t first = routes_.first_site(process);
    offers_.clear();
    offers_.resize(routes_.sites(process).size());
    const auto reach = [&](std::uint32_t number, const Value* before) {
      if (before == nullptr) return;
      const Site& site = routes_.sites()[number];
      Offer& offer = offers_[number - first];
      offer.message = analysis.message(site, *before);
      offer.made = !site.sends || offer.message != Message::top();
      if (site.computed) offer.computed = analysis.channels(site, *before);
    };
    if (solver_) {
      const Solution<Value> solution = solver_(procedure, analysis);
      for (std::uint32_t number = first; number < first + offers_.size(); ++number) {
        reach(number, solution.in(routes_.sites()[number].statement));
      }
      return;
    }
    const std::uint32_t* const sites = routes_.sites_by_action(process).data();
    sweep_process<A>(procedure, analysis, [&](Point point, const Value* value) {
      if (point.side != Side::in) return;
      const Action action = procedure.tree.action(point.statement);
      if (sites[action] != none) reach(sites[action], value);
    });
  }

  void post(std::uint32_t process) {
    const std::uint32_t first = routes_.first_site(process);
    for (std::uint32_t number = first; number < first + offers_.size(); ++number) {
      const Offer& offer = offers_[number - first];
      traffic_.remember(number, offer.message);
      if (!offer.made) continue;
      offered_[number] = true;
      const Site& site = routes_.sites()[number];
      const ChannelSet& channels = site.computed ? offer.computed : site.channels;
      if (traffic_.use(number, channels, worklist_.rank(process))) {
        traffic_.wires().read(site, channels,
                              [&](Wire wire, bool /*others_only*/) { worklist_.subscribe(process, wire); });
      }
      traffic_.post(number, channels, offer.message, [&](Wire wire) { worklist_.changed(wire); });
    }
  }

  Traffic<Message> traffic_;
  const Routes& routes_;
  const ProcessSolver<A>& solver_;
  ProcessWorklist worklist_;
  std::vector<bool> offered_;
  std::vector<Offer> offers_;
};

// The direct method, with these values of the shared variables.
template <MessageAnalysis A>
DirectSolution<A> solve_messages(Routes routes, const ProcessSolver<A>& solver,
                                 SharedValuesPointer<typename A::Message> shared) {
  return Direct<A>(std::move(routes), solver, std::move(shared)).run();
}

// What a definition assigns, given the solution of its process.
template <SharingAnalysis A>
typename A::Message stored_by(const SharedAccess& definition, const Tree& tree, const Connected<A>& analysis,
                              const Solution<typename A::Value>& solution) {
  const Statement s = definition.statement;
  const auto* const before = tree.step(s) == definition.action     ? solution.out(s + 1)
                             : tree.action(s) == definition.action ? solution.in(s)
                                                                   : solution.at({s, Side::test});
  return before != nullptr ? analysis.stored(definition.action, *before) : A::Message::top();
}

// What each definition of a shared variable assigns, if the variables have these values.
template <SharingAnalysis A>
std::vector<typename A::Message> find_stored(const Routes& routes,
                                             const SharedValuesPointer<typename A::Message>& shared) {
  using Message = typename A::Message;
  const Mail<Message> mail = solve_messages<A>(routes, {}, shared).mail;
  std::vector<Message> stored(shared->views->definitions.size(), Message::top());
  std::uint32_t solved = none;
  Solution<typename A::Value> solution;
  for (std::size_t k = 0; k < stored.size(); ++k) {
    const SharedAccess& definition = shared->views->definitions[k];
    if (!definition.writes) continue;
    const Connected<A> analysis(mail, definition.process == none ? 0 : definition.process);
    if (definition.process == none) {
      stored[k] = analysis.local().initial();
      continue;
    }
    const Procedure& procedure = routes.program().procedures[definition.process];
    if (std::exchange(solved, definition.process) != definition.process)
      solution = solve_process(procedure, analysis);
    stored[k] = stored_by(definition, procedure.tree, analysis, solution);
  }
  return stored;
}

inline constexpr int most_shared_rounds = 24;

// A first value for the definitions that one run of the direct method gets to. Each is passed on at once, so
// this follows a variable down a whole pipeline, where a round would take it one stage further.
template <SharingAnalysis A>
std::vector<typename A::Message> find_first_stored(const Routes& routes,
                                                   const std::shared_ptr<const SharedViews>& views) {
  using Message = typename A::Message;
  const std::vector<Procedure>& procedures = routes.program().procedures;
  std::vector<Message> stored(views->definitions.size(), Message::top());
  const Message initial = Connected<A>(procedures[0].effects).local().initial();
  std::fill_n(stored.rbegin(), routes.program().shared.size(), initial);
  const auto shared = std::make_shared<SharedValues<Message>>(views, stored);
  std::vector<int> repeats(procedures.size());
  const auto solve_and_store = [&](const Procedure& procedure, const Connected<A>& analysis) {
    const auto process = static_cast<std::uint32_t>(&procedure - procedures.data());
    while (true) {
      Solution<typename A::Value> solution = solve_process(procedure, analysis);
      if (repeats[process] == most_shared_rounds) return solution;
      bool news = false;
      for (const std::uint32_t k : views->made_by[process]) {
        if (stored[k] != Message::top()) continue;
        stored[k] = stored_by(views->definitions[k], procedure.tree, analysis, solution);
        for (const std::uint32_t view : views->holding[k]) news |= shared->values[view].meet(stored[k]);
      }
      if (!news) return solution;
      ++repeats[process];
    }
  };
  solve_messages<A>(routes, solve_and_store, shared);
  return stored;
}

// Iterates the definitions' values downward, each round solving the whole program. If they are still
// falling after `most_shared_rounds`, they start again from "unknown". Either way they then cover every run,
// and so does all that is computed from them.
template <MessageAnalysis A>
SharedValuesPointer<typename A::Message> find_shared_values(const Routes& routes) {
  using Message = typename A::Message;
  constexpr int free_rounds = 3;
  constexpr int sharpening_rounds = 4;
  if constexpr (SharingAnalysis<A> && Lattice<Message>) {
    if (routes.program().shared.empty() || routes.program().procedures.empty()) return nullptr;
    const auto views = std::make_shared<const SharedViews>(routes);
    std::vector<Message> stored = find_first_stored<A>(routes, views);
    std::vector<int> falls(stored.size());
    const auto values = [&] { return std::make_shared<const SharedValues<Message>>(views, stored); };
    bool falling = true;
    for (int round = 0; falling && round < most_shared_rounds; ++round) {
      std::vector<Message> next = find_stored<A>(routes, values());
      falling = false;
      for (std::size_t k = 0; k < stored.size(); ++k) {
        next[k].meet(stored[k]);
        if (next[k] == stored[k]) continue;
        falling = true;
        if (++falls[k] > free_rounds) {
          if constexpr (Widenable<Message>) {
            stored[k].widen(next[k]);
            continue;
          }
        }
        stored[k] = std::move(next[k]);
      }
    }
    if (falling) std::ranges::fill(stored, Message::bottom());
    for (int round = 0; (falling || Widenable<Message>) && round < sharpening_rounds; ++round) {
      const std::vector<Message> next = find_stored<A>(routes, values());
      bool sharper = false;
      for (std::size_t k = 0; k < stored.size(); ++k) sharper |= stored[k].join(next[k]);
      if (!sharper) break;
    }
    return values();
  }
  return nullptr;
}

}  // namespace detail

/// Solves each process that communicates, and again whenever a channel that it reads has changed: just once,
/// if no cycle of channels and no rendezvous comes before it. Unless the lattice is `Widenable`, the answer
/// is at least as sharp as Algorithm C's. Shared variables multiply the cost by a few rounds. Throws `Error`
/// if values keep descending.
template <class A>  // GCC 12 and Clang 19 would mangle a constraint differently, and the library holds
                    // instances.
DirectSolution<A> solve_directly(Routes routes, const ProcessSolver<A>& solver = {}) {
  auto shared = detail::find_shared_values<A>(routes);
  return detail::solve_messages<A>(std::move(routes), solver, std::move(shared));
}

}  // namespace nestflow::concurrent
