// The channels' values while they are iterated.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "nestflow/algebra/lattices.hpp"
#include "nestflow/concurrent/mail.hpp"
#include "nestflow/support/adjacency.hpp"

namespace nestflow::concurrent::detail {

// Values only descend, whatever is posted, so the solver of a process need not be monotone.
template <class Message>
class Traffic {
 public:
  Traffic(Routes routes, SharedValuesPointer<Message> shared)
      : mail(std::move(routes)),
        sites_(mail.routes().sites().size()),
        in_use_(sites_),
        computed_(mail.routes().dynamic() ? sites_ : 0),
        changes_(wires().size()),
        histories_(widens ? wires().size() : 0),
        latest_(widens ? sites_ : 0, Message::top()) {
    mail.shared_ = std::move(shared);
  }

  Mail<Message> mail;

  const SharedValuesPointer<Message>& shared() const { return mail.shared_; }
  const Wires& wires() const { return mail.wires_; }

  // Notes that a site, at this rank of the iteration's order, uses these channels. Tells whether it has one
  // that it lacked so far.
  bool use(std::uint32_t site, const ChannelSet& channels, std::uint32_t rank) {
    const Site& at = mail.routes().sites()[site];
    if (at.computed ? !computed_[site].meet(channels) : in_use_[site]) return false;
    in_use_[site] = true;
    if constexpr (widens) {
      wires().written(at, channels, [&](Wire wire) {
        histories_[wire].end_writer = std::max(histories_[wire].end_writer, rank + 1);
        writers_.emplace_back(wire, site);
      });
      wires().read(at, channels, [&](Wire wire, bool /*others_only*/) {
        histories_[wire].first_reader = std::min(histories_[wire].first_reader, rank);
      });
    }
    return true;
  }

  // At the end: no run uses a channel that was never noted.
  void keep_used_channels() {
    for (std::uint32_t site = 0; site < computed_.size(); ++site) {
      if (mail.routes().sites()[site].computed) mail.routes_.restrict(site, computed_[site]);
    }
  }

  // A site is reached, and offers this. Calls `changed(Wire)`.
  template <class Changed>
  void post(std::uint32_t site, const ChannelSet& channels, const Message& message, Changed changed) {
    wires().written(mail.routes().sites()[site], channels, [&](Wire wire) {
      auto& load = mail.loads_[wire];
      const bool lowered = load.message.meet(message);
      if (load.writers.add(mail.routes(), site) || lowered) changed(wire);
    });
  }

  template <class Changed>
  void absorb(const Mail<Message>& other, Changed changed) {
    for (Wire wire = 0; wire < wires().size(); ++wire) {
      auto& load = mail.loads_[wire];
      const bool lowered = load.message.meet(other.loads_[wire].message);
      if (load.writers.add(mail.routes(), other.loads_[wire].writers) || lowered) changed(wire);
    }
  }

  // Once a pass for each wire that changed, however many wrote to it. Only a wire that leads against the
  // order is widened, and every cycle has one.
  void settle(Wire wire) {
    if (++changes_[wire] > 10'000 + (16 * sites_)) {
      nestflow::detail::fail("the analysis does not converge on a channel");
    }
    if constexpr (widens) {
      History& history = histories_[wire];
      Message& message = mail.loads_[wire].message;
      if (changes_[wire] > free_changes && history.end_writer > history.first_reader &&
          history.settled != message && history.settled != Message::top()) {
        history.settled.widen(message);
        message = history.settled;
      }
      history.settled = message;
    }
  }

  // Keeps what a site sends under the present values, for `narrow`. Tells whether that changed.
  bool remember(std::uint32_t site, const Message& message) {
    if constexpr (widens) return std::exchange(latest_[site], message) != message;
    return false;
  }

  // The values are at rest, so they cover every run. So does whatever is computed from them.
  void begin_narrowing() { writers_by_wire_ = Adjacency(wires().size(), writers_); }

  // Raises a wire to what is really sent on it, a few times at most. Tells whether it changed.
  bool narrow(Wire wire) {
    if (histories_[wire].narrowings == most_narrowings) return false;
    Message sent = Message::top();
    for (const std::uint32_t site : writers_by_wire_[wire]) sent.meet(latest_[site]);
    Message& message = mail.loads_[wire].message;
    if (sent == message || !below(message, sent)) return false;
    ++histories_[wire].narrowings;
    message = std::move(sent);
    return true;
  }

  static constexpr bool widens = Widenable<Message>;
  static constexpr std::uint32_t most_narrowings = 3;

 private:
  static constexpr std::size_t free_changes = 3;

  struct History {
    Message settled = Message::top();
    std::uint32_t narrowings = 0;
    std::uint32_t end_writer = 0;
    std::uint32_t first_reader = none;
  };

  std::size_t sites_;
  std::vector<bool> in_use_;
  std::vector<ChannelSet> computed_;
  std::vector<std::uint32_t> changes_;
  std::vector<History> histories_;
  std::vector<Message> latest_;
  std::vector<Adjacency::Pair> writers_;
  Adjacency writers_by_wire_;
};

}  // namespace nestflow::concurrent::detail
