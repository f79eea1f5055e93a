// Counting and tracing. They run on one domain that hides the analysis, so the timed solvers carry no
// counters, and the solvers are compiled once for each family of analyses and not for each analysis.
#pragma once

#include <any>
#include <cstdint>
#include <functional>
#include <string>
#include <utility>

#include "cli/solver_choice.hpp"
#include "nestflow/algebra/detail/domain.hpp"
#include "nestflow/report/comparison.hpp"
#include "nestflow/report/diagnostic.hpp"

namespace nestflow::cli {

/// Each has its own copy of the solvers, in observe.cpp.
enum class Family : std::uint8_t { sets_forward, sets_backward, values_forward, widened_forward };

/// A domain of domain.hpp, with values and maps of any type. Only a family of sets has maps.
class AnyProblem {
 public:
  virtual ~AnyProblem() = default;

  virtual Family family() const = 0;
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
  virtual void star(std::any& f) const = 0;
  virtual void extend(std::any& f, Action action) const = 0;
  virtual void append(std::any& f, const std::any& g) const = 0;
};

template <class Domain>
class ProblemOf final : public AnyProblem {
  using Value = typename Domain::Value;
  static_assert(Domain::closed || Domain::forward, "counting and tracing lack this family of analyses");

 public:
  explicit ProblemOf(Domain domain) : domain_(std::move(domain)) {}

  Family family() const override {
    if (Domain::closed) return Domain::forward ? Family::sets_forward : Family::sets_backward;
    return Domain::widens ? Family::widened_forward : Family::values_forward;
  }
  std::any top() const override { return domain_.top(); }
  std::any boundary() const override { return domain_.boundary(); }
  bool equal(const std::any& x, const std::any& y) const override {
    if constexpr (Domain::closed) {
      if (x.type() != typeid(Value)) return map(x) == map(y);
    }
    return value(x) == value(y);
  }
  bool meet(std::any& x, const std::any& y) const override {
    if constexpr (Domain::closed) {
      if (x.type() != typeid(Value)) return domain_.meet_maps(map(x), map(y));
    }
    return domain_.meet(value(x), value(y));
  }
  void widen([[maybe_unused]] std::any& x, [[maybe_unused]] const std::any& y) const override {
    if constexpr (Domain::widens) value(x).widen(value(y));
  }
  bool transfer(Action action, std::any& x) const override { return domain_.transfer(action, value(x)); }
  bool assume(Action test, std::uint32_t arm, std::any& x) const override {
    return domain_.assume(test, arm, value(x));
  }

  std::any identity() const override {
    if constexpr (Domain::closed) return domain_.identity();
    return {};
  }
  void apply([[maybe_unused]] const std::any& f, [[maybe_unused]] std::any& x) const override {
    if constexpr (Domain::closed) domain_.apply(map(f), value(x));
  }
  void star([[maybe_unused]] std::any& f) const override {
    if constexpr (Domain::closed) domain_.star(map(f));
  }
  void extend([[maybe_unused]] std::any& f, [[maybe_unused]] Action action) const override {
    if constexpr (Domain::closed) domain_.extend(map(f), action);
  }
  void append([[maybe_unused]] std::any& f, [[maybe_unused]] const std::any& g) const override {
    if constexpr (Domain::closed) domain_.append(map(f), map(g));
  }

 private:
  static auto& value(auto& x) { return *std::any_cast<Value>(&x); }
  static auto& map(auto& f) { return *std::any_cast<typename Domain::Map>(&f); }

  Domain domain_;
};

/// Its values hold a `ValueOf<A>`. The analysis must outlive it.
template <class A>
auto any_problem(const A& analysis) {
  if constexpr (SetAnalysis<A>) {
    return ProblemOf(detail::DomainOfSets<A, FactSet>(analysis));
  } else {
    return ProblemOf(detail::MonotoneDomain<A>(analysis));
  }
}

/// One solve to watch.
struct Watched {
  const Procedure& procedure;
  const AnyProblem& problem;
  const SolverChoice& choice;
  const LoopProducts& products;
};

/// Adds to `counts`.
void count_operations(const Watched& watched, report::Counts& counts);

/// Writes the solver's steps. `show` makes facts that have a value at the procedure's exit.
void write_trace(const Watched& watched, const report::SourceLines& lines,
                 const std::function<std::unique_ptr<report::Facts>(const std::any&)>& show,
                 report::Output& out);

}  // namespace nestflow::cli
