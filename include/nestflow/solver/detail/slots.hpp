// What jumps bring to their targets, held until a sweep gets there.
#pragma once

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "nestflow/algebra/detail/inline.hpp"
#include "nestflow/algebra/detail/loop_heads.hpp"
#include "nestflow/algebra/detail/word_set.hpp"
#include "nestflow/algebra/fact_set.hpp"
#include "nestflow/tree/detail/layout.hpp"

namespace nestflow::detail {

[[noreturn]] inline void fail_for_missing_label() {
  fail("a jump aims at a label that no statement round it or after it has");
}

template <class T>
struct Exit {
  Slot slot;
  T value;
  bool operator==(const Exit&) const = default;
};

template <class T>
using Exits = boost::container::small_vector<Exit<T>, 2>;

// A pass over a loop's body or a segment opens a frame. It sees only its own deposits, and those that are
// still there when it closes are its exits. Each operation is amortized O(1).
template <class T>
class Slots {
 public:
  explicit Slots(Slot count) : cells_(count) {}

  // The slot's content in this frame, to read or to change.
  NESTFLOW_INLINE MaybeReachable<T>& operator[](Slot slot) {
    if (slot >= cells_.size() || cells_[slot].frame != frame_) hide(slot);
    return cells_[slot].value;
  }

  bool has(Slot slot) const { return slot < cells_.size() && cells_[slot].value; }
  // Going backward, the value that a jump finds at its target.
  const MaybeReachable<T>& at(Slot slot) const {
    if (!has(slot)) fail_for_missing_label();
    return cells_[slot].value;
  }

  MaybeReachable<T> take(Slot slot) {
    if (slot >= cells_.size() || cells_[slot].frame != frame_) return std::nullopt;
    return std::exchange(cells_[slot].value, std::nullopt);
  }

  std::size_t open_frame() {
    ++frame_;
    return trail_.size();
  }

  // Calls `exit(Slot, T&&)`, which must not use these slots.
  template <class OnExit>
  void close_frame(std::size_t opened, OnExit exit) {
    for (; trail_.size() > opened; trail_.pop_back()) {
      auto& [slot, hidden] = trail_.back();
      Cell& cell = cells_[slot];
      if (cell.value) exit(slot, std::move(*cell.value));
      cell = std::move(hidden);
    }
    --frame_;
  }

  void close_frame(std::size_t opened, Exits<T>& exits) {
    exits.clear();
    close_frame(opened, [&](Slot slot, T&& value) { exits.push_back({slot, std::move(value)}); });
  }

 private:
  struct Cell {
    MaybeReachable<T> value;
    std::uint32_t frame = 0;
  };

  [[gnu::noinline]] void hide(Slot slot) {
    if (slot >= cells_.size()) cells_.resize(std::max<std::size_t>(slot + 1, cells_.capacity()));
    if (frame_ != 0) trail_.push_back({slot, std::exchange(cells_[slot], {std::nullopt, frame_})});
  }

  boost::container::small_vector<Cell, 8> cells_;
  boost::container::small_vector<Exit<Cell>, 4> trail_;
  std::uint32_t frame_ = 0;
};

// The library holds what is not inline of these.
extern template class Slots<WordSet>;
extern template class Slots<FactSet>;

}  // namespace nestflow::detail
