// One summary for each procedure of a call graph, whatever a summary is.
#pragma once

#include <cstdint>
#include <functional>
#include <set>
#include <span>
#include <utility>
#include <vector>

#include "nestflow/algebra/lattices.hpp"
#include "nestflow/ir/call_graph.hpp"

namespace nestflow {

/// Callees are summarized before their callers. Procedures on a cycle start from the top, which says that no
/// call has returned yet, and are lowered until they rest; a `Widenable` summary is widened there.
template <Semilattice Summary>
class Summaries {
 public:
  /// Makes one procedure's summary. It may read those of that procedure's callees, and no others.
  using Summarize = std::function<Summary(std::uint32_t procedure)>;

  /// Each is the top until `solve`. It keeps a reference to the graph.
  explicit Summaries(const CallGraph& graph) : graph_(&graph), summaries_(graph.size(), Summary::top()) {}
  explicit Summaries(CallGraph&&) = delete;

  const CallGraph& graph() const { return *graph_; }
  const Summary& operator[](std::uint32_t procedure) const { return summaries_[procedure]; }
  /// For an `Op::call` term. Null if the callee is external.
  const Summary* of_call(const Term& call) const {
    const std::uint32_t callee = graph_->callee(call);
    return callee == none ? nullptr : &summaries_[callee];
  }

  /// The answer does not depend on `threads`, of which 0 means all cores. With more than one, several may
  /// read and copy one summary at once, which rules out a `FactSet` or a `MapLattice` in it.
  void solve(const Summarize& summarize, unsigned threads = 1) {
    graph_->bottom_up(threads, [&](std::uint32_t component) { solve_component(component, summarize); });
  }

  /// Makes again the summaries that `CallGraph::update` named, and then those of the callers of each that
  /// comes out changed. A cycle counts whole. Returns the procedures whose summaries it made.
  std::vector<std::uint32_t> update(std::span<const std::uint32_t> outdated, const Summarize& summarize) {
    std::set<std::uint32_t> waiting;
    for (const std::uint32_t procedure : outdated) waiting.insert(graph_->component(procedure));
    std::vector<std::uint32_t> made;
    std::vector<Summary> before;
    for (; !waiting.empty(); waiting.erase(waiting.begin())) {
      const auto members = graph_->components()[*waiting.begin()];
      before.clear();
      for (const std::uint32_t member : members) before.push_back(summaries_[member]);
      solve_component(*waiting.begin(), summarize);
      for (std::size_t k = 0; k < members.size(); ++k) {
        made.push_back(members[k]);
        if (summaries_[members[k]] == before[k]) continue;
        for (const std::uint32_t caller : graph_->callers(members[k]))
          waiting.insert(graph_->component(caller));
      }
    }
    return made;
  }

 private:
  void solve_component(std::uint32_t component, const Summarize& summarize) {
    const auto members = graph_->components()[component];
    if (!graph_->recursive(members[0])) {
      summaries_[members[0]] = summarize(members[0]);
      return;
    }
    for (const std::uint32_t member : members) summaries_[member] = Summary::top();
    graph_->iterate(component, [&](std::uint32_t member) {
      Summary lower = summaries_[member];
      if (!lower.meet(summarize(member))) return false;
      detail::widen(summaries_[member], lower);
      return true;
    });
  }

  const CallGraph* graph_;
  std::vector<Summary> summaries_;
};

}  // namespace nestflow
