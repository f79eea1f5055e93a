#include "nestflow/algebra/laws.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <random>

#include "nestflow/nest/reader.hpp"
#include "solving.hpp"
#include "support/random_nest.hpp"

namespace nestflow::testing {
namespace {

struct Level {
  int height = 0;
  bool averages = false;
  static Level top() { return {100}; }
  bool meet(const Level& other) {
    const int next = averages ? (height + other.height) / 2 : std::min(height, other.height);
    return std::exchange(height, next) != next;
  }
  bool operator==(const Level& other) const { return height == other.height; }
};

// Action 1 halves a level, 2 caps it, and 3 turns it over. A map is the table of its results.
struct Levels {
  using Value = Level;
  struct Map {
    std::array<int, 101> results{};
    bool meet(const Map& other) {
      const Map before = *this;
      std::ranges::transform(results, other.results, results.begin(), std::ranges::min);
      return *this != before;
    }
    bool operator==(const Map&) const = default;
  };
  static constexpr Direction direction = Direction::forward;
  bool composes_backward = false;

  static Level boundary() { return {40}; }
  static void transfer(Action action, Level& x) {
    x.height = std::array{x.height, x.height / 2, std::min(x.height, 30), 100 - x.height}[action];
  }
  static Map identity() { return map(0); }
  static Map map(Action action) {
    Map f;
    for (Level x; int& result : f.results) {
      Level y = x;
      transfer(action, y);
      result = y.height;
      ++x.height;
    }
    return f;
  }
  Map compose(Map g, Map f) const {
    if (composes_backward) std::swap(f, g);
    for (int& result : f.results) result = g.results[static_cast<std::size_t>(result)];
    return f;
  }
  static void apply(const Map& f, Level& x) { x.height = f.results[static_cast<std::size_t>(x.height)]; }
};

struct LastTwo {
  static constexpr Direction direction = Direction::backward;
  static constexpr Confluence confluence = Confluence::all_paths;
  static std::size_t size() { return 100; }
  static void boundary(auto& facts) { facts.insert(0); }
  static void transfer(Action action, auto& facts) {
    facts.erase(action + 1);
    facts.insert(action);
  }
};

std::vector<Transition> transitions_of(const Effects& effects) {
  std::vector<Transition> all;
  for (Action action = 1; action < effects.actions(); ++action) {
    all.push_back({action});
    const auto cases = effects.cases(effects[action]);
    const std::uint32_t arms = effects[action].role == Role::plain ? 0
                               : cases.empty()                     ? 2
                                                                   : cases.back().arm + 2;
    for (std::uint32_t arm = 0; arm < arms; ++arm) all.push_back({action, arm});
  }
  return all;
}

Constants::Value state_of(std::initializer_list<std::int64_t> numbers) {
  auto state = Constants::boundary();
  for (Variable v = 0; const std::int64_t number : numbers) state.set(v++, Constant({number}));
  return state;
}

TEST_CASE("the law checker finds a meet that is none") {
  CHECK_FALSE(check_semilattice<Level>({{1}, {5}}));
  const auto found = check_semilattice<Level>({{10, true}});
  REQUIRE(found);
  CHECK(found->law == "x ∧ ⊤ = x");
  CHECK(found->values.at(0).height == 10);
}

TEST_CASE("the law checker tells the kinds of maps apart") {
  const auto capping = check_laws(Levels{}, {{2}}, {{10}, {80}});
  CHECK((capping.lawful() && !capping.not_distributive && !capping.not_idempotent && !capping.not_fast));

  const auto halving = check_laws(Levels{}, {{2}, {1}}, {{10}, {80}});
  CHECK((halving.lawful() && !halving.not_distributive && halving.not_idempotent));
  REQUIRE(halving.not_fast);
  CHECK(halving.not_fast->map == std::vector<Transition>{{1}});

  const auto turning = check_laws(Levels{}, {{2}, {3}}, {{10}, {80}});
  CHECK_FALSE(turning.lawful());
  REQUIRE(turning.not_monotone);
  CHECK(turning.not_monotone->map == std::vector<Transition>{{3}});
  CHECK(turning.not_monotone->values.size() == 2);

  const auto backward = check_laws(Levels{true}, {{1}, {2}}, {{80}});
  REQUIRE(backward.wrong_closed_form);
  CHECK(backward.wrong_closed_form->map.size() == 2);

  const auto sets = check_laws(LastTwo{}, {{1}, {2}, {70}}, {FactSet(100)});
  CHECK((sets.lawful() && !sets.not_distributive && !sets.not_idempotent && !sets.not_fast));
}

TEST_CASE("constants are neither distributive nor fast") {
  const Program program = nest::read("a := b; b := c; c := a + b", "laws");
  const Effects& effects = program.procedures[0].effects;
  const auto report = check_laws(Constants(effects), transitions_of(effects),
                                 {state_of({2, 3, 3}), state_of({3, 2, 3}), state_of({2, 2, 3})});
  CHECK(report.lawful());
  REQUIRE(report.not_distributive);
  CHECK(report.not_distributive->map == std::vector<Transition>{{3}});
  REQUIRE(report.not_fast);
  CHECK(report.not_fast->map.size() == 2);
}

TEST_CASE("constants and ranges are monotone on random statements") {
  constexpr std::int64_t most = Range::bottom().high();
  constexpr std::array<std::int64_t, 10> numbers{-most - 1, -most, -7, -1, 0, 1, 2, 5, most - 1, most};
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    const std::string text = random_nest(seed, {.statements = 20, .variables = 3, .terminating = false});
    CAPTURE(text);
    const Program program = nest::read(text, "random");
    const Effects& effects = program.procedures.back().effects;
    std::mt19937_64 random(seed);
    std::vector constants(8, Constants::boundary());
    std::vector ranges(8, Ranges::boundary());
    for (std::size_t k = 0; k < constants.size(); ++k) {
      for (Variable v = 0; v < effects.variables(); ++v) {
        const std::int64_t a = numbers[random() % numbers.size()];
        const std::int64_t b = random() % 2 == 0 ? a : numbers[random() % numbers.size()];
        if (random() % 4 != 0) constants[k].set(v, Constant({a, random() % 10 == 0}));
        if (random() % 4 != 0) ranges[k].set(v, {std::min(a, b), std::max(a, b)});
      }
    }
    REQUIRE(check_laws(Constants(effects), transitions_of(effects), constants, 1).lawful());
    REQUIRE(check_laws(Ranges(effects), transitions_of(effects), ranges, 1).lawful());
  }
}

}  // namespace
}  // namespace nestflow::testing
