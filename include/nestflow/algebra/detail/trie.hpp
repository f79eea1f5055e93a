// The persistent radix tree under `MapLattice`.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <utility>

#include "nestflow/algebra/detail/block_pool.hpp"

namespace nestflow::detail {

// A counted reference to a node, or the empty tree. A node stores only its occupied slots: values in a
// leaf, subtrees in a branch. No branch has slot 0 alone, as its subtree stands in for it. So equal
// contents have equal shapes, and small keys make shallow trees.
template <class V>
class Trie {
 public:
  static constexpr unsigned digit_bits = 4;
  static constexpr unsigned fanout = 1U << digit_bits;

  Trie() = default;
  Trie(const Trie& other) noexcept : node_(other.node_) {
    if (node_ != nullptr) ++node_->references;
  }
  Trie(Trie&& other) noexcept : node_(std::exchange(other.node_, nullptr)) {}
  Trie& operator=(Trie other) noexcept {
    std::swap(node_, other.node_);
    return *this;
  }
  ~Trie() {
    if (node_ != nullptr && --node_->references == 0) destroy(node_);
  }

  bool empty() const { return node_ == nullptr; }
  bool same(const Trie& other) const { return node_ == other.node_; }
  // The place of the key's digit that picks a slot here: 0 in a leaf.
  unsigned shift() const { return node_ != nullptr ? node_->shift : 0; }

  // The occupied slots of a node, in order. `Item` is `V` or `Trie`.
  template <class Item>
  struct Row {
    unsigned slots = 0;
    const Item* items = nullptr;

    // Takes the lowest slot that is left, given as a bit. Null if it is vacant.
    const Item* take(unsigned bit) { return (slots & bit) != 0 ? items++ : nullptr; }
  };
  Row<V> values() const { return empty() ? Row<V>{} : Row<V>{node_->slots, items<V>(node_)}; }
  // This tree seen as a branch at `level`, which is at least its own.
  Row<Trie> subtrees(unsigned level) const {
    if (empty()) return {};
    return node_->shift == level ? Row<Trie>{node_->slots, items<Trie>(node_)} : Row<Trie>{1, this};
  }

  // Makes a node whose items are the results of `next()`.
  template <class Item, class Next>
  static Trie make(unsigned level, unsigned slots, Next next) {
    if (slots == 0) return {};
    if constexpr (std::is_same_v<Item, Trie>) {
      if (slots == 1) return next();
    }
    const unsigned size = count(slots);
    Node* const node = new (allocate_block(bytes<Item>(size)))
        Node{1, static_cast<std::uint16_t>(slots), static_cast<std::uint8_t>(level), 0};
    const auto discard = [size](Node* partial) {
      std::destroy_n(items<Item>(partial), partial->size);
      free_block(partial, bytes<Item>(size));
    };
    std::unique_ptr<Node, decltype(discard)> guard(node, discard);  // `next` may throw
    for (unsigned k = 0; k < size; ++k) {
      new (items<Item>(node) + k) Item(next());
      ++node->size;
    }
    Trie trie;
    trie.node_ = guard.release();
    return trie;
  }

  const V* find(std::uint32_t key) const {
    for (Node* node = node_; node != nullptr;) {
      const std::uint32_t digit = key >> node->shift;
      if (digit >= fanout || ((node->slots >> digit) & 1U) == 0) break;
      const unsigned k = count(node->slots & ((1U << digit) - 1));
      if (node->shift == 0) return items<V>(node) + k;
      key -= digit << node->shift;
      node = items<Trie>(node)[k].node_;
    }
    return nullptr;
  }

  // A tree in which `key` has `*value`, or is vacant for null.
  Trie with(std::uint32_t key, const V* value) const {
    unsigned level = shift();
    while ((key >> level) >= fanout) level += digit_bits;
    const unsigned bit = 1U << (key >> level);
    if (level == 0) return replace(0, values(), bit, value);
    const Row<Trie> row = subtrees(level);
    const std::uint32_t inner = key & ((1U << level) - 1);
    const Trie part = (row.slots & bit) != 0 ? row.items[count(row.slots & (bit - 1))].with(inner, value)
                                             : Trie().with(inner, value);
    return replace(level, row, bit, part.empty() ? nullptr : &part);
  }

  template <class Visit>
  void for_each(std::uint32_t base, Visit& visit) const {
    if (empty()) return;
    unsigned k = 0;
    for (unsigned left = node_->slots; left != 0; left &= left - 1, ++k) {
      const std::uint32_t key = base + (static_cast<std::uint32_t>(std::countr_zero(left)) << node_->shift);
      if (node_->shift == 0) {
        visit(key, std::as_const(items<V>(node_)[k]));
      } else {
        items<Trie>(node_)[k].for_each(key, visit);
      }
    }
  }

  bool operator==(const Trie& other) const { return same(other) || equal_nodes(node_, other.node_); }

 private:
  struct Node {
    std::uint32_t references;
    std::uint16_t slots;
    std::uint8_t shift;
    std::uint8_t size;
  };
  static_assert(alignof(V) <= __STDCPP_DEFAULT_NEW_ALIGNMENT__,
                "a MapLattice cannot hold over-aligned values");

  // std::popcount is a library call on processors that the baseline instruction set allows.
  static unsigned count(unsigned slots) {
    slots -= (slots >> 1) & 0x5555U;
    slots = (slots & 0x3333U) + ((slots >> 2) & 0x3333U);
    slots = (slots + (slots >> 4)) & 0x0F0FU;
    return (slots + (slots >> 8)) & 0x1FU;
  }
  template <class Item>
  static std::size_t bytes(unsigned size) {
    return (alignof(Item) > sizeof(Node) ? alignof(Item) : sizeof(Node)) + (size * sizeof(Item));
  }
  template <class Item>
  static Item* items(Node* node) {
    return reinterpret_cast<Item*>(reinterpret_cast<std::byte*>(node) + bytes<Item>(0));
  }

  template <class Item>
  static Trie replace(unsigned level, Row<Item> row, unsigned bit, const Item* item) {
    const unsigned place = count(row.slots & (bit - 1));
    const unsigned dropped = (row.slots & bit) != 0 ? 1 : 0;
    const unsigned added = item != nullptr ? 1 : 0;
    unsigned made = 0;
    return make<Item>(level, item != nullptr ? row.slots | bit : row.slots & ~bit, [&]() -> const Item& {
      const unsigned k = made++;
      if (k < place) return row.items[k];
      return k == place && item != nullptr ? *item : row.items[k + dropped - added];
    });
  }

  static bool equal_nodes(Node* a, Node* b) {
    if (a == nullptr || b == nullptr || a->slots != b->slots || a->shift != b->shift) return false;
    for (unsigned k = 0; k < a->size; ++k) {
      if (a->shift == 0 ? items<V>(a)[k] != items<V>(b)[k] : items<Trie>(a)[k] != items<Trie>(b)[k]) {
        return false;
      }
    }
    return true;
  }

  // Out of line, which keeps the many destructor calls in a solver short.
  [[gnu::noinline]] static void destroy(Node* node) noexcept {
    if (node->shift == 0) {
      std::destroy_n(items<V>(node), node->size);
      free_block(node, bytes<V>(node->size));
    } else {
      std::destroy_n(items<Trie>(node), node->size);
      free_block(node, bytes<Trie>(node->size));
    }
  }

  Node* node_ = nullptr;
};

}  // namespace nestflow::detail
