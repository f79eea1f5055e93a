// How an analysis of values learns what a call yields.
#pragma once

#include <span>

#include "nestflow/analyses/effects.hpp"

namespace nestflow {

/// `Element` is one variable's value. `ProcedureSummaries::results` gives one for a program.
template <class Element>
class CallResults {
 public:
  virtual ~CallResults() = default;

  /// The top if the call cannot return. No argument is the top, and the result must be monotone in them.
  virtual Element result(const Term& call, std::span<const Element> arguments) const = 0;
  /// For some arguments. If so, a call whose result is not used is passed without a look at them.
  virtual bool may_return(const Term& call) const = 0;
};

}  // namespace nestflow
