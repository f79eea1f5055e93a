#include "nestflow/tree/detail/cells.hpp"

#include <algorithm>
#include <utility>

namespace nestflow::detail {

bool Cells::holds(CellId outer, CellId inner) const {
  while (inner != outer && inner != none) inner = parents_[inner];
  return inner == outer;
}

std::uint32_t Cells::place(CellId cell) const {
  const auto& parts = cells_[parents_[cell]].parts;
  return static_cast<std::uint32_t>(std::find(parts.begin(), parts.end(), cell) - parts.begin());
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

void Cells::touch(CellId cell) {
  for (Follower* follower : followers_) follower->touch(cell);
}

void Cells::changed(CellId cell) {
  touch(cell);
  changed_.push_back(cell);
}

CellId Cells::make(Kind kind, Action action) {
  CellId id = capacity();
  if (free_.empty()) {
    cells_.emplace_back();
    parents_.push_back(none);
    details_.emplace_back();
  } else {
    id = free_.back();
    free_.pop_back();
  }
  Cell& cell = cells_[id];
  cell.action = action;
  cell.kind = kind;
  ++cell.generation;
  if (!cell.is_group()) ++statements_;
  return id;
}

void Cells::release(CellId cell) {
  for (Follower* follower : followers_) follower->forget(cell);
  if (!cells_[cell].is_group()) --statements_;
  const std::uint32_t generation = cells_[cell].generation + 1;
  if (!cells_[cell].is_plain()) details_[cell] = {};
  parents_[cell] = none;
  cells_[cell] = {};
  cells_[cell].generation = generation;
  // A cell whose generations have run out is retired, or an old handle could come to life again.
  if (generation != 0) free_.push_back(cell);
}

void Cells::adopt(CellId parent, std::span<const CellId> parts) {
  for (const CellId part : parts) {
    parents_[part] = parent;
    cells_[parent].parts.push_back(part);
  }
}

std::vector<CellId> Cells::copy(const Tree& tree, Statement first, std::span<const Target> outer) {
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
  }
  for (Statement s = first; s < tree.size(); ++s) {
    if (tree.kind(s) != Kind::jump) continue;
    const auto [target, side] = tree.target(s);
    if (target != none) {
      aim(made[s], side == Side::in ? start_of(made[target]) : end_of(made[target]));
    } else if (side == Side::in) {
      aim(made[s], outer[tree.layout().nodes[s].last - tree.layout().exits.front()]);
    }
  }

  // Parts before their parents, which is the order that `refresh` needs.
  std::vector<CellId> order;
  std::vector<CellId> parts;
  for (Statement s = tree.size(); s-- > first;) {
    parts.clear();
    for (Statement part = s + 1; part < tree.end(s); part = tree.end(part)) parts.push_back(made[part]);
    while (tree.kind(s) == Kind::sequence && parts.size() > Cell::most_parts) {
      const std::size_t groups = (parts.size() + Cell::most_parts - 1) / Cell::most_parts;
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
  if (first == 0) changed_ = {};
  return made;
}

void Cells::attach(CellId cell, CellId parent, std::uint32_t place) {
  parents_[cell] = parent;
  cells_[parent].parts.insert(cells_[parent].parts.begin() + place, cell);
  cells_[cell].is_plain() && cells_[parent].parts.size() > 1 ? touch(parent) : changed(parent);
  balance(parent);
}

void Cells::detach(CellId cell) {
  const CellId parent = parents_[cell];
  cells_[parent].parts.erase(cells_[parent].parts.begin() + place(cell));
  parents_[cell] = none;
  cells_[cell].is_plain() ? touch(parent) : changed(parent);
  balance(parent);
}

void Cells::substitute(CellId old, CellId cell) {
  const CellId parent = parents_[old];
  cells_[parent].parts[place(old)] = cell;
  parents_[cell] = parent;
  parents_[old] = none;
  cells_[old].is_plain() && cells_[cell].is_plain() ? touch(parent) : changed(parent);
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
    if (cells_[cell].kind == Kind::jump) aim(cell, no_target);
  }
  for (const CellId cell : doomed) release(cell);
}

void Cells::aim(CellId jump, Target target) {
  const auto recount = [&](Target changing, int gotos) {
    const CellId cell = cell_of(changing);
    cells_[cell].flags &= static_cast<std::uint8_t>(~Cell::aimed_at);
    if (!details_[cell].jumps.empty()) cells_[cell].flags |= Cell::aimed_at | Cell::once_aimed_at;
    if (!is_start(changing)) return;
    details_[cell].gotos += static_cast<std::uint32_t>(gotos);
    changed(cell);
  };
  if (const Target old = std::exchange(details_[jump].target, target); old != no_target) {
    std::vector<CellId>& jumps = details_[cell_of(old)].jumps;
    details_[jumps.back()].place = details_[jump].place;
    jumps[details_[jump].place] = jumps.back();
    jumps.pop_back();
    recount(old, -1);
  }
  if (target != no_target) {
    std::vector<CellId>& jumps = details_[cell_of(target)].jumps;
    details_[jump].place = static_cast<std::uint32_t>(jumps.size());
    jumps.push_back(jump);
    recount(target, 1);
  }
  changed(jump);
}

void Cells::set_actions(CellId cell, Action action, Loop loop) {
  cells_[cell].action = action;
  if (cells_[cell].is_loop() || cells_[cell].kind == Kind::choice) details_[cell].loop = loop;
  touch(cell);
}

void Cells::set_flag(CellId cell, Cell::Flag flag, bool on) {
  if (cells_[cell].has(flag) != on) cells_[cell].flags ^= flag;
  touch(cell);
}

// Tells whether the parent must be looked at too.
bool Cells::refresh(CellId id) {
  Cell& cell = cells_[id];
  CellDetails& details = details_[id];
  std::uint32_t waiting_inside = 0;
  std::uint32_t height = 0;
  unsigned flags = cell.flags & (Cell::exhaustive | Cell::aimed_at | Cell::once_aimed_at);
  scratch_.clear();
  if (details.target != no_target) scratch_.push_back({details.target, 1});
  for (const CellId part : cell.parts) {
    const CellDetails& inner = details_[part];
    waiting_inside += inner.waiting;
    height = std::max(height, inner.height);
    scratch_.insert(scratch_.end(), inner.escapes.begin(), inner.escapes.end());
    if (cells_[part].is_group() && cells_[part].has(Cell::holds_jump | Cell::groups_hold)) {
      flags |= Cell::groups_hold;
    }
  }
  std::ranges::sort(scratch_, {}, &CellDetails::Escape::target);

  const bool labels_inside = waiting_inside != 0;
  std::uint32_t waiting_here = details.gotos;
  std::size_t kept = 0;
  for (const CellDetails::Escape escape : scratch_) {
    if (kept > 0 && scratch_[kept - 1].target == escape.target) {
      scratch_[kept - 1].jumps += escape.jumps;
    } else if (escape.target == start_of(id)) {
      waiting_here -= escape.jumps;
      flags |= Cell::holds_jump;
    } else if (labels_inside && is_start(escape.target) && holds(id, cell_of(escape.target))) {
      waiting_inside -= escape.jumps;
      flags |= Cell::holds_jump;
    } else if (escape.target != end_of(id)) {
      scratch_[kept++] = escape;
    }
  }
  scratch_.resize(kept);
  if (waiting_inside != 0) flags |= Cell::entered;

  // Equal counts of waiting gotos may stand for other labels.
  const std::uint32_t waiting = waiting_here + waiting_inside;
  const bool jumps_differ =
      flags != cell.flags || waiting != 0 || details.waiting != 0 || scratch_ != details.escapes;
  if (jumps_differ) {
    cell.flags = static_cast<std::uint8_t>(flags);
    details.waiting = waiting;
    details.escapes = scratch_;
    touch(id);
    if (parents_[id] != none) touch(parents_[id]);
  }
  return std::exchange(details.height, height + 1) != height + 1 || jumps_differ;
}

void Cells::settle() {
  for (CellId cell : changed_) {
    if (cells_[cell].generation % 2 == 0) continue;
    while (cell != none && refresh(cell)) cell = parents_[cell];
  }
  changed_.clear();
}

}  // namespace nestflow::detail
