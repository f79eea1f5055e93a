// Systems of equations, held against their solutions modulo 8, which can all be listed.
#include <doctest/doctest.h>

#include <bitset>
#include <random>

#include "nestflow/algebra/laws.hpp"
#include "nestflow/nest/reader.hpp"
#include "nestflow/solver/rosen.hpp"
#include "programs.hpp"
#include "support/sanitized.hpp"

namespace nestflow::testing {
namespace {

// A state has three variables of three bits each, and so have the coefficients of a form.
constexpr unsigned small_states = 512;
using StateSet = std::bitset<small_states>;

std::int64_t octal_digit(unsigned state, Variable v) { return (state >> (3 * v)) % 8; }
std::int64_t modulo_8(std::int64_t number) {
  return static_cast<std::int64_t>(static_cast<std::uint64_t>(number) << 61);
}

AffineForm small_form(unsigned coefficients, std::int64_t constant = 0) {
  AffineForm form{.constant = modulo_8(constant)};
  for (Variable v = 0; v < 3; ++v) {
    if (octal_digit(coefficients, v) != 0) form.terms.emplace_back(v, modulo_8(octal_digit(coefficients, v)));
  }
  return form;
}

std::int64_t small_product(unsigned coefficients, unsigned state) {
  std::int64_t sum = 0;
  for (Variable v = 0; v < 3; ++v) sum += octal_digit(coefficients, v) * octal_digit(state, v);
  return sum % 8;
}

// Whether the equations say of each form just what holds in all of these states.
bool says_exactly(const Equations& equations, const StateSet& states) {
  if (states.none()) return equations == Equations::top();
  std::vector<unsigned> members;
  for (unsigned state = 0; state < small_states; ++state) {
    if (states[state]) members.push_back(state);
  }
  for (unsigned form = 0; form < small_states; ++form) {
    const std::int64_t first = small_product(form, members[0]);
    const bool fixed =
        std::ranges::all_of(members, [&](unsigned state) { return small_product(form, state) == first; });
    if (equations.constant(small_form(form)) != (fixed ? std::optional(modulo_8(first)) : std::nullopt))
      return false;
  }
  return true;
}

// The states that reach a point, modulo 8: a meet over all paths that shares no code with `Affine`.
struct SmallStates {
  struct Value {
    StateSet states;
    static Value top() { return {}; }
    bool meet(const Value& other) {
      const bool grows = (other.states & ~states).any();
      states |= other.states;
      return grows;
    }
    bool operator==(const Value&) const = default;
  };
  static constexpr Direction direction = Direction::forward;
  const Effects& effects;

  static Value boundary() { return {~StateSet()}; }
  void transfer(Action action, Value& value) const {
    const Effect& effect = effects[action];
    if (effect.target == none) return;
    const bool unknown = effect.value == none || effects.terms()[effect.value].op == Op::cell;
    StateSet after;
    for (unsigned state = 0; state < small_states; ++state) {
      for (unsigned k = 0; value.states[state] && k < (unknown ? 8 : 1); ++k) {
        after.set((state & ~(7U << (3 * effect.target))) | (unknown ? k : run(effect.value, state))
                                                               << (3 * effect.target));
      }
    }
    value.states = after;
  }
  unsigned run(Expression top, unsigned state) const {
    const Term& term = effects.terms()[top];
    if (term.op == Op::integer) return static_cast<unsigned>(term.value) % 8;
    if (term.op == Op::variable)
      return static_cast<unsigned>(octal_digit(state, static_cast<Variable>(term.value)));
    const unsigned left = term.op == Op::negate ? 0 : run(effects.left(top), state);
    const unsigned right = run(Effects::right(top), state);
    return (term.op == Op::add ? left + right : term.op == Op::multiply ? left * right : left - right) % 8;
  }
};

TEST_CASE("equations have just the solutions that they should") {
  std::mt19937 random(1);
  const auto some = [&](StateSet& states) {
    Equations system = Equations::bottom();
    states.set();
    for (auto k = random() % 4; k > 0; --k) {
      const auto form = static_cast<unsigned>(random() % small_states);
      const auto constant = static_cast<std::int64_t>(random() % 8);
      const bool solvable = system.assume(small_form(form, -constant));
      for (unsigned state = 0; state < small_states; ++state)
        states[state] = states[state] && small_product(form, state) == constant;
      REQUIRE(solvable == states.any());
    }
    return system;
  };
  std::vector<Equations> samples;
  for (int round = 0; round < (test::sanitized ? 30 : 300); ++round) {
    StateSet xs;
    StateSet ys;
    const Equations x = some(xs);
    const Equations y = some(ys);
    Equations met = x;
    met.meet(y);
    Equations joined = x;
    joined.join(y);
    REQUIRE(says_exactly(met, xs | ys));
    REQUIRE(says_exactly(joined, xs & ys));

    // The list has the same solutions, and equal systems are equal however they were reached.
    Equations listed = Equations::bottom();
    for (const Equation& equation : met.list()) {
      listed.assume(
          {equation.terms, static_cast<std::int64_t>(0 - static_cast<std::uint64_t>(equation.constant))});
    }
    REQUIRE(listed == met);
    if (samples.size() < 12) samples.push_back(met);
  }
  CHECK(!check_semilattice(samples));
}

TEST_CASE("on small affine programs, affine is the meet over all paths") {
  int informative = 0;
  const int seeds = test::sanitized ? 6 : 100;
  for (int seed = 0; seed < seeds; ++seed) {
    const std::string text =
        affine_statements(static_cast<std::uint64_t>(seed), {.statements = 8, .conditions = false});
    INFO(text);
    const Program program = nest::read(text, "small");
    const Procedure& main = program.procedures.back();
    const AffineSolution ours(main.tree, Affine(main.effects));
    const Solution<SmallStates::Value> all = solve(main.tree, SmallStates{main.effects});
    for (const Point point : all_points(main.tree)) {
      if (point.side == Side::in) continue;
      const StateSet states = all.at(point) != nullptr ? all.at(point)->states : StateSet();
      REQUIRE(says_exactly(ours.at(point).value_or(Equations::top()), states));
      informative += states.any() && states.count() <= small_states / 8 ? 1 : 0;
    }
  }
  CHECK(informative > 2 * seeds);
}

TEST_CASE("equations answer questions, and read well") {
  Effects effects;
  for (const char* const name : {"a", "b", "c", "d"}) effects.add_variable(name);
  Equations system = Equations::bottom();
  system.assign(0, {{{1, 3}}, 1});
  system.assign(2, {{{0, 1}, {3, -2}}});
  CHECK(equations_text(system, effects) == "a - 3*b = 1, a - c - 2*d = 0");
  CHECK(system.constant({{{0, 2}, {1, -6}}, 5}) == 7);
  CHECK(!system.constant({{{0, 1}}}));
  CHECK(to_string(*system.express(2, std::vector<Variable>{1, 3}), effects) == "3*b - 2*d + 1");
  // Twice d is known, which leaves its highest bit open.
  CHECK(!system.express(3, std::vector<Variable>{0, 2}));
  system.forget(3);
  CHECK(equations_text(system, effects) == "a + c = 0 mod 2, a - 3*b = 1");

  Equations narrow = Equations::bottom();
  narrow.assign(1, {{{0, 1}}, 257}, 8);
  CHECK(equations_text(narrow, effects) == "a - b = 255 mod 256");
}

}  // namespace
}  // namespace nestflow::testing
