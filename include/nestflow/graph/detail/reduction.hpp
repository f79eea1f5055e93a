// Graham and Wegman's transformations T1, T2 and T3, planned on the graph alone.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "nestflow/graph/detail/network.hpp"

namespace nestflow::detail {

// Holds the function of one arc. With n nodes, register v has the only arc into v, register n + v starts as
// the function of v's block, and the later ones have self-loops and the arcs that are left.
using Register = std::uint32_t;

struct Move {
  enum Op : std::uint8_t {
    prepend,    // target = target ∘ source: T2 on the only arc into a node
    set_arc,    // target = link ∘ source: T2 on an arc of the flow graph
    meet_arc,   // target = target ∧ link ∘ source: the same, where a parallel arc is there already
    copy,       // target = source
    star,       // target = target*: T1, first half
    pass_loop,  // target = source ∘ target: T1, second half
  };

  Op op;
  Register target, source;
  std::uint32_t link;
  Rank root;  // where the new arc starts
};

// One step in filling in a backward problem's values. They stand at the start of node v, which is place v,
// and at its end, which is place n + v.
struct Fill {
  enum Op : std::uint8_t {
    link,    // the end of the source of link `from` meets the start of its target
    lift,    // place `to` meets `map` applied to place `from`
    block,   // the start of node `to` meets its block's function applied to its end
    loop,    // `map`, a loop's closure, is applied to place `to`
    repeat,  // the steps since `from` belong to an irreducible region, headed by `to`: iterate them
  };

  Op op;
  std::uint32_t to = none, from = none;
  Register map = none;
};

// T2 moves an arc only when the loop being reduced needs it, and shortens the whole path that it hangs on.
// That is path compression, and gives the O(e log e).
class Reduction {
 public:
  void assign(const Order& order);
  // Reduces the loops of the forward graph for a backward problem. Undoing each step, last first, takes the
  // values at the ends of arcs up to the nodes that those arcs were moved to, at the same cost.
  void assign_backward(const Order& order);
  void clear() {}
  std::size_t size() const { return moves_.size(); }

  const std::vector<Move>& moves() const { return moves_; }
  // To be done from the last to the first.
  const std::vector<Fill>& fills() const { return fills_; }
  Register registers() const { return registers_; }
  // Where the arc in register v starts, or `none` if v was not dropped.
  Rank parent(Rank v) const { return parents_[v]; }
  // The closure of the loop that v heads, or `none`.
  Register loop(Rank v) const { return loops_[v]; }
  // The arcs that no transformation removes, with registers as labels. A reducible graph with one entry
  // leaves none, and then this has no nodes.
  const Network& limit() const { return limit_; }
  std::uint32_t irreducible_regions() const { return regions_; }
  // Whether v's block needs a summary.
  bool summarized(Rank v) const {
    return backward_ ? parents_[v] != none || loops_[v] != none : network_->nodes[v].first_out != none;
  }
  // Whether v is left, with a cycle that is not reduced or as a root of the forward problem.
  bool remains(Rank v) const { return backward_ ? states_[v].stuck : parents_[v] == none; }

 private:
  struct State {
    Rank group = none;    // for finding roots without moving arcs
    Rank seen_by = none;  // the last head whose search came here, or the last node that got an arc from here
    Register arc = none;  // that arc
    bool seeded = false;  // a value enters here from outside the graph
    bool stuck = false;   // in a loop with several entries, or around one
  };

  void reset(const Order& order, bool backward);
  void reduce_loops(const Order& order, Rank end);
  void plan_roots(Rank end);
  void plan_lifts(Rank v);
  template <class Visit>
  void for_links_into(Rank v, Visit visit) const;
  bool collect_loop(const Order& order, Rank head);
  void reduce_loop(Rank head);
  void reduce_rest();
  void keep_arcs(Rank v);
  void drop(Rank v, Rank root);
  void move_arc(Register target, std::uint32_t link, Rank root, bool first);
  Rank root_of(Rank v);

  const Network* network_ = nullptr;
  std::vector<Move> moves_;
  std::vector<Rank> parents_, members_, work_;
  std::vector<Register> loops_;
  std::vector<State> states_;
  Network limit_;
  std::vector<Fill> fills_;
  std::vector<bool> lifted_;
  Register registers_ = 0;
  Rank first_ = 0;  // links from lower ranks are left out
  std::uint32_t regions_ = 0;
  bool backward_ = false;
};

// The registers as expressions, for maps that have no closed form. Equal subterms are shared.
class Expressions {
 public:
  struct Term {
    enum Op : std::uint8_t { block, guard, then, meet, star };

    Op op;
    bool has_star;
    std::uint32_t first;        // an operand; the node of a block; the link of a guard
    std::uint32_t second;       // an operand; the head of a star
    std::uint32_t memo = none;  // its number among the terms that are used more than once
    std::uint32_t loop = none;  // its number among the stars
  };

  void assign(const GraphLayout& graph, const Order& order, const Reduction& reduction, bool guarded);
  void clear() {}
  std::size_t size() const { return terms_.size(); }

  const Term& operator[](std::size_t term) const { return terms_[term]; }
  std::uint32_t in_register(Register r) const { return registers_[r]; }
  std::uint32_t memos() const { return memos_; }
  std::uint32_t stars() const { return stars_; }
  // The most stars that enclose one another.
  std::uint32_t depth() const { return depth_; }

 private:
  struct Use {
    std::uint32_t count, depth;
  };

  std::uint32_t add(Term::Op op, std::uint32_t first, std::uint32_t second);
  void use(std::uint32_t term);

  std::vector<Term> terms_;
  std::vector<Use> uses_;
  std::vector<std::uint32_t> registers_;
  std::uint32_t memos_ = 0, stars_ = 0, depth_ = 0;
};

}  // namespace nestflow::detail
