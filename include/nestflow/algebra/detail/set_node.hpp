// The shared nodes of wide sets.
#pragma once

#include <cstddef>
#include <cstdint>

#include "nestflow/algebra/detail/inline.hpp"
#include "nestflow/algebra/detail/word_set.hpp"

namespace nestflow::detail {

// A leaf of words, or a branch of `fanout` children in which null is the empty set. The payload follows
// this header.
struct alignas(16) SetNode {
  static constexpr std::size_t fanout = 16;
  static constexpr std::size_t chunk_words = 4;   // a leaf has a multiple of these
  static constexpr std::size_t leaf_words = 64;   // of a leaf under a branch
  static constexpr std::size_t most_words = 128;  // of a leaf that is the whole set

  std::uint32_t references;
  std::uint32_t word_count;  // 0 in a branch
  std::uint32_t height;

  Word* words() { return reinterpret_cast<Word*>(this + 1); }
  const Word* words() const { return reinterpret_cast<const Word*>(this + 1); }
  SetNode** children() { return reinterpret_cast<SetNode**>(this + 1); }
  SetNode* const* children() const { return reinterpret_cast<SetNode* const*>(this + 1); }
};

void destroy_node(SetNode* node) noexcept;

inline SetNode* share(SetNode* node) noexcept {
  if (node != nullptr) ++node->references;
  return node;
}

NESTFLOW_INLINE void release(SetNode* node) noexcept {
  if (node != nullptr && --node->references == 0) destroy_node(node);
}

}  // namespace nestflow::detail
