#include "optimize/rewrites/evaluation.hpp"

#include <algorithm>

#include "nestflow/analyses/live.hpp"
#include "nestflow/ir/builder.hpp"
#include "nestflow/nest/interpreter.hpp"
#include "nestflow/solver/rosen.hpp"
#include "nestflow/tree/builder.hpp"

namespace nestflow::optimize {
namespace {

// These bound the time that one call takes from the optimizer.
constexpr std::uint64_t most_steps_run = 2000;
constexpr std::size_t most_statements_run = 200;

// A run would take such a variable for 0, which no rewrite may assume.
bool reads_inputs(const Procedure& procedure) {
  bool found = false;
  solve(procedure.tree, Live(procedure.effects)).in(0)->for_each([&](Variable v) {
    found |= v >= procedure.parameters;
  });
  return found;
}

// Copies a procedure and those that it calls. False if they are too large, or cannot be run.
bool copy_callees(const Context& context, std::uint32_t first, std::vector<Procedure>& copies) {
  std::vector<std::uint32_t> found{first};
  for (std::size_t k = 0, statements = 0; k < found.size(); ++k) {
    const Procedure& procedure = context.program.procedures[found[k]];
    statements += procedure.tree.size();
    // One that is being edited has no statements.
    if (statements > most_statements_run || procedure.statements.empty() || reads_inputs(procedure))
      return false;
    copies.push_back(procedure);
    for (const std::uint32_t callee : context.summaries.graph().callees(found[k])) {
      if (std::ranges::count(found, callee) == 0) found.push_back(callee);
    }
  }
  return true;
}

// `write f(arguments)`, as a `main`.
Procedure writer_of(const Term& call, std::span<const std::int64_t> arguments) {
  Procedure main;
  ExpressionBuilder build(main.effects);
  std::vector<Operand> operands(arguments.size());
  std::ranges::transform(arguments, operands.begin(),
                         [&](std::int64_t number) { return build.integer(number); });
  TreeBuilder builder;
  builder.simple(main.effects.add(build.evaluate(build.make(call, operands))));
  main.tree = builder.finish();
  main.statements = {{}, {.kind = "write"}};
  main.process = true;
  return main;
}

}  // namespace

std::optional<std::int64_t> evaluate_call(const Context& context, const Term& call,
                                          std::span<const std::int64_t> arguments) {
  Program program;
  if (!copy_callees(context, context.summaries.graph().callee(call), program.procedures)) return std::nullopt;
  program.procedures.push_back(writer_of(call, arguments));
  program.channels = context.program.channels;
  program.names = context.program.names;
  std::optional<std::int64_t> result;
  nest::run(program, {.write = [&](std::int64_t number) { result = number; }, .max_steps = most_steps_run});
  return result;
}

}  // namespace nestflow::optimize
