// The domain that tells an observer of every operation.
#include "cli/observe/observer.hpp"
#include "cli/solvers.hpp"

namespace nestflow::cli {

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
  static constexpr bool forward = F != Family::sets_backward;
  static constexpr bool closed = F == Family::sets_forward || F == Family::sets_backward;
  static constexpr bool idempotent = closed;
  static constexpr bool guarded = !closed;
  static constexpr bool widens = F == Family::widened_forward;

  const AnyProblem& problem;
  Observer& observer;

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
    problem.star(f.held);
    return true;
  }
  void extend(Map& f, Action action) const {
    tell(Operation::compose, action);
    problem.extend(f.held, action);
  }
  static void extend(Map& /*f*/, Action /*test*/, std::uint32_t /*arm*/) {}
  void append(Map& f, const Map& g) const {
    tell(Operation::compose);
    problem.append(f.held, g.held);
  }

  void count_loop_product() const { tell(Operation::loop_product); }
  void observe(detail::Event event, std::uint32_t block, std::uint32_t other, const Value* value) const {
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

}  // namespace nestflow::cli

template <nestflow::cli::Family F>
inline constexpr bool nestflow::detail::is_gen_kill<nestflow::cli::ObservedDomain<F>> =
    nestflow::cli::ObservedDomain<F>::closed;

namespace nestflow::cli {

template <Family F>
void observe_family(const Watched& watched, const detail::GraphLayout& graph, Observer& observer) {
  const ObservedDomain<F> domain{watched.problem, observer};
  const Options<Boxed> options{.products = watched.products};
  auto visit = [&](Point point, const Boxed* x) { observer.visit(point, x == nullptr ? nullptr : &x->held); };
  if (watched.choice.solver == Solver::rosen) {
    detail::sweep_domain(watched.procedure.tree, domain, visit, options);
  } else {
    run_on_graph(watched.choice, graph, domain, visit, options);
  }
}

void observe(const Watched& watched, const detail::GraphLayout& graph, Observer& observer) {
  switch (watched.problem.family()) {
    case Family::sets_forward: return observe_family<Family::sets_forward>(watched, graph, observer);
    case Family::sets_backward: return observe_family<Family::sets_backward>(watched, graph, observer);
    case Family::values_forward: return observe_family<Family::values_forward>(watched, graph, observer);
    case Family::widened_forward: return observe_family<Family::widened_forward>(watched, graph, observer);
  }
}

void count_operations(const Watched& watched, report::Counts& counts) {
  struct Counter final : Observer {
    explicit Counter(report::Counts& sums) : totals(sums) {}
    void operation(Operation operation, Action /*action*/, std::uint32_t /*arm*/,
                   const std::any* /*result*/) override {
      switch (operation) {
        case Operation::compose: ++totals.compose; break;
        case Operation::meet: ++totals.meet; break;
        case Operation::loop_product: ++totals.loop_product; break;
        case Operation::apply: ++totals.apply; break;
      }
    }
    report::Counts& totals;
  } counter(counts);
  const detail::Reused<detail::GraphLayout> graph;
  if (watched.choice.solver != Solver::rosen) graph->assign(watched.procedure.tree);
  observe(watched, *graph, counter);
}

}  // namespace nestflow::cli
