#include <algorithm>

#include "cli/c_files.hpp"
#include "cli/input.hpp"
#include "cli/parallel.hpp"
#include "cli/streams.hpp"
#include "nestflow/driver/catalog.hpp"
#include "nestflow/driver/compare.hpp"
#include "nestflow/report/page.hpp"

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
        .choices(analysis_names())
        .comma_separated();
    request_.declare_settings(arguments);
    declare_jobs(arguments, request_.jobs);
  }

  Exit run() override {
    input_.refuse_as_output(output_);
    program_ = input_.load();
    write_file(output_, [&](report::Output& out) {
      const report::SourceLines lines(program_.text);
      const std::vector<report::PageAnalysis> analyses = page_analyses();
      const std::vector<report::PageWarning> warnings = page_warnings();
      const report::Page page{program_, lines, analyses, warnings};
      page.write_head(out);
      write_in_order({program_.procedures.size(),
                      [&](std::size_t k) { return program_.procedures[k].tree.size(); }, request_.jobs},
                     out, [&](std::size_t k, report::Output& part) { page.write_procedure(part, k); });
      report::Page::write_tail(out);
    });
    return Exit::done;
  }

 private:
  std::vector<report::PageAnalysis> page_analyses() {
    request_.check(program_);
    std::vector<report::PageAnalysis> analyses;
    for (const std::string& name : names_.empty() ? analysis_names() : names_) {
      request_.analysis = name;
      const AnalysisInfo* info =
          names_.empty() ? find_analysis(program_, request_) : &choose_analysis(program_, request_);
      if (info == nullptr || (info->on_request && names_.empty())) continue;
      const std::shared_ptr<Answers> answers = info->start(program_, request_);
      analyses.push_back({info->name, info->summary, info->direction, info->confluence,
                          [answers](std::size_t procedure) { return answers->facts(procedure); },
                          comparison(*info)});
    }
    return analyses;
  }

  // The classical solvers would keep the page waiting on a large program.
  std::optional<report::Comparison> comparison(const AnalysisInfo& analysis) const {
    std::size_t total = 0;
    std::size_t largest = 0;
    for (const Procedure& procedure : program_.procedures) {
      total += procedure.tree.size();
      largest = std::max({largest, std::size_t{procedure.tree.size()}, procedure.effects.terms().size() / 8});
    }
    if (total > 100'000 || largest > 5'000) return std::nullopt;
    Request alone = request_;
    alone.jobs = 1;
    return compare_solvers(program_, analysis, alone, Scrutiny::brief);
  }

  std::vector<report::PageWarning> page_warnings() const {
    std::vector<report::PageWarning> warnings;
    for (const check::Warning& warning : warnings_of(input_, program_)) {
      warnings.push_back({warning.where.position, name_of(warning.rule), warning.message});
    }
    return warnings;
  }

  Input input_;
  Request request_;
  std::string output_;
  std::vector<std::string> names_;
  Program program_;
};

const RegisterCommand<Report> report_command{
    "report",
    "Write one HTML page on which to explore the facts",
    {"nestflow report sort.nest -o sort.html",
     "nestflow report util.c -o util.html --analysis live -- -Iinclude"}};

}  // namespace
}  // namespace nestflow::cli
