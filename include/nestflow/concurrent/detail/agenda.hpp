// Which process the direct method solves next.
#pragma once

#include <cstdint>
#include <vector>

#include "nestflow/concurrent/detail/wires.hpp"
#include "nestflow/graph/detail/digraph.hpp"

namespace nestflow::concurrent::detail {

// Processes and wires, taken in passes along the flow of messages, whatever their order in the file. A wire
// has a turn of its own, so many senders wake its readers once.
class Agenda {
 public:
  // One of the two is `none`, or both when nothing is left.
  struct Turn {
    std::uint32_t process = none;
    Wire wire = none;
  };

  // Every process that has a site is due.
  explicit Agenda(const Routes& routes);

  Turn next();
  // The process that comes so many places after this one, or the last.
  std::uint32_t ahead(std::uint32_t process, std::uint32_t places) const {
    return sequence_[std::min<std::size_t>(places_[process] + places, sequence_.size() - 1)];
  }
  void prefetch_after(std::uint32_t process) const;
  std::uint32_t rank(std::uint32_t process) const { return ranks_[process]; }
  void changed(Wire wire) { due_.push(ranks_[processes_ + wire]); }
  void subscribe(std::uint32_t process, Wire wire);
  void wake_readers(Wire wire);

 private:
  struct Subscription {
    std::uint32_t rank, next;
  };

  const Routes& routes_;
  std::uint32_t processes_;
  std::vector<std::uint32_t> order_, ranks_;
  // The same for the processes alone.
  std::vector<std::uint32_t> sequence_, places_;
  // A linked list for each wire.
  std::vector<std::uint32_t> readers_;
  std::vector<Subscription> subscriptions_;
  nestflow::detail::PassQueue due_;
};

}  // namespace nestflow::concurrent::detail
