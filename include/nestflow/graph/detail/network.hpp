// A flow graph as the values see it: turned in their direction, and numbered in reverse postorder.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "nestflow/graph/detail/graph_layout.hpp"
#include "nestflow/support/detail/depth_first.hpp"

namespace nestflow::detail {

// A node's place in reverse postorder.
using Rank = std::uint32_t;

struct Link {
  Rank from, to;
  std::uint32_t label;  // the arc that it stands for
  std::uint32_t next_out, next_in;

  // Every cycle has such a link.
  bool back() const { return to <= from; }
};

struct Network {
  struct Node {
    std::uint32_t first_out = none;
    std::uint32_t first_in = none;
    Rank cycle_end = 0;  // past the last node with a back link to this one
  };

  std::vector<Node> nodes;
  std::vector<Link> links;

  Rank size() const { return static_cast<Rank>(nodes.size()); }
  bool is_head(Rank v) const { return nodes[v].cycle_end != 0; }
  // Past the shortest run of nodes from `head` that no back link enters.
  Rank component_end(Rank head) const;

  void add(Rank from, Rank to, std::uint32_t label) {
    links.emplace_back();
    place(static_cast<std::uint32_t>(links.size() - 1), from, to, label);
  }
  // The same, in a link that is there already.
  void place(std::uint32_t k, Rank from, Rank to, std::uint32_t label) {
    links[k] = {from, to, label, nodes[from].first_out, nodes[to].first_in};
    nodes[from].first_out = nodes[to].first_in = k;
    nodes[to].cycle_end = std::max(nodes[to].cycle_end, to <= from ? from + 1 : 0);
  }
  void clear() {
    nodes.clear();
    links.clear();
  }
};

// Where a value enters: one from `Options`, by its index, or else the boundary value or the top.
struct Seed {
  static constexpr std::uint32_t boundary = none;
  static constexpr std::uint32_t top = none - 1;

  Rank node;
  std::uint32_t value;
};

// The blocks that the seeds reach. Going backward that is all of them, since whatever has no way to an exit
// is seeded with the top.
class Order {
 public:
  // `given` holds the keys of the values in `Options`. Throws `Error` for one that the graph lacks.
  // With `along_arcs`, a backward problem gets the ranks and links of the forward graph, over all blocks.
  void assign(const GraphLayout& graph, bool forward, std::span<const std::uint32_t> given,
              bool along_arcs = false);
  void clear() {}
  std::size_t size() const { return ranks_.size(); }

  const Network& network() const { return network_; }
  std::span<const Seed> seeds() const { return seeds_; }
  std::uint32_t block(Rank v) const { return blocks_[v]; }
  // `none` for a block that is not reached.
  Rank rank(std::uint32_t block) const { return ranks_[block]; }
  // Whether the depth-first search found `v` by way of `ancestor`.
  bool descends(Rank v, Rank ancestor) const {
    return v >= ancestor && search_.preorder(blocks_[v]) >= search_.preorder(blocks_[ancestor]);
  }

 private:
  void plant(std::span<const Terminal> terminals, bool forward, std::span<const std::uint32_t> given);
  void search_rest(const GraphLayout& graph, bool along_arcs);

  Network network_;
  std::vector<Seed> seeds_;
  std::vector<std::uint32_t> blocks_, ranks_;
  Adjacency successors_;
  DepthFirstSearch search_;
};

}  // namespace nestflow::detail
