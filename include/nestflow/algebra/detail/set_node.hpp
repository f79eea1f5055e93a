// The shared nodes of wide sets, and the per-thread pool that they come from.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "nestflow/algebra/detail/inline.hpp"
#include "nestflow/algebra/detail/word_set.hpp"

namespace nestflow::detail {

// A leaf of words, or a branch of `fanout` children in which null is the empty set. The payload follows
// the header and starts on a cache line.
struct SetNode {
  static constexpr std::size_t line_words = 8;
  static constexpr std::size_t fanout = 16;
  static constexpr std::size_t leaf_lines = 8;   // of a leaf under a branch
  static constexpr std::size_t most_lines = 16;  // of a leaf that is the whole set

  std::uint32_t references;
  std::uint8_t lines;
  std::uint8_t height;
  std::uint16_t padding;  // between the allocation and this header
  SetNode* next_free;

  Word* words() { return reinterpret_cast<Word*>(this + 1); }
  const Word* words() const { return reinterpret_cast<const Word*>(this + 1); }
  SetNode** children() { return reinterpret_cast<SetNode**>(this + 1); }
  SetNode* const* children() const { return reinterpret_cast<SetNode* const*>(this + 1); }
  std::size_t word_count() const { return lines * line_words; }
};

// Trivial, so that reaching it costs no initialization check. `room` is 0 until the thread has arranged
// to empty the pool at its end.
struct NodePool {
  std::array<SetNode*, SetNode::most_lines + 1> free;
  std::ptrdiff_t room;
};
extern constinit thread_local NodePool node_pool;

SetNode* allocate_node(std::size_t lines);
void destroy_node(SetNode* node) noexcept;

inline SetNode* new_node(std::size_t lines, std::size_t height) {
  SetNode* node = node_pool.free[lines];
  if (node != nullptr) [[likely]] {
    node_pool.free[lines] = node->next_free;
    ++node_pool.room;
  } else {
    node = allocate_node(lines);
  }
  node->references = 1;
  node->height = static_cast<std::uint8_t>(height);
  return node;
}

inline SetNode* share(SetNode* node) noexcept {
  if (node != nullptr) ++node->references;
  return node;
}

NESTFLOW_INLINE void release(SetNode* node) noexcept {
  if (node != nullptr && --node->references == 0) destroy_node(node);
}

}  // namespace nestflow::detail
