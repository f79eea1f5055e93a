// For each point and counter, a bound on what its own process has added to the counter, less what it has
// taken.
//
// These are longest paths. A cycle that gains is unbounded, unless it is a counted loop: its summary is what
// one round gains, and that is multiplied by its rounds.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "concurrent/counters.hpp"
#include "concurrent/trip_counts.hpp"
#include "nestflow/algebra/map_lattice.hpp"

namespace nestflow::concurrent::detail {

class Balances {
 public:
  // Stands for infinity. Sums over all processes do not overflow.
  static constexpr std::int64_t unbounded = std::int64_t{1} << 40;
  // A counter, and a balance on it.
  using Entry = std::pair<Counter, std::int64_t>;

  Balances(const ProcessGraphs& flow, Counters kept)
      : counters(std::move(kept)), flow_(flow), first_round_(flow.size()), loop_of_(flow.size(), none) {}

  // Follows the `feasible` arcs of one process.
  void solve(std::uint32_t process, const std::vector<bool>& feasible, const std::vector<CountedLoop>& loops);

  // After a node that those arcs reach.
  std::int64_t after(std::uint32_t node, Counter counter) const;
  // The balances at the end of an arc, of the counters that it takes from: the arc completes a site, or ends
  // a counted loop.
  std::vector<Entry> debits(std::uint32_t arc) const;

  Counters counters;

 private:
  struct Bound {
    std::int64_t value = 0;

    static Bound top() { return {std::numeric_limits<std::int64_t>::min()}; }
    bool meet(const Bound& other) { return std::exchange(value, std::max(value, other.value)) != value; }
    void widen(const Bound& /*lower*/) { value = unbounded; }
    bool operator==(const Bound&) const = default;
  };
  using Bounds = MapLattice<Bound>;
  struct Loop : CountedLoop {
    std::uint32_t outer = none;
    std::vector<Counter> touched{};
    std::vector<std::uint32_t> targets{};  // of the arcs that leave it
    Bounds round{Bound{}};                 // the most that one round gains

    bool holds(std::uint32_t node) const { return head <= node && node <= last; }
  };

  void add_loop(const CountedLoop& counted);
  std::optional<Bounds> arriving(std::uint32_t node, const std::vector<bool>& feasible) const;
  Bounds along(const ProcessGraphs::Arc& arc) const;
  bool summarize(Loop& loop) const;
  std::int64_t in_any_round(std::int64_t first_round, std::uint32_t node, Counter counter) const;

  const ProcessGraphs& flow_;
  // After each node, while all counted loops round it are in their first round.
  std::vector<std::optional<Bounds>> first_round_;
  std::vector<std::uint32_t> loop_of_;  // the innermost
  std::vector<Loop> loops_;
};

}  // namespace nestflow::concurrent::detail
