// Tries the algebraic laws of an analysis on sample values, for use in tests. Passing is no proof.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "nestflow/algebra/detail/domain.hpp"
#include "nestflow/algebra/detail/loop_heads.hpp"
#include "nestflow/algebra/lattices.hpp"

namespace nestflow {

/// One of an analysis's basic maps: `transfer` of an action, or with an arm, `assume`.
struct Transition {
  Action action = 0;
  std::uint32_t arm = none;
  bool operator==(const Transition&) const = default;
};

template <class Value>
struct Counterexample {
  /// The formula that is false, such as "f(x ∧ y) = f(x) ∧ f(y)".
  std::string law;
  /// Its x, y and z, as far as it has them.
  std::vector<Value> values;
  /// Its f: these transitions, in the order in which a value passes them.
  std::vector<Transition> map;
};

/// For each property a counterexample, or nothing if it held on all samples.
template <class Value>
struct LawReport {
  /// The solvers rely on these three. If the first fails, nothing else is tried.
  std::optional<Counterexample<Value>> not_semilattice{}, not_monotone{}, wrong_closed_form{};
  /// If these fail, solvers and loop products may differ in precision or in the rounds that they take.
  std::optional<Counterexample<Value>> not_distributive{}, not_idempotent{}, not_fast{};

  /// Whether the solvers can rely on the analysis.
  bool lawful() const { return !not_semilattice && !not_monotone && !wrong_closed_form; }
};

namespace detail {

template <class Domain>
class LawChecker {
 public:
  using Value = typename Domain::Value;
  using Found = std::optional<Counterexample<Value>>;

  LawChecker(const Domain& domain, std::vector<Value> samples)
      : domain_(domain), samples_(std::move(samples)) {
    samples_.push_back(domain.top());
  }

  Found semilattice() const {
    for (const Value& x : samples_) {
      if (met(x, x) != x) return {{"x ∧ x = x", {x}, {}}};
      if (met(x, domain_.top()) != x) return {{"x ∧ ⊤ = x", {x}, {}}};
      for (const Value& y : samples_) {
        if (const char* const law = broken_law(x, y)) return {{law, {x, y}, {}}};
        for (const Value& z : samples_) {
          if (met(met(x, y), z) != met(x, met(y, z))) return {{"(x ∧ y) ∧ z = x ∧ (y ∧ z)", {x, y, z}, {}}};
        }
      }
    }
    return {};
  }

  // Shorter maps go first, so that a counterexample is as short as can be.
  void maps(const std::vector<Transition>& transitions, std::size_t length, LawReport<Value>& report) const {
    std::vector<Path> paths(1);
    for (std::size_t k = 0; k < paths.size(); ++k) {
      one_map(paths[k], report);
      if (paths[k].size() == length) continue;
      for (const Transition& next : transitions) {
        paths.push_back(paths[k]);
        paths.back().push_back(next);
      }
    }
  }

 private:
  using Path = std::vector<Transition>;

  Value met(Value x, const Value& y) const {
    domain_.meet(x, y);
    return x;
  }
  // Where nothing arrives counts as above every value.
  MaybeReachable<Value> met_flows(const MaybeReachable<Value>& x, const MaybeReachable<Value>& y) const {
    return !x ? y : !y ? x : met(*x, *y);
  }
  bool at_most(const MaybeReachable<Value>& x, const MaybeReachable<Value>& y) const {
    return met_flows(x, y) == x;
  }

  const char* broken_law(const Value& x, const Value& y) const {
    Value lower = x;
    const bool changed = domain_.meet(lower, y);
    if (lower != met(y, x)) return "x ∧ y = y ∧ x";
    if (changed != (lower != x)) return "x.meet(y) tells whether x changed";
    if constexpr (Lattice<Value>) {
      Value upper = x;
      const bool raised = upper.join(y);
      if (raised != (upper != x)) return "x.join(y) tells whether x changed";
      if (met(x, upper) != x || met(y, upper) != y) return "x ≤ x ∨ y and y ≤ x ∨ y";
      Value absorbed = lower;
      absorbed.join(x);
      if (absorbed != x) return "(x ∧ y) ∨ x = x";
      if (met(x, Value::bottom()) != Value::bottom()) return "x ∧ ⊥ = ⊥";
    }
    if constexpr (Widenable<Value>) {
      Value widened = x;
      widened.widen(lower);
      if (met(widened, lower) != widened) return "x widened by x ∧ y is at most x ∧ y";
    }
    return nullptr;
  }

  MaybeReachable<Value> through(const Path& path, MaybeReachable<Value> x) const {
    for (const auto& [action, arm] : path) {
      if (x && !(arm == none ? domain_.transfer(action, *x) : domain_.assume(action, arm, *x))) x.reset();
    }
    return x;
  }

  void one_map(const Path& f, LawReport<Value>& report) const {
    const auto expect = [&](bool holds, Found& found, const char* law, const auto&... values) {
      if (!holds && !found) found = {law, {values...}, f};
    };
    std::vector<MaybeReachable<Value>> images;
    images.reserve(samples_.size());
    for (const Value& x : samples_) images.push_back(through(f, x));
    for (std::size_t i = 0; i < samples_.size(); ++i) {
      const Value& x = samples_[i];
      const MaybeReachable<Value> twice = through(f, images[i]);
      expect(twice == images[i], report.not_idempotent, "f(f(x)) = f(x)", x);
      expect(at_most(met_flows(images[i], x), twice), report.not_fast, "f(f(x)) ≥ f(x) ∧ x", x);
      for (std::size_t j = 0; j < i; ++j) {
        const Value& y = samples_[j];
        const MaybeReachable<Value> early = through(f, met(x, y));
        const MaybeReachable<Value> late = met_flows(images[i], images[j]);
        expect(at_most(early, late), report.not_monotone, "f(x ∧ y) ≤ f(x) ∧ f(y)", x, y);
        expect(early == late, report.not_distributive, "f(x ∧ y) = f(x) ∧ f(y)", x, y);
      }
      if constexpr (Domain::closed) {
        const Value image = images[i] ? *images[i] : domain_.top();
        auto map = closed_form(f);
        expect(applied(map, x) == image, report.wrong_closed_form, "apply(f, x) = f(x)", x);
        domain_.meet_maps(map, domain_.identity());
        expect(applied(map, x) == met(image, x), report.wrong_closed_form, "apply(f ∧ 1, x) = f(x) ∧ x", x);
      }
    }
    // The analysis has declared these properties, and the solvers take its word.
    if (Domain::idempotent && !report.wrong_closed_form) {
      report.wrong_closed_form = report.not_idempotent ? report.not_idempotent : report.not_distributive;
    }
  }

  auto closed_form(const Path& path) const {
    typename Domain::Map map = domain_.identity();
    for (std::size_t k = 0; k < path.size(); ++k) {
      const auto [action, arm] = path[Domain::forward ? k : path.size() - 1 - k];
      arm == none ? domain_.extend(map, action) : domain_.extend(map, action, arm);
    }
    return map;
  }
  Value applied(const auto& map, Value x) const {
    domain_.apply(map, x);
    return x;
  }

  const Domain& domain_;
  std::vector<Value> samples_;
};

template <class V>
struct LatticeOnly {
  using Value = V;
  static V top() { return V::top(); }
  static bool meet(V& x, const V& y) { return x.meet(y); }
};

}  // namespace detail

/// Tries the laws of `top` and `meet`, and of `bottom`, `join` and `widen` where the type has them, on the
/// samples and the top. O(samples³) meets.
template <Semilattice Value>
std::optional<Counterexample<Value>> check_semilattice(std::vector<Value> samples) {
  const detail::LatticeOnly<Value> domain;
  return detail::LawChecker(domain, std::move(samples)).semilattice();
}

/// Tries the lattice, and every map that is a series of at most `length` of the transitions, on the samples,
/// the boundary value and the top. O(samples³ + samples² · transitions^length).
template <class A>
LawReport<ValueOf<A>> check_laws(const A& analysis, const std::vector<Transition>& transitions,
                                 std::vector<ValueOf<A>> samples, std::size_t length = 2) {
  static_assert(detail::check_analysis<A>());
  LawReport<ValueOf<A>> report;
  const auto check = [&](const auto& domain) {
    for (auto& sample : samples) sample = ValueOf<A>(domain.admit(sample));
    samples.push_back(domain.boundary());
    const detail::LawChecker checker(domain, std::move(samples));
    report.not_semilattice = checker.semilattice();
    if (!report.not_semilattice) checker.maps(transitions, length, report);
  };
  if constexpr (SetAnalysis<A>) {
    check(detail::DomainOfSets<A, FactSet>(analysis));
  } else {
    detail::with_domain(analysis, check);
  }
  return report;
}

}  // namespace nestflow
