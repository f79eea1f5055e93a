// Control flow merges by ∩ and synchronization by ∪. The completion of a site joins its own past with the
// meet over its partners, which all readers of a wire share.
#include "nestflow/concurrent/precedence.hpp"

#include <algorithm>

#include "nestflow/concurrent/detail/process_graphs.hpp"
#include "nestflow/concurrent/detail/wires.hpp"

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
      : routes_(routes), flow_(routes), wires_(routes.program()) {
    add_control_flow();
    add_synchronization();
  }

  Value boundary() const { return {FactSet(statements_.size())}; }
  void transfer(Node node, Value& value) const {
    if (node < begins_.size() && begins_[node] != none) value.begun.insert(begins_[node]);
  }

  template <class Method>
  Precedence solve_by(Method method) const {
    const NodeValues<Value> values = solve(method, graph_, *this);
    const auto facts = [](const std::optional<Value>& value) { return value ? &value->begun : nullptr; };
    const auto in = [&](std::uint32_t node) { return facts(values.in[own(node)]); };
    const auto out = [&](std::uint32_t node) { return facts(values.out[own(node)]); };
    return {statements_, flow_.solutions<FactSet>(routes_.program(), in, out)};
  }

 private:
  // The meets over a wire's writers: all of them, those before the k-th, and those from it on.
  struct Meets {
    Node all = none;
    std::vector<Node> before{}, from{};
  };

  static Node own(std::uint32_t flow_node) { return flow_node + 1; }
  Node offer(std::uint32_t site) const { return own(flow_.offers[site]); }

  void add_control_flow() {
    begins_.assign(flow_.size() + 1, none);
    for (std::uint32_t node = 0; node < flow_.size(); ++node) {
      const detail::ProcessGraphs::Node& at = flow_.nodes[node];
      graph_.add_node(at.completes() ? Merge::join : Merge::meet);
      if (at.step.action == none) continue;
      const Position start = routes_.program().procedures[at.process].effects[at.step.action].start;
      if (start.line == 0) continue;
      begins_[own(at.completes() ? node - 1 : node)] = static_cast<Fact>(statements_.size());
      statements_.push_back(start);
    }
    for (const std::uint32_t start : flow_.starts) graph_.add_arc(ConcurrentFlowGraph::start, own(start));
    for (const auto& arc : flow_.arcs) graph_.add_arc(own(arc.from), own(arc.to));
  }

  void add_synchronization() {
    const std::span<const Site> sites = routes_.sites();
    std::vector<Adjacency::Pair> written;
    for (std::uint32_t k = 0; k < sites.size(); ++k) {
      wires_.written(sites[k], sites[k].channels, [&](detail::Wire wire) { written.emplace_back(wire, k); });
    }
    writers_ = Adjacency(wires_.size(), written);
    meets_.resize(wires_.size());
    for (std::uint32_t k = 0; k < sites.size(); ++k) {
      if (!wires_.waits(sites[k], sites[k].channels)) continue;
      const Node partners = graph_.add_node();
      graph_.add_arc(partners, offer(k) + 1);
      wires_.read(sites[k], sites[k].channels, [&](detail::Wire wire, bool others_only) {
        add_partners(partners, wire, others_only ? sites[k].process : none);
      });
    }
  }

  void add_partners(Node partners, detail::Wire wire, std::uint32_t left_out) {
    const std::span<const std::uint32_t> writers = writers_[wire];
    if (writers.empty()) return;
    Meets& meets = meets_[wire];
    const auto gap = std::ranges::equal_range(
        writers, left_out, {}, [&](std::uint32_t site) { return routes_.sites()[site].process; });
    if (gap.empty()) {
      if (meets.all == none) {
        meets.all = graph_.add_node();
        for (const std::uint32_t site : writers) graph_.add_arc(offer(site), meets.all);
      }
      return graph_.add_arc(meets.all, partners);
    }
    if (meets.before.empty()) {
      meets.before = running_meets(writers.begin(), writers.end());
      meets.from = running_meets(writers.rbegin(), writers.rend());
      std::ranges::reverse(meets.from);
    }
    graph_.add_arc(meets.before[static_cast<std::size_t>(gap.begin() - writers.begin())], partners);
    graph_.add_arc(meets.from[static_cast<std::size_t>(gap.end() - writers.begin())], partners);
  }

  // The meets of no site, of the first, of the first two, and so on.
  template <class Iterator>
  std::vector<Node> running_meets(Iterator site, Iterator end) {
    std::vector<Node> meets{graph_.add_node()};
    for (; site != end; ++site) {
      const Node next = graph_.add_node();
      graph_.add_arc(meets.back(), next);
      graph_.add_arc(offer(*site), next);
      meets.push_back(next);
    }
    return meets;
  }

  const Routes& routes_;
  detail::ProcessGraphs flow_;
  detail::Wires wires_;
  Adjacency writers_;
  std::vector<Meets> meets_;
  ConcurrentFlowGraph graph_;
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
