// The incremental solver for each kind of analysis.
//
// Each has `at(cell, side)`, for a point that exists; `fits()`, which is false once it must be made anew; and
// `solved_whole(cell)`.
#pragma once

#include <memory>
#include <optional>
#include <utility>

#include "nestflow/algebra/detail/domain.hpp"
#include "nestflow/solver/detail/descent.hpp"
#include "nestflow/solver/detail/gen_kill_solver.hpp"
#include "nestflow/solver/detail/summary_reader.hpp"
#include "nestflow/solver/detail/value_cache.hpp"

namespace nestflow::detail {

template <class Value>
std::optional<Value> to_optional(MaybeReachable<Value>&& x) {
  if constexpr (HasVacancy<Value>) {
    return x ? std::optional<Value>(std::move(*x)) : std::nullopt;
  } else {
    return std::move(x);
  }
}

template <class A>
class SolverByGenKill {
 public:
  SolverByGenKill(std::shared_ptr<Cells> cells, const A& analysis, LoopProduct /*exact anyway*/)
      : problem_(analysis), solver_(std::move(cells), problem_) {}

  static bool fits() { return true; }
  static bool solved_whole(const Cell& /*cell*/) { return false; }
  std::optional<FactSet> at(CellId cell, Side side) { return solver_.at(cell, side); }
  bool holds(CellId cell, Side side, Fact fact) { return solver_.holds(cell, side, fact); }

 private:
  GenKillProblemOf<A> problem_;
  GenKillSolver solver_;
};

template <class A>
class SolverBySummaries {
  using Domain = ClosedFormDomain<A>;
  using Value = typename Domain::Value;

 public:
  SolverBySummaries(std::shared_ptr<Cells> cells, const A& analysis, LoopProduct /*exact anyway*/)
      : domain_(analysis), cache_(std::move(cells), domain_) {}

  static bool fits() { return true; }
  static bool solved_whole(const Cell& /*cell*/) { return false; }
  std::optional<Value> at(CellId cell, Side side) {
    // New facts can change it with no edit.
    if (Value boundary = domain_.boundary(); boundary != boundary_) {
      boundary_ = std::move(boundary);
      descent_.restart();
    }
    cache_.refresh();
    return to_optional<Value>(descent_.at(cell, side));
  }

 private:
  Domain domain_;
  SummaryCache<Domain> cache_;
  SummaryReader<Domain> reader_{cache_, domain_};
  Descent<SummaryReader<Domain>> descent_{reader_};
  std::optional<Value> boundary_;
};

template <class A, class Domain>
class SolverByValues {
  using Value = typename Domain::Value;

 public:
  SolverByValues(std::shared_ptr<Cells> cells, const A& analysis, LoopProduct product)
      : analysis_(analysis), domain_(analysis), cache_(std::move(cells), domain_, product) {}

  bool fits() const {
    // New facts change the top, and perhaps the boundary value.
    if constexpr (SetAnalysis<A>) {
      if (domain_.size() != analysis_.size()) return false;
    }
    return cache_.fits();
  }
  bool solved_whole(const Cell& cell) const { return cache_.solved_whole(cell); }
  std::optional<Value> at(CellId cell, Side side) {
    cache_.refresh();
    return to_optional<Value>(descent_.at(cell, side));
  }

 private:
  const A& analysis_;
  Domain domain_;
  ValueCache<Domain> cache_;
  Descent<ValueCache<Domain>> descent_{cache_};
};

template <class A>
struct IncrementalSolver {
  using type = SolverByValues<A, MonotoneDomain<A>>;
};
template <SetAnalysis A>
struct IncrementalSolver<A> {
  using type = SolverByValues<A, SetDomain<A, FactSet>>;
};
template <GenKillAnalysis A>
struct IncrementalSolver<A> {
  using type = SolverByGenKill<A>;
};
template <ClosedFormAnalysis A>
struct IncrementalSolver<A> {
  using type = std::conditional_t<ClosedFormDomain<A>::idempotent, SolverBySummaries<A>,
                                  SolverByValues<A, ClosedFormDomain<A>>>;
};

}  // namespace nestflow::detail
