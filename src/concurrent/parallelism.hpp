// Which accesses to shared variables may happen in parallel with a point.
//
// Each process is cut into segments, which begin at its start, at each access, and at each offer and
// completion. Two segments of different processes are not parallel if one is over for good before the other
// begins, which is a complete-lattice framework, or if together they would make a counter negative, as two
// holders of a lock would.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "concurrent/memoized_set.hpp"
#include "concurrent/sync_graph.hpp"
#include "nestflow/concurrent/shared.hpp"

namespace nestflow::concurrent::detail {

// Segments are facts. An access is known by its segment.
class Parallelism {
 public:
  explicit Parallelism(const MessageCounts& counts);

  const SyncGraph& sync() const { return sync_; }
  std::uint32_t size() const { return static_cast<std::uint32_t>(segments_.size()); }
  // The segment that begins with a node's effect, or `none`.
  std::uint32_t segment(std::uint32_t node) const { return begun_[node]; }
  std::span<const SharedAccess> accesses(std::uint32_t segment) const {
    return std::span(accesses_).subspan(segments_[segment].first_access,
                                        segments_[segment].end_access - segments_[segment].first_access);
  }

  // It has room for the segments, and after them for a fact for each variable.
  MemoizedSet no_facts() const { return MemoizedSet(table_); }
  // The segments that a run may reach and that read, or write, a shared variable; and those that write any.
  const MemoizedSet& readers(std::uint32_t variable) const { return readers_[variable]; }
  const MemoizedSet& writers(std::uint32_t variable) const { return writers_[variable]; }
  const MemoizedSet& writers() const { return all_writers_; }
  bool reached(std::uint32_t segment) const { return over_[segment].has_value(); }

  // The accesses that may happen while a reached segment lasts.
  const MemoizedSet& during(std::uint32_t segment) const { return during_[segment]; }
  // Keeps those that may happen after a site's offer: at any time, or only until its partner completes.
  MemoizedSet since(std::uint32_t site, bool until_partner, MemoizedSet accesses) const;

 private:
  struct Segment {
    std::uint32_t node;
    bool operands;  // it evaluates the operands of the node's offer, and ends there
    std::uint32_t first_access, end_access;
  };
  // The accesses whose process is at least `deficit` below its highest balance.
  struct Debtors {
    std::int64_t deficit;
    MemoizedSet accesses;
  };

  std::uint32_t cut_into_segments();
  void add_segments(std::uint32_t process);
  void find_over();
  std::vector<MemoizedSet> find_later() const;
  Adjacency find_debtors();
  void find_during(const MemoizedSet& accesses);
  std::int64_t deficit(std::uint32_t segment, Counter counter) const;
  void erase_debtors(Counter counter, std::int64_t spare, MemoizedSet& accesses) const;

  const MessageCounts& counts_;
  const ProcessGraphs& flow_;
  SyncGraph sync_;
  std::vector<Segment> segments_;
  std::vector<SharedAccess> accesses_;
  std::vector<std::uint32_t> begun_, next_;  // by node; `next_` is the first segment from there on
  std::vector<Adjacency::Pair> own_;         // by process: its segments, as a range
  mutable SetTable table_;
  std::vector<MemoizedSet> readers_, writers_;
  MemoizedSet all_writers_;
  std::vector<std::optional<MemoizedSet>> over_;  // by segment: those that never run after it has begun
  std::vector<MemoizedSet> during_;               // by segment
  std::vector<std::vector<Debtors>> debtors_;     // by counter, in falling order
};

}  // namespace nestflow::concurrent::detail
