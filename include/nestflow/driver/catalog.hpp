// The analyses by name. Each is a file in analyses/ that registers itself, mostly through registration.hpp.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cli/command.hpp"
#include "nestflow/algebra/analysis.hpp"
#include "nestflow/analyses/program.hpp"
#include "nestflow/driver/facts.hpp"
#include "nestflow/graph/outcome.hpp"
#include "nestflow/report/comparison.hpp"
#include "nestflow/report/diagnostic.hpp"
#include "nestflow/solver/options.hpp"

namespace nestflow::cli {

/// The user's choices about a solve.
struct Request {
  std::string analysis;
  std::string solver = "rosen";
  /// Each is `P` or `P:LABEL`.
  std::vector<std::string> loop_products;
  /// Names, or `none` or `all` alone.
  std::vector<std::string> live_at_exit;
  std::uint64_t jobs = 0;
  /// The reference solvers get a small budget, and their `OverBudget` reaches the caller as it is.
  bool frugal = false;

  /// `--analysis`, and the settings.
  void declare_problem(Arguments& arguments);
  /// `--loop-product` and `--live-at-exit`.
  void declare_settings(Arguments& arguments);
  /// `--solver`.
  void declare_solver(Arguments& arguments);

  /// Throws `Error` for a product, label or variable that does not exist.
  void check(const Program& program) const;
  /// O(1) unless a product names a label.
  LoopProducts products(const Procedure& procedure) const;
  std::vector<Variable> variables_live_at_exit(const Procedure& procedure) const;
};

/// One analysis of one program, which must outlive it. Procedures may be solved at the start or only when
/// asked for. Threads may ask for different procedures at once.
class Answers {
 public:
  virtual ~Answers() = default;

  virtual std::unique_ptr<report::Facts> facts(std::size_t procedure) = 0;
  /// Produces the value at every point of these procedures, and keeps none.
  virtual void sweep(std::size_t first, std::size_t end) = 0;
  /// What each channel may carry, for an analysis that crosses processes.
  virtual report::Bindings channels() { return {}; }

  /// What the solver said of a procedure when it last solved it.
  virtual Outcome outcome(std::size_t /*procedure*/) const { return {}; }
  /// Solves again, and adds the operations to `counts`. False if it cannot count them.
  virtual bool count(std::size_t /*procedure*/, report::Counts& /*counts*/) { return false; }
  /// Solves again, and writes the steps.
  virtual void trace(std::size_t /*procedure*/, const report::SourceLines& /*lines*/,
                     report::Output& /*out*/) {
    throw Error("--trace does not work on an analysis that crosses processes");
  }
};

struct AnalysisInfo {
  std::string_view name;
  /// What a fact is, for the help and for headings: "variables that may be read before they are assigned".
  std::string_view summary;
  Direction direction = Direction::forward;
  /// Only for an analysis whose values are sets of facts.
  std::optional<Confluence> confluence{};
  /// If not, C files are refused by name.
  bool reads_c = false;
  /// If set, this entry takes the place of the plain one of its name wherever it returns true.
  bool (*applies)(const Program&, const Request&) = nullptr;
  std::function<std::unique_ptr<Answers>(const Program&, const Request&)> start{};
  /// Its solvers, the default first, if they are not the usual ones; and the one that `compare` holds them
  /// against.
  std::vector<std::string> solvers{};
  std::string_view baseline = "worklist";
  /// Its values are widened, so that no solver need be as sharp as the baseline.
  bool widens = false;
  /// `report` leaves it out unless it is named.
  bool on_request = false;
  /// Its first solver stands in for any of the usual ones that it lacks.
  bool stands_in = false;

  /// The solver that serves a request, which `choose_analysis` has passed.
  std::string_view solver_for(const Request& request) const;
};

/// The `applies` of an analysis that crosses processes.
inline bool has_channels(const Program& program, const Request& /*request*/) {
  return !program.channels.empty();
}

/// `const RegisterAnalysis busy{set_analysis<Busy>("busy", "…")};`
struct RegisterAnalysis {
  explicit RegisterAnalysis(AnalysisInfo info);
};

/// Sorted.
std::vector<std::string> analysis_names();
/// Those of all analyses, and of one.
std::vector<std::string> solver_names();
std::vector<std::string> solvers_of(const AnalysisInfo& analysis);

/// The entry that serves this request, or null if the analysis does not take this program.
const AnalysisInfo* find_analysis(const Program& program, const Request& request);
/// The same after `Request::check`; throws `Error` in place of returning null.
const AnalysisInfo& choose_analysis(const Program& program, const Request& request);

/// Throws the `Failure` that points at the loop.
[[noreturn]] void throw_no_convergence(const Program& program, const Procedure& procedure,
                                       const Request& request, const NoConvergence& error);

}  // namespace nestflow::cli
