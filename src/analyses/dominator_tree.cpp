#include "nestflow/analyses/dominator_tree.hpp"

#include <optional>

#include "nestflow/solver/detail/gen_kill_solver.hpp"
#include "nestflow/support/adjacency.hpp"

namespace nestflow {

using detail::CellId;

// A fact is a cell that has begun. None is ever killed, so none has a key.
struct DominatorTree::State final : detail::GenKillProblem {
  explicit State(const std::shared_ptr<detail::Cells>& tree)
      : GenKillProblem(Direction::forward, Confluence::all_paths, true), cells(*tree), solver(tree, *this) {}

  Fact size() const override { return cells.capacity(); }
  detail::GenKill effect(detail::Site site) const override {
    return {detail::SparseSet::of(site.begun ? site.cell : none), {}};
  }

  // The strict dominators lie on one chain, so picking one rules out all that dominate it.
  CellId immediate_dominator(CellId cell) {
    const std::optional<FactSet> dominators = solver.at(cell, Side::in);
    std::vector<CellId> candidates;
    if (dominators) dominators->for_each([&](Fact fact) { candidates.push_back(fact); });
    CellId picked = none;
    // Until there are edits, cells are numbered in source order, and the last is nearly always the one.
    for (bool last = true; !candidates.empty(); last = !last) {
      picked = last ? candidates.back() : candidates[candidates.size() / 2];
      const FactSet above = solver.at(picked, Side::in).value_or(FactSet());
      std::erase_if(candidates, [&](CellId other) { return other == picked || above.contains(other); });
    }
    return picked;
  }

  const detail::Cells& cells;
  detail::GenKillSolver solver;
  Adjacency children;
  std::optional<std::uint64_t> version;  // of the cells that `children` is for
};

DominatorTree::DominatorTree(const EditableTree& tree) : state_(std::make_unique<State>(tree.cells())) {}
DominatorTree::DominatorTree(DominatorTree&&) noexcept = default;
DominatorTree& DominatorTree::operator=(DominatorTree&&) noexcept = default;
DominatorTree::~DominatorTree() = default;

bool DominatorTree::reached(Handle statement) {
  const CellId cell = state_->cells.checked(statement);
  return cell == detail::Cells::root || state_->solver.holds(cell, Side::in, detail::Cells::root);
}

bool DominatorTree::dominates(Handle dominator, Handle statement) {
  if (dominator == statement) return reached(statement);
  return state_->solver.holds(state_->cells.checked(statement), Side::in, state_->cells.checked(dominator));
}

Handle DominatorTree::immediate_dominator(Handle statement) {
  return state_->cells.handle(state_->immediate_dominator(state_->cells.checked(statement)));
}

std::vector<Handle> DominatorTree::children(Handle statement) {
  const detail::Cells& cells = state_->cells;
  const CellId cell = cells.checked(statement);
  if (state_->version != cells.version()) {
    std::vector<Adjacency::Pair> arcs;
    for (CellId other = 0; other < cells.capacity(); ++other) {
      const CellId above = cells[other].is_group() ? none : state_->immediate_dominator(other);
      if (above != none) arcs.emplace_back(above, other);
    }
    state_->children = Adjacency(cells.capacity(), arcs);
    state_->version = cells.version();
  }
  std::vector<Handle> found;
  found.reserve(state_->children[cell].size());
  for (const CellId child : state_->children[cell]) found.push_back(cells.handle(child));
  return found;
}

}  // namespace nestflow
