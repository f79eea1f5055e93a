// The graph of Dwyer's frameworks for a program: control flow merges by meet, and synchronization by join.
//
// The completion of a site joins its own past with the meet over its partners, which all readers of a wire
// share. Where counting shows that another process must have made an offer, the meet over those offers is
// joined too.
#pragma once

#include <cstdint>
#include <vector>

#include "concurrent/message_counts.hpp"
#include "nestflow/graph/complete_lattice.hpp"

namespace nestflow::concurrent::detail {

class SyncGraph {
 public:
  using Node = ConcurrentFlowGraph::Node;
  // With `runs`, it leaves out the arcs that no run takes, and leads each offer to others through relays.
  enum class Follows : std::uint8_t { all_paths, runs };

  SyncGraph(const MessageCounts& counts, Follows follows);

  const ConcurrentFlowGraph& graph() const { return graph_; }
  static Node own(std::uint32_t flow_node) { return flow_node + 1; }
  // `none` for any other node.
  std::uint32_t flow_node(Node node) const { return node - 1 < flow_.size() ? node - 1 : none; }

  struct Relay {
    std::uint32_t site = none;
    bool to_partner = false;  // else to one who knows only that the offer was made some time ago
  };
  Relay relay(Node node) const {
    const std::uint32_t k = node - own(flow_.size());
    return node >= own(flow_.size()) && k / 2 < relayed_ ? Relay{k / 2, k % 2 == 0} : Relay{};
  }
  // The join nodes that stand on the arc that ends a counted loop, each with that loop's head.
  const std::vector<Adjacency::Pair>& loop_joins() const { return loop_joins_; }

 private:
  // The meets over a wire's writers: all of them, those before the k-th, and those from it on.
  struct Meets {
    Node all = none;
    std::vector<Node> before{}, from{};
  };
  // The offers by which one process raises a counter, highest balance first, and the meets over the first k.
  struct Supplier {
    std::uint32_t process = 0;
    std::vector<std::pair<std::int64_t, std::uint32_t>> offers{};
    std::vector<Node> meets{};
  };

  Node offer(std::uint32_t site, bool to_partner) const {
    return relayed_ == 0 ? own(flow_.offers[site]) : own(flow_.size()) + (2 * site) + (to_partner ? 0 : 1);
  }
  void list_suppliers();
  std::vector<Node> needed_offers(std::uint32_t arc);
  void add_partners(std::span<const Site> sites, bool all);
  void add_writers(Node partners, Wire wire, std::uint32_t left_out);
  std::vector<Node> running_meets(const std::vector<Node>& offers);

  const MessageCounts& counts_;
  const ProcessGraphs& flow_;
  std::uint32_t relayed_;
  ConcurrentFlowGraph graph_;
  Adjacency writers_;
  std::vector<Meets> meets_;
  std::vector<std::vector<Supplier>> suppliers_;  // by counter, the richest first
  std::vector<Adjacency::Pair> loop_joins_;
};

}  // namespace nestflow::concurrent::detail
