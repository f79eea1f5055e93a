// `unreachable` stands at the first statement of a run that no path reaches. A run ends at the next statement
// that is reached, and at the end of a loop that is.
#include <algorithm>
#include <optional>

#include "check/idioms.hpp"
#include "check/rules.hpp"

namespace nestflow::check {
namespace {

// Why control does not come to a statement.
Finding::Note obstacle(const Review& review, Statement s) {
  const Tree& tree = review.procedure.tree;
  const std::vector<bool>& reached = review.paths.reached;
  const auto written = [&](Statement inner) {
    while (inner != 0 && review.procedure.statements[inner].kind.empty()) inner = tree.parent(inner);
    return review.procedure.statements[inner].start;
  };
  // The limit keeps many runs in one place from taking quadratic time.
  for (int steps = 0; steps < 64 && s != 0; ++steps) {
    const Statement parent = tree.parent(s);
    const Statement previous = tree.layout().nodes[s].previous;
    const bool in_line = tree.kind(parent) == Kind::sequence && previous != none;
    s = in_line ? previous : parent;
    if (in_line && (reached[s] || tree.jump_bearing(s))) {
      return {written(s), "control never gets past this statement"};
    }
    if (reached[s]) return {written(s), "this statement never goes that way"};
  }
  return {};
}

// The control operator of a written statement, which may stand last in a sequence of what the front end made
// up.
Kind operator_of(const Procedure& procedure, Statement s) {
  const Tree& tree = procedure.tree;
  Statement last = s;
  for (Statement part = s + 1; tree.kind(s) == Kind::sequence && part < tree.end(s); part = tree.end(part))
    last = part;
  return tree.kind(procedure.statements[last].kind.empty() ? last : s);
}

void report_unreachable(Review& review) {
  const Procedure& procedure = review.procedure;
  if (std::ranges::find(review.paths.reached, false) == review.paths.reached.end()) return;
  const Tree& tree = review.procedure.tree;
  const std::vector<bool>& reached = review.paths.reached;
  std::vector<bool> holds_reached = reached;
  for (Statement s = tree.size(); s-- > 1;) {
    if (holds_reached[s]) holds_reached[tree.parent(s)] = true;
  }
  std::optional<Paths> unfolded;
  const auto other_configuration_reaches = [&](Statement s) {
    if (!procedure.unfolded) return false;
    if (!unfolded) unfolded = find_unassigned(procedure, *procedure.unfolded, callees_of(*review.program));
    return static_cast<bool>(unfolded->reached[s]);
  };
  std::vector<Statement> loop_ends;
  Statement run = none;
  bool reported = false;
  for (Statement s = 0; s < tree.size(); ++s) {
    for (; !loop_ends.empty() && loop_ends.back() <= s; loop_ends.pop_back()) run = none;
    const StatementSource& statement = review.procedure.statements[s];
    if (statement.kind.empty()) continue;
    const Kind kind = operator_of(procedure, s);
    const bool repeats = kind == Kind::while_loop || kind == Kind::for_loop || kind == Kind::endless_loop;
    if (repeats && holds_reached[s]) loop_ends.push_back(tree.end(s));
    // A goto into a block or a loop skips none of its code, as one into an arm skips the test.
    const bool tests = kind == Kind::choice || kind == Kind::custom;
    if (reached[s]) run = none;
    if (reached[s] || (holds_reached[s] && !tests) ||
        std::ranges::binary_search(procedure.idioms.punctuation, s))
      continue;
    if (run == none) {
      run = s;
      reported = false;
    }
    if (reported) continue;
    if (!review.all && (is_defensive(procedure, s) || other_configuration_reaches(s))) continue;
    reported = true;
    review.findings.push_back(
        {statement.start, "", "this statement is never reached", {obstacle(review, run)}});
  }
}

}  // namespace

Rule unreachable_rule() {
  return {"unreachable", "The first statement of a run that no path reaches",
          "No path from the start of the procedure leads here. The note shows what stops control. Mend the "
          "jump or the condition there, or remove the code.",
          report_unreachable};
}

}  // namespace nestflow::check
