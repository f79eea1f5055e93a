// Grows an event spanning graph. Algorithm A drives it by paths, and Algorithm C by values.
#pragma once

#include <cstdint>
#include <vector>

#include "nestflow/concurrent/detail/process_graphs.hpp"
#include "nestflow/concurrent/detail/wires.hpp"
#include "nestflow/concurrent/event_graph.hpp"
#include "nestflow/support/worklist.hpp"

namespace nestflow::concurrent::detail {

class Spanner {
 public:
  Spanner(const Routes& routes, const ProcessGraphs& graphs);

  // Adds an active node to the graph and returns it, or `none`. It keeps to source order where it can, so
  // that passes in this order are few.
  std::uint32_t next();
  // Control gets past a node that is no offer.
  void pass(std::uint32_t node);
  // A site is reached, and may use these channels. It may be told again, with more.
  void offer(std::uint32_t site, const ChannelSet& channels);
  // Algorithm A.
  void span();

  // The nodes so far, in topological order.
  const std::vector<std::uint32_t>& order() const { return order_; }
  std::uint32_t rank(std::uint32_t node) const { return ranks_[node]; }
  EventGraph graph() const;

 private:
  struct Waiter {
    std::uint32_t site;
    bool others_only;
  };

  void activate(std::uint32_t node, std::uint32_t parent);
  // Completes the site if the wire has a partner for it.
  bool try_link(Waiter waiter, Wire wire);

  const Routes& routes_;
  const ProcessGraphs& graphs_;
  Wires wires_;
  PriorityWorklist active_;
  std::vector<bool> visited_, offered_;
  std::vector<std::uint32_t> order_, ranks_, parents_, partners_;
  std::vector<Writers> writers_;
  std::vector<std::vector<Waiter>> waiting_;
};

}  // namespace nestflow::concurrent::detail
