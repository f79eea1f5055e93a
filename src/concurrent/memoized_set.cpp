#include "concurrent/memoized_set.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace nestflow::concurrent::detail {
namespace {

// Multiplicative hashing: the high bits are the good ones.
std::uint64_t mixed(std::uint64_t hash, std::uint32_t low, std::uint32_t high) {
  return (std::rotl(hash, 29) ^ ((std::uint64_t{high} << 32) | low)) * 0x9E3779B97F4A7C15;
}

std::size_t bucket(std::uint64_t hash, std::size_t buckets) { return ((hash >> 32) * buckets) >> 32; }

}  // namespace

SetTable::SetTable(std::size_t size)
    : size_(size), nodes_(2), recent_(64 + (size / 8)), memos_(recent_.size()) {
  // Room that is not used costs nothing, while growing would touch each page twice.
  nodes_.reserve(16 * size);
  while (width(height_ + 1) < size) ++height_;
  nodes_[0].fill(full);
  converted_.resize(height_ + 1);
}

// Hash-consing that forgets. A table of all nodes would miss the processor's cache at nearly every probe.
SetTable::Id SetTable::intern(const Node& content) {
  if (content == node(empty)) return empty;
  if (content == node(full)) return full;
  std::uint64_t hash = 0;
  for (unsigned k = 0; k < fanout; k += 2) hash = mixed(hash, content[k], content[k + 1]);
  Id& known = recent_[bucket(hash, recent_.size())];
  if (node(known) != content) {
    known = static_cast<Id>(nodes_.size() - 1);
    nodes_.push_back(content);
  }
  return known;
}

template <SetTable::Operation Op>
SetTable::Id SetTable::combine(Id a, Id b, unsigned height) {
  if constexpr (Op == Operation::subtract) {
    if (a == empty || b == full || a == b) return empty;
    if (b == empty) return a;
  } else {
    constexpr Id neutral = Op == Operation::unite ? empty : full;
    if (a == b || b == neutral || a == ~neutral) return a;
    if (a == neutral || b == ~neutral) return b;
  }
  const std::uint32_t tag = (4 * height) + static_cast<std::uint32_t>(Op);
  Memo& memo = memos_[bucket(mixed(tag, a, b), memos_.size())];
  if (memo.a != a || memo.b != b || memo.tag != tag) memo = {a, b, combine_nodes<Op>(a, b, height), tag};
  return memo.result;
}

// A result that equals `a` is `a`, which is how callers see a change.
template <SetTable::Operation Op>
SetTable::Id SetTable::combine_nodes(Id a, Id b, unsigned height) {
  // Copies, since new nodes may move the old.
  const Node x = node(a);
  const Node y = node(b);
  Node result;
  if (height == 0) {
    for (unsigned k = 0; k < fanout; ++k)
      result[k] = Op == Operation::unite ? x[k] | y[k] : x[k] & (Op == Operation::intersect ? y[k] : ~y[k]);
  } else {
    for (unsigned k = 0; k < fanout; ++k) result[k] = combine<Op>(x[k], y[k], height - 1);
  }
  return result == x ? a : result == y ? b : intern(result);
}

// Gives the facts of a range that is not empty the bits of `value`, which is `empty` or `full`.
SetTable::Id SetTable::fill(Id id, unsigned height, std::uint64_t first, std::uint64_t end, Id value) {
  const std::uint64_t step = width(height);
  if (id == value || end - first == fanout * step) return value;
  Node result = node(id);
  for (std::uint64_t k = first / step; k * step < end; ++k) {
    const std::uint64_t low = std::max(first, k * step) - (k * step);
    const std::uint64_t high = std::min(end - (k * step), step);
    if (height == 0) {
      const auto mask = static_cast<Id>((std::uint64_t{1} << high) - (std::uint64_t{1} << low));
      result[k] = (result[k] & ~mask) | (value & mask);
    } else {
      result[k] = fill(result[k], height - 1, low, high, value);
    }
  }
  return result == node(id) ? id : intern(result);
}

void SetTable::list(Id id, unsigned height, Fact base, std::size_t most, std::vector<Fact>& facts) const {
  for (unsigned k = 0; id != empty && k < fanout && facts.size() < most; ++k) {
    const auto first = static_cast<Fact>(base + (k * width(height)));
    if (height > 0) {
      list(node(id)[k], height - 1, first, most, facts);
      continue;
    }
    for (Id bits = node(id)[k]; bits != 0 && facts.size() < most; bits &= bits - 1)
      facts.push_back(first + static_cast<Fact>(std::countr_zero(bits)));
  }
}

const FactSet& SetTable::convert(Id id, unsigned height, Fact base) {
  const auto [entry, added] = converted_[height].try_emplace((std::uint64_t{base} << id_bits) | id, size_);
  FactSet& set = entry->second;
  if (added && height == 0) {
    std::vector<Fact> facts;
    list(id, height, base, none, facts);
    for (const Fact fact : facts) set.insert(fact);
  } else if (added) {
    for (unsigned k = 0; k < fanout; ++k) {
      if (const Id child = node(id)[k]; child != empty)
        set.unite(convert(child, height - 1, static_cast<Fact>(base + (k * width(height)))));
    }
  }
  return set;
}

bool MemoizedSet::contains(Fact fact) const {
  SetTable::Id entry = root_;
  for (unsigned height = table_->height_ + 1; height-- > 0;)
    entry = table_->node(entry)[fact / SetTable::width(height) % SetTable::fanout];
  return ((entry >> (fact % SetTable::id_bits)) & 1) != 0;
}

std::vector<Fact> MemoizedSet::facts(std::size_t most) const {
  std::vector<Fact> found;
  table_->list(root_, table_->height_, 0, most, found);
  return found;
}

void MemoizedSet::insert(Fact first, Fact end) {
  if (first < end) root_ = table_->fill(root_, table_->height_, first, end, SetTable::full);
}

void MemoizedSet::erase(Fact first, Fact end) {
  if (first < end) root_ = table_->fill(root_, table_->height_, first, end, SetTable::empty);
}

template <SetTable::Operation Op>
bool MemoizedSet::combine(const MemoizedSet& other) {
  const SetTable::Id result = table_->combine<Op>(root_, other.root_, table_->height_);
  return std::exchange(root_, result) != result;
}

bool MemoizedSet::unite(const MemoizedSet& other) { return combine<SetTable::Operation::unite>(other); }
bool MemoizedSet::intersect(const MemoizedSet& other) {
  return combine<SetTable::Operation::intersect>(other);
}
bool MemoizedSet::erase_all(const MemoizedSet& other) {
  return combine<SetTable::Operation::subtract>(other);
}

}  // namespace nestflow::concurrent::detail
