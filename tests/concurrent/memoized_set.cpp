// Memoized sets against vectors of bits.
#include "concurrent/memoized_set.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <random>
#include <vector>

namespace nestflow::test {
namespace {

using concurrent::detail::MemoizedSet;

struct ModelledSet {
  MemoizedSet set;
  std::vector<char> bits;
};

void change_at_random(ModelledSet& x, const ModelledSet& y, std::mt19937& random) {
  const auto size = static_cast<Fact>(x.bits.size());
  const auto kind = random() % 7;
  if (kind < 4) {
    const auto first = static_cast<Fact>(random() % 4 == 0 ? 0 : random() % size);
    const Fact end = std::min(size, first + static_cast<Fact>(random() % (kind < 2 ? 3 : 2 * size)));
    kind % 2 == 0 ? x.set.insert(first, end) : x.set.erase(first, end);
    std::fill(x.bits.begin() + first, x.bits.begin() + end, kind % 2 == 0);
    return;
  }
  const std::vector<char> before = x.bits;
  std::ranges::transform(before, y.bits, x.bits.begin(), [&](char a, char b) {
    return static_cast<char>(kind == 4 ? a | b : a & (kind == 5 ? b : ~b));
  });
  const bool changed = kind == 4   ? x.set.unite(y.set)
                       : kind == 5 ? x.set.intersect(y.set)
                                   : x.set.erase_all(y.set);
  REQUIRE(changed == (x.bits != before));
}

void hold_members(const ModelledSet& x) {
  std::vector<Fact> expected;
  for (Fact fact = 0; fact < x.bits.size(); ++fact) {
    if (x.bits[fact] != 0) expected.push_back(fact);
  }
  REQUIRE(x.set.empty() == expected.empty());
  REQUIRE(x.set.facts() == expected);
  std::vector<Fact> converted;
  x.set.to_fact_set().for_each([&](Fact fact) { converted.push_back(fact); });
  REQUIRE(converted == expected);
  expected.resize(std::min<std::size_t>(expected.size(), 17));
  REQUIRE(x.set.facts(17) == expected);
}

TEST_CASE("memoized sets agree with vectors of bits") {
  // Each side of a full leaf and of a full branch, and a trie of four levels.
  for (const Fact size : {1U, 33U, 256U, 257U, 2048U, 2049U, 17'000U}) {
    INFO("size ", size);
    std::mt19937 random(size);
    concurrent::detail::SetTable table(size);
    std::vector sets(5, ModelledSet{MemoizedSet(table), std::vector<char>(size)});
    for (int step = 0; step < 500; ++step) {
      ModelledSet& x = sets[random() % sets.size()];
      const ModelledSet& y = sets[random() % sets.size()];
      change_at_random(x, y, random);
      REQUIRE((x.set == y.set) == (x.bits == y.bits));
      const auto fact = static_cast<Fact>(random() % size);
      REQUIRE(x.set.contains(fact) == (x.bits[fact] != 0));
      if (step % 8 == 0) hold_members(x);
    }
  }
}

}  // namespace
}  // namespace nestflow::test
