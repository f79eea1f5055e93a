// Persistent sets of facts with memoized operations, as in a BDD package.
//
// A `FactSet` skips only what its two operands share. These also skip what an earlier operation has seen, so
// a series of operations on sets that each differ a little from the last costs O(log size) apiece, however
// much the two operands differ from each other.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <unordered_map>
#include <vector>

#include "nestflow/algebra/fact_set.hpp"

namespace nestflow::concurrent::detail {

// Owns the nodes of all sets over the facts below one size, and frees none before its end. For one thread.
class SetTable {
 public:
  explicit SetTable(std::size_t size);
  SetTable(const SetTable&) = delete;

 private:
  friend class MemoizedSet;

  // The bits of a leaf, or the children of a branch. With these two numbers, no bits and all bits mean the
  // same in either.
  using Id = std::uint32_t;
  static constexpr Id empty = 0, full = ~Id{0};
  static constexpr unsigned fanout = 8, id_bits = 32;
  struct Node : std::array<Id, fanout> {
    // That of `std::array` is a library call.
    bool operator==(const Node& other) const {
      Id differences = 0;
      for (unsigned k = 0; k < fanout; ++k) differences |= (*this)[k] ^ other[k];
      return differences == 0;
    }
  };

  enum class Operation : std::uint8_t { unite, intersect, subtract };
  struct Memo {
    Id a = empty, b = empty, result = empty;
    std::uint32_t tag = 0;  // the operation and the height
  };

  // The number of facts under each entry of a node.
  static constexpr std::uint64_t width(unsigned height) { return std::uint64_t{id_bits} << (3 * height); }
  const Node& node(Id id) const { return nodes_[Id{id + 1}]; }

  Id intern(const Node& content);
  template <Operation Op>
  Id combine(Id a, Id b, unsigned height);
  template <Operation Op>
  Id combine_nodes(Id a, Id b, unsigned height);
  Id fill(Id id, unsigned height, std::uint64_t first, std::uint64_t end, Id value);
  void list(Id id, unsigned height, Fact base, std::size_t most, std::vector<Fact>& facts) const;
  const FactSet& convert(Id id, unsigned height, Fact base);

  std::size_t size_;
  unsigned height_ = 0;
  std::vector<Node> nodes_;
  // Two direct-mapped caches: of nodes by their content, and of results by their operands.
  std::vector<Id> recent_;
  std::vector<Memo> memos_;
  std::vector<std::unordered_map<std::uint64_t, FactSet>> converted_;  // by height, then by base and node
};

// Copying is O(1). The operands of an operation must be of one table.
class MemoizedSet {
 public:
  // The empty set.
  explicit MemoizedSet(SetTable& table) : table_(&table) {}

  bool empty() const { return root_ == SetTable::empty; }
  bool contains(Fact fact) const;
  // The least `most` facts, in rising order.
  std::vector<Fact> facts(std::size_t most = none) const;
  // The results share structure.
  const FactSet& to_fact_set() const { return table_->convert(root_, table_->height_, 0); }
  // It is higher for sets that were made later, and the same for copies.
  std::uint32_t serial() const { return root_; }

  // A range is [first, end), and may be empty.
  void insert(Fact first, Fact end);
  void insert(Fact fact) { insert(fact, fact + 1); }
  void erase(Fact first, Fact end);
  void erase(Fact fact) { erase(fact, fact + 1); }

  // These tell whether the set changed.
  bool unite(const MemoizedSet& other);
  bool intersect(const MemoizedSet& other);
  bool erase_all(const MemoizedSet& other);

  friend MemoizedSet operator&(MemoizedSet a, const MemoizedSet& b) {
    a.intersect(b);
    return a;
  }
  friend MemoizedSet operator-(MemoizedSet a, const MemoizedSet& b) {
    a.erase_all(b);
    return a;
  }
  bool operator==(const MemoizedSet& other) const {
    return (*this - other).empty() && (other - *this).empty();
  }

 private:
  template <SetTable::Operation Op>
  bool combine(const MemoizedSet& other);

  SetTable* table_;
  SetTable::Id root_ = SetTable::empty;
};

}  // namespace nestflow::concurrent::detail
