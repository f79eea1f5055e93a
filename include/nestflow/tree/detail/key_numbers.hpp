// Gives small numbers to the labels and loops of a caller's tree.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace nestflow::detail {

// A hash table with linear probing. Most procedures have a handful of keys, and allocate nothing.
class KeyNumbers {
 public:
  enum class Space : std::uint32_t { unused, leave_label, goto_label, loop };

  KeyNumbers() = default;
  KeyNumbers(const KeyNumbers&) = delete;
  KeyNumbers& operator=(const KeyNumbers&) = delete;
  ~KeyNumbers() = default;

  // A new key gets `next++`.
  std::uint32_t of(Space space, std::uint64_t key, std::uint32_t& next) {
    Entry& entry = find(space, key);
    if (entry.space != Space::unused) return entry.number;
    entry = {key, space, next};
    if (++used_ > mask_ / 2) grow();
    return next++;
  }

 private:
  struct Entry {
    std::uint64_t key;
    Space space;
    std::uint32_t number;
  };

  Entry& find(Space space, std::uint64_t key) {
    constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;
    for (std::uint64_t k = (((key * 4) + static_cast<std::uint32_t>(space)) * golden_ratio) >> 32;; ++k) {
      Entry& entry = entries_[k & mask_];
      if (entry.space == Space::unused || (entry.key == key && entry.space == space)) return entry;
    }
  }
  void grow();

  std::array<Entry, 16> few_{};
  std::vector<Entry> many_;
  Entry* entries_ = few_.data();
  std::uint32_t mask_ = 15;
  std::uint32_t used_ = 0;
};

}  // namespace nestflow::detail
