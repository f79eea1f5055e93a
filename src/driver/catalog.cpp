#include "nestflow/driver/catalog.hpp"

#include <algorithm>

#include "cli/input.hpp"
#include "nestflow/driver/selection.hpp"

namespace nestflow::cli {
namespace {

std::vector<AnalysisInfo>& catalog() {
  static std::vector<AnalysisInfo> entries;
  return entries;
}

}  // namespace

RegisterAnalysis::RegisterAnalysis(AnalysisInfo info) { catalog().push_back(std::move(info)); }

std::string_view AnalysisInfo::solver_for(const Request& request) const {
  const bool replaced = stands_in && std::ranges::count(solvers, request.solver) == 0 &&
                        std::ranges::count(solvers_of({}), request.solver) > 0;
  return replaced ? solvers.front() : request.solver;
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
  const bool is_c = language_of(program.file) == Language::c;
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
  if (const AnalysisInfo* info = find_analysis(program, request)) {
    const std::vector<std::string> solvers = solvers_of(*info);
    if (std::ranges::find(solvers, info->solver_for(request)) != solvers.end()) return *info;
    throw Error("the solver '" + request.solver + "' does not work on '" + request.analysis +
                "' of this program" + choices_hint(solvers));
  }
  std::vector<std::string> usable;
  Request other = request;
  for (const std::string& name : analysis_names()) {
    other.analysis = name;
    if (find_analysis(program, other) != nullptr) usable.push_back(name);
  }
  throw Error("the analysis '" + request.analysis + "' does not work on " +
              (language_of(program.file) == Language::c ? "C files" : "this program") + choices_hint(usable));
}

void throw_no_convergence(const Program& program, const Procedure& procedure, const Request& request,
                          const NoConvergence& error) {
  const Statement loop = error.loop() < procedure.tree.size() ? error.loop() : 0;
  const auto labels = procedure.labels_of(loop);
  throw Failure(program, report::position_of(procedure, loop),
                "'" + request.analysis + "' does not converge in " +
                    (labels.empty() ? "this loop" : "the loop '" + labels.front() + "'") + " of '" +
                    procedure.name + "'");
}

}  // namespace nestflow::cli
