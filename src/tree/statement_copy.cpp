#include "nestflow/tree/detail/statement_copy.hpp"

#include <algorithm>

#include "nestflow/tree/model.hpp"

namespace nestflow::detail {
namespace {

// Nodes past the cells are made up: first the root, then a labelled statement for each exit.
class StatementModel {
 public:
  using Node = CellId;

  StatementModel(const Cells& cells, CellId top)
      : cells_(cells), top_(top), exits_(cells.details(top).escapes) {
    if (!exits_.empty() && exits_.front().slot == thrown) exits_ = exits_.subspan(1);
  }

  std::span<const CellDetails::Escape> exits() const { return exits_; }

  Node root() const { return top_ == Cells::root ? top_ : cells_.capacity(); }
  Kind kind(Node n) const { return real(n) ? cells_[n].kind : n == root() ? Kind::sequence : Kind::simple; }
  Action action(Node n) const { return real(n) ? cells_[n].action : 0; }
  Action test(Node n) const { return cells_.details(n).loop.test; }
  Action step(Node n) const { return cells_.details(n).loop.step; }
  bool exhaustive(Node n) const { return cells_[n].has(Cell::exhaustive); }
  const Operator* custom_operator(Node n) const { return shared_operator(n).get(); }
  const std::shared_ptr<const Operator>& shared_operator(Node n) const {
    return cells_.details(n).custom->op;
  }
  std::span<const Action> custom_actions(Node n) const { return cells_.details(n).custom->actions; }

  template <class Visit>
  void for_each_part(Node n, Visit visit) const {
    if (real(n)) return cells_.for_each_statement_in(n, visit);
    visit(top_);
    for (std::uint32_t k = 0; k < exits_.size(); ++k) visit(root() + 1 + k);
  }

  Jump jump(Node n) const {
    const Slot target = cells_.details(n).target;
    const bool outside = std::ranges::binary_search(exits_, target, {}, &CellDetails::Escape::slot);
    return outside ? Jump::go_to(target) : cells_.jump(n);
  }
  JumpLabel leave_label(Node n) const { return real(n) ? cells_[n].leave_label() : no_label; }
  JumpLabel goto_label(Node n) const {
    return real(n) ? cells_[n].goto_label() : exits_[n - root() - 1].slot;
  }

 private:
  bool real(Node n) const { return n < cells_.capacity(); }

  const Cells& cells_;
  CellId top_;
  std::span<const CellDetails::Escape> exits_;
};

}  // namespace

StatementCopy copy_statement(const Cells& cells, CellId top) {
  const StatementModel model(cells, top);
  ModelCopy<CellId> made = to_tree(model);
  StatementCopy copy{std::move(made.tree), top == Cells::root ? 0U : 1U, std::move(made.nodes), {}};
  Statement landing = copy.tree.end(copy.top);
  copy.cells.resize(landing);
  for (const CellDetails::Escape& exit : model.exits()) {
    copy.exits.emplace_back(exit.slot, copy.tree.layout().nodes[landing++].label);
  }
  if (model.exits().size() != cells.details(top).escapes.size()) copy.exits.emplace_back(thrown, thrown);
  return copy;
}

}  // namespace nestflow::detail
