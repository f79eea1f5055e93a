#include "cli/input.hpp"

#include <filesystem>

#include "cli/parse.hpp"

namespace nestflow::cli {

void Input::declare(Arguments& arguments) {
  arguments.add("FILE", file, "A Nest or C file, or - for Nest on standard input").required();
  arguments.compiler_flags = &compiler_flags;
}

void Input::refuse_as_output(const std::string& output) const {
  if (std::error_code absent; std::filesystem::equivalent(file, output, absent))
    throw Error("the command would replace its own input, '" + output + "'");
}

void declare_problem(Arguments& arguments, driver::Request& request) {
  arguments.add("-a,--analysis", request.analysis, "What to find out")
      .value("ANALYSIS")
      .choices(driver::analysis_names())
      .required();
  declare_settings(arguments, request);
}

void declare_settings(Arguments& arguments, driver::Request& request) {
  arguments
      .add("--live-at-exit", request.live_at_exit, "For live: none (the default), all, or variables as x,y")
      .value("NAMES")
      .comma_separated();
  declare_loop_products(arguments, request);
}

void declare_loop_products(Arguments& arguments, driver::Request& request) {
  arguments
      .add(
          "--loop-product", request.loop_products,
          "closure, graham-wegman, orbit or widening; PRODUCT:LABEL chooses it for one loop. May be repeated")
      .value("PRODUCT");
}

void declare_solver(Arguments& arguments, driver::Request& request) {
  arguments.add("--solver", request.solver, "How to solve").value("SOLVER").choices(driver::solver_names());
}

void declare_jobs(Arguments& arguments, std::uint64_t& jobs) {
  arguments.add("-j,--jobs", jobs, "Threads to use; by default, the cores that the process may use")
      .value("N");
}

void require_nest(const std::string& command, const std::string& file) {
  if (const std::string language(driver::language_of(file)); language != "Nest")
    throw Error(command + " takes a Nest program, and '" + file + "' is " + language);
}

void choose_place(const Program& program, const std::string& place, driver::Selection& selection) {
  const std::size_t colon = place.find(':');
  const std::uint64_t line = parse_number("--at", place.substr(0, colon));
  selection.choose_statement(program, line,
                             colon == std::string::npos
                                 ? std::nullopt
                                 : std::optional(parse_number("--at", place.substr(colon + 1))));
}

}  // namespace nestflow::cli
