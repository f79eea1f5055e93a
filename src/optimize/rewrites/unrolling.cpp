// Writes out a `for` of a few rounds that only assigns. Its tests and steps go, and its counter becomes
// constant.
#include "optimize/rewrites/induction.hpp"
#include "optimize/rewrites/wording.hpp"

namespace nestflow::optimize {
namespace {

// These bound the text that one loop, or one nest of them, can grow to.
constexpr std::uint64_t most_unrolled_rounds = 4;
constexpr std::size_t most_unrolled_assignments = 16;

// Empty if the body has anything else, or assigns the counter.
std::vector<Effect> assignments_in(const Editor& editor, Statement loop) {
  std::vector<Effect> found;
  for (Statement s = loop + 1; s < editor.outline().tree().end(loop); ++s) {
    if (!editor.exists(s)) return {};
    if (editor.kind(s) == "block" || editor.kind(s) == "skip") continue;
    if (editor.kind(s) != "assign" || editor.effect({s}).target == editor.effect({loop}).target) return {};
    found.push_back(editor.effect({s}));
  }
  return found;
}

void unroll(Editor& editor, Statement s) {
  const std::optional<CountedLoop> loop = counted_loop(editor, s, editor.effect({s, Site::Part::step}));
  if (!loop || editor.outline().is_entered(s)) return;
  const Term first = editor.term(editor.effect({s}).value), limit = editor.term(loop->limit);
  if (first.op != Op::integer || limit.op != Op::integer || !loop->ends({limit.value, limit.value})) return;
  const std::uint64_t rounds = loop->rounds(first.value, limit.value);
  const std::vector<Effect> body =
      rounds > most_unrolled_rounds ? std::vector<Effect>() : assignments_in(editor, s);
  if (body.empty() || rounds * body.size() > most_unrolled_assignments) return;
  editor.remark(s, [&] {
    return std::pair("the 'for' is unrolled",
                     "it has " + std::to_string(rounds) + (rounds == 1 ? " round" : " rounds"));
  });
  const Variable counter = loop->step.variable;
  for (std::uint64_t round = 0; round < rounds; ++round) {
    editor.insert_before(s, counter, editor.build.integer(loop->after(first.value, round)));
    for (const Effect& assignment : body)
      editor.insert_before(s, assignment.target, editor.copy(assignment.value));
  }
  editor.replace(s, counter, editor.build.integer(loop->after(first.value, rounds)));
}

}  // namespace

void unroll_loops(Editor& editor) {
  for (Statement s = 1; s < editor.outline().size(); ++s) {
    if (editor.outline().tree().kind(s) == Kind::for_loop) unroll(editor, s);
  }
}

}  // namespace nestflow::optimize
