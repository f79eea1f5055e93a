#include "nestflow/driver/catalog.hpp"

#include <algorithm>

#include "driver/builtin.hpp"
#include "driver/calls.hpp"
#include "driver/suggest.hpp"
#include "nestflow/driver/load.hpp"
#include "nestflow/graph/solver_choice.hpp"
#include "nestflow/support/parallel.hpp"

namespace nestflow::driver {
namespace {

const Catalog& catalog() {
  static const Catalog entries = [] {
    Catalog all;
#define NESTFLOW_ANALYSIS(name) add_##name(all);
#include "driver/analyses.def"
#undef NESTFLOW_ANALYSIS
    return all;
  }();
  return entries;
}

std::string serving_solver(const AnalysisInfo& analysis, const std::string& solver) {
  const std::vector<std::string> solvers = solvers_of(analysis);
  if (std::ranges::count(solvers, solver) > 0) return solver;
  if (analysis.stands_in && std::ranges::count(solver_table, solver) > 0) return solvers.front();
  throw Error("the solver '" + solver + "' does not work on '" + analysis.name + "' of this program" +
              choices_hint(solvers));
}

}  // namespace

std::vector<std::string> solvers_of(const AnalysisInfo& analysis) {
  if (!analysis.solvers.empty()) return analysis.solvers;
  return {solver_table.begin(), solver_table.end()};
}

std::vector<std::string> analysis_names() {
  std::vector<std::string> names;
  for (const AnalysisInfo& info : catalog()) names.emplace_back(info.name);
  std::ranges::sort(names);
  names.erase(std::ranges::unique(names).begin(), names.end());
  return names;
}

std::vector<std::string> solver_names() {
  std::vector<std::string> names = solvers_of({});
  for (const AnalysisInfo& info : catalog()) {
    for (const std::string& name : info.solvers) {
      if (std::ranges::find(names, name) == names.end()) names.push_back(name);
    }
  }
  return names;
}

const AnalysisInfo* find_analysis(const Program& program, const Request& request) {
  const bool is_c = language_of(program.file) == "C";
  const AnalysisInfo* plain = nullptr;
  for (const AnalysisInfo& info : catalog()) {
    if (info.name != request.analysis || (is_c && !info.reads_c)) continue;
    if (info.applies == nullptr) {
      plain = &info;
    } else if (info.applies(program, request)) {
      return &info;
    }
  }
  return plain;
}

const AnalysisInfo& choose_analysis(const Program& program, const Request& request) {
  request.check(program);
  if (const AnalysisInfo* info = find_analysis(program, request)) return *info;
  std::vector<std::string> usable;
  Request other = request;
  for (const std::string& name : analysis_names()) {
    other.analysis = name;
    if (find_analysis(program, other) != nullptr) usable.push_back(name);
  }
  throw Error("the analysis '" + request.analysis + "' does not work on " +
              (language_of(program.file) == "C" ? "C files" : "this program") + choices_hint(usable));
}

Results analyze(const Program& program, AnalysisInfo analysis, Request request) {
  request.check(program);
  request.analysis = analysis.name;
  request.solver = serving_solver(analysis, request.solver);
  if (analysis.uses_summaries) provide_summaries(program, request);
  std::unique_ptr<Answers> answers = analysis.start(program, request);
  return {program, std::move(analysis), std::move(request), std::move(answers)};
}

Results analyze(const Program& program, const Request& request) {
  return analyze(program, choose_analysis(program, request), request);
}

void Results::sweep(const Selection& selection) const {
  const std::pair range = selection.procedures(program);
  const auto weight = [&](std::size_t k) { return program.procedures[range.first + k].tree.size(); };
  parallel_for({range.second - range.first, weight, request.jobs}, [&](std::size_t first, std::size_t end) {
    answers->sweep(range.first + first, range.first + end);
  });
}

}  // namespace nestflow::driver
