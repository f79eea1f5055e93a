// Catalog entries for analyses that take one procedure at a time. Only files in analyses/ include this,
// since each use instantiates every solver.
#pragma once

#include <memory>
#include <type_traits>
#include <utility>

#include "cli/observe/problem.hpp"
#include "cli/prefetch.hpp"
#include "cli/solvers.hpp"
#include "nestflow/driver/catalog.hpp"
#include "nestflow/driver/compare.hpp"

namespace nestflow::cli {

/// The default way to make an analysis of a procedure.
template <class A>
struct FromEffects {
  A operator()(const Procedure& procedure, const Request& /*request*/) const { return A(procedure.effects); }
};

template <GenKillAnalysis A>
class SetProblemOf final : public report::SetProblem {
 public:
  explicit SetProblemOf(A analysis) : analysis_(std::move(analysis)) {}
  std::size_t size() const override { return analysis_.size(); }
  std::string name(Fact fact) const override { return analysis_.name(fact); }
  void boundary(FactSet& facts) const override { analysis_.boundary(facts); }
  void transfer(Action action, FactSet& facts) const override { analysis_.transfer(action, facts); }

 private:
  A analysis_;
};

/// The facts of a solution whose values are written as objects. `Describe` is as for `value_analysis`.
template <class Value, class Describe>
class ValueFacts final : public report::BindingFacts, public OrderedFactsOf<Value> {
 public:
  ValueFacts(const Program& program, const Procedure& procedure, Solution<Value> solution, Describe describe)
      : program_(program), procedure_(procedure), solution_(std::move(solution)), describe_(describe) {}

  bool reached(Point point) const override { return solution_.at(point) != nullptr; }

 private:
  const Value& value(Point point) const override { return *solution_.at(point); }
  void bind(Point point, report::Bindings& bindings) const override {
    describe_(program_, procedure_, *solution_.at(point), bindings);
  }

  const Program& program_;
  const Procedure& procedure_;
  Solution<Value> solution_;
  Describe describe_;
};

/// `Present` turns an analysis and its solution into `report::Facts`.
template <class A, class Make, class Present>
class ProcedureAnswers final : public Answers {
 public:
  ProcedureAnswers(const Program& program, Request request, Make make, Present present)
      : program_(program),
        request_(std::move(request)),
        solver_(program, request_),
        outcomes_(program.procedures.size()),
        make_(make),
        present_(present) {}

  std::unique_ptr<report::Facts> facts(std::size_t index) override {
    return with_problem(index, [&](const Procedure& procedure, A analysis, const auto& options) {
      Solution<ValueOf<A>> solution =
          solve_with(solver_, procedure.tree, analysis, options, outcomes_[index]);
      return present_(program_, procedure, std::move(analysis), std::move(solution));
    });
  }

  void sweep(std::size_t first, std::size_t end) override {
    for (std::size_t index = first; index < end; ++index) {
      prefetch_ahead(std::span(program_.procedures).subspan(index));
      with_problem(index, [&](const Procedure& procedure, const A& analysis, const auto& options) {
        sweep_with(solver_, procedure.tree, analysis, options, outcomes_[index]);
      });
    }
  }

  Outcome outcome(std::size_t index) const override { return outcomes_[index]; }

  bool count(std::size_t index, report::Counts& counts) override {
    with_problem(index, [&](const Procedure& procedure, const A& analysis, const auto& options) {
      count_operations({procedure, any_problem(analysis), solver_, options.products}, counts);
    });
    return true;
  }

  void trace(std::size_t index, const report::SourceLines& lines, report::Output& out) override {
    with_problem(index, [&](const Procedure& procedure, const A& analysis, const auto& options) {
      const auto show = [&](const std::any& value) {
        Solution<ValueOf<A>> at_exit(1, {});
        at_exit(procedure_exit, std::any_cast<ValueOf<A>>(&value));
        return present_(program_, procedure, analysis, std::move(at_exit));
      };
      write_trace({procedure, any_problem(analysis), solver_, options.products}, lines, show, out);
    });
  }

 private:
  template <class Job>
  auto with_problem(std::size_t index, Job job) const {
    const Procedure& procedure = program_.procedures[index];
    Options<ValueOf<A>> options;
    if (!request_.loop_products.empty()) options.products = request_.products(procedure);
    try {
      return job(procedure, make_(procedure, request_), options);
    } catch (const NoConvergence& error) {
      throw_no_convergence(program_, procedure, request_, error);
    } catch (const OverBudget& error) {
      if (request_.frugal) throw;
      throw Failure(program_, procedure.position, error.what() + (" in '" + procedure.name + "'"));
    }
  }

  const Program& program_;
  Request request_;
  SolverChoice solver_;
  std::vector<Outcome> outcomes_;
  Make make_;
  Present present_;
};

template <class A, class Make, class Present>
AnalysisInfo procedure_analysis(std::string_view name, std::string_view summary, Make make, Present present) {
  AnalysisInfo info{name, summary, A::direction};
  info.widens = Widenable<ValueOf<A>>;
  info.start = [=](const Program& program, const Request& request) -> std::unique_ptr<Answers> {
    return std::make_unique<ProcedureAnswers<A, Make, Present>>(program, request, make, present);
  };
  return info;
}

/// For a gen/kill analysis with `std::string name(Fact)`.
template <GenKillAnalysis A, class Make = FromEffects<A>>
AnalysisInfo set_analysis(std::string_view name, std::string_view summary, Make make = {}) {
  AnalysisInfo info = procedure_analysis<A>(
      name, summary, make, [](const Program&, const Procedure&, A analysis, Solution<FactSet> solution) {
        return report::set_facts(std::make_unique<SetProblemOf<A>>(std::move(analysis)), std::move(solution));
      });
  info.confluence = A::confluence;
  return info;
}

/// For an analysis whose values are written as objects. `describe(program, procedure, value, bindings)`
/// appends a `report::Binding` for each name of which the value knows something.
template <MonotoneAnalysis A, class Describe, class Make = FromEffects<A>>
AnalysisInfo value_analysis(std::string_view name, std::string_view summary, Describe describe,
                            Make make = {}) {
  using Value = ValueOf<A>;
  return procedure_analysis<A>(name, summary, make,
                               [=](const Program& program, const Procedure& procedure, const A&,
                                   Solution<Value> solution) -> std::unique_ptr<report::Facts> {
                                 return std::make_unique<ValueFacts<Value, Describe>>(
                                     program, procedure, std::move(solution), describe);
                               });
}

/// Marks an entry as fit for C files.
inline AnalysisInfo also_for_c(AnalysisInfo info) {
  info.reads_c = true;
  return info;
}

}  // namespace nestflow::cli
