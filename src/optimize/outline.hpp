// A snapshot of the editable tree. Its statements are numbered in the order of the text, so "inside" and
// "between" are ranges of numbers. A rewrite asks it questions, and it stays as it is under that rewrite's
// edits.
#pragma once

#include <boost/container/static_vector.hpp>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "nestflow/ir/effects.hpp"
#include "nestflow/support/adjacency.hpp"
#include "nestflow/tree/editable.hpp"

namespace nestflow::optimize {

// One action of a statement. Only `until` and `for` have a separate test.
struct Site {
  enum class Part : std::uint8_t { start, test, step };
  Statement statement = 0;
  Part part = Part::start;
};

class Outline {
 public:
  // Recurses as statements nest.
  Outline(const EditableTree& editable, const Effects& effects);

  const Tree& tree() const { return snapshot_.tree; }
  Statement size() const { return tree().size(); }
  Handle handle(Statement s) const { return snapshot_.handles[s]; }
  bool is_loop(Statement s) const { return tree().test(s) != none && tree().kind(s) != Kind::choice; }
  // The analyses that iterate take time quadratic in the depth of loops, so past a limit they are not asked.
  bool loops_too_deep() const { return loop_depth_ > deepest_loops; }
  static constexpr std::uint32_t deepest_loops = 200;

  // Those that have terms.
  boost::container::static_vector<Site, 3> sites(Statement s) const;
  Action action(Site site) const;
  // Where the terms of a site are about to be evaluated.
  Point before(Site site) const;
  std::optional<Site> site_at(Point point) const;

  // The nearest choice or loop round a statement, and the nearest loop; or none.
  Statement owner(Statement s) const { return situations_[s].owner; }
  Statement loop(Statement s) const { return situations_[s].loop; }
  // Whether a goto aims at it, and whether one from outside aims into it.
  bool is_goto_target(Statement s) const { return situations_[s].goto_target; }
  bool is_entered(Statement s) const { return situations_[s].entered; }
  // Whether a goto or a leave in it aims outside it.
  bool jumps_out(Statement s) const { return situations_[s].jumps_out; }
  // Whether its owner is a loop, each of whose whole rounds comes to it.
  bool runs_every_round(Statement s) const { return situations_[s].every_round; }

  // Sites with one region are control equivalent: they run equally often, in the order of the text, and
  // control stays among the statements between them on its way. The test of a `while` has none.
  std::uint32_t region(Site site) const;
  // The region that begins as a choice takes this arm.
  static std::uint32_t region_of_arm(Statement arm) { return 3 * arm; }

  // The statements in [from, to) that assign a variable, and those that read it.
  std::span<const Statement> assignments(Variable v, Statement from, Statement to) const;
  std::span<const Statement> readers(Variable v, Statement from, Statement to) const;
  // Whether a statement in [from, to) assigns a variable of the expression.
  bool changes(Expression expression, Statement from, Statement to) const;

 private:
  struct Situation {
    Statement owner = none, loop = none;
    std::uint32_t region = 0;
    std::uint32_t region_after = 0;
    bool goto_target = false, left = false, entered = false, jumps_out = false, every_round = false;
  };
  class Surveyor;

  EditableTree::Snapshot snapshot_;
  const Effects& effects_;
  std::vector<Situation> situations_;
  Adjacency assignments_, readers_;  // by variable
  std::uint32_t loop_depth_ = 0;
};

}  // namespace nestflow::optimize
