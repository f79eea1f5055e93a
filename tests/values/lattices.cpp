#include "nestflow/algebra/lattices.hpp"

#include <doctest/doctest.h>

#include <random>
#include <string>

#include "nestflow/algebra/laws.hpp"
#include "nestflow/algebra/map_lattice.hpp"
#include "nestflow/algebra/power_set.hpp"
#include "nestflow/analyses/ranges.hpp"

namespace nestflow::testing {
namespace {

using Small = Flat<int>;
using Pair = AtMost<int, 2>;

static_assert(Widenable<MapLattice<Lifted<Product<Small, Range>>>>);
static_assert(!Widenable<MapLattice<Lifted<Product<Small, Pair>>>>);
static_assert(!Widenable<Inverted<Range>>);

// A map beside its plain model. The keys make trees of every height.
struct ModelledMap {
  static constexpr std::array<std::uint32_t, 12> keys{0, 1, 7, 15, 16, 17, 255, 256, 300, 4096, 70'000, none};

  explicit ModelledMap(Range rest) : map(rest), model(keys.size() + 1, rest) {}

  MapLattice<Range> map;
  std::vector<Range> model;  // by key, then the rest
};

// Counts the work that a map does on its values.
struct CountedRange : Range {
  static inline int operations = 0;
  explicit CountedRange(Range range) : Range(range) {}
  static CountedRange top() { return CountedRange(Range::top()); }
  bool meet(const CountedRange& other) { return ++operations, Range::meet(other); }
  bool operator==(const CountedRange& other) const { return ++operations, Range::operator==(other); }
};

TEST_CASE("a flat value falls to the bottom when it meets another") {
  Small x = Small::top();
  CHECK(x.meet(Small(3)));
  CHECK_FALSE(x.meet(Small(3)));
  CHECK(*x.value() == 3);
  CHECK(x.meet(Small(4)));
  CHECK(x == Small::bottom());
  CHECK(x.value() == nullptr);
}

TEST_CASE("sets meet by union, up to their limit, and by intersection when inverted") {
  Pair few{1};
  few.meet({2});
  CHECK(few == Pair{2, 1});
  few.meet({3});
  CHECK(few.everything());
  CHECK(few.contains(99));

  PowerSet<std::string> many{"a", "b", "c", "d"};
  many.meet({"e", "f", "a"});
  many.erase("b");
  CHECK(many == PowerSet<std::string>{"a", "c", "d", "e", "f"});

  using Sure = Inverted<PowerSet<int>>;
  Sure sure = Sure::top();
  sure.meet(Sure({1, 2, 3}));
  sure.meet(Sure({2, 3, 4}));
  CHECK(sure.value() == PowerSet<int>{2, 3});
}

TEST_CASE("widening passes through lifted values and products") {
  using Both = Product<Small, Range>;
  Lifted<Both> x(Both(Small(1), Range(1, 2)));
  x.widen(Lifted<Both>(Both(Small::bottom(), Range(1, 3))));
  CHECK(x.value()->get<0>() == Small::bottom());
  CHECK(x.value()->get<1>().low() == 1);
  CHECK(x.value()->get<1>().high() > 1000);
}

TEST_CASE("a nesting of all combinators obeys the lattice laws") {
  using Leaf = Product<Lifted<Range>, Inverted<Pair>, MapLattice<Flat<std::string>>>;
  std::mt19937 random(1);
  const auto pick = [&](unsigned count) { return static_cast<int>(random() % count); };
  const auto leaf = [&] {
    Leaf x = pick(2) == 0 ? Leaf::top() : Leaf::bottom();
    if (pick(2) == 0) x.get<0>() = Lifted<Range>({pick(3), pick(6)});
    if (pick(2) == 0) x.get<1>().value() = {pick(4), pick(4)};
    x.get<2>().set(pick(2) == 0 ? 0U : 40U, Flat<std::string>(std::string(30 + (random() % 2), 'x')));
    return x;
  };
  for (int round = 0; round < 20; ++round) {
    std::vector<MapLattice<Leaf>> samples{MapLattice<Leaf>::bottom()};
    for (int k = 0; k < 5; ++k) {
      samples.push_back(pick(2) == 0 ? samples.back() : MapLattice<Leaf>(leaf()));
      samples.back().set(static_cast<std::uint32_t>(pick(3) * 15), leaf());
    }
    const auto found = check_semilattice(samples);
    CHECK((found ? found->law : "") == "");
  }
}

TEST_CASE("a map behaves as a table of its keys, and leaves its copies alone") {
  std::mt19937 random(2);
  const std::array<Range, 6> values{Range::top(), Range::bottom(), {1, 1}, {2, 2}, {1, 2}, {0, 9}};
  std::vector<ModelledMap> maps(values.begin(), values.end());
  for (int round = 0; round < 20'000; ++round) {
    ModelledMap& a = maps[random() % maps.size()];
    const ModelledMap b = maps[random() % maps.size()];
    const Range value = values[random() % values.size()];
    const std::size_t key = random() % ModelledMap::keys.size();
    if (const auto choice = random() % 16; choice == 0) {
      a = ModelledMap(value);
    } else if (choice < 3) {
      a = b;
    } else if (choice < 7) {
      const auto before = a.model;
      const bool changed = choice < 5 ? a.map.meet(b.map) : a.map.join(b.map);
      for (std::size_t k = 0; k < before.size(); ++k)
        choice < 5 ? a.model[k].meet(b.model[k]) : a.model[k].join(b.model[k]);
      REQUIRE(changed == (a.model != before));
    } else {
      a.map.set(ModelledMap::keys[key], value);
      a.model[key] = value;
    }
    MapLattice<Range> rebuilt(a.model.back());
    std::vector<std::uint32_t> stored;
    for (std::size_t k = 0; k < ModelledMap::keys.size(); ++k) {
      REQUIRE(a.map[ModelledMap::keys[k]] == a.model[k]);
      rebuilt.set(ModelledMap::keys[k], a.model[k]);
      if (a.model[k] != a.model.back()) stored.push_back(ModelledMap::keys[k]);
    }
    std::vector<std::uint32_t> listed;
    a.map.for_each([&](std::uint32_t k, const Range&) { listed.push_back(k); });
    REQUIRE(listed == stored);
    REQUIRE(a.map == rebuilt);
    REQUIRE((a.map == b.map) == (a.model == b.model));
  }
}

TEST_CASE("maps of many keys skip what they share, and go on sharing after a meet") {
  auto wide = MapLattice<CountedRange>::top();
  for (std::uint32_t key = 0; key < 10'000; ++key) wide.set(key, CountedRange({key, key}));
  auto other = wide;
  other.set(7777, CountedRange({0, 9999}));
  CountedRange::operations = 0;
  CHECK(wide != other);
  CHECK(wide.meet(other));
  CHECK(CountedRange::operations < 150);
  CountedRange::operations = 0;
  CHECK(wide == other);
  CHECK(CountedRange::operations == 1);
}

}  // namespace
}  // namespace nestflow::testing
