// Which process the direct method solves next.
#pragma once

#include <cstdint>
#include <vector>

#include "nestflow/concurrent/detail/wires.hpp"
#include "nestflow/support/worklist.hpp"

namespace nestflow::concurrent::detail {

// Processes and wires, taken in passes along the flow of messages, whatever their order in the file. A wire
// is an item of its own, so many senders wake its readers once.
class ProcessWorklist {
 public:
  // One of the two is `none`, or both when nothing is left.
  struct Item {
    std::uint32_t process = none;
    Wire wire = none;
  };

  // Every process that has a site is due.
  explicit ProcessWorklist(const Routes& routes);

  Item next();
  std::uint32_t rank(std::uint32_t process) const { return ranks_[process]; }
  void changed(Wire wire) { due_.push(ranks_[processes_ + wire]); }
  void subscribe(std::uint32_t process, Wire wire);
  void wake_readers(Wire wire);

 private:
  struct Subscription {
    std::uint32_t rank, next;
  };

  void prefetch_after(std::uint32_t rank) const;

  const Routes& routes_;
  std::uint32_t processes_;
  std::vector<std::uint32_t> order_, ranks_;
  // A linked list for each wire.
  std::vector<std::uint32_t> readers_;
  std::vector<Subscription> subscriptions_;
  PriorityWorklist due_;
};

}  // namespace nestflow::concurrent::detail
