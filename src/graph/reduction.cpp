#include "nestflow/graph/detail/reduction.hpp"

#include <algorithm>
#include <utility>

namespace nestflow::detail {

template <class Visit>
void Reduction::for_links_into(Rank v, Visit visit) const {
  for (std::uint32_t k = network_->nodes[v].first_in; k != none; k = network_->links[k].next_in) {
    if (network_->links[k].from >= first_) visit(k, network_->links[k]);
  }
}

void Reduction::reset(const Order& order, bool backward) {
  network_ = &order.network();
  const Rank size = network_->size();
  backward_ = backward;
  moves_.clear();
  fills_.clear();
  limit_.clear();
  first_ = regions_ = 0;
  registers_ = 2 * size;
  loops_.assign(size, none);
  states_.assign(size, {});
  parents_.assign(registers_, none);
  for (Rank v = 0; v < size; ++v) parents_[size + v] = v;
}

void Reduction::assign(const Order& order) {
  reset(order, false);
  for (const Seed seed : order.seeds()) states_[seed.node].seeded = true;
  reduce_loops(order, network_->size());
  reduce_rest();
  for (Rank v = 0; v < limit_.size(); v = limit_.component_end(v)) regions_ += limit_.is_head(v);
}

// Each depth-first tree is reduced by itself, so that dead code that falls into a loop is no second entry.
void Reduction::assign_backward(const Order& order) {
  reset(order, true);
  const Network& network = *network_;
  lifted_.assign(registers_, false);
  for (const Seed seed : order.seeds()) states_[seed.node].seeded = true;
  for (Rank end = 0; first_ < network.size(); first_ = end) {
    while (end < network.size() && order.descends(end, first_)) ++end;
    reduce_loops(order, end);
    plan_roots(end);
    for (Rank v = first_; v < end; ++v) {
      if (states_[v].seeded) plan_lifts(v);
      for (std::uint32_t k = network.nodes[v].first_out; end < network.size() && k != none;
           k = network.links[k].next_out) {
        if (network.links[k].to < end) continue;
        plan_lifts(v);
        fills_.push_back({Fill::link, none, k});
      }
    }
  }
}

// The nodes that lie in no reduced loop need no maps: their values follow one from another.
void Reduction::plan_roots(Rank end) {
  std::size_t repeat = none;
  Rank region_end = 0;
  for (Rank v = first_; v < end; ++v) {
    if (network_->is_head(v) && loops_[v] == none) {
      if (v >= region_end) {
        ++regions_;
        repeat = fills_.size();
        fills_.push_back({Fill::repeat, v});
      }
      region_end = std::max(region_end, network_->nodes[v].cycle_end);
    }
    if (parents_[v] == none) {
      for_links_into(v, [&](std::uint32_t k, const Link& link) {
        if (link.back() && loops_[v] != none) return;
        plan_lifts(link.from);
        fills_.push_back({Fill::link, none, k});
      });
      if (loops_[v] != none) fills_.push_back({Fill::loop, v, none, loops_[v]});
      fills_.push_back({Fill::block, v});
    }
    if (v < region_end) fills_[repeat].from = static_cast<std::uint32_t>(fills_.size());
  }
}

// Takes the value at v's end to the root of its loops. A step that is planned already runs later, and serves.
void Reduction::plan_lifts(Rank v) {
  if (parents_[v] == none) return;
  for (Register r = network_->size() + v; parents_[r] != none && !lifted_[r]; r = parents_[r])
    work_.push_back(r);
  for (; !work_.empty(); work_.pop_back()) {
    const Register r = work_.back();
    lifted_[r] = true;
    fills_.push_back({Fill::lift, parents_[r], r, r});
  }
}

// An inner head comes after the outer one in reverse postorder.
void Reduction::reduce_loops(const Order& order, Rank end) {
  for (Rank head = end; head-- > first_;) {
    if (!network_->is_head(head)) continue;
    if (collect_loop(order, head)) {
      reduce_loop(head);
    } else {
      states_[head].stuck = true;
      for (const Rank member : members_) states_[member].stuck = true;
    }
  }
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
      if (link.back() != (v == head) || link.from < first_) continue;
      const Rank member = root_of(link.from);
      State& state = states_[member];
      if (member == head || state.seen_by == head) continue;
      if (state.stuck || (state.seeded && !backward_) || !order.descends(member, head)) return false;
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
  for_links_into(head, [&](std::uint32_t k, const Link& link) {
    if (link.back()) move_arc(loop, k, head, std::exchange(first, false));
  });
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
  for_links_into(v, [&](std::uint32_t k, const Link& link) {
    if (!link.back()) move_arc(v, k, root, std::exchange(first, false));
  });
  if (loops_[v] != none) {
    moves_.push_back({Move::pass_loop, v, loops_[v], none, root});
    if (backward_) fills_.push_back({Fill::loop, v, none, loops_[v]});
  }
  parents_[v] = states_[v].group = root;
}

void Reduction::move_arc(Register target, std::uint32_t link, Rank root, bool first) {
  const Register source = network_->size() + network_->links[link].from;
  for (Register r = source; parents_[r] != root; r = parents_[r]) work_.push_back(r);
  for (; !work_.empty(); work_.pop_back()) {
    const Register r = work_.back();
    if (backward_) {
      fills_.push_back({Fill::lift, parents_[r], r, registers_});
      moves_.push_back({Move::copy, registers_++, r, none, root});
    }
    moves_.push_back({Move::prepend, r, std::exchange(parents_[r], root), none, root});
  }
  moves_.push_back({first ? Move::set_arc : Move::meet_arc, target, source, link, root});
  if (backward_) fills_.push_back({Fill::link, none, link});
}

}  // namespace nestflow::detail
