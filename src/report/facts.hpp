// One procedure's answers, in the form that reports need whatever the analysis.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "nestflow/algebra/fact_set.hpp"
#include "nestflow/solver/solution.hpp"
#include "report/output.hpp"

namespace nestflow::report {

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
};

/// The facts of a set analysis. `name` is called once for each fact below `size`.
std::unique_ptr<Facts> set_facts(Solution<FactSet> solution, std::size_t size,
                                 const std::function<std::string(Fact)>& name);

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

 private:
  /// Appends, in any order, the bindings at a point that is reached.
  virtual void bind(Point point, Bindings& bindings) const = 0;
  const Bindings& sorted(Point point);

  Bindings bindings_;
  std::vector<std::string> texts_;
  std::vector<std::string_view> views_;
};

}  // namespace nestflow::report
