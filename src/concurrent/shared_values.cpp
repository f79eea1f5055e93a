#include "nestflow/concurrent/detail/shared_values.hpp"

#include "concurrent/reaching_framework.hpp"

namespace nestflow::concurrent::detail {
namespace {

// Lists where the definitions that reach a variable change.
class ViewFinder {
 public:
  ViewFinder(const ReachingFramework& reaching, SharedViews& views) : reaching_(reaching), views_(views) {
    // The first views have all definitions of a variable.
    for (std::uint32_t v = 0; v < reaching.variables; ++v) {
      members_.emplace_back(v, reaching.entry(v));
      for (const Fact fact : reaching.parallel.writers(v).facts()) members_.emplace_back(v, fact);
    }
  }

  void add_process(std::uint32_t process) {
    const ProcessGraphs& flow = reaching_.counts.flow();
    const Parallelism& parallel = reaching_.parallel;
    local_.resize(reaching_.variables, {none, none});
    for (const Effects::Shared& shared : effects(process).shared())
      local_[shared.number] = {process, shared.variable};
    // Values may rule out some of the paths that meet at a node, so only a straight line is sure to have seen
    // a write.
    MemoizedSet seen = parallel.no_facts();
    MemoizedSet unseen = seen;
    for (std::uint32_t node = flow.firsts[process]; node < flow.firsts[process + 1]; ++node) {
      const ProcessGraphs::Node& at = flow.nodes[node];
      const auto arcs = flow.arcs_into[node];
      if (arcs.size() != 1 || flow.arcs[arcs[0]].from + 1 != node || flow.arcs[arcs[0]].test != none)
        seen = parallel.no_facts();
      const std::uint32_t segment = parallel.segment(node);
      if (segment == none || reaching_.out(node) == nullptr) continue;
      if (!at.completes()) unseen = parallel.no_facts();
      const MemoizedSet foreign = parallel.during(segment) & parallel.writers();
      unseen.unite(foreign - std::exchange(seen, foreign));
      if (reaching_.written(segment) != nullptr) unseen.insert(segment);
      if (node == flow.starts[process]) {
        add_moment(process, SharedViews::start, nullptr, *reaching_.out(node), unseen);
      } else if (!at.offers()) {
        add_moment(process, SharedViews::after(at.step.action),
                   reaching_.in(at.completes() ? node - 1 : node), *reaching_.out(node), unseen);
      }
    }
  }

  // Takes new views of the variables of the facts that are gone, and of `changes`; with no `before`, all.
  void add_moment(std::uint32_t process, std::uint32_t moment, const MemoizedSet* before,
                  const MemoizedSet& after, MemoizedSet changes) {
    const std::size_t named = effects(process).shared().size();
    std::vector<Fact> facts;
    if (before != nullptr) {
      changes.unite(*before - after);
      facts = changes.facts(named + 1);
    }
    std::vector<std::uint32_t> changed;
    if (before == nullptr || facts.size() > named) {
      for (const Effects::Shared& shared : effects(process).shared()) changed.push_back(shared.number);
    } else {
      for (const Fact fact : facts) changed.push_back(views_.definitions[fact].variable);
    }
    for (const std::uint32_t number : changed) {
      if (local_[number].first != process) continue;
      moments_.emplace_back(views_.first_moments[process] + moment,
                            static_cast<std::uint32_t>(views_.changes.size()));
      views_.changes.push_back({local_[number].second, view(number, after)});
    }
  }

  void finish() {
    views_.members = Adjacency(count_, members_);
    for (auto& [view, definition] : members_) std::swap(view, definition);
    views_.holding = Adjacency(views_.definitions.size(), members_);
    views_.moments = Adjacency(views_.first_moments.back(), moments_);
  }

 private:
  const Effects& effects(std::uint32_t process) const {
    return reaching_.counts.routes().program().procedures[process].effects;
  }

  std::uint32_t view(std::uint32_t variable, const MemoizedSet& reaching) {
    const std::vector<Fact> own =
        (reaching_.parallel.writers(variable) & reaching).facts(most_definitions + 1);
    if (own.size() > most_definitions) return variable;
    for (const Fact fact : own) members_.emplace_back(count_, fact);
    if (reaching.contains(reaching_.entry(variable)))
      members_.emplace_back(count_, reaching_.entry(variable));
    return count_++;
  }

  const ReachingFramework& reaching_;
  SharedViews& views_;
  std::uint32_t count_ = reaching_.variables;
  std::vector<Adjacency::Pair> members_, moments_;
  std::vector<std::pair<std::uint32_t, Variable>>
      local_;  // by shared variable: the last process that named it
};

}  // namespace

SharedViews::SharedViews(const Routes& routes) {
  const ReachingFramework reaching(routes);
  const ProcessGraphs& flow = reaching.counts.flow();
  definitions = reaching.definitions();
  std::vector<Adjacency::Pair> makers;
  for (const Fact fact : reaching.parallel.writers().facts())
    makers.emplace_back(definitions[fact].process, fact);
  made_by = Adjacency(flow.starts.size(), makers);
  for (const Procedure& procedure : routes.program().procedures)
    first_moments.push_back(first_moments.back() +
                            (procedure.effects.shared().empty() ? 0 : after(procedure.effects.actions())));
  ViewFinder finder(reaching, *this);
  auto join = reaching.parallel.sync().loop_joins().begin();
  const auto last_join = reaching.parallel.sync().loop_joins().end();
  for (std::uint32_t process = 0; process < flow.starts.size(); ++process) {
    if (first_moments[process] == first_moments[process + 1]) continue;
    finder.add_process(process);
    for (; join != last_join && flow.nodes[join->second].process <= process; ++join) {
      const MemoizedSet* const joined = ReachingFramework::facts(reaching.values.out[join->first]);
      if (flow.nodes[join->second].process == process && joined != nullptr)
        finder.add_moment(process, on_failing(flow.nodes[join->second].step.action),
                          reaching.out(join->second), *joined, reaching.parallel.no_facts());
    }
  }
  finder.finish();
}

}  // namespace nestflow::concurrent::detail
