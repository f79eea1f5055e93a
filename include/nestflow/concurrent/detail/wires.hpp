// Who may be whose partner, without listing the pairs.
//
// A site that is reached writes to a few wires, and it can complete once a wire that it reads has a writer.
// Each channel has a wire from senders to receivers, and a rendezvous has another back. Two more channels
// stand for those that are not known: `unknown` takes what is offered on any channel at all, and `every`
// takes what is sent on whichever.
#pragma once

#include <cstdint>

#include "nestflow/concurrent/routes.hpp"

namespace nestflow::concurrent::detail {

using Wire = std::uint32_t;

class Wires {
 public:
  explicit Wires(const Program& program)
      : channels_(program.channels.data()), unknown_(static_cast<std::uint32_t>(program.channels.size())) {}

  std::uint32_t size() const { return 2 * (every() + 1); }
  static Wire forth(std::uint32_t channel) { return 2 * channel; }
  Wire strays() const { return forth(unknown_); }

  // Whether the site needs a partner to complete.
  bool waits(const Site& site, const ChannelSet& channels) const {
    return !site.sends || (!channels.everything() &&
                           std::ranges::all_of(channels.values(), [&](auto c) { return rendezvous(c); }));
  }

  // Calls `write(Wire)`.
  template <class Write>
  void written(const Site& site, const ChannelSet& channels, Write write) const {
    if (channels.everything()) write(site.sends ? forth(unknown_) : back(unknown_));
    for (const std::uint32_t channel : channels.values()) {
      if (site.sends || rendezvous(channel)) write(site.sends ? forth(channel) : back(channel));
    }
    if (site.sends && (channels.everything() || !channels.values().empty())) write(forth(every()));
  }

  // Calls `read(Wire, bool others_only)`. No process has a rendezvous with itself.
  template <class Read>
  void read(const Site& site, const ChannelSet& channels, Read read) const {
    if (!waits(site, channels)) return;
    if (channels.everything()) read(forth(every()), false);
    bool others_only = true;
    for (const std::uint32_t channel : channels.values()) {
      read(site.sends ? back(channel) : forth(channel), rendezvous(channel));
      others_only = others_only && rendezvous(channel);
    }
    if (!channels.values().empty()) read(site.sends ? back(unknown_) : forth(unknown_), others_only);
  }

 private:
  static Wire back(std::uint32_t channel) { return (2 * channel) + 1; }
  std::uint32_t every() const { return unknown_ + 1; }
  bool rendezvous(std::uint32_t channel) const { return channels_[channel].rendezvous; }

  const Channel* channels_;
  std::uint32_t unknown_;
};

// A wire's first writer, and its first from another process. That is enough to find anyone a partner.
class Writers {
 public:
  // Tells whether it is news.
  bool add(const Routes& routes, std::uint32_t site) {
    if (second_ != none || (first_ != none && process(routes, first_) == process(routes, site))) return false;
    (first_ == none ? first_ : second_) = site;
    return true;
  }
  bool add(const Routes& routes, const Writers& others) {
    const bool news = others.first_ != none && add(routes, others.first_);
    return (others.second_ != none && add(routes, others.second_)) || news;
  }

  // A site, or `none`.
  std::uint32_t partner(const Routes& routes, const Site& reader, bool others_only) const {
    return others_only && first_ != none && process(routes, first_) == reader.process ? second_ : first_;
  }

 private:
  static std::uint32_t process(const Routes& routes, std::uint32_t site) {
    return routes.sites()[site].process;
  }

  std::uint32_t first_ = none, second_ = none;
};

}  // namespace nestflow::concurrent::detail
