// What constants and ranges must find in small programs.
#include <doctest/doctest.h>

#include <set>

#include "nestflow/nest/reader.hpp"
#include "running.hpp"
#include "solving.hpp"

namespace nestflow::testing {
namespace {

std::string shown(const Constant& x) {
  return (x.value()->channel ? "channel " : "") + std::to_string(x.value()->number);
}
std::string shown(const Range& x) {
  const auto bound = [](std::int64_t n) {
    return Range::bottom().low() == n || Range::bottom().high() == n ? "" : std::to_string(n);
  };
  return bound(x.low()) + ".." + bound(x.high());
}

// The facts before the statement labelled `here`, or else at the exit.
template <class Solve>
std::string facts_in(const std::string& text, Solve solve) {
  const Program program = nest::read(text, "test");
  const Procedure& main = program.procedures.back();
  const auto solution = solve(main);
  const auto* const state =
      text.find("here:") != std::string::npos ? solution.in(labelled(main, "here")) : solution.exit();
  if (state == nullptr) return "unreachable";
  std::set<std::string> facts;
  state->for_each([&](Variable v, const auto& x) { facts.insert(main.effects.name(v) + "=" + shown(x)); });
  std::string all;
  for (const std::string& fact : facts) all += (all.empty() ? "" : " ") + fact;
  return all;
}
std::string constants_in(const std::string& text, LoopProduct product = LoopProduct::closure) {
  return facts_in(text, [&](const Procedure& main) { return constants_by_rosen(main, {product}); });
}
std::string ranges_in(const std::string& text) {
  return facts_in(text, [](const Procedure& main) { return ranges_by_rosen(main); });
}

TEST_CASE("constants fold with wrapping, and inputs stay unknown") {
  CHECK(constants_in("a := 9223372036854775807 + 1; b := a / -1; c := a % -1; d := u; e := t[1]; f := g(1); "
                     "h := u * 0") == "a=-9223372036854775808 b=-9223372036854775808 c=0 h=0");
  CHECK(constants_in("if p then x := 1; y := 2; read y") == "");
  CHECK(constants_in("channel c, d; x := d; y := x = c; z := x <> 1; w := 5; receive c, w") ==
        "x=channel 1 y=0 z=1");
}

TEST_CASE("conditions prune arms and teach constants") {
  CHECK(constants_in("if x = 3 then here: skip") == "x=3");
  CHECK(constants_in("if not (3 <> x or y) then here: skip") == "x=3 y=0");
  CHECK(constants_in("if x = 3 and 1 - y = x + 1 then here: skip") == "x=3 y=-3");
  CHECK(constants_in("if (x = 1 and y = 2) or (x = 1 and y = 3) then here: skip") == "x=1");
  CHECK(constants_in("if x = 1 and x = 2 then here: skip") == "unreachable");
  CHECK(constants_in("x := 1; if x > 0 then y := 2 else y := 3") == "x=1 y=2");
  CHECK(constants_in("while x do read x") == "x=0");
  CHECK(constants_in("case x of when 1, 2 then skip; when 5 then here: skip end") == "x=5");
  CHECK(constants_in("x := 2; case x of when 1, 2 then y := 1; when 5 then y := 2; otherwise y := 3 end") ==
        "x=2 y=1");
}

TEST_CASE("nothing gets past a sure division by zero") {
  for (const char* text : {"x := y / 0", "z := 0; write 1 + y % z", "t[1 / 0] := 1", "f(1, 2 / 0, 3)",
                           "x := t[1 % 0]", "if 1 / 0 then skip"}) {
    CAPTURE(text);
    CHECK(constants_in(text) == "unreachable");
    CHECK(ranges_in(text) == "unreachable");
  }
  CHECK(constants_in("x := y and 1 / 0") == "x=0");
}

TEST_CASE("orbit finds what the fixpoint misses, in loops and in cycles of gotos") {
  const std::string start = "a := 4; b := 9; c := 13; ";
  const std::string swap = "t := a; a := b; b := t; c := a + b; read p";
  for (const std::string& text : {start + "turn: while p do begin " + swap + " end; write c",
                                  start + "turn: if p then begin " + swap + "; goto turn end"}) {
    CHECK(facts_in(text, constants_by_worklist) == "p=0");
    CHECK(constants_in(text) == "p=0");
    CHECK(constants_in(text, LoopProduct::orbit) == "c=13 p=0");
    CHECK(facts_in(text, [](const Procedure& main) {
            return constants_by_rosen(main,
                                      {LoopProduct::closure, {{labelled(main, "turn"), LoopProduct::orbit}}});
          }) == "c=13 p=0");
  }
  CHECK(constants_in("s := 0; for i from 1 to 4 do s := s + i", LoopProduct::orbit) == "i=5 s=10");
  // The series is cut off long before x changes.
  CHECK(constants_in("x := 0; i := 0; while p do begin i := i + 1; x := i / 50; read p end",
                     LoopProduct::orbit) == "p=0");
}

TEST_CASE("graham-wegman finds what the fixpoint misses where the body is fast") {
  const std::string text = "a := 1; b := 2; c := 3; while p do begin c := a + b; a := 2; b := 1; read p end";
  CHECK(constants_in(text) == "p=0");
  CHECK(constants_in(text, LoopProduct::graham_wegman) == "c=3 p=0");
}

TEST_CASE("ranges bound the counters of loops") {
  CHECK(ranges_in("for i from 1 to 100 do here: skip") == "i=1..100");
  CHECK(ranges_in("for i from 1 to 100 do skip") == "i=101..101");
  CHECK(ranges_in("for i from 100 downto 1 do skip") == "i=0..0");
  CHECK(ranges_in("i := 0; do here: i := i + 1 until i >= 100") == "i=0..99");
  CHECK(ranges_in("i := 0; do here: i := i + 1 until i >= n") == "i=0..9223372036854775806");
  CHECK(ranges_in("i := 10; while i <> 0 do here: i := i - 1") == "i=1..10");
  CHECK(ranges_in("i := 0; top: if i < 10 then begin i := i + 1; goto top end") == "i=10..10");
  // With the greatest n, the counter wraps.
  CHECK(ranges_in("for i from 1 to n do here: skip") == "");
}

TEST_CASE("inner loops leave the counters of outer loops sharp") {
  CHECK(ranges_in("for a from 1 to 9 do for b from a to 20 do for c from 0 to b do for d from 1 to 5 do "
                  "for e from d to 7 do here: skip") == "a=1..9 b=1..20 c=0..20 d=1..5 e=1..7");
  std::string text = repeated("v# := 0; do begin ", 4) + "here: skip";
  for (int k = 3; k >= 0; --k)
    text += "; v" + std::to_string(k) + " := v" + std::to_string(k) + " + 1 end until v" + std::to_string(k) +
            " > 49";
  CHECK(ranges_in(text) + " " == repeated("v#=0..49 ", 4));
}

TEST_CASE("conditions refine ranges, and wrapping is minded") {
  CHECK(ranges_in("if 0 <= x and x < 10 and y > x then here: skip") == "x=0..9 y=1..");
  CHECK(ranges_in("if x > 0 then begin y := x + 1; z := x - 1; here: skip end") ==
        "x=1.. z=0..9223372036854775806");
  CHECK(ranges_in("x := u % 4; case x of when -2, 2, 3, -3 then skip; otherwise here: skip end") ==
        "x=-1..1");
  CHECK(ranges_in("x := u % 4; if x > 3 then here: skip") == "unreachable");
  CHECK(ranges_in("channel c; x := c; if x <> 9223372036854775807 then here: skip") == "");
}

TEST_CASE("range arithmetic holds every result") {
  constexpr std::int64_t most = Range::bottom().high();
  constexpr std::array<std::int64_t, 11> numbers{-most - 1, -most, -(most / 2) - 2, -3,  -1, 0, 1,
                                                 2,         7,     most - 1,        most};
  std::vector<Range> ranges;
  for (const std::int64_t low : numbers) {
    for (const std::int64_t high : numbers) {
      if (low <= high) ranges.emplace_back(low, high);
    }
  }
  for (Op op = Op::add; op <= Op::greater_equal; op = static_cast<Op>(static_cast<int>(op) + 1)) {
    bool sound = true;
    for (const Range& x : ranges) {
      for (const Range& y : ranges) {
        const Range result = RangeDomain::apply(op, x, y);
        for (const std::int64_t a : numbers) {
          for (const std::int64_t b : numbers) {
            const auto exact = x.contains(a) && y.contains(b) ? compute(op, {a}, {b}) : std::nullopt;
            sound = sound && (!exact || result.contains(*exact));
          }
        }
      }
    }
    CAPTURE(op);
    CHECK(sound);
  }
}

TEST_CASE("an analysis follows effects that grow") {
  Effects effects;
  const Constants constants(effects);
  auto state = Constants::boundary();
  for (int k = 0; k < 300; ++k) {
    const Expression value = effects.add_term({.value = k});
    const Variable target = effects.add_variable("v");
    REQUIRE(constants.transfer(
        effects.add({.first_term = value, .end_term = value + 1, .value = value, .target = target}), state));
  }
  CHECK(constants.evaluate(effects.add_term({.value = 299, .op = Op::variable}), state) == Constant({299}));
}

TEST_CASE("long and deep expressions and deep loops are analysed") {
  CHECK(constants_in("x := 0" + repeated(" + 1", 100'000)) == "x=100000");
  CHECK(constants_in("if " + repeated("v# = 1 and ", 30'000) + "v0 = 2 then here: skip") == "unreachable");
  CHECK(ranges_in("if " + repeated("x > # and not (not (", 5'000) + "1" + repeated("))", 5'000) +
                  " then here: skip") == "x=5000..");
  const std::string loops = repeated("for i# from 1 to 100 do ", 40) + "here: skip";
  for (const LoopProduct product : all_products) CHECK(constants_in("k := 1; " + loops, product) == "k=1");
  CHECK(ranges_in(loops).starts_with("i0=1..100 i10=1..100"));
}

}  // namespace
}  // namespace nestflow::testing
