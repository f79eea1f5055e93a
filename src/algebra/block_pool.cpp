#include "nestflow/algebra/detail/block_pool.hpp"

#include <utility>

namespace nestflow::detail {

constinit thread_local BlockPool block_pool{};

namespace {

// Opens the pool for one thread and empties it when the thread ends. Blocks freed later bypass it.
struct BlockKeeper {
  BlockKeeper() {
#ifndef __SANITIZE_ADDRESS__  // A pool would hide a use after free.
    block_pool.room = 4096;
#endif
  }
  BlockKeeper(const BlockKeeper&) = delete;
  BlockKeeper& operator=(const BlockKeeper&) = delete;
  ~BlockKeeper() {
    for (BlockPool::Block* block : block_pool.free) {
      while (block != nullptr) ::operator delete(std::exchange(block, block->next));
    }
    block_pool = {};
  }
};

}  // namespace

void* allocate_fresh_block(std::size_t grains) {
  thread_local const BlockKeeper keeper;
  return ::operator new(grains * BlockPool::grain);
}

}  // namespace nestflow::detail
