#include "nestflow/algebra/fact_set.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "algebra/word_kernels.hpp"
#include "nestflow/algebra/detail/block_pool.hpp"
#include "nestflow/algebra/detail/sparse_set.hpp"
#include "nestflow/basics.hpp"

namespace nestflow {

using detail::SetNode;
using detail::Word;
using detail::word_bits;
using detail::WordKernels;

namespace {

std::size_t node_bytes(std::size_t words) {
  return sizeof(SetNode) + (words == 0 ? SetNode::fanout * sizeof(void*) : words * sizeof(Word));
}

// Its payload is not initialized.
SetNode* new_node(std::size_t words, std::size_t height) {
  return new (detail::allocate_block(node_bytes(words)))
      SetNode{1, static_cast<std::uint32_t>(words), static_cast<std::uint32_t>(height)};
}

}  // namespace

void detail::destroy_node(SetNode* node) noexcept {
  if (node->height > 0) std::for_each_n(node->children(), SetNode::fanout, release);
  free_block(node, node_bytes(node->word_count));
}

// Each operation rewrites a pointer that the caller owns, and copies a node only if it is shared.
struct FactSet::Trie {
  // Owns a node while an allocation may throw.
  struct Owned {
    SetNode* node;
    explicit Owned(SetNode* owned) : node(owned) {}
    Owned(const Owned&) = delete;
    Owned& operator=(const Owned&) = delete;
    ~Owned() { detail::release(node); }
  };

  static void replace(SetNode*& node, SetNode* by) { detail::release(std::exchange(node, by)); }

  static SetNode* empty_leaf(std::size_t words) {
    SetNode* const node = new_node(words, 0);
    detail::word_kernels.fill(node->words(), 0, node->word_count);
    return node;
  }

  static SetNode* empty(std::size_t height) {
    if (height == 0) return empty_leaf(SetNode::leaf_words);
    SetNode* const node = new_node(0, height);
    std::fill_n(node->children(), SetNode::fanout, nullptr);
    return node;
  }

  static void make_private(SetNode*& node, std::size_t height) {
    if (node == nullptr) {
      node = empty(height);
    } else if (node->references > 1) {
      SetNode* const copy = new_node(node->word_count, height);
      if (height == 0) {
        detail::word_kernels.copy(copy->words(), node->words(), node->word_count);
      } else {
        std::transform(node->children(), node->children() + SetNode::fanout, copy->children(), detail::share);
      }
      --node->references;
      node = copy;
    }
  }

  static void fill_leaf(Word* words, std::size_t first, std::size_t end, bool value) {
    const Word all = value ? ~Word{0} : 0;
    const auto blend = [&](std::size_t k, Word mask) { words[k] = (words[k] & ~mask) | (all & mask); };
    const std::size_t low = first / word_bits;
    const std::size_t high = (end - 1) / word_bits;
    const Word from = ~Word{0} << (first % word_bits);
    const Word to = ~Word{0} >> (word_bits - 1 - ((end - 1) % word_bits));
    if (low == high) return blend(low, from & to);
    blend(low, from);
    blend(high, to);
    if (high - low > 1) detail::word_kernels.fill(words + low + 1, all, high - low - 1);
  }

  static void fill(SetNode*& node, std::size_t height, std::size_t first, std::size_t end, bool value) {
    make_private(node, height);
    if (height == 0) return fill_leaf(node->words(), first, end, value);
    const std::size_t width = span(height - 1);
    SetNode* full = nullptr;
    for (std::size_t k = first / width; k * width < end; ++k) {
      SetNode*& child = node->children()[k];
      const std::size_t low = std::max(first, k * width) - (k * width);
      const std::size_t high = std::min(end - (k * width), width);
      const bool whole = high - low == width;
      if (whole && (!value || full != nullptr)) {
        replace(child, detail::share(full));
      } else if (value || child != nullptr) {
        fill(child, height - 1, low, high, value);
        if (whole) full = child;
      }
    }
  }

  // A result that equals an operand becomes that operand, which keeps sets shared.
  template <WordKernels::Combine WordKernels::* kernel>
  static bool combine(SetNode*& a, SetNode* b) {
    constexpr bool unite = kernel == &WordKernels::unite;
    constexpr bool subtract = kernel == &WordKernels::subtract;
    if (a == b && !subtract) return false;
    if (a == nullptr || b == nullptr) {
      const bool takes_b = unite ? a == nullptr : b == nullptr && !subtract;
      if (!takes_b) return false;
      const bool changed = !is_empty(unite ? b : a);
      replace(a, detail::share(b));
      return changed;
    }
    if (a->height == 0) {
      SetNode* const out = a->references == 1 ? a : new_node(a->word_count, 0);
      const unsigned differs =
          (detail::word_kernels.*kernel)(out->words(), a->words(), b->words(), a->word_count);
      const bool changed = (differs & detail::from_first) != 0;
      if (out != a && changed) {
        replace(a, out);
      } else if (out != a) {
        detail::release(out);
      }
      if (!subtract && (differs & detail::from_second) == 0) replace(a, detail::share(b));
      return changed;
    }
    bool changed = false;
    each_child(
        a, [&](SetNode*& child, std::size_t k) { changed |= combine<kernel>(child, b->children()[k]); },
        [&](const SetNode* child, std::size_t k) {
          return subtract ? child == nullptr || b->children()[k] == nullptr : child == b->children()[k];
        });
    return changed;
  }

  // Rewrites the children that `skip` does not pass over. A shared branch is copied only if one changes.
  template <class Rewrite, class Skip>
  static void each_child(SetNode*& branch, Rewrite rewrite, Skip skip) {
    for (std::size_t k = 0; k < SetNode::fanout; ++k) {
      if (skip(branch->children()[k], k)) continue;
      if (branch->references == 1) {
        rewrite(branch->children()[k], k);
        continue;
      }
      Owned child(detail::share(branch->children()[k]));
      rewrite(child.node, k);
      if (child.node == branch->children()[k]) continue;
      make_private(branch, branch->height);
      std::swap(branch->children()[k], child.node);
    }
  }

  static void clamp(SetNode*& a, SetNode* low, SetNode* high) {
    if (a == low || a == high) return;
    if (a == nullptr || high == nullptr || low == high) return replace(a, detail::share(low));
    if (low == nullptr) {
      combine<&WordKernels::intersect>(a, high);
    } else if (a->height == 0) {
      const Owned out(a->references == 1 ? detail::share(a) : new_node(a->word_count, 0));
      const unsigned differs = detail::word_kernels.clamp_and_compare(
          out.node->words(), a->words(), low->words(), high->words(), a->word_count);
      SetNode* const result = (differs & detail::from_third) == 0    ? high
                              : (differs & detail::from_second) == 0 ? low
                              : (differs & detail::from_first) == 0  ? a
                                                                     : out.node;
      replace(a, detail::share(result));
    } else {
      each_child(
          a, [&](SetNode*& child, std::size_t k) { clamp(child, low->children()[k], high->children()[k]); },
          [&](const SetNode* child, std::size_t k) {
            return child == low->children()[k] || child == high->children()[k];
          });
    }
  }

  // A set of one leaf gains too little from sharing to compare.
  static void clamp_leaf(SetNode*& a, const SetNode* low, const SetNode* high) {
    if (a == low || a == high) return;
    SetNode* const out = a->references == 1 ? a : new_node(a->word_count, 0);
    detail::word_kernels.clamp(out->words(), a->words(), low->words(), high->words(), a->word_count);
    if (out != a) replace(a, out);
  }

  static bool is_empty(const SetNode* node) {
    if (node == nullptr) return true;
    if (node->height > 0) return std::all_of(node->children(), node->children() + SetNode::fanout, is_empty);
    static constexpr std::array<Word, SetNode::most_words> zeros{};
    return detail::word_kernels.equal(node->words(), zeros.data(), node->word_count);
  }

  static bool equal(const SetNode* a, const SetNode* b) {
    if (a == b) return true;
    if (a == nullptr || b == nullptr) return is_empty(a) && is_empty(b);
    if (a->height == 0) return detail::word_kernels.equal(a->words(), b->words(), a->word_count);
    return std::equal(a->children(), a->children() + SetNode::fanout, b->children(), equal);
  }

  static bool same_shape(const SetNode* a, const SetNode* b) {
    return a == nullptr || b == nullptr ? a == b : a->height == b->height && a->word_count == b->word_count;
  }

  static std::size_t capacity(const SetNode* root) {
    if (root == nullptr) return detail::WordSet::capacity;
    return root->height == 0 ? std::size_t{root->word_count} * word_bits : span(root->height);
  }

  // The word of a wide set, in a leaf that is now the set's own.
  static Word& own_word(SetNode*& root, std::size_t word) {
    SetNode** node = &root;
    for (std::size_t height = root->height; height > 0; --height) {
      make_private(*node, height);
      const std::size_t words = span(height - 1) / word_bits;
      node = (*node)->children() + (word / words);
      word %= words;
    }
    make_private(*node, 0);
    return (*node)->words()[word];
  }

  static Word word_at(const SetNode* node, std::size_t word) {
    if (word * word_bits >= capacity(node)) return 0;
    while (node != nullptr && node->height > 0) {
      const std::size_t words = span(node->height - 1) / word_bits;
      node = node->children()[word / words];
      word %= words;
    }
    return node == nullptr ? 0 : node->words()[word];
  }

  // `first` is the number of the node's first word.
  static Run leaf_from(const SetNode* node, std::size_t first, std::size_t from) {
    if (node == nullptr) return {};
    if (node->height == 0) return {node->words(), first, node->word_count};
    const std::size_t words = span(node->height - 1) / word_bits;
    for (std::size_t k = from > first ? (from - first) / words : 0; k < SetNode::fanout; ++k) {
      if (const Run run = leaf_from(node->children()[k], first + (k * words), from); run.size > 0) return run;
    }
    return {};
  }

  // The same facts in the shape of `FactSet(size)`, unless the set has that much room already.
  [[gnu::noinline]] static FactSet widened(const FactSet& set, std::size_t size) {
    if (size <= capacity(set.root_)) return set;
    FactSet wider(size);
    if (set.root_ == nullptr || set.root_->height == 0) {
      set.for_each_word([&](Fact first, Word bits) { own_word(wider.root_, first / word_bits) = bits; });
      return wider;
    }
    SetNode** node = &wider.root_;
    for (std::size_t height = wider.root_->height; height > set.root_->height; --height) {
      make_private(*node, height);
      node = (*node)->children();
    }
    *node = detail::share(set.root_);
    return wider;
  }

  static void grow(FactSet& set, std::size_t size) {
    if (size > capacity(set.root_)) set = widened(set, std::bit_ceil(size));
  }

  // Gives `set` and a copy of `other` one shape, and then calls the operation.
  template <class Operation>
  [[gnu::noinline]] static auto in_one_shape(FactSet& set, const FactSet& other, Operation operation) {
    set = widened(set, capacity(other.root_));
    return (set.*operation)(widened(other, capacity(set.root_)));
  }
};

FactSet::FactSet(std::size_t size) {
  constexpr std::size_t chunk_bits = SetNode::chunk_words * word_bits;
  if (size <= detail::WordSet::capacity) return;
  if (size <= SetNode::most_words * word_bits) {
    root_ = Trie::empty_leaf((size + chunk_bits - 1) / chunk_bits * SetNode::chunk_words);
    return;
  }
  std::size_t height = 1;
  while (span(height) < std::min<std::size_t>(size, none)) ++height;
  root_ = Trie::empty(height);
}

bool FactSet::trie_contains(Fact fact) const {
  return (Trie::word_at(root_, fact / word_bits) & bit(fact)) != 0;
}

std::uint64_t FactSet::wide_first_word() const { return Trie::word_at(root_, 0); }

FactSet::Run FactSet::leaf_from(std::size_t from) const { return Trie::leaf_from(root_, 0, from); }

std::size_t FactSet::count() const {
  std::size_t total = 0;
  for_each_word([&](Fact, Word bits) { total += static_cast<std::size_t>(std::popcount(bits)); });
  return total;
}

void FactSet::put_anywhere(std::uint32_t word, Word mask, bool value) {
  const bool in_leaf = root_ != nullptr && word < root_->word_count;
  const Word before = in_leaf            ? root_->words()[word]
                      : root_ != nullptr ? Trie::word_at(root_, word)
                      : word == 0        ? word_.bits
                                         : 0;
  const Word after = value ? before | mask : before & ~mask;
  // A set that does not change stays shared.
  if (after == before) return;
  if (in_leaf) {
    Trie::make_private(root_, 0);
    root_->words()[word] = after;
    return;
  }
  Trie::grow(*this, (std::size_t{word} * word_bits) + static_cast<std::size_t>(std::bit_width(after)));
  (root_ == nullptr ? word_.bits : Trie::own_word(root_, word)) = after;
}

template <bool Value>
void FactSet::fill(Fact first, Fact end) {
  if (first == end) return;
  if (first > end) detail::fail("a range of facts ends before it starts");
  if (root_ != nullptr && end <= root_->word_count * word_bits) [[likely]] {
    if (root_->references > 1) Trie::make_private(root_, 0);
    return Trie::fill_leaf(root_->words(), first, end, Value);
  }
  if (Value) Trie::grow(*this, end);
  end = static_cast<Fact>(std::min<std::size_t>(end, Trie::capacity(root_)));
  if (first >= end) return;
  if (root_ == nullptr) return Value ? word_.insert(first, end) : word_.erase(first, end);
  Trie::fill(root_, root_->height, first, end, Value);
}

void FactSet::insert(Fact first, Fact end) { fill<true>(first, end); }
void FactSet::erase(Fact first, Fact end) { fill<false>(first, end); }

FactSet detail::to_fact_set(const SparseSet& facts, std::size_t size) {
  FactSet result(size);
  facts.for_each_word([&](Fact first, Word bits) { result.put<true>(first / word_bits, bits); });
  return result;
}

FactSet detail::with_size(const FactSet& facts, std::size_t size) {
  FactSet result(size);
  facts.for_each([&](Fact fact) {
    if (fact >= size) fail("a given value holds a fact that the analysis lacks");
    result.insert(fact);
  });
  return result;
}

FactSet detail::to_fact_set(std::span<const Word> words, std::size_t size) {
  FactSet result(size);
  for (std::uint32_t k = 0; k * std::size_t{word_bits} < size; ++k) result.put<true>(k, words[k]);
  return result;
}

void FactSet::erase_all(const FactSet& facts) {
  if (!Trie::same_shape(root_, facts.root_)) return Trie::in_one_shape(*this, facts, &FactSet::erase_all);
  word_.erase_word(facts.word_.bits);
  Trie::combine<&WordKernels::subtract>(root_, facts.root_);
}

bool FactSet::unite(const FactSet& other) {
  if (!Trie::same_shape(root_, other.root_)) return Trie::in_one_shape(*this, other, &FactSet::unite);
  return root_ == nullptr ? word_.unite(other.word_) : Trie::combine<&WordKernels::unite>(root_, other.root_);
}

bool FactSet::intersect(const FactSet& other) {
  if (!Trie::same_shape(root_, other.root_)) return Trie::in_one_shape(*this, other, &FactSet::intersect);
  return root_ == nullptr ? word_.intersect(other.word_)
                          : Trie::combine<&WordKernels::intersect>(root_, other.root_);
}

void FactSet::clamp(const FactSet& low, const FactSet& high) {
  if (!Trie::same_shape(root_, low.root_) || !Trie::same_shape(root_, high.root_)) [[unlikely]] {
    // `low` may be this very set.
    FactSet kept = *this;
    kept.intersect(high);
    kept.unite(low);
    *this = std::move(kept);
    return;
  }
  word_.clamp(low.word_, high.word_);
  if (root_ != nullptr && root_->height == 0) return Trie::clamp_leaf(root_, low.root_, high.root_);
  Trie::clamp(root_, low.root_, high.root_);
}

bool FactSet::operator==(const FactSet& other) const {
  if (Trie::same_shape(root_, other.root_)) return word_ == other.word_ && Trie::equal(root_, other.root_);
  // Widening a trie would share its nodes, which another thread may be reading.
  const bool narrower = Trie::capacity(root_) < Trie::capacity(other.root_);
  const FactSet& narrow = narrower ? *this : other;
  const FactSet& wide = narrower ? other : *this;
  FactSet copy(Trie::capacity(wide.root_));
  narrow.for_each_word([&](Fact first, Word bits) { copy.put<true>(first / word_bits, bits); });
  return Trie::equal(copy.root_, wide.root_);
}

}  // namespace nestflow
