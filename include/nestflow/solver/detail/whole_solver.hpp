// Solves a statement of an editable tree just as a fresh solve would, and keeps all its points.
#pragma once

#include <array>
#include <cstddef>
#include <utility>
#include <vector>

#include "nestflow/solver/rosen.hpp"
#include "nestflow/tree/detail/statement_copy.hpp"

namespace nestflow::detail {

// For answers that depend on how a loop product is applied, as those of widening do.
template <class Domain>
class WholeSolver {
 public:
  using Value = typename Domain::Value;
  using X = MaybeReachable<Value>;

  WholeSolver(const Cells& cells, const Domain& domain, LoopProduct product)
      : cells_(cells), domain_(domain), products_{product} {}

  static bool takes(const Cell& cell) {
    return is_loop(cell.kind) || cell.kind == Kind::try_finally ||
           cell.has(Cell::holds_jump | Cell::groups_hold | Cell::needs_graph);
  }

  // Takes `x` through a closed statement. Its exits are read from `slots`, or left there.
  void solve(CellId top, X& x, Slots<Value>& slots) {
    const StatementCopy copy = copy_statement(cells_, top);
    points_.resize(cells_.capacity());
    auto keep = [&](Point point, const Value* value) {
      points_[copy.cells[point.statement]][static_cast<std::size_t>(point.side)] = value ? X(*value) : X();
    };
    const Renumbering domain{domain_, copy};
    TopDownFor<Renumbering, decltype(keep)> sweep(copy.tree.layout(), domain, keep, products_);
    if constexpr (!Domain::forward) {
      sweep.slots[nowhere] = domain.top();
      for (const auto& [outer, inner] : copy.exits) sweep.slots[inner] = slots.at(outer);
    }
    Walk<decltype(sweep), true>::compound(sweep, copy.top, x);
    if constexpr (Domain::forward) {
      for (const auto& [outer, inner] : copy.exits) slots[outer] = sweep.slots.take(inner);
    }
  }

  const X& at(CellId cell, Side side) const { return points_[cell][static_cast<std::size_t>(side)]; }

 private:
  // An error names a loop by its handle's index.
  struct Renumbering : Domain {
    const StatementCopy& copy;
    Statement loop_name(Statement loop) const { return copy.cells[loop]; }
  };

  const Cells& cells_;
  const Domain& domain_;
  LoopProducts products_;
  std::vector<std::array<X, 3>> points_;  // by cell and side
};

}  // namespace nestflow::detail
