// What the channels carry, and how an analysis of one process takes it in.
#pragma once

#include <concepts>
#include <cstdint>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "nestflow/algebra/analysis.hpp"
#include "nestflow/concurrent/detail/shared_values.hpp"
#include "nestflow/concurrent/detail/wires.hpp"

namespace nestflow::concurrent {

/// A forward analysis, made from a procedure's effects, with a lattice of messages whose top is no message.
/// Its own `transfer` takes a message to be unknown. All functions must be monotone.
///
/// Optionally, `ChannelSet channels(Action, const Value&) const` tells what a computed channel may be.
template <class A>
concept MessageAnalysis =
    MonotoneAnalysis<A> && A::direction == Direction::forward && std::constructible_from<A, const Effects&> &&
    Semilattice<typename A::Message> &&
    requires(const A analysis, Action action, typename A::Value value, const typename A::Message message) {
      // What a `send` sends, given the value before it.
      { analysis.message(action, std::as_const(value)) } -> std::same_as<typename A::Message>;
      // Follows the `transfer` of a `receive`. The message is never the top.
      analysis.deliver(action, message, value);
    };

/// One that knows shared variables, by values of its messages' lattice. To any other they are unknown.
template <class A>
concept SharingAnalysis =
    MessageAnalysis<A> &&
    requires(const A analysis, Action action, typename A::Value value, const typename A::Message message) {
      // What an action other than a `receive` assigns to a shared variable, given the value before it.
      { analysis.stored(action, std::as_const(value)) } -> std::same_as<typename A::Message>;
      // From here on, a read of the variable yields this.
      analysis.load(Variable{}, message, value);
      // The first value of a shared variable.
      { analysis.initial() } -> std::same_as<typename A::Message>;
    };

template <MessageAnalysis A>
class Connected;

/// One value for all messages of each channel, whether anyone comes to a rendezvous, and what shared
/// variables hold.
template <Semilattice Message>
class Mail {
 public:
  /// Nothing has been sent. O(channels).
  explicit Mail(Routes routes)
      : routes_(std::move(routes)), wires_(routes_.program()), loads_(wires_.size()) {}

  /// O(1).
  const Routes& routes() const { return routes_; }

  /// The top if nothing is ever sent on it. One meet.
  Message carried(std::uint32_t channel) const {
    Message message = loads_.at(detail::Wires::forth(channel)).message;
    message.meet(loads_[wires_.strays()].message);
    return message;
  }

  /// Nothing if a site cannot complete on these channels. Otherwise what it receives, or the top for a
  /// `send`. One meet for each channel.
  std::optional<Message> outcome(const Site& site, const ChannelSet& channels) const {
    Message message = Message::top();
    bool completes = !wires_.waits(site, channels);
    wires_.read(site, channels, [&](detail::Wire wire, bool others_only) {
      if (loads_[wire].writers.partner(routes_, site, others_only) == none) return;
      completes = true;
      message.meet(loads_[wire].message);
    });
    if (!completes || (!site.sends && message == Message::top())) return std::nullopt;
    return message;
  }

 private:
  friend class detail::Traffic<Message>;
  template <MessageAnalysis A>
  friend class Connected;

  struct Load {
    Message message = Message::top();
    detail::Writers writers{};
  };

  Routes routes_;
  detail::Wires wires_;
  std::vector<Load> loads_;
  detail::SharedValuesPointer<Message> shared_;  // if null, they are unknown
};

/// The analysis of one procedure, for any solver, with its messages taken from a `Mail` that outlives it.
/// Nothing gets past a site that cannot complete. With no mail it is `A` itself. Making one is O(1), and a
/// site costs one `Mail::outcome` more than in `A`.
template <MessageAnalysis A>
class Connected {
 public:
  using Value = typename A::Value;
  using Message = typename A::Message;
  static constexpr Direction direction = Direction::forward;

  explicit Connected(const Effects& effects) : analysis_(effects) {}
  /// `A` gets the summaries, which may be null, if its constructor takes them.
  Connected(const Effects& effects, const ProcedureSummaries* summaries)
      : analysis_(make(effects, summaries)) {}
  Connected(const Mail<Message>& mail, std::size_t procedure)
      : analysis_(make(mail.routes().program().procedures[procedure].effects, mail.routes().summaries())),
        mail_(&mail) {
    if (const auto sites = mail.routes().sites_by_action(procedure); !sites.empty()) sites_ = sites.data();
    if (mail.shared_ && !mail.routes().program().procedures[procedure].effects.shared().empty())
      first_moment_ = mail.shared_->views->first_moments[procedure];
  }

  Value boundary() const {
    Value value = analysis_.boundary();
    load(detail::SharedViews::start, value);
    return value;
  }
  bool transfer(Action action, Value& value) const {
    const Site* const at = site(action);
    return (at != nullptr ? exchange(*at, value) : perform(action, value)) &&
           load(detail::SharedViews::after(action), value);
  }
  bool assume(Action test, std::uint32_t arm, Value& value) const {
    if constexpr (requires { analysis_.assume(test, arm, value); }) {
      if (!analysis_.assume(test, arm, value)) return false;
    }
    return arm != 1 || load(detail::SharedViews::on_failing(test), value);
  }

  /// The analysis that it connects.
  const A& local() const { return analysis_; }
  /// What an action assigns to a shared variable, given the value before it; the top if it cannot.
  Message stored(Action action, const Value& before) const
    requires SharingAnalysis<A>
  {
    const Site* const at = site(action);
    if (at == nullptr) return analysis_.stored(action, before);
    return mail_->outcome(*at, channels(*at, before)).value_or(Message::top());
  }

  /// The channels that a site may use, given the value before it.
  ChannelSet channels(const Site& site, const Value& before) const {
    ChannelSet found = site.channels;
    if constexpr (requires { analysis_.channels(site.action, before); }) {
      if (site.computed) found.join(analysis_.channels(site.action, before));
    }
    return found;
  }
  /// What a site sends, likewise; the top for a `receive`.
  Message message(const Site& site, const Value& before) const {
    return site.sends ? analysis_.message(site.action, before) : Message::top();
  }

 private:
  const Site* site(Action action) const {
    return sites_ != nullptr && sites_[action] != none ? &mail_->routes().sites()[sites_[action]] : nullptr;
  }

  // False if some variable has no value yet: then nothing comes here yet.
  bool load([[maybe_unused]] std::uint32_t moment, [[maybe_unused]] Value& value) const {
    if constexpr (SharingAnalysis<A>) {
      if (first_moment_ == none) return true;
      const detail::SharedValues<Message>& shared = *mail_->shared_;
      for (const std::uint32_t k : shared.views->moments[first_moment_ + moment]) {
        const auto [variable, view] = shared.views->changes[k];
        if (shared.values[view] == Message::top()) return false;
        analysis_.load(variable, shared.values[view], value);
      }
    }
    return true;
  }

  bool perform(Action action, Value& value) const {
    if constexpr (std::is_void_v<decltype(analysis_.transfer(action, value))>) {
      analysis_.transfer(action, value);
      return true;
    } else {
      return analysis_.transfer(action, value);
    }
  }

  bool exchange(const Site& site, Value& value) const {
    const std::optional<Message> got =
        site.computed ? mail_->outcome(site, channels(site, value)) : mail_->outcome(site, site.channels);
    if (!got || (site.sends && message(site, value) == Message::top())) return false;
    if (!perform(site.action, value)) return false;
    if (!site.sends) analysis_.deliver(site.action, *got, value);
    return true;
  }

  static A make(const Effects& effects, [[maybe_unused]] const ProcedureSummaries* summaries) {
    if constexpr (std::constructible_from<A, const Effects&, const ProcedureSummaries*>) {
      return A(effects, summaries);
    } else {
      return A(effects);
    }
  }

  A analysis_;
  const Mail<Message>* mail_ = nullptr;
  const std::uint32_t* sites_ = nullptr;
  std::uint32_t first_moment_ = none;
};

}  // namespace nestflow::concurrent
