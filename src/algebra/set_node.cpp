#include "nestflow/algebra/detail/set_node.hpp"

#include <memory>
#include <new>
#include <utility>

namespace nestflow::detail {

constinit thread_local NodePool node_pool{};

namespace {

constexpr std::size_t line_bytes = SetNode::line_words * sizeof(Word);

void free_node(SetNode* node) { ::operator delete(reinterpret_cast<std::byte*>(node) - node->padding); }

// Opens the pool for one thread and empties it when the thread ends. Sets that die later bypass it.
struct PoolKeeper {
  PoolKeeper() { node_pool.room = 4096; }
  PoolKeeper(const PoolKeeper&) = delete;
  PoolKeeper& operator=(const PoolKeeper&) = delete;
  ~PoolKeeper() {
    for (SetNode* node : node_pool.free) {
      while (node != nullptr) {
        SetNode* const next = node->next_free;
        free_node(node);
        node = next;
      }
    }
    node_pool = {};
  }
};

}  // namespace

// Aligned by hand, since the aligned operator new is several times slower.
SetNode* allocate_node(std::size_t lines) {
  thread_local const PoolKeeper keeper;
  std::size_t room = (lines * line_bytes) + line_bytes - __STDCPP_DEFAULT_NEW_ALIGNMENT__;
  auto* const memory = static_cast<std::byte*>(::operator new(sizeof(SetNode) + room));
  void* payload = memory + sizeof(SetNode);
  std::align(line_bytes, lines * line_bytes, payload, room);
  std::byte* const header = static_cast<std::byte*>(payload) - sizeof(SetNode);
  return new (header)
      SetNode{1, static_cast<std::uint8_t>(lines), 0, static_cast<std::uint16_t>(header - memory), nullptr};
}

void destroy_node(SetNode* node) noexcept {
  if (node->height > 0) {
    for (std::size_t k = 0; k < SetNode::fanout; ++k) release(node->children()[k]);
  }
  if (node_pool.room > 0) {
    --node_pool.room;
    node->next_free = std::exchange(node_pool.free[node->lines], node);
  } else {
    free_node(node);
  }
}

}  // namespace nestflow::detail
