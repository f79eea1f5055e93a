// The answers of an analysis that takes one procedure at a time.
#pragma once

#include <memory>
#include <utility>

#include "nestflow/driver/catalog.hpp"
#include "nestflow/graph/any_solver.hpp"
#include "nestflow/graph/observe.hpp"
#include "nestflow/ir/prefetch.hpp"

namespace nestflow::driver::internal {

// Throws `Error` for a name that is not in `solver_table`. `closed_form` tells of a lattice with maps of its
// own.
SolverChoice solver_choice(const Program& program, const Request& request, bool closed_form = false);

// Throws the error being handled again. One of a solver becomes an `InputError` that points at its cause.
[[noreturn]] void rethrow_located(const Program& program, const Procedure& procedure, const Request& request);

template <SetAnalysis A>
class SetProblemOf final : public SetProblem {
 public:
  explicit SetProblemOf(A analysis) : analysis_(std::move(analysis)) {}
  bool gen_kill() const override { return GenKillAnalysis<A>; }
  std::size_t size() const override { return analysis_.size(); }
  std::string name(Fact fact) const override { return analysis_.name(fact); }
  void boundary(FactSet& facts) const override { analysis_.boundary(facts); }
  void transfer(Action action, FactSet& facts) const override { analysis_.transfer(action, facts); }

 private:
  A analysis_;
};

template <class A, class Make, class Present>
class ProcedureAnswers final : public Answers {
  using Value = ValueOf<A>;

 public:
  ProcedureAnswers(const Program& program, Request request, Make make, Present present)
      : program_(program),
        request_(std::move(request)),
        solver_(solver_choice(program, request_, ClosedFormAnalysis<A>)),
        outcomes_(program.procedures.size()),
        make_(std::move(make)),
        present_(std::move(present)) {}

  std::unique_ptr<Facts> facts(std::size_t index) override {
    const Procedure& procedure = program_.procedures.at(index);
    A analysis = make_(procedure, request_);
    Solution<Value> solution;
    solve_one(index, analysis, &solution);
    return present_(program_, procedure, std::move(analysis), std::move(solution));
  }

  void sweep(std::size_t first, std::size_t end) override {
    for (std::size_t index = first; index < end; ++index) {
      prefetch_ahead(std::span(program_.procedures).subspan(index));
      solve_one(index, make_(program_.procedures[index], request_), nullptr);
    }
  }

  Outcome outcome(std::size_t index) const override { return outcomes_[index]; }

  std::unique_ptr<Problem> problem(std::size_t index) override {
    return std::make_unique<OneProblem>(*this, program_.procedures.at(index));
  }

 private:
  class OneProblem final : public Problem {
   public:
    OneProblem(const ProcedureAnswers& answers, const Procedure& procedure)
        : of_(answers),
          procedure_(procedure),
          analysis_(of_.make_(procedure, of_.request_)),
          operations_(any_problem(analysis_)) {}

    const AnyProblem& operations() const override { return *operations_; }

    void observe(SolverObserver& observer) const override try {
      operations_->observe(of_.solver_, procedure_.tree, of_.request_.products(procedure_), observer);
    } catch (const Error&) {
      rethrow_located(of_.program_, procedure_, of_.request_);
    }

    std::vector<std::string> list(const std::any& value) const override {
      Solution<Value> at_exit(1, {});
      at_exit(procedure_exit, std::any_cast<Value>(&value));
      const std::unique_ptr<Facts> facts =
          of_.present_(of_.program_, procedure_, analysis_, std::move(at_exit));
      const std::span<const std::string_view> listed = facts->list(procedure_exit);
      return {listed.begin(), listed.end()};
    }

   private:
    const ProcedureAnswers& of_;
    const Procedure& procedure_;
    A analysis_;
    std::unique_ptr<AnyProblem> operations_;
  };

  void solve_one(std::size_t index, const A& analysis, Solution<Value>* solution) {
    const Procedure& procedure = program_.procedures[index];
    const LoopProducts products = request_.products(procedure);
    try {
      outcomes_[index] = solve_with(solver_, procedure.tree, analysis, products, solution);
    } catch (const Error&) {
      rethrow_located(program_, procedure, request_);
    }
  }

  const Program& program_;
  Request request_;
  SolverChoice solver_;
  std::vector<Outcome> outcomes_;
  Make make_;
  Present present_;
};

}  // namespace nestflow::driver::internal
