#include <algorithm>

#include "nestflow/graph/detail/reduction.hpp"

namespace nestflow::detail {

void Expressions::use(std::uint32_t term) {
  if (++uses_[term].count == 2) terms_[term].memo = memos_++;
}

std::uint32_t Expressions::add(Term::Op op, std::uint32_t first, std::uint32_t second) {
  Term term{op, false, first, second};
  std::uint32_t depth = 0;
  if (op == Term::star) {
    use(first);
    depth = uses_[first].depth + 1;
    term.loop = stars_++;
  } else if (op == Term::then || op == Term::meet) {
    use(first);
    use(second);
    depth = std::max(uses_[first].depth, uses_[second].depth);
  }
  term.has_star = depth > 0;
  depth_ = std::max(depth_, depth);
  terms_.push_back(term);
  uses_.push_back({0, depth});
  return static_cast<std::uint32_t>(terms_.size() - 1);
}

void Expressions::assign(const GraphLayout& graph, const Order& order, const Reduction& reduction,
                         bool guarded) {
  const Network& network = order.network();
  terms_.clear();
  uses_.clear();
  memos_ = stars_ = depth_ = 0;
  registers_.assign(reduction.registers(), none);
  for (Rank v = 0; v < network.size(); ++v) registers_[network.size() + v] = add(Term::block, v, none);
  for (const Move& move : reduction.moves()) {
    std::uint32_t& target = registers_[move.target];
    std::uint32_t source = registers_[move.source];
    if (guarded && move.link != none && graph.arcs[network.links[move.link].label].test != none) {
      source = add(Term::then, source, add(Term::guard, move.link, none));
    }
    switch (move.op) {
      case Move::prepend: target = add(Term::then, source, target); break;
      case Move::pass_loop: target = add(Term::then, target, source); break;
      case Move::copy:
      case Move::set_arc: target = source; break;
      case Move::meet_arc: target = add(Term::meet, target, source); break;
      case Move::star: target = add(Term::star, target, move.root); break;
    }
  }
  for (const Link& link : reduction.limit().links) use(registers_[link.label]);
  for (Rank v = 0; v < network.size(); ++v) {
    if (reduction.parent(v) != none) {
      use(registers_[v]);
    } else if (reduction.loop(v) != none) {
      // Once while iterating, and once when filling in.
      use(registers_[reduction.loop(v)]);
      use(registers_[reduction.loop(v)]);
    }
  }
}

}  // namespace nestflow::detail
