// Every solver on the same problem.
#pragma once

#include "nestflow/driver/catalog.hpp"
#include "nestflow/report/comparison.hpp"

namespace nestflow::cli {

/// Facts whose values can be ordered. Those of a set analysis need not be of this kind.
class OrderedFacts {
 public:
  virtual ~OrderedFacts() = default;
  /// At a point that both reach, for facts of the same analysis.
  virtual bool at_most(const OrderedFacts& other, Point point) const = 0;
};

template <class Value>
class OrderedFactsOf : public OrderedFacts {
 public:
  bool at_most(const OrderedFacts& other, Point point) const final {
    return !Value(value(point)).meet(dynamic_cast<const OrderedFactsOf&>(other).value(point));
  }

 private:
  virtual const Value& value(Point point) const = 0;
};

/// `brief` leaves out the counts and the meet over all paths, which take longest.
enum class Scrutiny : std::uint8_t { full, brief };

/// Runs each of the analysis's solvers: a few times for the clock, once for the answers and once for the
/// counts, all on this thread. `request.solver` is not used.
report::Comparison compare_solvers(const Program& program, const AnalysisInfo& analysis,
                                   const Request& request, Scrutiny scrutiny = Scrutiny::full);

}  // namespace nestflow::cli
