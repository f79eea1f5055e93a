#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <numeric>

#include "cli/input.hpp"
#include "cli/parallel.hpp"
#include "cli/parse.hpp"
#include "cli/streams.hpp"
#include "nestflow/driver/catalog.hpp"
#include "nestflow/driver/selection.hpp"
#include "nestflow/report/json.hpp"
#include "nestflow/report/listing.hpp"

namespace nestflow::cli {
namespace {

class Analyze final : public Command {
 public:
  void declare(Arguments& arguments) override {
    input_.declare(arguments);
    request_.declare_problem(arguments);
    request_.declare_solver(arguments);
    arguments.add("--at", at_, "Only the statements that start on these lines")
        .value("LINE,...")
        .comma_separated();
    arguments.add("--procedure", procedure_, "Only this procedure or process").value("NAME");
    arguments.add("--format", format_, "What to print").value("FORMAT").choices({"text", "json", "none"});
    arguments.add("--stats", stats_, "Write parse_seconds and solve_seconds to standard error, as JSON");
    arguments.add("--trace", trace_, "First print the solver's steps; with JSON, to standard error");
    declare_jobs(arguments, request_.jobs);
  }

  Exit run() override {
    for (const std::string& line : at_) lines_.push_back(parse_number("--at", line));
    std::ranges::sort(lines_);
    start_threads(request_.jobs);

    const Clock::time_point started = Clock::now();
    program_ = input_.load();
    const Seconds parsing = Clock::now() - started;

    analysis_ = &choose_analysis(program_, request_);
    choose_procedures();
    if (trace_) trace(format_ == "json" ? standard_error() : standard_output());
    const Clock::time_point parsed = Clock::now();
    answers_ = analysis_->start(program_, request_);
    if (format_ == "none") sweep();
    Seconds solving = Clock::now() - parsed;
    if (format_ == "json") solving += write_json(standard_output());
    if (format_ == "text") solving += write_text(standard_output());
    for (const std::size_t index : bounded()) {
      const Procedure& procedure = program_.procedures[index];
      standard_output().flush();
      write_diagnostic(standard_error(), program_.file, nullptr, procedure.position, Severity::warning,
                       "the answer for '" + procedure.name +
                           "' is bounded: longer paths were left out, so it may claim too much");
    }

    if (stats_) {
      standard_output().flush();
      standard_error() << fmt::format("{{\"parse_seconds\": {:.9f}, \"solve_seconds\": {:.9f}}}\n",
                                      parsing.count(), solving.count());
    }
    return Exit::done;
  }

 private:
  using Clock = std::chrono::steady_clock;
  using Seconds = std::chrono::duration<double>;

  void choose_procedures() {
    if (!procedure_.empty()) {
      chosen_ = {procedure_named(program_, procedure_)};
    } else {
      chosen_.resize(program_.procedures.size());
      std::iota(chosen_.begin(), chosen_.end(), std::size_t{0});
    }
    if (format_ != "text") return;
    // JSON keeps such a procedure, with no statements; a reader of text has no use for it.
    std::erase_if(chosen_, [&](std::size_t index) {
      return !lines_.empty() && report::listed_statements(program_.procedures[index], lines_).empty();
    });
  }

  void trace(report::Output& out) const {
    const report::SourceLines lines(program_.text);
    const std::unique_ptr<Answers> answers = analysis_->start(program_, request_);
    for (const std::size_t index : chosen_) answers->trace(index, lines, out);
  }

  std::vector<std::size_t> bounded() const {
    std::vector<std::size_t> found = chosen_;
    std::erase_if(found, [&](std::size_t index) { return !answers_->outcome(index).bounded; });
    return found;
  }

  Work work() const {
    return {chosen_.size(), [this](std::size_t k) { return program_.procedures[chosen_[k]].tree.size(); },
            request_.jobs};
  }

  // The chosen procedures are one or all, so a range of them has no gaps.
  void sweep() {
    if (chosen_.empty()) return;
    for_each_range(work(), [&](std::size_t first, std::size_t end) {
      answers_->sweep(chosen_[first], chosen_[end - 1] + 1);
    });
  }

  // Solving and writing take turns. Returns a thread's mean time spent in solving.
  template <class Write>
  Seconds write_procedures(report::Output& out, Write write) {
    std::atomic<Clock::rep> ticks = 0;
    const std::size_t threads = write_in_order(work(), out, [&](std::size_t k, report::Output& part) {
      const Clock::time_point started = Clock::now();
      const std::unique_ptr<report::Facts> facts = answers_->facts(chosen_[k]);
      ticks += (Clock::now() - started).count();
      const Procedure& procedure = program_.procedures[chosen_[k]];
      write(part, procedure, report::listed_statements(procedure, lines_), *facts, k == 0);
    });
    return Seconds(Clock::duration(ticks.load())) / static_cast<double>(threads);
  }

  Seconds write_json(report::Output& out) {
    write_json_head(out, program_, analysis_->name, analysis_->solver_for(request_));
    const Seconds solving = write_procedures(out, report::write_json_procedure);
    std::vector<std::string_view> bounded_names;
    for (const std::size_t index : bounded()) bounded_names.emplace_back(program_.procedures[index].name);
    write_json_tail(out, answers_->channels(), bounded_names);
    return solving;
  }

  Seconds write_text(report::Output& out) {
    const report::SourceLines lines(program_.text);
    report::Listing listing{.program = program_, .lines = lines, .whole = lines_.empty()};
    if (const std::size_t columns = terminal_columns()) listing.width = columns;
    listing.write_head(out, analysis_->name, analysis_->summary);
    const Seconds solving =
        write_procedures(out, [&](report::Output& part, const Procedure& procedure,
                                  std::span<const Statement> statements, report::Facts& facts,
                                  bool) { listing.write_procedure(part, procedure, statements, facts); });
    if (chosen_.empty() && !lines_.empty()) out << "\nNo statement starts there.\n";
    listing.write_tail(out, answers_->channels());
    return solving;
  }

  Input input_;
  Request request_;
  std::vector<std::string> at_;
  std::string procedure_;
  std::string format_ = "text";
  bool stats_ = false;
  bool trace_ = false;

  std::vector<std::uint64_t> lines_;
  Program program_;
  std::vector<std::size_t> chosen_;
  const AnalysisInfo* analysis_ = nullptr;
  std::unique_ptr<Answers> answers_;
};

const RegisterCommand<Analyze> analyze_command{
    "analyze",
    "Print the facts before and after each statement",
    {"nestflow analyze sort.nest --analysis live",
     "nestflow analyze sort.nest --analysis reaching --at 4,9 --format json",
     "nestflow analyze sort.nest --analysis constants --loop-product orbit:outer",
     "nestflow analyze util.c --analysis live --procedure parse -- -Iinclude"}};

}  // namespace
}  // namespace nestflow::cli
