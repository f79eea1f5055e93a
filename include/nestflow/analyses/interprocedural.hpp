// An analysis of your own, across calls.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "nestflow/analyses/summaries.hpp"
#include "nestflow/solver/rosen.hpp"

namespace nestflow {

/// One way out of a procedure.
struct ProcedureExit {
  /// The point just before it, and so before any `finally` part on the way out.
  Point before;
  /// That of the `return`, or `none` for the end of the body.
  Action action = none;
};

/// The statements that leave the root, in source order, and then the end of the body. O(statements).
std::vector<ProcedureExit> procedure_exits(const Tree& tree);

/// A result for each of `procedure_exits`; the top where nothing arrives.
template <Semilattice Result>
class ByExit {
 public:
  explicit ByExit(std::vector<Result> results) : results_(std::move(results)) {
    for (const Result& result : results_) any_.meet(result);
  }
  /// It has no exits yet.
  static ByExit top() { return ByExit({}); }

  std::span<const Result> exits() const { return results_; }
  /// What holds whichever exit is taken; the top if the procedure cannot return.
  const Result& any() const { return any_; }

  bool meet(const ByExit& other) {
    return lower(other, [](Result& x, const Result& y) { x.meet(y); });
  }
  void widen(const ByExit& other)
    requires Widenable<Result>
  {
    lower(other, [](Result& x, const Result& y) {
      if (x != y) x.widen(y);
    });
  }
  bool operator==(const ByExit&) const = default;

 private:
  template <class Step>
  bool lower(const ByExit& other, Step step) {
    std::vector<Result> results = results_;
    results.resize(std::max(results.size(), other.results_.size()), Result::top());
    for (std::size_t k = 0; k < other.results_.size(); ++k) step(results[k], other.results_[k]);
    if (results == results_) return false;
    *this = ByExit(std::move(results));
    return true;
  }

  std::vector<Result> results_;
  Result any_ = Result::top();
};

/// What an analysis is given to look its callees up in.
template <class Result>
using Callees = Summaries<ByExit<Result>>;

/// An analysis that says how arguments and results are passed.
///
/// `result` turns the value before an exit into a `Result`, which speaks of the parameters. At a call,
/// `transfer` takes that from `callees.of_call(term)` and puts the arguments in. A backward analysis has one
/// result, made from the value at the procedure's entry, with `none` as the action.
template <class A>
concept InterproceduralAnalysis =
    Analysis<A> && Semilattice<typename A::Result> &&
    std::constructible_from<A, const Procedure&, const Callees<typename A::Result>&> &&
    requires(const A analysis, Action exit, const ValueOf<A> before) {
      { analysis.result(exit, before) } -> std::same_as<typename A::Result>;
    };

/// The summaries of one analysis for a program, which must outlive it.
template <InterproceduralAnalysis A>
class Interprocedural {
 public:
  using Result = typename A::Result;

  /// Solves each procedure once, and those on cycles a few times. `Summaries::solve` tells about `threads`.
  explicit Interprocedural(const Program& program, unsigned threads = 1)
      : program_(program), graph_(program), summaries_(graph_) {
    summaries_.solve([this](std::uint32_t procedure) { return summarize(procedure); }, threads);
  }
  explicit Interprocedural(Program&&, unsigned = 1) = delete;
  Interprocedural(const Interprocedural&) = delete;
  Interprocedural& operator=(const Interprocedural&) = delete;

  const ByExit<Result>& operator[](std::uint32_t procedure) const { return summaries_[procedure]; }
  /// For any solver.
  A analysis(std::uint32_t procedure) const { return A(program_.procedures[procedure], summaries_); }

  /// Call it after changing one procedure in the program. Returns those whose summaries were made again.
  std::vector<std::uint32_t> update(std::uint32_t edited) {
    return summaries_.update(graph_.update(edited, program_),
                             [this](std::uint32_t procedure) { return summarize(procedure); });
  }

 private:
  ByExit<Result> summarize(std::uint32_t procedure) const {
    const Tree& tree = program_.procedures[procedure].tree;
    const A own = analysis(procedure);
    const Solution<ValueOf<A>> solution = solve(tree, own);
    const std::vector<ProcedureExit> exits = A::direction == Direction::forward
                                                 ? procedure_exits(tree)
                                                 : std::vector{ProcedureExit{{0, Side::in}}};
    std::vector<Result> results;
    results.reserve(exits.size());
    for (const ProcedureExit& exit : exits) {
      const ValueOf<A>* const before = solution.at(exit.before);
      results.push_back(before != nullptr ? own.result(exit.action, *before) : Result::top());
    }
    return ByExit<Result>(std::move(results));
  }

  const Program& program_;
  CallGraph graph_;
  Callees<Result> summaries_;
};

}  // namespace nestflow
