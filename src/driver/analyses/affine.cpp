#include "nestflow/analyses/affine.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "driver/builtin.hpp"
#include "driver/equation_facts.hpp"
#include "driver/explain/explainers.hpp"
#include "nestflow/concurrent/value_flow.hpp"
#include "nestflow/driver/entries.hpp"

namespace nestflow::driver {
namespace {

struct MakeAffine {
  // In a file with channels, the ranges that it takes follow messages.
  std::shared_ptr<const concurrent::Mail<Range>> mail{};

  Affine operator()(const Procedure& procedure, const Request& request) const {
    if (!mail) return {procedure.tree, procedure.effects, request.summaries.get()};
    const auto index = static_cast<std::size_t>(&procedure - mail->routes().program().procedures.data());
    Solution<Ranges::Value> ranges;
    solve_with({}, procedure.tree, concurrent::Connected<concurrent::RangeFlow>(*mail, index), {}, &ranges);
    return {procedure.tree, procedure.effects, request.summaries.get(), std::move(ranges)};
  }
};

std::unique_ptr<Facts> present_equations(const Program& /*program*/, const Procedure& procedure,
                                         Affine analysis, Solution<Affine::Value> solution) {
  return std::make_unique<EquationFacts>(procedure.effects, std::move(analysis), std::move(solution));
}

AnalysisInfo affine_entry(MakeAffine make) {
  return procedure_analysis<Affine>("affine", "linear equations between variables", std::move(make),
                                    present_equations);
}

}  // namespace

void add_affine(Catalog& catalog) {
  AnalysisInfo& info = catalog.emplace_back(affine_entry({}));
  info.uses_summaries = true;
  info.explain = explain_equation;
  info.reads_c = true;
  info.start = [](const Program& program, const Request& request) {
    MakeAffine make;
    if (!program.channels.empty()) {
      make.mail = std::make_shared<const concurrent::Mail<Range>>(
          concurrent::solve_directly<concurrent::RangeFlow>(
              concurrent::resolve_routes(program, request.summaries))
              .mail);
    }
    return affine_entry(std::move(make)).start(program, request);
  };
}

}  // namespace nestflow::driver
