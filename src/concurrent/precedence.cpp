// Control flow merges by ∩, and synchronization by ∪.
#include "nestflow/concurrent/precedence.hpp"

#include "concurrent/sync_graph.hpp"

namespace nestflow::concurrent {
namespace {

class PrecedenceFramework {
 public:
  using Node = ConcurrentFlowGraph::Node;
  struct Value {
    FactSet begun;
    bool meet(const Value& other) { return begun.intersect(other.begun); }
    bool join(const Value& other) { return begun.unite(other.begun); }
    bool operator==(const Value&) const = default;
  };

  explicit PrecedenceFramework(const Routes& routes)
      : counts_(routes),
        sync_(counts_, detail::SyncGraph::Follows::all_paths),
        begins_(own(counts_.flow().size()), none) {
    for (std::uint32_t node = 0; node < counts_.flow().size(); ++node) {
      const detail::ProcessGraphs::Node& at = counts_.flow().nodes[node];
      if (at.step.action == none) continue;
      const Position start = routes.program().procedures[at.process].effects[at.step.action].start;
      if (start.line == 0) continue;
      begins_[own(at.completes() ? node - 1 : node)] = static_cast<Fact>(statements_.size());
      statements_.push_back(start);
    }
  }

  Value boundary() const { return {FactSet(statements_.size())}; }
  void transfer(Node node, Value& value) const {
    if (node < begins_.size() && begins_[node] != none) value.begun.insert(begins_[node]);
  }

  template <class Method>
  Precedence solve_by(Method method) const {
    const NodeValues<Value> values = solve(method, sync_.graph(), *this);
    const auto facts = [](const std::optional<Value>& value) { return value ? &value->begun : nullptr; };
    const auto in = [&](std::uint32_t node) { return facts(values.in[own(node)]); };
    const auto out = [&](std::uint32_t node) { return facts(values.out[own(node)]); };
    return {statements_, counts_.flow().solutions<FactSet>(counts_.routes().program(), in, out)};
  }

 private:
  static Node own(std::uint32_t flow_node) { return detail::SyncGraph::own(flow_node); }

  detail::MessageCounts counts_;
  detail::SyncGraph sync_;
  std::vector<Fact> begins_;
  std::vector<Position> statements_;
};

}  // namespace

Precedence find_precedence(const Routes& routes, IterativeWorklist method) {
  return PrecedenceFramework(routes).solve_by(method);
}

Precedence find_precedence(const Routes& routes, GeneralIterative method) {
  return PrecedenceFramework(routes).solve_by(method);
}

}  // namespace nestflow::concurrent
