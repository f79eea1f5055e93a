#include "nestflow/ir/call_graph.hpp"

#include <algorithm>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "nestflow/support/ordering.hpp"
#include "nestflow/support/parallel.hpp"
#include "nestflow/support/worklist.hpp"

namespace nestflow {
namespace {

// No lattice of a useful height, and no widening, needs a summary to be lowered this often.
constexpr std::uint32_t most_summary_descents = 10'000;

void tidy_callees(std::vector<std::uint32_t>& callees, std::size_t procedures) {
  std::ranges::sort(callees);
  callees.erase(std::unique(callees.begin(), callees.end()), callees.end());
  if (!callees.empty() && callees.back() >= procedures)
    detail::fail("a callee is no procedure of the call graph");
}

}  // namespace

CallGraph::CallGraph(const Program& program) {
  resolve_names(program);
  callees_.reserve(program.procedures.size());
  weights_.reserve(program.procedures.size());
  for (const Procedure& procedure : program.procedures) {
    add_calls(procedure.effects.terms(), callees_.emplace_back());
    weights_.push_back(procedure.tree.size());
  }
  find_components();
}

CallGraph::CallGraph(std::vector<std::vector<std::uint32_t>> callees) : callees_(std::move(callees)) {
  find_components();
}

void CallGraph::resolve_names(const Program& program) {
  std::unordered_map<std::string_view, std::uint32_t> declared(program.procedures.size());
  for (std::uint32_t k = 0; k < program.procedures.size(); ++k) {
    if (!program.procedures[k].process) declared.emplace(program.procedures[k].name, k);
  }
  named_.assign(program.names.size(), none);
  for (std::size_t k = 0; k < named_.size(); ++k) {
    if (const auto found = declared.find(program.names[k]); found != declared.end())
      named_[k] = found->second;
  }
}

void CallGraph::add_calls(std::span<const Term> terms, std::vector<std::uint32_t>& called) const {
  for (const Term& term : terms) {
    if (term.op == Op::call && callee(term) != none) called.push_back(callee(term));
  }
}

std::vector<std::uint32_t> CallGraph::callees_at(const Procedure& procedure, Statement s) const {
  const Tree& tree = procedure.tree;
  std::vector<std::uint32_t> called;
  for (const Action action : {tree.action(s), tree.test(s), tree.step(s)}) {
    if (action != none) add_calls(procedure.effects.terms(procedure.effects[action]), called);
  }
  tidy_callees(called, size());
  return called;
}

void CallGraph::find_components() {
  std::vector<Adjacency::Pair> calls;
  for (std::uint32_t caller = 0; caller < size(); ++caller) {
    tidy_callees(callees_[caller], size());
    for (const std::uint32_t called : callees_[caller]) calls.emplace_back(called, caller);
  }
  callers_ = Adjacency(size(), calls);
  components_ = strongly_connected_components(callers_);
  component_of_.resize(size());
  recursive_.resize(size());
  for (std::uint32_t k = 0; k < components_.size(); ++k) {
    for (const std::uint32_t member : components_[k]) {
      component_of_[member] = k;
      recursive_[member] = components_[k].size() > 1 || std::ranges::binary_search(callees_[member], member);
    }
  }
}

std::vector<std::uint32_t> CallGraph::update(std::uint32_t procedure, const Program& program) {
  if (procedure >= size() || program.procedures.size() != size()) {
    detail::fail("a call graph follows edits of its procedures, but their number must stay the same");
  }
  if (program.names.size() != named_.size()) resolve_names(program);
  std::vector<std::uint32_t> called;
  add_calls(program.procedures[procedure].effects.terms(), called);
  return update(procedure, std::move(called));
}

std::vector<std::uint32_t> CallGraph::update(std::uint32_t procedure, std::vector<std::uint32_t> callees) {
  if (procedure >= size()) detail::fail("the call graph has no such procedure");
  tidy_callees(callees, size());
  const auto before = components_[component(procedure)];
  std::vector<std::uint32_t> outdated(before.begin(), before.end());
  if (callees == callees_[procedure]) return outdated;
  callees_[procedure] = std::move(callees);
  find_components();
  const auto after = components_[component(procedure)];
  outdated.insert(outdated.end(), after.begin(), after.end());
  tidy_callees(outdated, size());
  return outdated;
}

// A component's level is the length of the longest chain of calls from it, so one level's are independent.
void CallGraph::bottom_up(unsigned threads, const std::function<void(std::uint32_t)>& solve) const {
  std::vector<Adjacency::Pair> placed;
  placed.reserve(components_.size());
  std::uint32_t height = 0;
  for (std::uint32_t k = 0; k < components_.size(); ++k) {
    std::uint32_t level = 0;
    for (const std::uint32_t member : components_[k]) {
      for (const std::uint32_t called : callees_[member]) {
        if (component(called) != k) level = std::max(level, placed[component(called)].first + 1);
      }
    }
    placed.emplace_back(level, k);
    height = std::max(height, level + 1);
  }
  const Adjacency levels(height, placed);
  for (std::uint32_t level = 0; level < height; ++level) {
    const auto ready = levels[level];
    const auto run = [&](std::size_t first, std::size_t end) {
      for (std::size_t k = first; k < end; ++k) solve(ready[k]);
    };
    const auto weight = [&](std::size_t k) {
      std::size_t statements = 0;
      for (const std::uint32_t member : components_[ready[k]]) statements += weights_[member];
      return statements;
    };
    if (threads == 1 || ready.size() == 1) {
      run(0, ready.size());
    } else {
      Work work{.items = ready.size(), .jobs = threads};
      if (!weights_.empty()) work.weight = weight;
      parallel_for(work, run);
    }
  }
}

// Passes in postorder take most callees before their callers. The order depends on this component alone, so
// that widening gives the same after an edit as it does afresh.
void CallGraph::iterate(std::uint32_t of_component, const std::function<bool(std::uint32_t)>& lower) const {
  const auto members = components_[of_component];
  std::vector<Adjacency::Pair> calls;
  for (std::uint32_t caller = 0; caller < members.size(); ++caller) {
    for (const std::uint32_t called : callees_[members[caller]]) {
      if (component(called) != of_component) continue;
      calls.emplace_back(
          caller, static_cast<std::uint32_t>(std::ranges::lower_bound(members, called) - members.begin()));
    }
  }
  const Adjacency inner_callees(members.size(), calls);
  const Adjacency inner_callers = inner_callees.transposed();
  std::vector<std::uint32_t> order = reverse_postorder(inner_callees);
  std::ranges::reverse(order);
  const std::vector<std::uint32_t> ranks = ranks_in(order);

  std::vector<std::uint32_t> descents(members.size());
  PriorityWorklist worklist(members.size());
  for (std::size_t rank = 0; rank < members.size(); ++rank) worklist.push(rank);
  for (std::uint32_t rank = worklist.pop_next(); rank != none; rank = worklist.pop_next()) {
    if (!lower(members[order[rank]])) continue;
    if (++descents[rank] > most_summary_descents) {
      detail::fail("the summary of a recursive procedure does not converge: its lattice needs `widen`");
    }
    for (const std::uint32_t caller : inner_callers[order[rank]]) worklist.push(ranks[caller]);
  }
}

}  // namespace nestflow
