// `unreachable` stands at the first statement of a run that no path reaches. A run ends at the next statement
// that is reached, and at the end of a loop that is.
#include <algorithm>
#include <set>
#include <utility>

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

// The statements that are unreachable in every configuration.
class Reconfigured {
 public:
  explicit Reconfigured(Source& source) : source_(source) {}

  bool reaches(Position start) {
    if (!std::exchange(asked_, true)) {
      const Procedure* other = source_.reconfigured();
      if (other == nullptr) return false;
      const Paths paths = find_unassigned(*other, none);
      for (Statement s = 0; s < other->tree.size(); ++s) {
        if (paths.reached[s]) reached_.insert(other->statements[s].start);
      }
    }
    return reached_.contains(start);
  }

 private:
  Source& source_;
  bool asked_ = false;
  std::set<Position> reached_;
};

void report_runs(Review& review) {
  const Tree& tree = review.procedure.tree;
  const std::vector<bool>& reached = review.paths.reached;
  std::vector<bool> holds_reached = reached;
  for (Statement s = tree.size(); s-- > 1;) {
    if (holds_reached[s]) holds_reached[tree.parent(s)] = true;
  }
  Reconfigured reconfigured(review.source);
  std::vector<Statement> loop_ends;
  Statement run = none;
  bool reported = false;
  for (Statement s = 0; s < tree.size(); ++s) {
    for (; !loop_ends.empty() && loop_ends.back() <= s; loop_ends.pop_back()) run = none;
    const StatementSource& statement = review.procedure.statements[s];
    if (statement.kind.empty()) continue;
    const bool repeats = statement.kind == "while" || statement.kind == "for";
    if (repeats && holds_reached[s]) loop_ends.push_back(tree.end(s));
    // A goto into a block or a loop skips none of its code, as one into an arm skips the test.
    const bool tests = statement.kind == "if" || statement.kind == "case" || statement.kind == "switch";
    if (reached[s]) run = none;
    if (reached[s] || (holds_reached[s] && !tests) || !review.source.is_code(s)) continue;
    if (run == none) {
      run = s;
      reported = false;
    }
    if (reported) continue;
    if (!review.all && (review.source.excuses_unreachable(s) || reconfigured.reaches(statement.start)))
      continue;
    reported = true;
    review.findings.push_back(
        {statement.start, "", "this statement is never reached", {obstacle(review, run)}});
  }
}

void report_unreachable(Review& review) {
  if (std::ranges::find(review.paths.reached, false) == review.paths.reached.end()) return;
  const Procedure* full = review.source.in_full();
  if (full == nullptr) return report_runs(review);
  Review closer{*full, review.source, review.all, find_unassigned(*full, none), std::move(review.findings)};
  report_runs(closer);
  review.findings = std::move(closer.findings);
}

}  // namespace

Rule unreachable_rule() {
  return {"unreachable", "The first statement of a run that no path reaches",
          "No path from the start of the procedure leads here. The note shows what stops control. Mend the "
          "jump or the condition there, or remove the code.",
          report_unreachable};
}

}  // namespace nestflow::check
