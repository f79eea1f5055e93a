// One procedure's answers, in the form that reports need whatever the analysis.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "nestflow/algebra/fact_set.hpp"
#include "nestflow/report/output.hpp"
#include "nestflow/solver/solution.hpp"

namespace nestflow::report {

class SetProblem;

/// For one thread at a time.
class Facts {
 public:
  virtual ~Facts() = default;

  /// Whether a point has a value.
  virtual bool reached(Point point) const = 0;
  /// The facts at a point as people read them, such as `a+b` or `x=3`, sorted as strings. Valid until the
  /// next call.
  virtual std::span<const std::string_view> list(Point point) = 0;
  /// A list, an object or `null`.
  virtual void write_json(Output& out, Point point) = 0;

  /// The problem that was solved and its value at a point, if they are of a gen/kill analysis.
  virtual const SetProblem* set_problem() const { return nullptr; }
  virtual const FactSet* set(Point /*point*/) const { return nullptr; }
};

/// A gen/kill analysis of one procedure, whatever its type.
class SetProblem {
 public:
  virtual ~SetProblem() = default;
  virtual std::size_t size() const = 0;
  virtual std::string name(Fact fact) const = 0;
  virtual void boundary(FactSet& facts) const = 0;
  virtual void transfer(Action action, FactSet& facts) const = 0;
};

/// The facts of a set analysis. They are named on first use, which throws `Error` if the names alone would
/// fill hundreds of megabytes, as those of the parts of a huge expression do.
std::unique_ptr<Facts> set_facts(std::unique_ptr<SetProblem> problem, Solution<FactSet> solution);

/// What is known of one name, as JSON: `3`, `[1, 100]`, or `json_string("reply")`.
struct Binding {
  std::string_view name;
  std::string json;
};
using Bindings = std::vector<Binding>;

/// Facts that are written as an object.
class BindingFacts : public Facts {
 public:
  std::span<const std::string_view> list(Point point) final;
  void write_json(Output& out, Point point) final;
  /// Sorted by name. Valid until the next call.
  const Bindings& bindings(Point point);

 private:
  /// Appends, in any order, the bindings at a point that is reached.
  virtual void bind(Point point, Bindings& bindings) const = 0;

  Bindings bindings_;
  std::vector<std::string> texts_;
  std::vector<std::string_view> views_;
};

}  // namespace nestflow::report
