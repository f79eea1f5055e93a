#include "nestflow/driver/compare.hpp"

#include <algorithm>
#include <chrono>
#include <iterator>

#include "cli/solver_choice.hpp"
#include "nestflow/driver/selection.hpp"

namespace nestflow::cli {
namespace {

struct Entrant {
  Request request;
  report::Standing standing;
  bool is_product = false;
  double spent = 0;
  std::unique_ptr<Answers> answers{};
};

// The facts that `facts` has at a point and `other` lacks.
std::string surplus(report::Facts& facts, report::Facts& other, Point point) {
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

class Contest {
 public:
  Contest(const Program& program, const AnalysisInfo& analysis, Request request, Scrutiny scrutiny)
      : program_(program), analysis_(analysis), full_(scrutiny == Scrutiny::full) {
    request.frugal = true;
    for (const std::string& solver : solvers_of(analysis)) {
      if (!full_ && solver == solver_table.back()) continue;
      request.solver = solver;
      entrants_.push_back({request, {solver}});
    }
    request.solver = entrants_.front().standing.name;
    for (const char* product : {"closure", "graham-wegman", "orbit"}) {
      request.loop_products = {product};
      if (!analysis.confluence) entrants_.push_back({request, {product}, true});
    }
    baseline_ = named(analysis.baseline);
    paths_ = named(solver_table.back());
  }

  report::Comparison run() && {
    time();
    for (Entrant& entrant : entrants_) entrant.answers = analysis_.start(program_, entrant.request);
    for (std::size_t procedure = 0; procedure < program_.procedures.size(); ++procedure) judge(procedure);
    report::Comparison comparison{program_.file,
                                  std::string(analysis_.name),
                                  baseline_->standing.name,
                                  program_.procedures.size(),
                                  points_,
                                  {},
                                  {},
                                  {}};
    for (Entrant& entrant : entrants_) {
      if (&entrant == paths_) {
        comparison.paths = std::move(entrant.standing);
      } else {
        (entrant.is_product ? comparison.loop_products : comparison.solvers)
            .push_back(std::move(entrant.standing));
      }
    }
    return comparison;
  }

 private:
  Entrant* named(std::string_view name) {
    const auto found =
        std::ranges::find_if(entrants_, [&](const Entrant& e) { return e.standing.name == name; });
    return found == entrants_.end() ? nullptr : &*found;
  }

  // The solvers take turns, so that a busy spell of the machine hits all alike.
  void time() {
    constexpr int most_runs = 9;
    constexpr double enough_seconds = 0.1;
    for (int run = 0; run < most_runs; ++run) {
      for (Entrant& entrant : entrants_) {
        if (entrant.spent > enough_seconds) continue;
        const double seconds = timed_run(entrant.request);
        entrant.standing.seconds = run == 0 ? seconds : std::min(seconds, entrant.standing.seconds);
        entrant.spent += seconds;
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
  std::unique_ptr<report::Facts> solve(Entrant& entrant, std::size_t procedure) const {
    report::Standing& standing = entrant.standing;
    try {
      std::unique_ptr<report::Facts> facts = entrant.answers->facts(procedure);
      const Outcome outcome = entrant.answers->outcome(procedure);
      standing.irreducible_regions += outcome.irreducible_regions;
      standing.bounded += outcome.bounded;
      report::Counts counts = standing.counts.value_or(report::Counts{});
      if (full_ && entrant.answers->count(procedure, counts)) standing.counts = counts;
      return facts;
    } catch (const OverBudget&) {
      ++standing.gave_up;
      return nullptr;
    }
  }

  // A point that nothing reaches has the highest value of all.
  bool at_most(const report::Facts& low, const report::Facts& high, Point point) const {
    if (!high.reached(point)) return true;
    if (!low.reached(point)) return false;
    if (!analysis_.confluence) {
      return dynamic_cast<const OrderedFacts&>(low).at_most(dynamic_cast<const OrderedFacts&>(high), point);
    }
    FactSet met = *low.set(point);
    return !(analysis_.confluence == Confluence::some_path ? met.unite(*high.set(point))
                                                           : met.intersect(*high.set(point)));
  }

  void judge(std::size_t index) {
    const Procedure& procedure = program_.procedures[index];
    std::vector<Point> points;
    for (const Statement s : report::listed_statements(procedure)) {
      points.push_back({s, Side::in});
      if (procedure.tree.has_test_point(s)) points.push_back({s, Side::test});
      points.push_back({s, Side::out});
    }
    points.push_back(procedure_exit);
    points_ += points.size();

    const std::unique_ptr<report::Facts> baseline = solve(*baseline_, index);
    const std::unique_ptr<report::Facts> paths = paths_ == nullptr ? nullptr : solve(*paths_, index);
    for (Entrant& entrant : entrants_) {
      const bool solved = &entrant == baseline_ || &entrant == paths_;
      const std::unique_ptr<report::Facts> own = solved ? nullptr : solve(entrant, index);
      report::Facts* facts = !solved ? own.get() : &entrant == paths_ ? paths.get() : baseline.get();
      if (facts == nullptr) continue;
      // With widening, the order of the work decides the answer. Sets have one answer.
      const bool may_be_worse = analysis_.widens;
      const bool bounded = entrant.answers->outcome(index).bounded;
      const bool may_be_better = !analysis_.confluence || bounded;
      report::Standing& standing = entrant.standing;
      for (const Point point : points) {
        const bool worse = !at_most(*baseline, *facts, point);
        const bool better = !worse && !at_most(*facts, *baseline, point);
        // Leaving out paths only raises their meet, so a bounded one still refutes.
        const bool unsound = paths && !at_most(*facts, *paths, point);
        const bool wrong = unsound || (worse && !may_be_worse) || (better && !may_be_better);
        standing.worse += worse;
        standing.better += better;
        standing.unsound += unsound;
        if (wrong && !std::exchange(standing.wrong, true)) standing.differences.clear();
        if (standing.wrong ? wrong : (worse || better) && !bounded) {
          note(standing, procedure, point, *facts, unsound ? *paths_ : *baseline_,
               unsound ? *paths : *baseline);
        }
      }
    }
  }

  static void note(report::Standing& standing, const Procedure& procedure, Point point, report::Facts& facts,
                   const Entrant& other, report::Facts& other_facts) {
    constexpr std::size_t most_differences = 3;
    if (standing.differences.size() == most_differences) return;
    const bool exit = point == procedure_exit;
    const char* side = exit                      ? "exit"
                       : point.side == Side::in  ? "in"
                       : point.side == Side::out ? "out"
                                                 : "test";
    standing.differences.push_back(
        {procedure.name, exit ? procedure.position : procedure.statements[point.statement].start, side,
         other.standing.name, surplus(facts, other_facts, point), surplus(other_facts, facts, point)});
  }

  const Program& program_;
  const AnalysisInfo& analysis_;
  bool full_;
  std::vector<Entrant> entrants_;
  Entrant* baseline_ = nullptr;
  Entrant* paths_ = nullptr;
  std::uint64_t points_ = 0;
};

}  // namespace

report::Comparison compare_solvers(const Program& program, const AnalysisInfo& analysis,
                                   const Request& request, Scrutiny scrutiny) {
  return Contest(program, analysis, request, scrutiny).run();
}

}  // namespace nestflow::cli
