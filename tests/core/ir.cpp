// Effects as a front end makes them: with the builder, with several writes, and with slips.
#include <doctest/doctest.h>

#include <random>
#include <set>

#include "nestflow/analyses/available.hpp"
#include "nestflow/analyses/copies.hpp"
#include "nestflow/analyses/live.hpp"
#include "nestflow/analyses/ranges.hpp"
#include "nestflow/analyses/reaching.hpp"
#include "nestflow/ir/builder.hpp"

namespace nestflow::testing {
namespace {

using FactNames = std::set<std::string>;

FactNames after_actions(const auto& analysis, std::initializer_list<Action> actions) {
  FactSet facts(analysis.size());
  analysis.boundary(facts);
  for (const Action action : actions) analysis.transfer(action, facts);
  FactNames names;
  facts.for_each([&](Fact fact) { names.insert(analysis.name(fact)); });
  return names;
}

TEST_CASE("an action may write several variables, surely or possibly") {
  for (const Variable padding : {0U, 63U, 200U}) {
    Effects effects;
    for (Variable v = 0; v < padding; ++v) effects.add_variable("_");
    const Variable a = effects.add_variable("a");
    const Variable b = effects.add_variable("b");
    const Variable c = effects.add_variable("c");
    const Variable d = effects.add_variable("d");
    ExpressionBuilder build(effects);
    const auto twice = [&](Variable v) {
      return build.binary(Op::multiply, build.variable(v), build.integer(2));
    };
    const Action sum = effects.add(
        build.evaluate(build.binary(Op::add, build.binary(Op::add, twice(b), twice(c)), twice(d))));
    const Action copy = effects.add(build.assign(d, build.variable(c), {1, 1}));
    effects.add_access({Access::Kind::write, a, c, {2, 1}});
    effects.add_access({Access::Kind::possible_write, c, d, {2, 5}});
    effects.add_access({Access::Kind::possible_read, a, b});
    const Action call = effects.add({.end_access = 3});
    effects.seal();

    CHECK(after_actions(Live(effects), {sum, call}) == FactNames{"a", "c", "d"});
    CHECK(after_actions(Available(effects), {sum, call}) == FactNames{"d*2"});
    CHECK(after_actions(Copies(effects), {copy}) == FactNames{"d=c"});
    CHECK(after_actions(Copies(effects), {copy, call}).empty());
    FactNames reaching = after_actions(Reaching(effects), {copy, call});
    reaching.erase("_@entry");
    CHECK(reaching == FactNames{"a@2:1", "b@2:1", "c@entry", "c@2:5", "d@1:1"});

    auto state = Ranges::boundary();
    for (const Variable v : {a, b, c, d}) state.set(v, {1, 1});
    CHECK(Ranges(effects).transfer(call, state));
    CHECK((state[b] == Range::bottom() && state[c] == Range::bottom() && state[d] == Range(1, 1)));
  }
}

TEST_CASE("an effect with a value but no range of terms reads that value") {
  Effects effects;
  const Variable x = effects.add_variable("x");
  const Action at_once = effects.add({.value = effects.add_term({.value = x, .op = Op::variable})});
  const Action later = effects.add();
  effects[later].value = effects.add_term({.value = x, .op = Op::variable});
  effects.seal();
  CHECK(after_actions(Live(effects), {at_once}) == FactNames{"x"});
  CHECK(after_actions(Live(effects), {later}) == FactNames{"x"});
}

TEST_CASE("sealing refuses an effect that names what is not there") {
  const auto seal = [](const Effect& effect) {
    Effects effects;
    effects.add_variable("x");
    effects.add_term({.value = 70, .op = Op::variable});
    effects.add(effect);
    effects.seal();
  };
  CHECK_THROWS_WITH(seal({.value = 1}), "action 1 names a term that its Effects lack");
  CHECK_THROWS_WITH(seal({.value = 0}), "action 1 names a variable that its Effects lack");
  CHECK_THROWS_WITH(seal({.target = 1}), "action 1 names a variable that its Effects lack");
  CHECK_THROWS_AS(seal({.end_case = 1}), Error);
  CHECK_THROWS_AS(seal({.target = 0, .same_definition = 1}), Error);
}

TEST_CASE("intervals hold every result of narrow types, and single values give single results") {
  std::mt19937 random(1);
  int faults = 0;
  for (int round = 0; round < 3000; ++round) {
    const Type type(static_cast<Type::Kind>(random() % 3), 4);
    const Range all = interval::all(type);
    const auto some = [&] {
      const std::int64_t low = all.low() + static_cast<std::int64_t>(random() % 16);
      return Range(low, std::min(all.high(), low + static_cast<std::int64_t>(random() % 5)));
    };
    const Range x = some();
    const Range y = some();
    for (std::int64_t a = x.low(); a <= x.high(); ++a) {
      for (std::int64_t b = y.low(); b <= y.high(); ++b) {
        const auto expect = [&](Op op, std::int64_t result) {
          const Range single = interval::apply(op, type, {a, a}, {b, b});
          const std::int64_t wrapped = ((result - all.low()) & 15) + all.low();
          const bool open = type.kind() == Type::Kind::signed_integer && wrapped != result;
          Range whole = interval::apply(op, type, x, y);
          faults += single != (open ? all : Range(wrapped, wrapped)) || whole.meet(single) ? 1 : 0;
        };
        expect(Op::add, a + b);
        expect(Op::subtract, a - b);
        expect(Op::multiply, a * b);
        expect(Op::bit_and, a & b);
        expect(Op::bit_or, a | b);
        expect(Op::bit_xor, a ^ b);
        expect(Op::less, a < b ? 1 : 0);
        expect(Op::unequal, a != b ? 1 : 0);
        if (b != 0) expect(Op::divide, a / b);
        if (b != 0) expect(Op::remainder, a % b);
        if (b >= 0 && b < 4) expect(Op::shift_left, a * (std::int64_t{1} << b));
        if (b >= 0 && b < 4) expect(Op::shift_right, a >> b);
      }
    }
  }
  CHECK(faults == 0);
}

}  // namespace
}  // namespace nestflow::testing
