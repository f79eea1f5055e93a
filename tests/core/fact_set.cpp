#include "nestflow/algebra/fact_set.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <random>
#include <vector>

#include "algebra/word_kernels.hpp"
#include "nestflow/basics.hpp"

namespace nestflow {
namespace {

// Four sets that come from one another, beside plain vectors of flags.
void require_like_flags(std::uint32_t size) {
  std::mt19937 random(size);
  const auto below = [&](std::size_t bound) { return static_cast<std::uint32_t>(random() % bound); };
  std::vector<FactSet> sets(4, FactSet(size));
  std::vector<std::vector<char>> flags(4, std::vector<char>(size));
  for (int step = 0; step < 250; ++step) {
    const std::uint32_t a = below(4);
    const std::uint32_t b = below(4);
    const std::uint32_t c = below(4);
    const Fact first = below(size);
    const Fact end = first + below(1 + (below(2) == 0 ? size - first : std::min(size - first, 3U)));
    const std::vector<char> before = flags[a];
    const auto combine = [&](auto rule) {
      for (Fact f = 0; f < size; ++f)
        flags[a][f] = static_cast<char>(rule(before[f], flags[b][f], flags[c][f]));
      return flags[a] != before;
    };
    switch (below(8)) {
      case 0: sets[a] = sets[b], flags[a] = flags[b]; break;
      case 1:
      case 2: sets[a].insert(first, end), std::fill(&flags[a][first], flags[a].data() + end, 1); break;
      case 3: sets[a].erase(first, end), std::fill(&flags[a][first], flags[a].data() + end, 0); break;
      case 4: REQUIRE(sets[a].unite(sets[b]) == combine([](int x, int y, int) { return x | y; })); break;
      case 5: REQUIRE(sets[a].intersect(sets[b]) == combine([](int x, int y, int) { return x & y; })); break;
      case 6: sets[a].erase_all(sets[b]), combine([](int x, int y, int) { return x & ~y; }); break;
      default: {
        FactSet high = sets[c];
        high.unite(sets[b]);
        sets[a].clamp(FactSet(sets[b]), high);
        combine([](int x, int y, int z) { return y | (x & z); });
      }
    }
    for (const std::uint32_t k : {a, b}) {
      std::vector<char> listed(size);
      sets[k].for_each([&](Fact fact) { listed.at(fact) = 1; });
      REQUIRE(listed == flags[k]);
    }
    REQUIRE(sets[a].contains(first) == (flags[a][first] != 0));
    REQUIRE(sets[a].count() == static_cast<std::size_t>(std::ranges::count(flags[a], 1)));
    REQUIRE((sets[a] == sets[c]) == (flags[a] == flags[c]));
  }
}

TEST_CASE("fact sets behave as flags do, with and without vector instructions") {
  for (const bool vectors : {false, true}) {
    detail::use_vector_instructions(vectors);
    for (const std::uint32_t size : {1U, 63U, 64U, 65U, 512U, 513U, 8192U, 8193U, 70'000U}) {
      CAPTURE(size);
      require_like_flags(size);
    }
  }
}

TEST_CASE("sets of different sizes do not combine") {
  FactSet small(10);
  CHECK_THROWS_AS(small.unite(FactSet(1000)), Error);
  CHECK_THROWS_AS(FactSet(100).insert(600), Error);
  CHECK_THROWS_AS(small.insert(64), Error);
}

}  // namespace
}  // namespace nestflow
