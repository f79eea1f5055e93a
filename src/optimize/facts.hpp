// The editable tree of a procedure, and the analyses that follow it.
#pragma once

#include <memory>
#include <optional>

#include "nestflow/analyses/constants.hpp"
#include "nestflow/analyses/ranges.hpp"
#include "nestflow/tree/editable.hpp"
#include "optimize/holds.hpp"
#include "optimize/needed.hpp"

namespace nestflow::optimize {

struct Where {
  Handle statement;
  Side side = Side::in;
};

// What `constants` and `ranges` know at a point.
struct Values {
  Constants::Value constants;
  Ranges::Value ranges;
};

// Each analysis starts at its first query. A query after an edit may solve a whole loop or jump-bearing
// statement again, so rewrites ask all their questions first and edit afterwards.
class Facts {
 public:
  Facts(const Tree& start, Effects& effects, const HoldsTable& holds, const std::vector<Purpose>& purposes);
  ~Facts();

  EditableTree tree;

  // Empty where nothing arrives.
  std::optional<Values> values(Where where);
  bool live(Where where, Variable variable);
  bool needed(Where where, Variable variable);
  // Call this after changing the purpose of an action that is in the tree.
  void purposes_changed();

  // The analyses that iterate take time quadratic in this depth. Past a limit they claim nothing.
  std::uint32_t loop_depth = 0;
  // Whether the target of an assignment still holds its expression.
  bool holds(Where where, Action assignment);

 private:
  struct Followers;
  std::unique_ptr<Followers> followers_;
};

}  // namespace nestflow::optimize
