// A per-thread pool of small blocks of memory, by size, for the nodes of all sets and maps. Without it the
// whole job of `reaching` takes 2% longer on SQLite, 10% on stb and 20% on a generated scanner.
#pragma once

#include <array>
#include <cstddef>
#include <new>

namespace nestflow::detail {

// Trivial, so that reaching it costs no initialization check. `room` is 0 until the thread has arranged
// to empty the pool at its end.
struct BlockPool {
  static constexpr std::size_t grain = 16;
  static constexpr std::size_t sizes = 66;  // the largest node of a `FactSet` fits
  struct Block {
    Block* next;
  };
  static constexpr std::size_t grains(std::size_t bytes) { return (bytes + grain - 1) / grain; }

  std::array<Block*, sizes> free;
  std::ptrdiff_t room;
};
extern constinit thread_local BlockPool block_pool;

void* allocate_fresh_block(std::size_t grains);

inline void* allocate_block(std::size_t bytes) {
  const std::size_t grains = BlockPool::grains(bytes);
  if (grains >= BlockPool::sizes || block_pool.free[grains] == nullptr) return allocate_fresh_block(grains);
  BlockPool::Block* const block = block_pool.free[grains];
  block_pool.free[grains] = block->next;
  ++block_pool.room;
  return block;
}

inline void free_block(void* block, std::size_t bytes) noexcept {
  const std::size_t grains = BlockPool::grains(bytes);
  if (grains < BlockPool::sizes && block_pool.room > 0) [[likely]] {
    --block_pool.room;
    block_pool.free[grains] = new (block) BlockPool::Block{block_pool.free[grains]};
  } else {
    ::operator delete(block);
  }
}

}  // namespace nestflow::detail
