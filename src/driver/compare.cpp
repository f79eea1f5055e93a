#include "nestflow/driver/compare.hpp"

#include <algorithm>
#include <chrono>
#include <iterator>

#include "driver/calls.hpp"
#include "nestflow/driver/selection.hpp"
#include "nestflow/graph/observer.hpp"
#include "nestflow/graph/solver_choice.hpp"

namespace nestflow::driver {
namespace {

struct SolverRun {
  Request request;
  SolverResult result;
  bool is_product = false;
  double spent = 0;
  std::unique_ptr<Answers> answers{};
};

struct OperationCounter final : SolverObserver {
  void operation(Operation operation, Action /*action*/, std::uint32_t /*arm*/,
                 const std::any* /*result*/) override {
    switch (operation) {
      case Operation::compose: ++counts.compose; break;
      case Operation::meet: ++counts.meet; break;
      case Operation::loop_product: ++counts.loop_product; break;
      case Operation::apply: ++counts.apply; break;
    }
  }

  Counts counts;
};

// The facts that `facts` has at a point and `other` lacks.
std::string surplus(Facts& facts, Facts& other, Point point) {
  constexpr std::size_t most_shown = 6;
  if (!facts.reached(point)) return "unreached";
  std::vector<std::string_view> own;
  std::ranges::set_difference(facts.list(point),
                              other.reached(point) ? other.list(point) : std::span<const std::string_view>(),
                              std::back_inserter(own));
  std::string text;
  for (std::size_t k = 0; k < own.size() && k <= most_shown; ++k) {
    text.append(k == 0 ? "" : ", ") += k == most_shown ? "..." : own[k];
  }
  return "{" + text + "}";
}

class SolverComparison {
 public:
  SolverComparison(const Program& program, const AnalysisInfo& analysis, Request request, Scrutiny scrutiny)
      : program_(program), analysis_(analysis), full_(scrutiny == Scrutiny::full) {
    if (analysis.uses_summaries) provide_summaries(program, request);
    request.frugal = true;
    request.jobs = 1;
    request.analysis = analysis.name;
    for (const std::string& name : solvers_of(analysis)) {
      if (!full_ && name == solver_table.back()) continue;
      request.solver = name;
      solvers_.push_back({request, {name}});
    }
    request.solver = solvers_.front().result.name;
    for (const char* product : {"closure", "graham-wegman", "orbit"}) {
      request.loop_products = {product};
      if (!analysis.confluence) solvers_.push_back({request, {product}, true});
    }
    baseline_ = named(analysis.baseline);
    paths_ = named(solver_table.back());
  }

  Comparison run() && {
    time();
    for (SolverRun& solver : solvers_) solver.answers = analysis_.start(program_, solver.request);
    for (std::size_t procedure = 0; procedure < program_.procedures.size(); ++procedure) judge(procedure);
    Comparison comparison{program_.file,
                          analysis_.name,
                          baseline_->result.name,
                          program_.procedures.size(),
                          points_,
                          {},
                          {},
                          {}};
    for (SolverRun& solver : solvers_) {
      if (&solver == paths_) {
        comparison.paths = std::move(solver.result);
      } else {
        (solver.is_product ? comparison.loop_products : comparison.solvers)
            .push_back(std::move(solver.result));
      }
    }
    return comparison;
  }

 private:
  SolverRun* named(std::string_view name) {
    const auto found =
        std::ranges::find_if(solvers_, [&](const SolverRun& e) { return e.result.name == name; });
    return found == solvers_.end() ? nullptr : &*found;
  }

  // The solvers take turns, so that a busy spell of the machine hits all alike.
  void time() {
    constexpr int most_runs = 9;
    constexpr double enough_seconds = 0.1;
    for (int run = 0; run < most_runs; ++run) {
      for (SolverRun& solver : solvers_) {
        if (solver.spent > enough_seconds) continue;
        const double seconds = timed_run(solver.request);
        solver.result.seconds = run == 0 ? seconds : std::min(seconds, solver.result.seconds);
        solver.spent += seconds;
      }
    }
  }

  double timed_run(const Request& request) const {
    constexpr double tick = 1e-9;
    const auto started = std::chrono::steady_clock::now();
    const std::unique_ptr<Answers> answers = analysis_.start(program_, request);
    for (std::size_t procedure = 0; procedure < program_.procedures.size(); ++procedure) {
      try {
        answers->sweep(procedure, procedure + 1);
      } catch (const OverBudget&) {
        continue;  // `solve` counts it
      }
    }
    return std::max(tick, std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count());
  }

  // Null if the solver gives up.
  std::unique_ptr<Facts> solve(SolverRun& solver, std::size_t procedure) const {
    SolverResult& result = solver.result;
    try {
      std::unique_ptr<Facts> facts = solver.answers->facts(procedure);
      const Outcome outcome = solver.answers->outcome(procedure);
      result.irreducible_regions += outcome.irreducible_regions;
      result.bounded += outcome.bounded;
      if (const std::unique_ptr<Problem> problem = full_ ? solver.answers->problem(procedure) : nullptr) {
        OperationCounter counter;
        counter.counts = result.counts.value_or(Counts{});
        problem->observe(counter);
        result.counts = counter.counts;
      }
      return facts;
    } catch (const OverBudget&) {
      ++result.gave_up;
      return nullptr;
    }
  }

  // A point that nothing reaches has the highest value of all.
  bool at_most(const Facts& low, const Facts& high, Point point) const {
    if (!high.reached(point)) return true;
    if (!low.reached(point)) return false;
    if (!analysis_.confluence) return analysis_.at_most(low.value(point), high.value(point));
    FactSet met = *low.set(point);
    return !(analysis_.confluence == Confluence::some_path ? met.unite(*high.set(point))
                                                           : met.intersect(*high.set(point)));
  }

  void judge(std::size_t index) {
    const Procedure& procedure = program_.procedures[index];
    std::vector<Point> points;
    for (const Statement s : listed_statements(procedure)) {
      points.push_back({s, Side::in});
      if (procedure.tree.has_test_point(s)) points.push_back({s, Side::test});
      points.push_back({s, Side::out});
    }
    points.push_back(procedure_exit);
    points_ += points.size();

    const std::unique_ptr<Facts> baseline = solve(*baseline_, index);
    const std::unique_ptr<Facts> paths = paths_ == nullptr ? nullptr : solve(*paths_, index);
    for (SolverRun& solver : solvers_) {
      const bool solved = &solver == baseline_ || &solver == paths_;
      const std::unique_ptr<Facts> own = solved ? nullptr : solve(solver, index);
      Facts* facts = !solved ? own.get() : &solver == paths_ ? paths.get() : baseline.get();
      if (facts == nullptr) continue;
      // With widening, the order of the work decides the answer. Sets have one answer.
      const bool may_be_worse = analysis_.widens;
      const bool bounded = solver.answers->outcome(index).bounded;
      const bool may_be_better = !analysis_.confluence || bounded;
      SolverResult& result = solver.result;
      for (const Point point : points) {
        const bool worse = !at_most(*baseline, *facts, point);
        const bool better = !worse && !at_most(*facts, *baseline, point);
        // Leaving out paths only raises their meet, so a bounded one still refutes.
        const bool unsound = paths && !at_most(*facts, *paths, point);
        const bool wrong = unsound || (worse && !may_be_worse) || (better && !may_be_better);
        result.worse += worse;
        result.better += better;
        result.unsound += unsound;
        if (wrong && !std::exchange(result.wrong, true)) result.differences.clear();
        if (result.wrong ? wrong : (worse || better) && !bounded) {
          note(result, procedure, point, *facts, unsound ? *paths_ : *baseline_,
               unsound ? *paths : *baseline);
        }
      }
    }
  }

  static void note(SolverResult& result, const Procedure& procedure, Point point, Facts& facts,
                   const SolverRun& other, Facts& other_facts) {
    constexpr std::size_t most_differences = 3;
    if (result.differences.size() == most_differences) return;
    const bool exit = point == procedure_exit;
    const char* side = exit                      ? "exit"
                       : point.side == Side::in  ? "in"
                       : point.side == Side::out ? "out"
                                                 : "test";
    result.differences.push_back(
        {procedure.name, exit ? procedure.position : procedure.statements[point.statement].start, side,
         other.result.name, surplus(facts, other_facts, point), surplus(other_facts, facts, point)});
  }

  const Program& program_;
  const AnalysisInfo& analysis_;
  bool full_;
  std::vector<SolverRun> solvers_;
  SolverRun* baseline_ = nullptr;
  SolverRun* paths_ = nullptr;
  std::uint64_t points_ = 0;
};

}  // namespace

bool Comparison::wrong() const {
  return std::ranges::any_of(solvers, &SolverResult::wrong) ||
         std::ranges::any_of(loop_products, &SolverResult::wrong) || (paths && paths->wrong);
}

Comparison compare(const Program& program, const AnalysisInfo& analysis, const Request& request,
                   Scrutiny scrutiny) {
  request.check(program);
  return SolverComparison(program, analysis, request, scrutiny).run();
}

std::vector<Survey> survey(const Program& program, const std::vector<AnalysisInfo>& analyses,
                           const Request& request) {
  constexpr std::size_t most_statements = 100'000;
  constexpr std::size_t most_in_one_procedure = 5'000;
  std::size_t total = 0;
  std::size_t largest = 0;
  for (const Procedure& procedure : program.procedures) {
    total += procedure.tree.size();
    largest = std::max({largest, std::size_t{procedure.tree.size()}, procedure.effects.terms().size() / 8});
  }
  // The page shows the summaries of calls beside any analysis.
  Request shared = request;
  provide_summaries(program, shared);
  std::vector<Survey> surveys;
  for (const AnalysisInfo& analysis : analyses) {
    surveys.push_back({analyze(program, analysis, shared), std::nullopt});
    if (total <= most_statements && largest <= most_in_one_procedure)
      surveys.back().comparison = compare(program, analysis, shared, Scrutiny::brief);
  }
  return surveys;
}

std::vector<AnalysisInfo> choose_analyses(const Program& program, const std::vector<std::string>& names,
                                          Request request) {
  request.check(program);
  std::vector<AnalysisInfo> chosen;
  for (const std::string& name : names.empty() ? analysis_names() : names) {
    request.analysis = name;
    const AnalysisInfo* info =
        names.empty() ? find_analysis(program, request) : &choose_analysis(program, request);
    if (info != nullptr && !(info->on_request && names.empty())) chosen.push_back(*info);
  }
  return chosen;
}

}  // namespace nestflow::driver
