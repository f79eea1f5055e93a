// A solver that is chosen at run time.
#pragma once

#include <type_traits>

#include "nestflow/graph/observe.hpp"

namespace nestflow {
namespace detail {

// The barrier makes the compiler finish each value, though nothing reads it.
struct Discard {
  void operator()(Point /*point*/, const void* value) const { asm volatile("" : : "r"(value) : "memory"); }
};

// One visitor that stores or discards, so that a solver is compiled once.
template <class Value>
struct Sink final : SolverObserver {
  explicit Sink(Solution<Value>* kept) : solution(kept) {}

  void operator()(Point point, const Value* value) const {
    solution != nullptr ? store(point, value) : Discard()(point, value);
  }
  void visit(Point point, const std::any* value) override { (*this)(point, std::any_cast<Value>(value)); }
  [[gnu::noinline]] void store(Point point, const Value* value) const { (*solution)(point, value); }

  Solution<Value>* solution;
};

}  // namespace detail

/// Produces the value at every point, and stores them all unless `solution` is null. It instantiates five
/// solvers for `A`. `Simultaneous` and `MeetOverPaths`, which are only references, run on an `AnyProblem`.
template <Analysis A>
Outcome solve_with(const SolverChoice& choice, const Tree& tree, const A& analysis,
                   const LoopProducts& products, Solution<ValueOf<A>>* solution) {
  if (solution != nullptr) *solution = Solution<ValueOf<A>>(tree);
  detail::Sink<ValueOf<A>> sink(solution);
  if (choice.solver == Solver::simultaneous || choice.solver == Solver::paths)
    return any_problem(analysis)->observe(choice, tree, products, sink);
  const Options<ValueOf<A>> options{.products = products};
  Outcome outcome;
  detail::with_domain(analysis, [&]<class Domain>(const Domain& domain) {
    if constexpr (std::is_same_v<typename Domain::Value, detail::WordSet>) {
      // With sets of one word, the sink's test would cost 3% on the real programs.
      detail::Discard discard;
      if (choice.solver == Solver::rosen && solution == nullptr)
        return sweep_domain(tree, domain, discard, options);
    }
    outcome = sweep_chosen(choice, tree, domain, sink, options);
  });
  return outcome;
}

}  // namespace nestflow
