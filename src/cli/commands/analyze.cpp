#include <fmt/core.h>
#include <algorithm>
#include <chrono>
#include "cli/input.hpp"
#include "cli/parse.hpp"
#include "cli/streams.hpp"
#include "nestflow/report/diagnostic.hpp"
#include "nestflow/report/results.hpp"
#include "support/threads.hpp"

namespace nestflow::cli {
namespace {

class Analyze final : public Command {
 public:
  void declare(Arguments& arguments) override {
    input_.declare(arguments);
    declare_problem(arguments, request_);
    declare_solver(arguments, request_);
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
    using Clock = std::chrono::steady_clock;
    driver::Selection selection;
    for (const std::string& line : at_) selection.lines.push_back(parse_number("--at", line));
    std::ranges::sort(selection.lines);
    start_threads(request_.jobs);

    const Clock::time_point started = Clock::now();
    const Program program = input_.load();
    const report::Seconds parsing = Clock::now() - started;

    driver::AnalysisInfo analysis = choose_analysis(program, request_);
    selection.choose_procedure(program, procedure_);
    report::Output& out = standard_output();
    if (trace_) {
      write_trace(format_ == "json" ? standard_error() : out, analyze(program, analysis, request_),
                  format_ == "text" ? selection : driver::Selection{selection.procedure});
    }
    const Clock::time_point parsed = Clock::now();
    const driver::Results results = analyze(program, std::move(analysis), request_);
    if (format_ == "none") results.sweep(selection);
    report::Seconds solving = Clock::now() - parsed;
    if (format_ == "json") solving += write_json(out, results, selection);
    if (format_ == "text")
      solving += write_listing(out, results, selection, terminal_columns() == 0 ? 120 : terminal_columns());
    out.flush();

    for (std::size_t k = 0; k < program.procedures.size(); ++k) {
      if (!results.answers->outcome(k).bounded) continue;
      write_diagnostic(standard_error(), program.file, nullptr, program.procedures[k].position,
                       Severity::warning,
                       "the answer for '" + program.procedures[k].name +
                           "' is bounded: longer paths were left out, so it may claim too much");
    }
    if (stats_) {
      standard_error() << fmt::format("{{\"parse_seconds\": {:.9f}, \"solve_seconds\": {:.9f}}}\n",
                                      parsing.count(), solving.count());
    }
    return Exit::done;
  }

 private:
  Input input_;
  driver::Request request_;
  std::vector<std::string> at_;
  std::string procedure_, format_ = "text";
  bool stats_ = false, trace_ = false;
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
