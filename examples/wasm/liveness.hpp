// Which locals are live, and so which writes nothing reads.
#pragma once

#include <nestflow/solver/in_place.hpp>

#include "function_tree.hpp"

namespace wasm {

struct Live {
  static constexpr auto direction = nestflow::Direction::backward;
  static constexpr auto confluence = nestflow::Confluence::some_path;
  std::size_t locals;

  std::size_t size() const { return locals; }
  static void boundary(auto& /*live*/) {}
  static void transfer(nestflow::Action action, auto& live) {
    if (action == 0) return;
    writes(action) ? live.erase(local_of(action)) : live.insert(local_of(action));
  }
};

// Calls `found(const wabt::Expr&, local)` for each `local.set` and `local.tee` whose local is dead after it.
void find_dead_writes(const wabt::Func& function, auto&& found) {
  const auto visit = [&](auto point, const nestflow::FactSet* live) {
    const nestflow::Action action = FunctionTree::action(point.statement);
    if (point.side != nestflow::Side::out || !writes(action) || live == nullptr) return;
    if (!live->contains(local_of(action))) found(*point.statement.expr(), local_of(action));
  };
  nestflow::sweep(FunctionTree(function), Live{function.GetNumParamsAndLocals()}, visit);
}

}  // namespace wasm
