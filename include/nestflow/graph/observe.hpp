// Makes an `AnyProblem` of any analysis.
#pragma once

#include <memory>

#include "nestflow/graph/detail/observed_domain.hpp"

namespace nestflow {

/// Its values hold a `ValueOf<A>`. The analysis must outlive it.
template <Analysis A>
std::unique_ptr<AnyProblem> any_problem(const A& analysis) {
  const auto hide = []<class Domain>(Domain domain) {
    return std::make_unique<detail::ProblemOf<Domain>>(std::move(domain));
  };
  if constexpr (SetAnalysis<A>) {
    return hide(detail::DomainOfSets<A, FactSet>(analysis));
  } else if constexpr (ClosedFormAnalysis<A>) {
    return hide(detail::ClosedFormDomain<A>(analysis));
  } else {
    return hide(detail::MonotoneDomain<A>(analysis));
  }
}

}  // namespace nestflow
