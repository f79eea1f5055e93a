// The cells' shape: making and freeing them, and the B-trees of sequences.
#include "nestflow/tree/detail/cells.hpp"

#include <algorithm>
#include <utility>

#include "nestflow/algebra/detail/known_actions.hpp"

namespace nestflow::detail {

EditListener::EditListener(std::shared_ptr<Cells> cells) : cells_(std::move(cells)) {
  cells_->listeners_.push_back(this);
}

EditListener::~EditListener() { std::erase(cells_->listeners_, this); }

bool Cells::holds(CellId outer, CellId inner) const {
  while (inner != outer && inner != none) inner = parents_[inner];
  return inner == outer;
}

CellId Cells::owner(CellId cell) const {
  while (cells_[cell].is_group()) cell = parents_[cell];
  return cell;
}

std::vector<CellId> Cells::subtree(CellId top, CellId except) const {
  std::vector<CellId> all{top};
  for (std::size_t k = 0; k < all.size(); ++k) {
    const auto& parts = cells_[all[k]].parts;
    std::remove_copy(parts.begin(), parts.end(), std::back_inserter(all), except);
  }
  return all;
}

void Cells::note_actions(CellId cell) {
  for_each_action(cell, [&](Action action) { greatest_action_ = std::max(greatest_action_, action); });
}

void Cells::find_greatest_action(std::size_t count) const {
  Action greatest = 0;
  for (CellId cell = 0; cell < capacity(); ++cell) {
    for_each_action(cell, [&](Action action) { greatest = std::max(greatest, action); });
  }
  greatest_action_ = greatest;
  if (greatest >= count) fail_for_unknown_action(greatest, count);
}

void Cells::touch(CellId cell) {
  ++version_;
  for (EditListener* listener : listeners_) listener->touch(cell);
}

void Cells::changed(CellId cell) {
  touch(cell);
  changed_.push_back(cell);
}

void Cells::changed_parts(CellId parent, std::uint32_t place, bool plain) {
  if (!plain) return changed(parent);
  if (cells_[parent].kind != Kind::sequence) return touch(parent);
  ++version_;
  for (EditListener* listener : listeners_) listener->touch_gap(parent, place);
}

CellId Cells::make(Kind kind, Action action) {
  CellId id = capacity();
  if (free_.empty()) {
    cells_.emplace_back();
    details_.emplace_back();
    parents_.push_back(none);
  } else {
    id = free_.back();
    free_.pop_back();
  }
  Cell& cell = cells_[id];
  cell.action = action;
  cell.kind = kind;
  ++cell.generation;
  if (cell.is_group()) return id;
  ++statements_;
  catches_ += kind == Kind::try_catch ? 1 : 0;
  finallys_ += kind == Kind::try_finally ? 1 : 0;
  greatest_action_ = std::max(greatest_action_, action);
  touch(id);
  return id;
}

bool Cells::renumber(CellId cell) {
  if (cells_[cell].generation == none) return false;
  cells_[cell].generation += 2;
  return true;
}

void Cells::release(CellId id) {
  for (EditListener* listener : listeners_) listener->forget(id);
  Cell& cell = cells_[id];
  if (!cell.is_group()) --statements_;
  if (!cell.is_plain()) {
    catches_ -= cell.kind == Kind::try_catch ? 1 : 0;
    finallys_ -= cell.kind == Kind::try_finally ? 1 : 0;
    if (cell.start != nowhere) free_slots_.push_back(cell.start);
    details_[id] = {};
    cell = {.generation = cell.generation, .parts = {}};
  }
  cell.action = idle_action;
  parents_[id] = none;
  // A cell whose generations have run out is retired, or an old handle could come to life again.
  if (++cell.generation != 0) free_.push_back(id);
}

void Cells::adopt(CellId parent, std::span<const CellId> parts) {
  for (const CellId part : parts) {
    parents_[part] = parent;
    cells_[parent].parts.push_back(part);
  }
}

std::vector<CellId> Cells::copy(const Tree& tree, Statement first, std::span<const Slot> outer) {
  std::vector<CellId> made(tree.size(), root);
  if (first == 0) {
    cells_.reserve(tree.size() + (tree.size() / 3));
    parents_.reserve(cells_.capacity());
    details_.reserve(cells_.capacity());
  }
  for (Statement s = first; s < tree.size(); ++s) {
    made[s] = make(tree.kind(s), tree.action(s));
    if (tree.exhaustive(s)) cells_[made[s]].flags |= Cell::exhaustive;
    CellDetails& details = details_[made[s]];
    details.loop = {tree.test(s), tree.step(s)};
    if (tree.kind(s) == Kind::custom) {
      const auto actions = tree.custom_actions(s);
      details.custom = std::make_unique<CellDetails::Custom>(CellDetails::Custom{
          tree.layout().instances[tree.layout().nodes[s].extra].op, {actions.begin(), actions.end()}});
    }
    note_actions(made[s]);
  }
  for (Statement s = first; s < tree.size(); ++s) {
    if (tree.kind(s) != Kind::jump) continue;
    const auto [target, side] = tree.target(s);
    if (target != none) {
      aim(made[s], slot(made[target], side));
    } else if (side == Side::in) {
      aim(made[s], outer[tree.layout().nodes[s].last - tree.layout().exits.front()]);
    } else if (side == Side::test) {
      aim(made[s], thrown);
    }
  }

  // Groups start with room to spare, so that the first insertions split none.
  constexpr std::size_t fill = Cell::most_parts - 2;
  // Parts before their parents, which is the order that `refresh` needs.
  std::vector<CellId> order;
  std::vector<CellId> parts;
  for (Statement s = tree.size(); s-- > first;) {
    parts.clear();
    for (Statement part = s + 1; part < tree.end(s); part = tree.end(part)) parts.push_back(made[part]);
    while (tree.kind(s) == Kind::sequence && parts.size() >= Cell::most_parts) {
      const std::size_t groups = (parts.size() + fill - 1) / fill;
      for (std::size_t k = 0; k < groups; ++k) {
        const std::size_t from = k * parts.size() / groups;
        order.push_back(make(Kind::sequence, idle_action));
        adopt(order.back(), std::span(parts).subspan(from, ((k + 1) * parts.size() / groups) - from));
      }
      parts.assign(order.end() - static_cast<std::ptrdiff_t>(groups), order.end());
    }
    adopt(made[s], parts);
    order.push_back(made[s]);
  }
  for (const CellId cell : order) refresh(cell);
  if (first == 0) changed_ = std::vector<CellId>();
  return made;
}

void Cells::attach(CellId cell, CellId parent, std::uint32_t place) {
  parents_[cell] = parent;
  cells_[parent].parts.insert(cells_[parent].parts.begin() + place, cell);
  changed_parts(parent, place, cells_[cell].is_plain());
  balance(parent);
}

void Cells::detach(CellId cell) {
  const CellId parent = parents_[cell];
  const std::uint32_t at = place(cell);
  cells_[parent].parts.erase(cells_[parent].parts.begin() + at);
  parents_[cell] = none;
  changed_parts(parent, at, cells_[cell].is_plain());
  balance(parent);
}

void Cells::substitute(CellId old, CellId cell) {
  const CellId parent = parents_[old];
  const std::uint32_t at = place(old);
  cells_[parent].parts[at] = cell;
  parents_[cell] = parent;
  parents_[old] = none;
  changed_parts(parent, at, cells_[old].is_plain() && cells_[cell].is_plain());
}

// Moves the later half of a group's parts to a new group behind it.
void Cells::split(CellId cell) {
  const CellId sibling = make(Kind::sequence, idle_action);
  auto& parts = cells_[cell].parts;
  const std::size_t kept = parts.size() / 2;
  adopt(sibling, std::span(parts.data() + kept, parts.size() - kept));
  parts.resize(kept);
  changed(cell);
  changed(sibling);
  attach(sibling, parents_[cell], place(cell) + 1);
}

void Cells::balance(CellId cell) {
  if (cells_[cell].kind != Kind::sequence) return;
  const auto take_parts = [&](CellId to, CellId from) {
    const auto parts = std::exchange(cells_[from].parts, {});
    adopt(to, std::span(parts.data(), parts.size()));
    changed(to);
  };
  const std::size_t size = cells_[cell].parts.size();
  if (cells_[cell].is_group()) {
    if (size > Cell::most_parts) return split(cell);
    if (size >= Cell::fewest_parts) return;
    const CellId parent = parents_[cell];
    const std::uint32_t second = std::max(place(cell), 1U);
    const CellId left = cells_[parent].parts[second - 1];
    const CellId right = cells_[parent].parts[second];
    take_parts(left, right);
    cells_[parent].parts.erase(cells_[parent].parts.begin() + second);
    release(right);
    changed(parent);
    cells_[left].parts.size() > Cell::most_parts ? split(left) : balance(parent);
  } else if (size > Cell::most_parts) {
    const CellId group = make(Kind::sequence, idle_action);
    take_parts(group, cell);
    adopt(cell, std::span(&group, 1));
    split(group);
  } else if (size == 1 && cells_[cells_[cell].parts[0]].is_group()) {
    const CellId group = cells_[cell].parts[0];
    cells_[cell].parts.clear();
    take_parts(cell, group);
    release(group);
  }
}

void Cells::destroy(CellId top) {
  if (cells_[top].kind == Kind::simple) return release(top);
  const std::vector<CellId> doomed = subtree(top);
  for (const CellId cell : doomed) {
    if (cells_[cell].kind == Kind::jump) aim(cell, nowhere);
  }
  for (const CellId cell : doomed) release(cell);
}

void Cells::set_actions(CellId cell, Action action, Loop loop) {
  cells_[cell].action = action;
  if (loop.test != none) details_[cell].loop = loop;
  note_actions(cell);
  touch(cell);
}

void Cells::set_exhaustive(CellId cell, bool on) {
  if (cells_[cell].has(Cell::exhaustive) != on) cells_[cell].flags ^= Cell::exhaustive;
  changed(cell);
}

}  // namespace nestflow::detail
