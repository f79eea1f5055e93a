// Reaching definitions of shared variables, as a complete-lattice framework.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "concurrent/parallelism.hpp"

namespace nestflow::concurrent::detail {

// The definitions that may be in force while a process stands after a node. A definition is its segment, and
// the first values follow those. Control flow merges by ∪, and synchronization by ∩: what either side knows
// to be overwritten is dead.
class ReachingFramework {
 public:
  struct Value {
    MemoizedSet reaching;
    bool meet(const Value& other) { return reaching.unite(other.reaching); }
    bool join(const Value& other) { return reaching.intersect(other.reaching); }
    bool operator==(const Value&) const = default;
  };

  // The values of shared variables come from this, so it cannot use them.
  explicit ReachingFramework(Routes routes)
      : counts(std::move(routes), nullptr),
        parallel(counts),
        variables(static_cast<std::uint32_t>(counts.routes().program().shared.size())),
        values(solve(IterativeWorklist{}, parallel.sync().graph(), *this)) {}

  Value boundary() const {
    MemoizedSet first = parallel.no_facts();
    first.insert(entry(0), entry(variables));
    return {first};
  }

  void transfer(SyncGraph::Node node, Value& value) const {
    if (const SyncGraph::Relay relay = parallel.sync().relay(node); relay.site != none) {
      value.reaching.unite(parallel.since(relay.site, relay.to_partner, parallel.writers()));
    }
    const std::uint32_t at = parallel.sync().flow_node(node);
    const std::uint32_t segment = at == none ? none : parallel.segment(at);
    if (segment == none) return;
    if (const SharedAccess* const write = written(segment)) {
      value.reaching.erase_all(parallel.writers(write->variable));
      value.reaching.erase(entry(write->variable));
      value.reaching.insert(segment);
    }
    value.reaching.unite(parallel.during(segment) & parallel.writers());
  }

  Fact entry(std::uint32_t variable) const { return parallel.size() + variable; }
  const SharedAccess* written(std::uint32_t segment) const {
    const auto all = parallel.accesses(segment);
    const auto found = std::ranges::find_if(all, &SharedAccess::writes);
    return found == all.end() ? nullptr : &*found;
  }
  // By fact. Those that are no definitions do not write.
  std::vector<SharedAccess> definitions() const {
    std::vector<SharedAccess> all(entry(variables));
    for (const Fact fact : parallel.writers().facts()) all[fact] = *written(fact);
    for (std::uint32_t v = 0; v < variables; ++v) all[entry(v)] = {.variable = v, .writes = true};
    return all;
  }
  const MemoizedSet* in(std::uint32_t node) const { return facts(values.in[SyncGraph::own(node)]); }
  const MemoizedSet* out(std::uint32_t node) const { return facts(values.out[SyncGraph::own(node)]); }
  static const MemoizedSet* facts(const std::optional<Value>& value) {
    return value ? &value->reaching : nullptr;
  }

  MessageCounts counts;
  Parallelism parallel;
  std::uint32_t variables;
  NodeValues<Value> values;
};

}  // namespace nestflow::concurrent::detail
