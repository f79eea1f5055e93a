// Which procedure calls which.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "nestflow/ir/program.hpp"
#include "nestflow/support/adjacency.hpp"

namespace nestflow {

/// Procedures are numbered from 0. Making one is O(program), queries are O(1), and nothing here recurses.
class CallGraph {
 public:
  /// A call goes to the first procedure of its name that is no process, whether or not the call is reached.
  explicit CallGraph(const Program& program);
  /// For a front end of your own: the callees of each procedure.
  explicit CallGraph(std::vector<std::vector<std::uint32_t>> callees);

  std::uint32_t size() const { return static_cast<std::uint32_t>(callees_.size()); }
  /// Ascending, and each once.
  std::span<const std::uint32_t> callees(std::uint32_t procedure) const { return callees_[procedure]; }
  std::span<const std::uint32_t> callers(std::uint32_t procedure) const { return callers_[procedure]; }
  /// What an `Op::call` term of the program calls, or `none` if that is external.
  std::uint32_t callee(const Term& call) const {
    return static_cast<std::size_t>(call.value) < named_.size() ? named_[static_cast<std::size_t>(call.value)]
                                                                : none;
  }

  /// Those that one statement calls in its own actions, each once. O(their terms).
  std::vector<std::uint32_t> callees_at(const Procedure& procedure, Statement s) const;

  /// The members of each strongly connected component. A component calls only itself and earlier ones.
  const Adjacency& components() const { return components_; }
  std::uint32_t component(std::uint32_t procedure) const { return component_of_[procedure]; }
  /// Whether it lies on a cycle of calls.
  bool recursive(std::uint32_t procedure) const { return recursive_[procedure]; }

  /// Follows an edit of one procedure's body. Returns the procedures whose summaries the edit outdates
  /// directly: this one, and all that were or are on a cycle with it. O(graph) if its callees are no longer
  /// the same.
  std::vector<std::uint32_t> update(std::uint32_t procedure, const Program& program);
  std::vector<std::uint32_t> update(std::uint32_t procedure, std::vector<std::uint32_t> callees);

  /// Calls `solve(component)` for each, after those that it calls. Components that do not depend on one
  /// another are solved on up to `threads` threads; 0 means all cores.
  void bottom_up(unsigned threads, const std::function<void(std::uint32_t component)>& solve) const;
  /// Calls `lower(procedure)` for each member of a component, and again whenever it has returned true for a
  /// callee there. It is an error if that goes on without end.
  void iterate(std::uint32_t of_component, const std::function<bool(std::uint32_t procedure)>& lower) const;

 private:
  void resolve_names(const Program& program);
  void add_calls(std::span<const Term> terms, std::vector<std::uint32_t>& called) const;
  void find_components();

  std::vector<std::vector<std::uint32_t>> callees_;
  std::vector<std::uint32_t> named_;    // by the number of a name
  std::vector<std::uint32_t> weights_;  // statements, if known
  Adjacency callers_, components_;
  std::vector<std::uint32_t> component_of_;
  std::vector<bool> recursive_;
};

}  // namespace nestflow
