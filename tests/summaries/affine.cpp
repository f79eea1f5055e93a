// What `Affine` finds, and that all ways to solve it agree.
#include <doctest/doctest.h>

#include <fstream>
#include <random>
#include <sstream>

#include "nestflow/algebra/laws.hpp"
#include "nestflow/analyses/procedure_summary.hpp"
#include "nestflow/graph/graham_wegman.hpp"
#include "nestflow/graph/iterative.hpp"
#include "nestflow/graph/meet_over_paths.hpp"
#include "nestflow/nest/reader.hpp"
#include "nestflow/solver/incremental.hpp"
#include "programs.hpp"
#include "support/sanitized.hpp"

namespace nestflow::testing {
namespace {

static_assert(ClosedFormAnalysis<Affine>);

std::string equations_at_exit(const std::string& text) {
  const Program program = nest::read(text, "test");
  const ProcedureSummaries summaries(program);
  const Procedure& main = program.procedures.back();
  return equations_text(AffineSolution(main.tree, main.effects, &summaries).at(procedure_exit), main.effects);
}

bool holds_at_exit(const std::string& text, const std::string& equation) {
  return (", " + equations_at_exit(text) + ",").find(", " + equation + ",") != std::string::npos;
}

// Turns the values 0, 1, … round, and then sums them.
std::string rotation(unsigned values) {
  std::string start;
  std::string turn = "t := v0; ";
  std::string sum = "0";
  for (unsigned k = 0; k < values; ++k) {
    const std::string v = "v" + std::to_string(k);
    start += v + " := " + std::to_string(k) + "; ";
    turn += v + " := " + (k + 1 < values ? "v" + std::to_string(k + 1) : "t") + "; ";
    sum += " + " + v;
  }
  return start + "while m[0] do begin " + turn + "end; c := " + sum;
}

TEST_CASE("affine finds what iterating constants cannot") {
  CHECK(equations_at_exit(
            "a := 4; b := 9; while m[0] do begin t := a; a := b; b := t; read t end; c := a + b") ==
        "a + b = 13, c = 13");
  CHECK(holds_at_exit("if m[0] then begin a := 2; b := 3 end else begin a := 3; b := 2 end; c := a + b",
                      "c = 5"));
  CHECK(
      holds_at_exit("i := 0; j := 0; while i < n do begin i := i + 1; j := j + 1 end; d := i - j", "d = 0"));
  CHECK(holds_at_exit(rotation(9), "c = 36"));
  CHECK(holds_at_exit("i := 0; j := 5; top: i := i + 1; j := j + 3; if m[i] then goto top", "3*i - j = -5"));
  CHECK(equations_at_exit("x := 1; while m[0] do x := x + 4") == "x = 1 mod 4");
  // Doubling is no bijection: x and y may differ in their highest bit.
  CHECK(!holds_at_exit("z := 2 * x; do y := y + 1 until 2 * y = z; d := x - y", "d = 0"));
}

TEST_CASE("affine takes what ranges find") {
  const std::string count = "s := 0; for k from 1 to 100 do s := s + 2; ";
  CHECK(equations_at_exit(count) == "s = 200, k = 101");
  CHECK(holds_at_exit(count + "for k from 1 to 10 do s := s + 3; read k", "s = 230"));
  CHECK(holds_at_exit("s := 0; for i from 1 to 7 do for k from 1 to 100 do s := s + 2", "s = 1400"));
  CHECK(holds_at_exit("i := 0; j := 0; while i <> n do begin i := i + 1; j := j + 2 end; d := j - 2 * n",
                      "d = 0"));
  CHECK(holds_at_exit("c := 12 / 4; y := c * x; read c", "y - 3*x = 0"));
  CHECK(holds_at_exit("c := 5; if c > 3 then y := x + 1; read c", "y - x = 1"));
  CHECK(holds_at_exit("y := x + 1; if x <> 6 then while 1 do skip", "y = 7"));
  CHECK(equations_at_exit("x := 1 / 0") == "null");
}

TEST_CASE("a group has a limit, and other groups are not held to it") {
  const auto sum_of = [](unsigned values) { return "c = " + std::to_string(values * (values - 1) / 2); };
  CHECK(holds_at_exit(rotation(most_affine_variables - 2), sum_of(most_affine_variables - 2)));
  CHECK(!holds_at_exit(rotation(most_affine_variables), sum_of(most_affine_variables)));
  CHECK(holds_at_exit(rotation(40) + "; i := 0; j := 0; while m[i] do begin i := i + 1; j := j + 1 end",
                      "i - j = 0"));
}

TEST_CASE("affine follows the types of C") {
  const auto after = [](Type from, Type to, std::int64_t step) {
    Effects effects;
    const Variable x = effects.add_variable("x", from);
    const Variable y = effects.add_variable("y", to);
    effects.add_term({.value = x, .op = Op::variable, .type = from});
    effects.add_term({.value = step, .type = from});
    effects.add_term({.size = 3, .op = Op::add, .type = from});
    const Expression value = effects.add_term({.size = 4, .op = Op::convert, .type = to});
    const Action action = effects.add({.value = value, .target = y});
    const Affine affine(effects);
    Affine::Value state = Affine::boundary();
    affine.transfer(action, state);
    return equations_text(affine.equations(state), effects);
  };
  const Type byte(Type::Kind::unsigned_integer, 8);
  const Type word(Type::Kind::unsigned_integer, 32);
  const Type integer(Type::Kind::signed_integer, 32);
  CHECK(after(word, word, 4294967295) == "x - y = 1");
  CHECK(after(byte, byte, 3) == "x - y = -3");
  CHECK(after(word, byte, 3) == "x - y = 253 mod 256");
  CHECK(after(byte, word, 3) == "x - y = 253 mod 256");
  CHECK(after(integer, integer, 1).empty());
}

TEST_CASE("every solver and loop product finds the same equations") {
  int exact = 0;
  for (std::uint64_t seed = 0; seed < (test::sanitized ? 25 : 400); ++seed) {
    const AffineShape shape{
        .variables = 3 + static_cast<unsigned>(seed % 9), .procedures = 2, .conditions = seed % 4 != 0};
    const std::string text = affine_procedures(seed, shape) + affine_statements(seed, shape);
    INFO(text);
    const Program program = nest::read(text, "random");
    const ProcedureSummaries summaries(program);
    const Tree& tree = program.procedures.back().tree;
    const Affine affine(tree, program.procedures.back().effects, &summaries);
    const Solution<Affine::Value> fixpoint = solve(Worklist{}, tree, affine);
    REQUIRE(solve(GrahamWegman{}, tree, affine) == fixpoint);
    for (const LoopProduct product : {LoopProduct::closure, LoopProduct::graham_wegman, LoopProduct::orbit}) {
      REQUIRE(solve(tree, affine, {.products = {product}}) == fixpoint);
    }
    if (seed % 4 != 0 || seed >= 200) continue;
    try {
      const auto paths = solve(MeetOverPaths{.rounds = 8, .budget = 20'000}, tree, affine);
      if (paths.outcome.bounded) continue;
      REQUIRE(paths == fixpoint);
      ++exact;
    } catch (const OverBudget&) {
      continue;
    }
  }
  CHECK(exact > 0);
}

TEST_CASE("the maps of affine are its transfers, and are distributive") {
  const Program program =
      nest::read("s := 0; for k from 1 to 9 do s := s + 2; a := 2 * a + s; read s; k := a - k", "laws");
  const Procedure& main = program.procedures.back();
  const Affine affine(main.tree, main.effects);
  std::vector<Transition> transitions{{main.tree.test(2), 0}, {main.tree.test(2), 1}};
  for (Action action = 0; action < main.effects.actions(); ++action) transitions.push_back({action});
  const Solution<Affine::Value> solution = solve(main.tree, affine);
  const auto report = check_laws(affine, transitions,
                                 {*solution.out(1), *solution.test(2), *solution.out(4), *solution.exit()});
  CHECK(report.lawful());
  CHECK(!report.not_distributive);
  CHECK(report.not_idempotent);
  CHECK(report.not_fast);
}

TEST_CASE("affine follows edits, also those that link new variables") {
  for (std::uint64_t seed = 0; seed < (test::sanitized ? 4 : 40); ++seed) {
    Program program = nest::read(affine_statements(seed, {.statements = 20, .variables = 10}), "edited");
    Effects& effects = program.procedures.back().effects;
    EditableTree tree(program.procedures.back().tree);
    Incremental<Affine> followed(tree, Affine(effects));
    std::mt19937_64 random(seed);
    for (int edit = 0; edit < 8; ++edit) {
      if (edit % 3 == 2) effects.add_variable("w" + std::to_string(edit));
      effects.add_term(
          {.value = static_cast<std::int64_t>(random() % effects.variables()), .op = Op::variable});
      effects.add_term({.value = edit});
      const Expression sum = effects.add_term({.size = 3, .op = Op::add});
      const Action action =
          effects.add({.value = sum, .target = static_cast<Variable>(random() % effects.variables())});
      effects.seal();
      const auto before = tree.snapshot();
      const auto s = static_cast<Statement>(1 + (random() % (before.tree.size() - 1)));
      if (before.tree.kind(s) == Kind::simple) tree.set_action(before.handles[s], action);

      const auto now = tree.snapshot();
      const AffineSolution fresh(now.tree, Affine(effects));
      for (Statement each = 0; each < now.tree.size(); ++each) {
        const auto value = followed.in(now.handles[each]);
        REQUIRE(equations_text(value ? followed.analysis().equations(*value) : std::nullopt, effects) ==
                equations_text(fresh.at({each, Side::in}), effects));
      }
    }
  }
}

TEST_CASE("solvers find the same equations in real code" * doctest::test_suite("shared")) {
  std::ostringstream text;
  text << std::ifstream(NESTFLOW_SHARED "/programs/real/stb.nest").rdbuf();
  const Program program = nest::read(text.str(), "stb");
  const ProcedureSummaries summaries(program);
  for (const Procedure& procedure : program.procedures) {
    INFO(procedure.name);
    const Affine affine(procedure.tree, procedure.effects, &summaries);
    REQUIRE(solve(procedure.tree, affine) == solve(Worklist{}, procedure.tree, affine));
  }
}

}  // namespace
}  // namespace nestflow::testing
