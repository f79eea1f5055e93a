#include "cli/input.hpp"
#include "cli/streams.hpp"
#include "nestflow/check/check.hpp"
#include "nestflow/report/results.hpp"

namespace nestflow::cli {
namespace {

class Report final : public Command {
 public:
  void declare(Arguments& arguments) override {
    input_.declare(arguments);
    arguments.add("-o,--output", output_, "The HTML file to write, or - for standard output")
        .value("OUT")
        .required();
    arguments.add("-a,--analysis", names_, "Only these analyses")
        .value("ANALYSIS,...")
        .choices(driver::analysis_names())
        .comma_separated();
    declare_settings(arguments, request_);
    declare_jobs(arguments, request_.jobs);
  }

  Exit run() override {
    input_.refuse_as_output(output_);
    const Program program = input_.load();
    write_file(output_, [&](report::Output& out) {
      const std::vector<driver::Survey> surveys =
          survey(program, choose_analyses(program, names_, request_), request_);
      std::vector<check::Warning> warnings = check::check_program(program);
      std::erase_if(warnings,
                    [&](const check::Warning& warning) { return warning.where.file->name != program.file; });
      write_page(out, program, surveys, warnings);
    });
    return Exit::done;
  }

 private:
  Input input_;
  driver::Request request_;
  std::string output_;
  std::vector<std::string> names_;
};

const RegisterCommand<Report> report_command{
    "report",
    "Write one HTML page on which to explore the facts",
    {"nestflow report sort.nest -o sort.html",
     "nestflow report util.c -o util.html --analysis live -- -Iinclude"}};

}  // namespace
}  // namespace nestflow::cli
