// The domain that tells an observer of every operation.
#pragma once

#include "nestflow/graph/any_problem.hpp"
#include "nestflow/graph/detail/sweep_chosen.hpp"

namespace nestflow::detail {

// All that the solvers ask of a domain at compile time. They are compiled once for each family, and not for
// each analysis.
using Family = unsigned;
namespace family {
inline constexpr Family backward = 1, closed = 2, idempotent = 4, sets = 8, widens = 16;
inline constexpr Family gen_kill = closed | idempotent | sets;
}  // namespace family

// A value or a map.
struct Boxed {
  std::any held;
  const AnyProblem* problem = nullptr;

  bool operator==(const Boxed& other) const { return problem->equal(held, other.held); }
  void widen(const Boxed& lower) { problem->widen(held, lower.held); }
};

template <Family F>
struct ObservedDomain {
  using Value = Boxed;
  using Map = Boxed;
  using Operation = SolverObserver::Operation;
  static constexpr bool forward = (F & family::backward) == 0;
  static constexpr bool closed = (F & family::closed) != 0;
  static constexpr bool idempotent = (F & family::idempotent) != 0;
  static constexpr bool guarded = (F & family::sets) == 0;
  static constexpr bool widens = (F & family::widens) != 0;

  const AnyProblem& problem;
  SolverObserver& observer;

  Value top() const { return {problem.top(), &problem}; }
  Value boundary() const { return {problem.boundary(), &problem}; }
  static const Value& publish(const Value& x) { return x; }
  static const Value& admit(const Value& x) { return x; }
  bool meet(Value& x, const Value& y) const {
    tell(Operation::meet);
    return problem.meet(x.held, y.held);
  }
  bool transfer(Action action, Value& x) const {
    return applied(problem.transfer(action, x.held), x, action, none);
  }
  bool assume(Action test, std::uint32_t arm, Value& x) const {
    return !guarded || applied(problem.assume(test, arm, x.held), x, test, arm);
  }

  Map identity() const { return {problem.identity(), &problem}; }
  bool meet_maps(Map& f, const Map& g) const { return meet(f, g); }
  void apply(const Map& f, Value& x) const {
    problem.apply(f.held, x.held);
    applied(true, x, none, none);
  }
  bool star(Map& f) const {
    count_loop_product();
    return problem.star(f.held);
  }
  void extend(Map& f, Action action, std::uint32_t arm = none) const {
    if (arm != none && !guarded) return;
    tell(Operation::compose, action);
    problem.extend(f.held, action, arm);
  }
  void append(Map& f, const Map& g) const {
    tell(Operation::compose);
    problem.append(f.held, g.held);
  }

  void count_loop_product() const { tell(Operation::loop_product); }
  void observe(Event event, std::uint32_t block, std::uint32_t other, const Value* value) const {
    observer.event(event, block, other, value == nullptr ? nullptr : &value->held);
  }

 private:
  void tell(Operation operation, Action action = none) const {
    observer.operation(operation, action, none, nullptr);
  }
  bool applied(bool passed, const Value& x, Action action, std::uint32_t arm) const {
    observer.operation(Operation::apply, action, arm, passed ? &x.held : nullptr);
    return passed;
  }
};

template <Family F>
inline constexpr bool is_gen_kill<ObservedDomain<F>> = (F & family::sets) != 0;

struct Observation {
  const AnyProblem& problem;
  const SolverChoice& choice;
  const Tree& tree;
  const LoopProducts& products;
  SolverObserver& observer;
};

template <Family F>
Outcome observe_family(const Observation& job) {
  SolverObserver& observer = job.observer;
  auto visit = [&](Point point, const Boxed* x) { observer.visit(point, x == nullptr ? nullptr : &x->held); };
  return sweep_chosen(job.choice, job.tree, ObservedDomain<F>{job.problem, observer}, visit,
                      Options<Boxed>{.products = job.products},
                      observer.wants_single_statements() ? Grain::statements : Grain::blocks);
}

// The common families. Any other is compiled where it is used.
extern template Outcome observe_family<family::gen_kill>(const Observation&);
extern template Outcome observe_family<family::gen_kill | family::backward>(const Observation&);
extern template Outcome observe_family<0>(const Observation&);
extern template Outcome observe_family<family::widens>(const Observation&);

template <class Domain>
class ProblemOf final : public AnyProblem {
  using Value = typename Domain::Value;

 public:
  explicit ProblemOf(Domain domain) : domain_(std::move(domain)) {}

  Outcome observe(const SolverChoice& choice, const Tree& tree, const LoopProducts& products,
                  SolverObserver& observer) const override {
    constexpr Family own = (Domain::forward ? 0 : family::backward) | (Domain::closed ? family::closed : 0) |
                           (Domain::idempotent ? family::idempotent : 0) |
                           (is_gen_kill<Domain> ? family::sets : 0) | (Domain::widens ? family::widens : 0);
    return observe_family<own>({*this, choice, tree, products, observer});
  }
  std::any top() const override { return domain_.top(); }
  std::any boundary() const override { return domain_.boundary(); }
  bool equal(const std::any& x, const std::any& y) const override {
    if constexpr (Domain::closed) {
      if (std::any_cast<Value>(&x) == nullptr) return map(x) == map(y);
    }
    return value(x) == value(y);
  }
  bool meet(std::any& x, const std::any& y) const override {
    if constexpr (Domain::closed) {
      if (std::any_cast<Value>(&x) == nullptr) return domain_.meet_maps(map(x), map(y));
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
  bool star([[maybe_unused]] std::any& f) const override {
    if constexpr (Domain::closed) return domain_.star(map(f));
    return true;
  }
  void extend([[maybe_unused]] std::any& f, [[maybe_unused]] Action action,
              [[maybe_unused]] std::uint32_t arm) const override {
    if constexpr (Domain::closed)
      arm == none ? domain_.extend(map(f), action) : domain_.extend(map(f), action, arm);
  }
  void append([[maybe_unused]] std::any& f, [[maybe_unused]] const std::any& g) const override {
    if constexpr (Domain::closed) domain_.append(map(f), map(g));
  }

 private:
  static auto& value(auto& x) { return *std::any_cast<Value>(&x); }
  static auto& map(auto& f) { return *std::any_cast<typename Domain::Map>(&f); }

  Domain domain_;
};

}  // namespace nestflow::detail
