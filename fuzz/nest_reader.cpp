// libFuzzer target: any bytes give a program that keeps the reader's promises, or a clean `ReadError`.
#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "nestflow/nest/reader.hpp"

namespace nestflow {
namespace {

void promise(bool kept, const char* what) {
  if (kept) return;
  std::fprintf(stderr, "broken promise: %s\n", what);
  std::abort();
}

void check_procedure(const Procedure& procedure) {
  const Tree& tree = procedure.tree;
  promise(procedure.statements.size() == tree.size(), "a source for each statement");
  for (Statement s = 1; s < tree.size(); ++s) {
    const StatementSource& source = procedure.statements[s];
    promise(procedure.statements[s - 1].start < source.start && source.start < source.end, "source order");
    promise(tree.parent(s) == 0 || source.end <= procedure.statements[tree.parent(s)].end, "nested extents");
    promise(procedure.effects[tree.action(s)].start == source.start, "an action starts each statement");
  }
  for (Action action = 0; action < procedure.effects.actions(); ++action) {
    std::uint32_t before = 0;
    for (const Term& term : procedure.effects.terms(procedure.effects[action])) {
      promise(term.size <= ++before, "an expression lies within its action");
      promise(term.op != Op::variable || term.value < procedure.effects.variables(), "variables exist");
    }
  }
}

void check_refusal(const nest::ReadError& error) {
  const auto faults = error.diagnostics();
  const auto lines = static_cast<std::uint32_t>(std::ranges::count(error.text(), '\n')) + 1;
  promise(!faults.empty() && faults.size() <= 20, "1 to 20 faults");
  for (const nest::Diagnostic& fault : faults) {
    promise(fault.position.line <= lines, "a fault lies in the text");
    promise(std::ranges::none_of(fault.message + fault.hint, [](unsigned char c) { return c < ' '; }),
            "no control codes");
  }
}

}  // namespace
}  // namespace nestflow

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    const nestflow::Program program =
        nestflow::nest::read({reinterpret_cast<const char*>(data), size}, "fuzz.nest");
    std::ranges::for_each(program.procedures, nestflow::check_procedure);
  } catch (const nestflow::nest::ReadError& error) {
    nestflow::check_refusal(error);
  }
  return 0;
}
