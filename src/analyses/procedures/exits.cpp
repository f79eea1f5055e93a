#include "nestflow/analyses/interprocedural.hpp"

namespace nestflow {

std::vector<ProcedureExit> procedure_exits(const Tree& tree) {
  std::vector<ProcedureExit> exits;
  Point end{0, Side::in};
  for (Statement s = 1; s < tree.size(); ++s) {
    if (tree.kind(s) == Kind::jump && tree.target(s) == procedure_exit) {
      exits.push_back({{s, Side::in}, tree.action(s)});
    }
    if (tree.parent(s) == 0) end = {s, Side::out};
  }
  exits.push_back({end});
  return exits;
}

}  // namespace nestflow
