// What `constants` and `ranges` know, with the summaries of procedures and what channels carry.
#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "optimize/context.hpp"
#include "optimize/draft.hpp"
#include "optimize/outline.hpp"

namespace nestflow::optimize {

Messages messages_of(const Program& program, const ProcedureSummaries& summaries);

// Before an action.
struct Known {
  Constants::Value constants = Constants::Value::bottom();
  Ranges::Value ranges = Ranges::Value::bottom();
};

// One sweep of each analysis, of which only the values of the variables that each action reads are kept.
// Rewrites preserve those, so they stay true while the action is rewritten.
class Values {
 public:
  Values(const Context& context, const Draft& draft, const Outline& outline);

  bool is_reached(Action action) const;
  Known before(Action action) const;

  // For evaluating expressions and tests in what is known.
  const Constants constants;
  const Ranges ranges;

 private:
  template <class Element>
  struct Operands {
    std::vector<std::pair<std::uint32_t, std::uint32_t>> slices{};  // by action
    std::vector<std::pair<Variable, Element>> values{};
  };
  template <class Analysis, class Element>
  void solve(const Context& context, const Outline& outline, const Analysis& analysis,
             Operands<Element>& kept);

  const Draft& draft_;
  std::vector<bool> unreached_;
  Operands<Constant> constants_;
  Operands<Range> ranges_;
};

}  // namespace nestflow::optimize
