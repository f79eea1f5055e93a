#include "nestflow/algebra/fact_set.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <random>
#include <vector>

#include "algebra/word_kernels.hpp"
#include "nestflow/algebra/laws.hpp"

namespace nestflow {
namespace {

// Four sets that come from one another, beside plain vectors of flags. With `mixed`, they start with
// less room than they need, and often start again.
void require_like_flags(std::uint32_t size, bool mixed) {
  std::mt19937 random(size);
  const auto below = [&](std::size_t bound) { return static_cast<std::uint32_t>(random() % bound); };
  std::vector<FactSet> sets(4, FactSet(mixed ? 0 : size));
  std::vector<std::vector<char>> flags(4, std::vector<char>(size));
  for (int step = 0; step < 250; ++step) {
    const std::uint32_t a = below(4);
    const std::uint32_t b = below(4);
    const std::uint32_t c = below(4);
    const Fact first = below(mixed ? 1 + ((size - 1) >> below(12)) : size);
    const Fact end = first + below(1 + (below(2) == 0 ? size - first : std::min(size - first, 3U)));
    const std::vector<char> before = flags[a];
    const auto combine = [&](auto rule) {
      for (Fact f = 0; f < size; ++f)
        flags[a][f] = static_cast<char>(rule(before[f], flags[b][f], flags[c][f]));
      return flags[a] != before;
    };
    switch (below(mixed ? 12 : 10)) {
      case 8: sets[a].insert(first), flags[a][first] = 1; break;
      case 9: sets[a].erase(first), flags[a][first] = 0; break;
      case 10:
      case 11: sets[a] = FactSet(first), std::ranges::fill(flags[a], 0); break;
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
    for (const std::uint32_t size : {1U, 63U, 64U, 65U, 256U, 257U, 8192U, 8193U, 70'000U}) {
      CAPTURE(size);
      require_like_flags(size, false);
      if (vectors) require_like_flags(size, true);
    }
  }
}

TEST_CASE("fact sets of any sizes form a lattice") {
  std::vector<FactSet> samples{FactSet(1000)};
  for (const Fact fact : {5U, 63U, 300U, 9000U, 70'000U, none - 1}) {
    samples.emplace_back().insert(fact);
    samples.back().insert(7);
    CHECK(samples.back().count() == 2);
  }
  CHECK(!check_semilattice(samples));
  CHECK_THROWS_AS(samples[0].insert(5, 4), Error);
}

}  // namespace
}  // namespace nestflow
