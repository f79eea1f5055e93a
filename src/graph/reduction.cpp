#include "nestflow/graph/detail/reduction.hpp"

#include <algorithm>
#include <utility>

namespace nestflow::detail {

void Reduction::assign(const Order& order) {
  network_ = &order.network();
  const Rank size = network_->size();
  moves_.clear();
  limit_.clear();
  registers_ = 2 * size;
  loops_.assign(size, none);
  states_.assign(size, {});
  parents_.assign(registers_, none);
  for (Rank v = 0; v < size; ++v) parents_[size + v] = v;
  for (const Seed seed : order.seeds()) states_[seed.node].seeded = true;
  // An inner head comes after the outer one in reverse postorder.
  for (Rank head = size; head-- > 0;) {
    if (!network_->is_head(head)) continue;
    if (collect_loop(order, head)) {
      reduce_loop(head);
    } else {
      states_[head].stuck = true;
      for (const Rank member : members_) states_[member].stuck = true;
    }
  }
  reduce_rest();
}

Rank Reduction::root_of(Rank v) {
  Rank root = v;
  while (states_[root].group != none) root = states_[root].group;
  while (v != root) v = std::exchange(states_[v].group, root);
  return root;
}

// Searches against the arcs for the loop's nodes, an inner loop counting as its head. False if the loop can
// be entered past its head. What it found is then stuck, and stops later searches at once.
bool Reduction::collect_loop(const Order& order, Rank head) {
  members_.clear();
  for (std::size_t done = 0; done <= members_.size(); ++done) {
    const Rank v = done == 0 ? head : members_[done - 1];
    for (std::uint32_t k = network_->nodes[v].first_in; k != none; k = network_->links[k].next_in) {
      const Link& link = network_->links[k];
      if (link.back() != (v == head)) continue;
      const Rank member = root_of(link.from);
      State& state = states_[member];
      if (member == head || state.seen_by == head) continue;
      if (state.stuck || state.seeded || !order.descends(member, head)) return false;
      state.seen_by = head;
      members_.push_back(member);
    }
  }
  return true;
}

void Reduction::reduce_loop(Rank head) {
  std::ranges::sort(members_);
  for (const Rank member : members_) drop(member, head);
  const Register loop = loops_[head] = registers_++;
  bool first = true;
  for (std::uint32_t k = network_->nodes[head].first_in; k != none; k = network_->links[k].next_in) {
    if (network_->links[k].back()) move_arc(loop, k, head, std::exchange(first, false));
  }
  moves_.push_back({Move::star, loop, loop, none, head});
}

void Reduction::reduce_rest() {
  members_.clear();
  for (Rank v = 0; v < network_->size(); ++v) {
    if (parents_[v] != none) continue;
    bool single = !states_[v].seeded && (!network_->is_head(v) || loops_[v] != none);
    Rank root = none;
    for (std::uint32_t k = network_->nodes[v].first_in; single && k != none; k = network_->links[k].next_in) {
      if (network_->links[k].back()) continue;
      const Rank other = root_of(network_->links[k].from);
      single = root == none || root == other;
      root = other;
    }
    single ? drop(v, root) : members_.push_back(v);
  }
  for (const Rank v : members_) states_[v].seen_by = none;
  for (const Rank v : members_) keep_arcs(v);
}

void Reduction::keep_arcs(Rank v) {
  for (std::uint32_t k = network_->nodes[v].first_in; k != none; k = network_->links[k].next_in) {
    if (network_->links[k].back() && loops_[v] != none) continue;
    const Rank root = root_of(network_->links[k].from);
    const bool first = std::exchange(states_[root].seen_by, v) != v;
    if (first) {
      states_[root].arc = registers_++;
      limit_.nodes.resize(network_->size());
      limit_.add(root, v, states_[root].arc);
    }
    move_arc(states_[root].arc, k, root, first);
  }
}

// Leaves v with one arc in, from `root`.
void Reduction::drop(Rank v, Rank root) {
  bool first = true;
  for (std::uint32_t k = network_->nodes[v].first_in; k != none; k = network_->links[k].next_in) {
    if (!network_->links[k].back()) move_arc(v, k, root, std::exchange(first, false));
  }
  if (loops_[v] != none) moves_.push_back({Move::pass_loop, v, loops_[v], none, root});
  parents_[v] = states_[v].group = root;
}

void Reduction::move_arc(Register target, std::uint32_t link, Rank root, bool first) {
  const Register source = network_->size() + network_->links[link].from;
  for (Register r = source; parents_[r] != root; r = parents_[r]) work_.push_back(r);
  for (; !work_.empty(); work_.pop_back()) {
    const Register r = work_.back();
    moves_.push_back({Move::prepend, r, std::exchange(parents_[r], root), none, root});
  }
  moves_.push_back({first ? Move::set_arc : Move::meet_arc, target, source, link, root});
}

std::uint32_t Reduction::irreducible_regions() const {
  std::uint32_t regions = 0;
  for (Rank v = 0; v < limit_.size(); v = limit_.component_end(v)) regions += limit_.is_head(v);
  return regions;
}

}  // namespace nestflow::detail
