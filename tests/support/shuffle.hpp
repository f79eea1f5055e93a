// An analysis that is distributive but not fast: facts move from bit to bit, so a loop needs many rounds.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "nestflow/algebra/analysis.hpp"

namespace nestflow::testing {

struct Bits {
  std::uint64_t bits = 0;
  static Bits top() { return {}; }
  bool meet(Bits other) { return std::exchange(bits, bits | other.bits) != (bits | other.bits); }
  bool operator==(const Bits&) const = default;
};

template <Direction way>
struct Shuffle {
  using Value = Bits;
  static constexpr Direction direction = way;
  std::size_t* transfers = nullptr;

  static Bits boundary() { return {1}; }
  void transfer(Action action, Bits& x) const {
    if (transfers != nullptr) ++*transfers;
    if (action == 0) return;
    if (action % 3 == 0) x.bits = std::rotl(x.bits, static_cast<int>(action % 2) * 8);
    x.bits &= ~(std::uint64_t{0x0303} << (action * 7 % 48));
    if (action % 5 == 0) x.bits |= std::uint64_t{1} << (action * 11 % 64);
  }
};

// The same, but each arm of a test adds another fact, so that a wrong arm number shows.
template <Direction way>
struct GuardedShuffle : Shuffle<way> {
  static bool assume(Action test, std::uint32_t arm, Bits& x) {
    if (test != 0) x.bits |= std::uint64_t{1} << (((test * 5) + (arm * 13)) % 64);
    return true;
  }
};

}  // namespace nestflow::testing
