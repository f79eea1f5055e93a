// An analysis whose type is hidden. Counting and tracing run on this, so the timed solvers carry no counters.
#pragma once

#include <any>
#include <cstdint>
#include <utility>

#include "nestflow/graph/observer.hpp"
#include "nestflow/graph/outcome.hpp"
#include "nestflow/graph/solver_choice.hpp"

namespace nestflow {

/// The operations of algebra/detail/domain.hpp, on values and maps of any type. Only an analysis with a
/// closed form has maps.
class AnyProblem {
 public:
  virtual ~AnyProblem() = default;

  /// Solves it on this tree, and tells `observer` of every step.
  virtual Outcome observe(const SolverChoice& choice, const Tree& tree, const LoopProducts& products,
                          SolverObserver& observer) const = 0;

  virtual std::any top() const = 0;
  virtual std::any boundary() const = 0;
  /// Of two values or two maps.
  virtual bool equal(const std::any& x, const std::any& y) const = 0;
  virtual bool meet(std::any& x, const std::any& y) const = 0;
  virtual void widen(std::any& x, const std::any& y) const = 0;
  virtual bool transfer(Action action, std::any& x) const = 0;
  virtual bool assume(Action test, std::uint32_t arm, std::any& x) const = 0;

  virtual std::any identity() const = 0;
  virtual void apply(const std::any& f, std::any& x) const = 0;
  virtual bool star(std::any& f) const = 0;
  virtual void extend(std::any& f, Action action, std::uint32_t arm) const = 0;
  virtual void append(std::any& f, const std::any& g) const = 0;
};

}  // namespace nestflow
