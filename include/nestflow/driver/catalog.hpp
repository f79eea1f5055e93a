// Analyses as values, which reports can be made of. entries.hpp turns your own into one.
#pragma once

#include <any>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "nestflow/algebra/analysis.hpp"
#include "nestflow/driver/facts.hpp"
#include "nestflow/driver/selection.hpp"
#include "nestflow/graph/outcome.hpp"
#include "nestflow/solver/options.hpp"

namespace nestflow {
class AnyProblem;
class ProcedureSummaries;
class SolverObserver;
}  // namespace nestflow

namespace nestflow::driver {

/// The caller's choices about a solve.
struct Request {
  /// Only for finding it in the catalog.
  std::string analysis{};
  std::string solver = "rosen";
  /// Each is `P` or `P:LABEL`. The default is `graham-wegman`.
  std::vector<std::string> loop_products{};
  /// Names, or `none` or `all` alone.
  std::vector<std::string> live_at_exit{};
  /// As in `Work`.
  std::uint64_t jobs = 0;
  /// The reference solvers get a small budget, and their `OverBudget` reaches the caller as it is.
  bool frugal = false;
  /// For an analysis that `uses_summaries`. `analyze` and `compare` make them unless they are given.
  std::shared_ptr<const ProcedureSummaries> summaries{};

  /// Throws `Error` for a product, label or variable that does not exist.
  void check(const Program& program) const;
  /// O(1) unless a product names a label.
  LoopProducts products(const Procedure& procedure) const;
  std::vector<Variable> variables_live_at_exit(const Procedure& procedure) const;
};

/// One analysis of one procedure, for those who follow its steps. Each `std::any` holds a value of it.
class Problem {
 public:
  virtual ~Problem() = default;
  virtual const AnyProblem& operations() const = 0;
  /// Solves it again with the requested solver.
  virtual void observe(SolverObserver& observer) const = 0;
  /// As `Facts::list`.
  virtual std::vector<std::string> list(const std::any& value) const = 0;
};

/// One analysis of one program, which must outlive it. Procedures may be solved at the start or only when
/// asked for. Threads may ask for different procedures at once.
class Answers {
 public:
  virtual ~Answers() = default;

  virtual std::unique_ptr<Facts> facts(std::size_t procedure) = 0;
  /// Produces the value at every point of these procedures, and keeps none.
  virtual void sweep(std::size_t first, std::size_t end) = 0;
  /// What each channel may carry, for an analysis that crosses processes.
  virtual Bindings channels() { return {}; }
  /// What the solver said of a procedure when it last solved it.
  virtual Outcome outcome(std::size_t /*procedure*/) const { return {}; }
  /// Null for an analysis that crosses processes. Valid while these answers are.
  virtual std::unique_ptr<Problem> problem(std::size_t /*procedure*/) { return nullptr; }
};

struct Results;
struct Question;
struct Explanation;

struct AnalysisInfo {
  std::string name;
  /// What a fact is, for headings: "variables that may be read before they are assigned".
  std::string summary;
  Direction direction = Direction::forward;
  /// Only for a gen/kill analysis.
  std::optional<Confluence> confluence{};
  std::function<std::unique_ptr<Answers>(const Program&, const Request&)> start{};

  /// For `compare`: the order of the lattice, unless it has a `confluence`.
  bool (*at_most)(const std::any& low, const std::any& high) = nullptr;
  /// Its values are widened, so that no solver need be as sharp as the baseline.
  bool widens = false;
  /// Its solvers, the default first, if they are not the usual ones; and the one that `compare` holds them
  /// against.
  std::vector<std::string> solvers{};
  std::string baseline = "worklist";
  /// Its first solver stands in for any of the usual ones that it lacks.
  bool stands_in = false;

  /// For `explain`, of a gen/kill analysis: "x is `state`", because a statement "`verb` x".
  std::string state = "true", verb = "makes";
  /// If set, it takes the place of the general explanation.
  Explanation (*explain)(const Results&, const Question&) = nullptr;

  /// In the catalog: if not, C files are refused by name.
  bool reads_c = false;
  /// In the catalog: if set, this entry takes the place of the plain one of its name wherever it returns
  /// true.
  bool (*applies)(const Program&, const Request&) = nullptr;
  /// In the catalog: the page leaves it out unless it is named.
  bool on_request = false;
  /// It reads `Request::summaries`, which is null where no call has one.
  bool uses_summaries = false;
};

/// The built-in analyses, sorted.
std::vector<std::string> analysis_names();
/// Those of all analyses, and of one.
std::vector<std::string> solver_names();
std::vector<std::string> solvers_of(const AnalysisInfo& analysis);

/// The built-in entry that serves this request, or null if the analysis does not take this program.
const AnalysisInfo* find_analysis(const Program& program, const Request& request);
/// The same after `Request::check`; throws `Error` in place of returning null.
const AnalysisInfo& choose_analysis(const Program& program, const Request& request);

/// What reports are made of. The program must outlive it.
struct Results {
  const Program& program;
  AnalysisInfo analysis;
  /// With the solver that serves it.
  Request request;
  std::unique_ptr<Answers> answers;

  /// Produces the value at every point, on several threads, and keeps none.
  void sweep(const Selection& selection = {}) const;
};

/// Throws `Error` for a request that does not fit. Procedures are solved as reports ask for them, which
/// throws `InputError` if one does not converge.
Results analyze(const Program& program, AnalysisInfo analysis, Request request = {});
/// The built-in analysis that the request names.
Results analyze(const Program& program, const Request& request);

}  // namespace nestflow::driver
