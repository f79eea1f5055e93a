// Reads a Nest program up to the first zero byte, and takes the bytes after it as choices among edits.
#include <cstdlib>
#include <random>
#include <string_view>

#include "nestflow/analyses/busy.hpp"
#include "nestflow/analyses/constants.hpp"
#include "nestflow/analyses/reaching.hpp"
#include "nestflow/nest/reader.hpp"
#include "nestflow/solver/incremental.hpp"
#include "support/edit_checks.hpp"
// The fuzzers are built apart from the tests.
#include "support/random_edits.cpp"

namespace nestflow::testing {
namespace {

void must_hold(bool condition) {
  if (!condition) std::abort();
}

template <class A>
void compare_with_fresh(Incremental<A>& incremental, const EditableTree::Snapshot& now,
                        const Effects& effects, Statement s) {
  const auto fresh = solve(now.tree, A(effects));
  for (const Side side : {Side::in, Side::out, Side::test}) {
    const auto value = incremental.at(now.handles[s], side);
    const auto* expected = fresh.at({s, side});
    must_hold(expected == nullptr ? !value : value == *expected);
  }
}

void edit_and_ask(Procedure& procedure, std::string_view choices) {
  Effects& effects = procedure.effects;
  while (effects.variables() < 3) effects.add_variable("v");
  effects.seal();
  // A plain program, with no choices of its own, gets a few edits too.
  std::minstd_rand spare(procedure.tree.size());
  const auto below = [&](std::uint32_t n) {
    if (choices.empty()) return static_cast<std::uint32_t>(spare() % n);
    const auto byte = static_cast<unsigned char>(choices.front());
    choices.remove_prefix(1);
    return byte % n;
  };
  EditableTree tree(procedure.tree);
  RandomEditor editor(tree, effects, below, 40, true, true);
  Incremental reaching(tree, Reaching(effects));
  Incremental busy(tree, Busy(effects));
  Incremental constants(tree, Constants(effects));
  for (int step = 0; step < 8 || (step < 200 && !choices.empty()); ++step) {
    const std::vector<std::uint32_t> before = fingerprint(tree);
    must_hold(editor.edit() || fingerprint(tree) == before);
    must_hold(first_disagreement(tree) == none);
    const EditableTree::Snapshot now = tree.snapshot();
    const std::uint32_t asked = below(8);
    if ((asked & 1) != 0) compare_with_fresh(reaching, now, effects, below(tree.size()));
    if ((asked & 2) != 0) compare_with_fresh(busy, now, effects, below(tree.size()));
    if ((asked & 4) != 0) compare_with_fresh(constants, now, effects, below(tree.size()));
  }
}

}  // namespace
}  // namespace nestflow::testing

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  const std::string_view input(data, size);
  const std::string_view text = input.substr(0, input.find('\0'));
  try {
    nestflow::Program program = nestflow::nest::read(text, "fuzz");
    if (!program.procedures.empty()) {
      nestflow::testing::edit_and_ask(program.procedures.back(), input.substr(text.size()));
    }
  } catch (const nestflow::nest::ReadError&) {
    return -1;
  }
  return 0;
}
