#include "nestflow/algebra/fact_set.hpp"

#include <algorithm>
#include <array>

#include "algebra/word_kernels.hpp"
#include "nestflow/algebra/detail/sparse_set.hpp"
#include "nestflow/basics.hpp"

namespace nestflow {

using detail::SetNode;
using detail::Word;
using detail::word_bits;
using detail::WordKernels;

// Each operation rewrites a pointer that the caller owns, and copies a node only if it is shared.
struct FactSet::Trie {
  static constexpr std::size_t branch_lines = SetNode::fanout / SetNode::line_words;

  // Owns a node while an allocation may throw.
  struct Owned {
    SetNode* node;
    explicit Owned(SetNode* owned) : node(owned) {}
    Owned(const Owned&) = delete;
    Owned& operator=(const Owned&) = delete;
    ~Owned() { detail::release(node); }
  };

  static void replace(SetNode*& node, SetNode* by) { detail::release(std::exchange(node, by)); }

  static SetNode* empty_leaf(std::size_t lines) {
    SetNode* const node = detail::new_node(lines, 0);
    detail::word_kernels.fill(node->words(), 0, node->word_count());
    return node;
  }

  static SetNode* empty(std::size_t height) {
    if (height == 0) return empty_leaf(SetNode::leaf_lines);
    SetNode* const node = detail::new_node(branch_lines, height);
    std::fill_n(node->children(), SetNode::fanout, nullptr);
    return node;
  }

  static void make_private(SetNode*& node, std::size_t height) {
    if (node == nullptr) {
      node = empty(height);
    } else if (node->references > 1) {
      SetNode* const copy = detail::new_node(node->lines, height);
      if (height == 0) {
        detail::word_kernels.copy(copy->words(), node->words(), node->word_count());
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
      SetNode* const out = a->references == 1 ? a : detail::new_node(a->lines, 0);
      const unsigned differs =
          (detail::word_kernels.*kernel)(out->words(), a->words(), b->words(), a->word_count());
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
      const Owned out(a->references == 1 ? detail::share(a) : detail::new_node(a->lines, 0));
      const unsigned differs = detail::word_kernels.clamp_and_compare(
          out.node->words(), a->words(), low->words(), high->words(), a->word_count());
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
    SetNode* const out = a->references == 1 ? a : detail::new_node(a->lines, 0);
    detail::word_kernels.clamp(out->words(), a->words(), low->words(), high->words(), a->word_count());
    if (out != a) replace(a, out);
  }

  static bool is_empty(const SetNode* node) {
    if (node == nullptr) return true;
    if (node->height > 0) return std::all_of(node->children(), node->children() + SetNode::fanout, is_empty);
    alignas(64) static constexpr std::array<Word, SetNode::most_lines * SetNode::line_words> zeros{};
    return detail::word_kernels.equal(node->words(), zeros.data(), node->word_count());
  }

  static bool equal(const SetNode* a, const SetNode* b) {
    if (a == b) return true;
    if (a == nullptr || b == nullptr) return is_empty(a) && is_empty(b);
    if (a->height == 0) return detail::word_kernels.equal(a->words(), b->words(), a->word_count());
    return std::equal(a->children(), a->children() + SetNode::fanout, b->children(), equal);
  }

  static bool same_shape(const SetNode* a, const SetNode* b) {
    return a == nullptr || b == nullptr ? a == b : a->height == b->height && a->lines == b->lines;
  }

  static void require_same_shape(const SetNode* a, const SetNode* b) {
    if (!same_shape(a, b)) detail::fail("the sets have different sizes");
  }

  static std::size_t capacity(const SetNode* root) {
    if (root == nullptr) return detail::WordSet::capacity;
    return root->height == 0 ? root->word_count() * word_bits : span(root->height);
  }
};

FactSet::FactSet(std::size_t size) {
  constexpr std::size_t line_bits = SetNode::line_words * word_bits;
  if (size <= detail::WordSet::capacity) return;
  if (size <= SetNode::most_lines * line_bits) {
    root_ = Trie::empty_leaf((size + line_bits - 1) / line_bits);
    return;
  }
  std::size_t height = 1;
  while (span(height) < std::min<std::size_t>(size, none)) ++height;
  root_ = Trie::empty(height);
}

bool FactSet::contains(Fact fact) const {
  if (root_ == nullptr) return fact < word_bits && ((word_.bits >> fact) & 1) != 0;
  if (fact >= Trie::capacity(root_)) return false;
  const SetNode* node = root_;
  std::size_t rest = fact;
  while (node != nullptr && node->height > 0) {
    const std::size_t width = span(node->height - 1U);
    node = node->children()[rest / width];
    rest %= width;
  }
  return node != nullptr && ((node->words()[rest / word_bits] >> (rest % word_bits)) & 1) != 0;
}

std::size_t FactSet::count() const {
  std::size_t total = 0;
  for_each_word([&](Fact, Word bits) { total += static_cast<std::size_t>(std::popcount(bits)); });
  return total;
}

void FactSet::fill(Fact first, Fact end, bool value) {
  if (first > end || end > Trie::capacity(root_)) detail::fail("a fact lies beyond the size of its set");
  if (root_ == nullptr) return value ? word_.insert(first, end) : word_.erase(first, end);
  if (root_->height == 0 && root_->references == 1) return Trie::fill_leaf(root_->words(), first, end, value);
  Trie::fill(root_, root_->height, first, end, value);
}

std::uint64_t FactSet::wide_first_word() const {
  const SetNode* node = root_;
  while (node != nullptr && node->height > 0) node = node->children()[0];
  return node == nullptr ? 0 : node->words()[0];
}

void FactSet::set_word(Fact first, std::uint64_t bits) {
  if (first + static_cast<std::size_t>(std::bit_width(bits)) > Trie::capacity(root_)) {
    detail::fail("a fact lies beyond the size of its set");
  }
  if (root_ == nullptr) {
    word_.bits = bits;
    return;
  }
  if (first == 0 && bits == wide_first_word()) return;
  SetNode** node = &root_;
  std::size_t rest = first;
  for (std::size_t height = root_->height; height > 0; --height) {
    Trie::make_private(*node, height);
    node = (*node)->children() + (rest / span(height - 1));
    rest %= span(height - 1);
  }
  Trie::make_private(*node, 0);
  (*node)->words()[rest / word_bits] = bits;
}

FactSet detail::to_fact_set(const SparseSet& facts, std::size_t size) {
  FactSet result(size);
  facts.for_each_word([&](Fact first, Word bits) { result.set_word(first, bits); });
  return result;
}

void FactSet::erase_all(const FactSet& facts) {
  Trie::require_same_shape(root_, facts.root_);
  word_.erase_word(facts.word_.bits);
  Trie::combine<&WordKernels::subtract>(root_, facts.root_);
}

bool FactSet::unite(const FactSet& other) {
  Trie::require_same_shape(root_, other.root_);
  return root_ == nullptr ? word_.unite(other.word_) : Trie::combine<&WordKernels::unite>(root_, other.root_);
}

bool FactSet::intersect(const FactSet& other) {
  Trie::require_same_shape(root_, other.root_);
  return root_ == nullptr ? word_.intersect(other.word_)
                          : Trie::combine<&WordKernels::intersect>(root_, other.root_);
}

void FactSet::clamp(const FactSet& low, const FactSet& high) {
  Trie::require_same_shape(root_, low.root_);
  Trie::require_same_shape(root_, high.root_);
  word_.clamp(low.word_, high.word_);
  if (root_ != nullptr && root_->height == 0) return Trie::clamp_leaf(root_, low.root_, high.root_);
  Trie::clamp(root_, low.root_, high.root_);
}

bool FactSet::operator==(const FactSet& other) const {
  if (Trie::same_shape(root_, other.root_)) return word_ == other.word_ && Trie::equal(root_, other.root_);
  bool within = count() == other.count();
  for_each([&](Fact fact) { within = within && other.contains(fact); });
  return within;
}

}  // namespace nestflow
