// What runs can reach, by values and by counting messages.
//
// A counter is the sum of the processes' balances. So a process can get to a balance only if the others, at
// the best points that they can reach, make up for it. That is solved from the start of the processes onward,
// so that no two waits excuse each other.
#pragma once

#include <cstdint>
#include <optional>
#include <unordered_map>
#include <vector>

#include "concurrent/balances.hpp"

namespace nestflow::concurrent::detail {

// Routes that know what calls yield.
Routes summarized_routes(const Program& program);

class MessageCounts {
 public:
  // It costs `Values` and O(program log program), a few times if it finds sites blocked.
  explicit MessageCounts(const Routes& routes)
      : MessageCounts(routes, find_shared_values<ValueSetFlow>(routes)) {}
  // Shared variables are unknown if `shared` is null.
  MessageCounts(Routes routes, const SharedValuesPointer<ValueSet>& shared);
  MessageCounts(const MessageCounts&) = delete;

  const Routes& routes() const { return routes_; }
  const ProcessGraphs& flow() const { return flow_; }
  const Balances& balances() const { return *balances_; }
  // With the channels that were found.
  const std::vector<Site>& sites() const { return sites_; }

  bool reached(std::uint32_t node) const { return reached_[node]; }
  bool taken(std::uint32_t arc) const { return taken_[arc]; }
  // It is reached, and does not fail before it looks for a partner.
  bool offered(std::uint32_t site) const { return offered_[site] && reached(flow_.offers[site]); }
  // It has partners, but too few.
  bool starved(std::uint32_t site) const { return starved_[site]; }

  // The highest balance that a process reaches, and the sum of those.
  std::int64_t most(std::uint32_t process, Counter counter) const {
    const auto found = most_.find(key(process, counter));
    return found == most_.end() ? 0 : found->second;
  }
  std::int64_t total(Counter counter) const { return totals_[counter]; }

 private:
  static std::uint64_t key(std::uint32_t process, Counter counter) {
    return (std::uint64_t{process} << 32) | counter;
  }

  std::vector<bool> find_balances(const Mail<ValueSet>& mail);
  void propagate(const std::vector<bool>& feasible);

  Routes routes_;
  ProcessGraphs flow_;
  std::vector<Site> sites_;
  std::optional<Balances> balances_;
  std::vector<bool> offered_, starved_, reached_, taken_;
  std::unordered_map<std::uint64_t, std::int64_t> most_;
  std::vector<std::int64_t> totals_;
};

}  // namespace nestflow::concurrent::detail
