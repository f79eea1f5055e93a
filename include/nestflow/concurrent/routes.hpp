// Where a program communicates, and on which channels.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "nestflow/algebra/power_set.hpp"
#include "nestflow/analyses/program.hpp"

namespace nestflow {
class ProcedureSummaries;
}

namespace nestflow::concurrent {

/// Reif's k: the most values that are told apart for a variable, a message or a computed channel.
inline constexpr std::size_t most_values = 8;

/// Channels by their numbers. The bottom is any channel.
using ChannelSet = AtMost<std::uint32_t, most_values>;

/// A `send` or a `receive`.
struct Site {
  /// Indexes `Program::procedures`.
  std::uint32_t process = 0;
  /// In that process.
  Statement statement = 0;
  Action action = 0;
  /// False for a `receive`.
  bool sends = false;
  /// Its channel is not given by name.
  bool computed = false;
  /// No run uses another channel here.
  ChannelSet channels{};
};

namespace detail {
template <class Message>
class Traffic;
class MessageCounts;
}  // namespace detail

/// The sites of a program, numbered by process and then by statement. The program must outlive it. Queries
/// are O(1).
class Routes {
 public:
  /// A computed channel may be any; `resolve_routes` knows better. Throws `Error` unless each `send` and
  /// `receive` is the action of one simple statement in a process. Analyses along these routes take the
  /// results of calls from `summaries`, if given. O(program).
  explicit Routes(const Program& program, std::shared_ptr<const ProcedureSummaries> summaries = nullptr);
  explicit Routes(Program&&, std::shared_ptr<const ProcedureSummaries> = nullptr) = delete;

  const Program& program() const { return *program_; }
  const ProcedureSummaries* summaries() const { return summaries_.get(); }
  std::span<const Site> sites() const { return sites_; }
  /// A procedure's sites, and the number of the first.
  std::span<const Site> sites(std::size_t procedure) const {
    return {sites_.data() + first_sites_[procedure], sites_.data() + first_sites_[procedure + 1]};
  }
  std::uint32_t first_site(std::size_t procedure) const { return first_sites_[procedure]; }
  /// For each action of a procedure, its site or `none`. Empty if the procedure has no site.
  std::span<const std::uint32_t> sites_by_action(std::size_t procedure) const {
    return {by_action_.data() + first_actions_[procedure], by_action_.data() + first_actions_[procedure + 1]};
  }
  /// Whether any site computes its channel.
  bool dynamic() const { return dynamic_; }

 private:
  template <class Message>
  friend class detail::Traffic;
  friend class detail::MessageCounts;

  // Keeps only these of a site's channels.
  void restrict(std::uint32_t site, const ChannelSet& channels) { sites_[site].channels.join(channels); }
  void add_sites(std::uint32_t process);

  const Program* program_;
  std::shared_ptr<const ProcedureSummaries> summaries_;
  std::vector<Site> sites_;
  std::vector<std::uint32_t> first_sites_{0}, by_action_;
  std::vector<std::size_t> first_actions_{0};
  bool dynamic_ = false;
};

}  // namespace nestflow::concurrent
