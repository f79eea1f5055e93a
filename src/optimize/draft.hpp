// What ties a procedure that is being rewritten to its text.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "nestflow/ir/program.hpp"
#include "nestflow/optimize/optimize.hpp"
#include "optimize/text/source.hpp"

namespace nestflow::optimize {

// Where a statement belongs in the text. Every statement has actions of its own, so this is kept by action.
struct Origin {
  enum class Placement : std::uint8_t { written, instead, beside };

  // The written statement that it is, or that it stands instead of or beside.
  Statement source = 0;
  // The action that this one came from by rewrites of its expressions; itself if there were none.
  Action first = 0;
  // For a jump, the written jump whose label it names.
  Statement named_by = none;
  // The written choice or loop whose place it took.
  Statement lifted_from = none;
  Placement placement = Placement::written;

  bool is_written() const { return placement == Placement::written; }
};

struct Draft {
  Draft(Procedure& rewritten, LoopProducts chosen);

  // As in reports, for a statement of this kind that begins with this action.
  std::string_view kind(Kind structure, Action action) const;
  // Until `name_temporaries`, a temporary is `$` and its number.
  const std::string& name(Variable variable) const;
  // Gives them the names t1, t2 and so on in the order of the text, but for those taken; also in the remarks.
  void name_temporaries(const Source& source);

  // Its effects only ever grow, so they have the written actions too. While it is edited it has no
  // statements.
  Procedure& procedure;
  // Its tree, statements and labels as they were read.
  Procedure written;
  // By written statement.
  LoopProducts products;
  Variable first_temporary;
  std::vector<Origin> origins;
  std::vector<std::string> temporaries;
  std::vector<Remark> remarks;
  bool changed = false;
};

}  // namespace nestflow::optimize
