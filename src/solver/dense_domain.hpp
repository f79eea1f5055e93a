// A gen/kill problem on arrays of words, with room for facts that edits add.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstring>
#include <span>
#include <utility>
#include <vector>

#include "nestflow/algebra/detail/block_pool.hpp"
#include "solver/gen_kill_domains.hpp"

namespace nestflow::detail {

// Two words, which every 64-bit processor handles at once. Arrays are so short that calling a kernel, or the
// set-up of a vectorized loop, would cost more than the work.
using Lane [[gnu::vector_size(2 * sizeof(Word))]] = Word;

inline Lane load_lane(const Word* words) {
  Lane lane;
  std::memcpy(&lane, words, sizeof lane);
  return lane;
}
inline void store_lane(Word* words, Lane lane) { std::memcpy(words, &lane, sizeof lane); }

// An even number of words, or none at all.
class Words {
 public:
  Words() = default;
  explicit Words(std::uint32_t size) : data_(allocate(size)), size_(size) { std::fill_n(data_, size, 0); }
  Words(const Words& other) : size_(other.size_) {
    if (other.data_ == nullptr) return;
    Word* const to = data_ = allocate(size_);
    const Word* const from = other.data_;
    for (std::size_t k = 0, size = size_; k < size; k += 2) store_lane(to + k, load_lane(from + k));
  }
  Words(Words&& other) noexcept : data_(std::exchange(other.data_, nullptr)), size_(other.size_) {}
  Words& operator=(Words other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    return *this;
  }
  ~Words() {
    if (data_ != nullptr) free_block(data_, size_ * sizeof(Word));
  }

  Word* data() const { return data_; }
  bool operator==(const Words& other) const {
    Lane differs{};
    for (std::size_t k = 0; k < size_; k += 2) differs |= load_lane(data_ + k) ^ load_lane(other.data_ + k);
    return (differs[0] | differs[1]) == 0;
  }

 private:
  static Word* allocate(std::uint32_t size) {
    return static_cast<Word*>(allocate_block(size * sizeof(Word)));
  }

  Word* data_ = nullptr;
  std::uint32_t size_ = 0;
};

// What a map makes of the empty set, what it makes of the full set, and the keys that it does not kill. The
// keys tell what it does to the facts that were added after it was made.
struct DenseMap {
  Words words;
  mutable Fact facts = 0;  // that it has been told of
  bool operator==(const DenseMap& other) const { return words == other.words; }
};

template <>
struct Vacancy<Words> {
  static Words make() { return {}; }
  static bool is(const Words& words) { return words.data() == nullptr; }
};

template <>
struct Vacancy<DenseMap> {
  static DenseMap make() { return {}; }
  static bool is(const DenseMap& map) { return map.words.data() == nullptr; }
};

// The words that a set of facts and a set of keys take.
struct DenseShape {
  std::uint32_t facts, keys;

  // Where facts have keys, most edits add one.
  explicit DenseShape(const KnownFacts& known)
      : facts(words(known.size + std::size_t{known.size / 4} + (known.problem.keyed ? word_bits : 0))),
        keys(words(known.end_key)) {}

  // Past these sizes, sparse sets take less time and far less memory.
  bool suits(const Cells& cells, std::size_t slack = 1) const {
    constexpr std::size_t most_words = 128;
    constexpr std::size_t most_in_all = std::size_t{1} << 19;
    const std::size_t each = (std::size_t{2} * facts) + keys;
    return each <= most_words && each * cells.capacity() <= slack * most_in_all;
  }

 private:
  static std::uint32_t words(std::size_t bits) { return static_cast<std::uint32_t>((bits + 127) / 128 * 2); }
};

template <bool Forward>
class DenseDomain : public GenKillTraits<Forward> {
 public:
  using Value = Words;
  using Map = DenseMap;
  static constexpr bool quick_actions = true;
  using GenKillTraits<Forward>::extend;

  explicit DenseDomain(const KnownFacts& known)
      : known_(known),
        shape_(known),
        width_(shape_.facts),
        all_((2 * width_) + shape_.keys),
        may_(known.problem.may),
        identity_{Words(static_cast<std::uint32_t>(all_))},
        masks_(width_ * shape_.keys * word_bits) {
    std::fill(identity_.words.data() + width_, identity_.words.data() + all_, ~Word{0});
  }

  bool grow(const Cells& cells) {
    if (known_.size > width_ * word_bits || known_.end_key > shape_.keys * word_bits ||
        !shape_.suits(cells, 2)) {
      return false;
    }
    for (Fact& fact = identity_.facts; fact < known_.keys.size(); ++fact) {
      known_.keys[fact].for_each(
          [&](std::uint32_t key) { masks_[(key * width_) + (fact / word_bits)] |= bit(fact); });
    }
    return true;
  }
  static bool contains(const Value& x, Fact fact) { return (x.data()[fact / word_bits] & bit(fact)) != 0; }
  FactSet export_value(const Value& x) const { return to_fact_set(std::span(x.data(), width_), known_.size); }

  Value top() const {
    Value x(shape_.facts);
    if (!may_) recorder(x.data(), x.data()).insert(0, known_.size);
    return x;
  }
  Value boundary() const {
    Value x(shape_.facts);
    known_.boundary.for_each_word([&](Fact first, Word bits) {
      if (first < known_.size) x.data()[first / word_bits] = bits;
    });
    return x;
  }
  void meet(Value& x, const Value& y) const { meet(x.data(), y.data(), width_); }
  bool transfer(Site site, Value& x) const {
    record(site, x.data(), x.data(), nullptr);
    return true;
  }

  const Map& identity() const { return identity_; }
  void meet_maps(Map& f, const Map& g) const {
    cover_new_facts(g);
    meet(f.words.data(), g.words.data(), all_);
  }
  void apply(const Map& f, Value& x) const {
    cover_new_facts(f);
    const Word* const low = f.words.data();
    Word* const words = x.data();
    for (std::size_t k = 0, width = width_; k < width; k += 2) {
      store_lane(words + k, load_lane(low + k) | (load_lane(words + k) & load_lane(low + width + k)));
    }
  }
  bool star(Map& f) const {
    meet_maps(f, identity_);
    return true;
  }
  void extend(Map& f, Site site) const {
    if constexpr (Forward) {
      record(site, f);
    } else {
      Map g = identity_;
      record(site, g);
      append(f, g);
    }
  }
  // The map that is changed must know all facts, as any does that was made during this query.
  void append(Map& f, const Map& g) const {
    cover_new_facts(g);
    Word* const out = f.words.data();
    const Word* const first = Forward ? out : g.words.data();
    const Word* const second = Forward ? g.words.data() : out;
    const std::size_t width = width_;
    for (std::size_t k = 0; k < width; k += 2) {
      const Lane low = load_lane(second + k);
      const Lane high = load_lane(second + width + k);
      store_lane(out + k, low | (load_lane(first + k) & high));
      store_lane(out + width + k, low | (load_lane(first + width + k) & high));
    }
    for (std::size_t k = 2 * width, all = all_; k < all; k += 2) {
      store_lane(out + k, load_lane(first + k) & load_lane(second + k));
    }
  }

  void cover_new_facts(const Map& f) const {
    if (f.facts != identity_.facts) kill_new_facts(f);
  }

 private:
  static Word bit(Fact fact) { return Word{1} << (fact % word_bits); }
  DenseRecorder recorder(Word* low, Word* high) const { return {low, high, known_.size}; }

  void meet(Word* x, const Word* y, std::size_t size) const {
    if (may_) {
      for (std::size_t k = 0; k < size; k += 2) store_lane(x + k, load_lane(x + k) | load_lane(y + k));
    } else {
      for (std::size_t k = 0; k < size; k += 2) store_lane(x + k, load_lane(x + k) & load_lane(y + k));
    }
  }

  void record(Site site, Map& f) const {
    Word* const low = f.words.data();
    record(site, low, low + width_, low + (2 * width_));
  }
  void record(Site site, Word* low, Word* high, Word* keys) const {
    if (!known_.problem.keyed) return known_.problem.record(site.action, recorder(low, high));
    const GenKill effect = known_.problem.effect(site);
    effect.killed.for_each([&](std::uint32_t key) {
      // No fact has such a key. When one does, this domain is made anew.
      if (key >= shape_.keys * word_bits) return;
      if (keys != nullptr) keys[key / word_bits] &= ~bit(key);
      const Word* const mask = masks_.data() + (key * width_);
      for (std::size_t k = 0, width = width_; k < width; k += 2) {
        store_lane(low + k, load_lane(low + k) & ~load_lane(mask + k));
        store_lane(high + k, load_lane(high + k) & ~load_lane(mask + k));
      }
    });
    effect.generated.for_each_word(
        [&](Fact first, Word bits) { recorder(low, high).put(first / word_bits, bits, true); });
  }

  // A map near the root is used often and misses few facts. One far from it kills few keys.
  [[gnu::noinline]] void kill_new_facts(const Map& f) const {
    constexpr Fact few = 4;
    Word* const high = f.words.data() + width_;
    const Word* const keys = high + width_;
    const Fact first = std::exchange(f.facts, identity_.facts);
    if (f.facts - first <= few) {
      for (Fact fact = first; fact < f.facts; ++fact) {
        Word killed = 0;
        known_.keys[fact].for_each_word(
            [&](Fact key, Word bits) { killed |= bits & ~keys[key / word_bits]; });
        high[fact / word_bits] &= killed == 0 ? ~Word{0} : ~bit(fact);
      }
      return;
    }
    for (std::size_t word = first / word_bits; word * word_bits < f.facts; ++word) {
      Word killed = 0;
      for (std::size_t k = 0; k < shape_.keys; ++k) {
        for (Word bits = ~keys[k]; bits != 0; bits &= bits - 1) {
          killed |=
              masks_[(((k * word_bits) + static_cast<std::size_t>(std::countr_zero(bits))) * width_) + word];
        }
      }
      high[word] &= ~(word == first / word_bits ? killed & ~(bit(first) - 1) : killed);
    }
  }

  const KnownFacts& known_;
  DenseShape shape_;
  std::size_t width_, all_;  // words in a value, and in a map
  bool may_;
  Map identity_;
  std::vector<Word> masks_;  // for each key, its facts
};

}  // namespace nestflow::detail
