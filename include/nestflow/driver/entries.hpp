// Turns an analysis of one procedure at a time into an `AnalysisInfo`. Each use instantiates every solver.
#pragma once

#include <memory>
#include <utility>

#include "nestflow/driver/detail/procedure_answers.hpp"

namespace nestflow::driver {

/// The default way to make an analysis of a procedure.
template <class A>
struct FromEffects {
  A operator()(const Procedure& procedure, const Request& /*request*/) const { return A(procedure.effects); }
};

/// `make(procedure, request)` returns the analysis of a procedure, and
/// `present(program, procedure, analysis, solution)` a `std::unique_ptr<Facts>`.
template <Analysis A, class Make, class Present>
AnalysisInfo procedure_analysis(std::string name, std::string summary, Make make, Present present) {
  using Value = ValueOf<A>;
  AnalysisInfo info{std::move(name), std::move(summary), A::direction};
  info.start = [=](const Program& program, const Request& request) -> std::unique_ptr<Answers> {
    return std::make_unique<internal::ProcedureAnswers<A, Make, Present>>(program, request, make, present);
  };
  if constexpr (GenKillAnalysis<A>) {
    info.confluence = A::confluence;
  } else if constexpr (SetAnalysis<A>) {
    info.at_most = [](const std::any& low, const std::any& high) {
      auto met = std::any_cast<FactSet>(low);
      const auto& other = std::any_cast<const FactSet&>(high);
      return !(A::confluence == Confluence::some_path ? met.unite(other) : met.intersect(other));
    };
  } else {
    info.widens = Widenable<Value>;
    info.at_most = [](const std::any& low, const std::any& high) {
      return !std::any_cast<Value>(low).meet(std::any_cast<const Value&>(high));
    };
  }
  return info;
}

/// For a set analysis with `std::string name(Fact)`.
template <SetAnalysis A, class Make = FromEffects<A>>
AnalysisInfo set_analysis(std::string name, std::string summary, Make make = {}) {
  return procedure_analysis<A>(
      std::move(name), std::move(summary), make,
      [](const Program&, const Procedure&, A analysis, Solution<FactSet> solution) -> std::unique_ptr<Facts> {
        return std::make_unique<SetFacts>(std::make_unique<internal::SetProblemOf<A>>(std::move(analysis)),
                                          std::move(solution));
      });
}

/// The facts of a solution, with `Describe` as for `value_analysis`.
template <class Value, class Describe>
class ValueFacts final : public BindingFacts {
 public:
  ValueFacts(const Program& program, const Procedure& procedure, Solution<Value> solution, Describe describe)
      : program_(program), procedure_(procedure), solution_(std::move(solution)), describe_(describe) {}

  bool reached(Point point) const override { return solution_.at(point) != nullptr; }
  std::any value(Point point) const override { return *solution_.at(point); }

 private:
  void bind(Point point, Bindings& bindings) const override {
    describe_(program_, procedure_, *solution_.at(point), bindings);
  }

  const Program& program_;
  const Procedure& procedure_;
  Solution<Value> solution_;
  Describe describe_;
};

/// For any other analysis. `describe(program, procedure, value, bindings)` appends a `Binding` for each name
/// of which the value knows something.
template <MonotoneAnalysis A, class Describe, class Make = FromEffects<A>>
AnalysisInfo value_analysis(std::string name, std::string summary, Describe describe, Make make = {}) {
  using Value = ValueOf<A>;
  return procedure_analysis<A>(std::move(name), std::move(summary), make,
                               [=](const Program& program, const Procedure& procedure, const A&,
                                   Solution<Value> solution) -> std::unique_ptr<Facts> {
                                 return std::make_unique<ValueFacts<Value, Describe>>(
                                     program, procedure, std::move(solution), describe);
                               });
}

}  // namespace nestflow::driver
