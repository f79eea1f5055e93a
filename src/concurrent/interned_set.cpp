#include "concurrent/interned_set.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace nestflow::concurrent::detail {
namespace {

// Multiplicative hashing: the high bits are the good ones.
std::uint64_t mixed(std::uint64_t hash, std::uint32_t low, std::uint32_t high) {
  return (std::rotl(hash, 29) ^ ((std::uint64_t{high} << 32) | low)) * 0x9E3779B97F4A7C15;
}

std::size_t bucket(std::uint32_t hash, std::size_t buckets) { return (std::uint64_t{hash} * buckets) >> 32; }

}  // namespace

SetTable::SetTable(std::size_t size) : size_(size), nodes_(2), unique_(64), memos_(64 + (size / 4)) {
  while (width(height_ + 1) < size) ++height_;
  nodes_[0].fill(full);
  converted_.resize(height_ + 1);
}

SetTable::Id SetTable::intern(const Node& content) {
  if (content == node(empty)) return empty;
  if (content == node(full)) return full;
  std::uint64_t wide = 0;
  for (unsigned k = 0; k < fanout; k += 2) wide = mixed(wide, content[k], content[k + 1]);
  const auto hash = static_cast<std::uint32_t>(wide >> 32);
  std::size_t k = bucket(hash, unique_.size());
  for (; unique_[k].id != empty; k = (k + 1) & (unique_.size() - 1)) {
    if (unique_[k].hash == hash && node(unique_[k].id) == content) return unique_[k].id;
  }
  const auto id = static_cast<Id>(nodes_.size() - 1);
  nodes_.push_back(content);
  unique_[k] = {hash, id};
  if (2 * nodes_.size() > unique_.size()) grow();
  return id;
}

void SetTable::grow() {
  for (const Slot& slot : std::exchange(unique_, std::vector<Slot>(2 * unique_.size()))) {
    if (slot.id == empty) continue;
    std::size_t k = bucket(slot.hash, unique_.size());
    while (unique_[k].id != empty) k = (k + 1) & (unique_.size() - 1);
    unique_[k] = slot;
  }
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
  Memo& memo = memos_[bucket(static_cast<std::uint32_t>(mixed(tag, a, b) >> 32), memos_.size())];
  if (memo.a != a || memo.b != b || memo.tag != tag) memo = {a, b, combine_nodes<Op>(a, b, height), tag};
  return memo.result;
}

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

bool InternedSet::contains(Fact fact) const {
  SetTable::Id entry = root_;
  for (unsigned height = table_->height_ + 1; height-- > 0;)
    entry = table_->node(entry)[fact / SetTable::width(height) % SetTable::fanout];
  return ((entry >> (fact % SetTable::id_bits)) & 1) != 0;
}

std::vector<Fact> InternedSet::facts(std::size_t most) const {
  std::vector<Fact> found;
  table_->list(root_, table_->height_, 0, most, found);
  return found;
}

void InternedSet::insert(Fact first, Fact end) {
  if (first < end) root_ = table_->fill(root_, table_->height_, first, end, SetTable::full);
}

void InternedSet::erase(Fact first, Fact end) {
  if (first < end) root_ = table_->fill(root_, table_->height_, first, end, SetTable::empty);
}

template <SetTable::Operation Op>
bool InternedSet::combine(const InternedSet& other) {
  const SetTable::Id result = table_->combine<Op>(root_, other.root_, table_->height_);
  return std::exchange(root_, result) != result;
}

bool InternedSet::unite(const InternedSet& other) { return combine<SetTable::Operation::unite>(other); }
bool InternedSet::intersect(const InternedSet& other) {
  return combine<SetTable::Operation::intersect>(other);
}
bool InternedSet::erase_all(const InternedSet& other) {
  return combine<SetTable::Operation::subtract>(other);
}

}  // namespace nestflow::concurrent::detail
