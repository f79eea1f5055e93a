// Gives small numbers to 64-bit keys.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace nestflow::detail {

// A hash table with linear probing. Most procedures have a handful of keys, and allocate nothing.
class KeyNumbers {
 public:
  KeyNumbers() = default;
  KeyNumbers(const KeyNumbers&) = delete;
  KeyNumbers& operator=(const KeyNumbers&) = delete;
  ~KeyNumbers() = default;

  // A new key gets `next++`. `space`, which is not 0, keeps keys of different kinds apart.
  std::uint32_t of(std::uint32_t space, std::uint64_t key, std::uint32_t& next) {
    Entry& entry = find(space, key);
    if (entry.space != 0) return entry.number;
    entry = {key, space, next};
    if (++used_ > mask_ / 2) grow();
    return next++;
  }

 private:
  struct Entry {
    std::uint64_t key;
    std::uint32_t space;
    std::uint32_t number;
  };

  Entry& find(std::uint32_t space, std::uint64_t key) {
    constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;
    for (std::uint64_t k = (((key * 4) + space) * golden_ratio) >> 32;; ++k) {
      Entry& entry = entries_[k & mask_];
      if (entry.space == 0 || (entry.key == key && entry.space == space)) return entry;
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
