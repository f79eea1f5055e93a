// Maps from numbers, such as variables, to the values of a lattice.
#pragma once

#include <algorithm>
#include <boost/container/static_vector.hpp>
#include <cstdint>
#include <type_traits>
#include <utility>

#include "nestflow/algebra/detail/trie.hpp"
#include "nestflow/algebra/lattices.hpp"

namespace nestflow {

/// Gives every 32-bit key a value of `L`, ordered key by key. Only keys that differ from `rest()` are stored.
///
/// Copies share structure. A copy is O(1), reading or setting a key is O(log key), and `meet`, `join`,
/// `widen` and `==` skip what two maps share. Maps that share structure belong to one thread at a time.
template <Semilattice L>
class MapLattice {
 public:
  /// Gives every key the value `rest`.
  explicit MapLattice(L rest) : rest_(std::move(rest)) {}
  static MapLattice top() { return MapLattice(L::top()); }
  static MapLattice bottom()
    requires Lattice<L>
  {
    return MapLattice(L::bottom());
  }

  /// The reference holds until the map changes.
  const L& operator[](std::uint32_t key) const {
    const L* const found = trie_.find(key);
    return found != nullptr ? *found : rest_;
  }
  void set(std::uint32_t key, const L& value) {
    if ((*this)[key] != value) trie_ = trie_.with(key, value == rest_ ? nullptr : &value);
  }

  /// The value of every key that `for_each` leaves out.
  const L& rest() const { return rest_; }
  /// Calls `visit(key, value)` for the stored keys, in ascending order.
  template <class Visit>
  void for_each(Visit visit) const {
    trie_.for_each(0, visit);
  }

  bool meet(const MapLattice& other) { return merge<Step::meet>(other); }
  bool join(const MapLattice& other)
    requires Lattice<L>
  {
    return merge<Step::join>(other);
  }
  void widen(const MapLattice& lower)
    requires Widenable<L>
  {
    merge<Step::widen>(lower);
  }
  bool operator==(const MapLattice&) const = default;

 private:
  using Trie = detail::Trie<L>;
  enum class Step : std::uint8_t { meet, join, widen };

  // Combines two trees key by key. Where the result equals a node of either, it is that node.
  template <Step step>
  class Merger {
   public:
    Merger(const L& left, const L& right)
        : left_(left), right_(right), rest_(combine(left, right)), same_rest_(left == right) {}

    const L& rest() const { return rest_; }

    Trie merge(const Trie& a, const Trie& b) const {
      return a.same(b) && (same_rest_ || a.empty()) ? a : merge_nodes(a, b);
    }

   private:
    [[gnu::noinline]] Trie merge_nodes(const Trie& a, const Trie& b) const {
      if (a.empty() || b.empty()) {
        const L& vacant = a.empty() ? left_ : right_;
        if constexpr (Lattice<L>) {
          if (vacant == (step == Step::join ? L::top() : L::bottom())) return {};
        }
        if (step != Step::join && vacant == L::top()) return a.empty() ? b : a;
      }
      const unsigned level = std::max(a.shift(), b.shift());
      return level == 0 ? merge_rows(0, a, a.values(), b, b.values())
                        : merge_rows(level, a, a.subtrees(level), b, b.subtrees(level));
    }

    static L combine(L x, const L& y) {
      if constexpr (step == Step::meet) {
        x.meet(y);
      } else if constexpr (step == Step::join) {
        x.join(y);
      } else if (x == L::top()) {
        x = y;
      } else if (x != y) {
        x.widen(y);
      }
      return x;
    }

    L merged(const L* x, const L* y) const { return combine(x ? *x : left_, y ? *y : right_); }
    Trie merged(const Trie* x, const Trie* y) const {
      if (x != nullptr && y != nullptr) return merge(*x, *y);
      const Trie nothing;
      return merge_nodes(x ? *x : nothing, y ? *y : nothing);
    }
    bool vacant(const L& x) const { return x == rest_; }
    static bool vacant(const Trie& x) { return x.empty(); }
    static bool same(const L& x, const L* y) { return y != nullptr && x == *y; }
    static bool same(const Trie& x, const Trie* y) { return y != nullptr && x.same(*y); }

    template <class Row>
    Trie merge_rows(unsigned level, const Trie& a, Row left, const Trie& b, Row right) const {
      using Item = std::remove_cvref_t<decltype(*left.items)>;
      boost::container::static_vector<Item, Trie::fanout> items;
      unsigned slots = 0;
      bool as_a = true;
      bool as_b = true;
      for (unsigned todo = left.slots | right.slots; todo != 0; todo &= todo - 1) {
        const unsigned bit = todo & -todo;
        const Item* const x = left.take(bit);
        const Item* const y = right.take(bit);
        Item item = merged(x, y);
        if (vacant(item)) continue;
        slots |= bit;
        as_a = as_a && same(item, x);
        as_b = as_b && same(item, y);
        items.push_back(std::move(item));
      }
      if (as_a && slots == left.slots) return a;
      if (as_b && slots == right.slots) return b;
      return Trie::template make<Item>(level, slots,
                                       [next = items.data()]() mutable { return std::move(*next++); });
    }

    const L& left_;
    const L& right_;
    L rest_;
    bool same_rest_;
  };

  template <Step step>
  bool merge(const MapLattice& other) {
    return !(trie_.same(other.trie_) && rest_ == other.rest_) && merge_unshared<step>(other);
  }
  template <Step step>
  [[gnu::noinline]] bool merge_unshared(const MapLattice& other) {
    const Merger<step> merger(rest_, other.rest_);
    Trie trie = merger.merge(trie_, other.trie_);
    if (trie.same(trie_) && merger.rest() == rest_) return false;
    trie_ = std::move(trie);
    rest_ = merger.rest();
    return true;
  }

  Trie trie_;
  L rest_;
};

}  // namespace nestflow
