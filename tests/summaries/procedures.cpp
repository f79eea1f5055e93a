// What summaries say, how they follow edits, and that they scale.
#include <doctest/doctest.h>

#include <atomic>

#include "nestflow/analyses/procedure_summary.hpp"
#include "nestflow/nest/reader.hpp"
#include "programs.hpp"
#include "support/sanitized.hpp"
#include "taint.hpp"

namespace nestflow::testing {
namespace {

// Of the first procedure.
std::string summary_text(const std::string& text) {
  const Program program = nest::read(text, "test");
  return to_string(ProcedureSummaries(program)[0], program, program.procedures[0]);
}

std::string summary_of_body(const std::string& body) {
  return summary_text("proc f(a, b) begin " + body + " end");
}
std::string result_of_body(const std::string& body) {
  const std::string text = summary_of_body(body);
  return text.substr(0, text.find(';'));
}
bool body_ends(const std::string& body) { return summary_of_body(body).ends_with("surely ends"); }

TEST_CASE("a summary tells the result") {
  CHECK(summary_of_body("return 1") == "returns 1; is pure, cannot fail and surely ends");
  CHECK(result_of_body("skip") == "returns 0");
  CHECK(result_of_body("return 2 * (a + 5) - b") == "returns 2*a - b + 10");
  CHECK(result_of_body("t := a; a := b; b := t; return a - b") == "returns -a + b");
  CHECK(result_of_body("if a < b then return 1; return 5") == "returns a value in [1, 5]");
  CHECK(result_of_body("if a < b then return a; return b") == "returns an unknown value");
  CHECK(result_of_body("for k from 1 to 10 do a := a + 3; return a") == "returns a + 30");
  CHECK(result_of_body("while b <> 0 do begin a := a + 1; b := b - 1 end; return a") == "returns a + b");
  CHECK(result_of_body("if b <= 0 then return a; return f(a + 1, b - 1) - 1") == "returns a");
  CHECK(result_of_body("if b <= 0 then return 0; return f(a, b - 1) % 10") == "returns 0");
  CHECK(result_of_body("while 1 do skip") == "cannot return");
  CHECK(result_of_body("return f(a, b)") == "cannot return");
  CHECK(summary_text("proc f() begin x := g(c); return x end proc g(x) begin return x end channel c")
            .starts_with("returns c;"));
}

TEST_CASE("a summary tells what else a call may do") {
  const auto effects = [](const std::string& body) {
    const std::string text = summary_of_body(body);
    return text.substr(text.find(';') + 2);
  };
  CHECK(effects("m[a] := b") == "may write memory, cannot fail and surely ends");
  CHECK(effects("x := m[a]; write x") == "may read memory, may write output, cannot fail and surely ends");
  CHECK(effects("read x") == "may read input, may fail and surely ends");
  CHECK(effects("return a / b") == "is pure, may fail and surely ends");
  CHECK(effects("if b > 0 then return a / b; if 0 then write 1") == "is pure, cannot fail and surely ends");
  CHECK(effects("if a then f(a - 1, b)") == "is pure, may fail and may not end");
  CHECK(effects("external(a)") ==
        "may read memory, may write memory, may read input, may write output, may fail and may not end");
  // Only where there are channels can an argument be one.
  CHECK(summary_text("proc f(a) begin return a + 1 end channel c").ends_with("may fail and surely ends"));
  CHECK(summary_text("proc f(a) begin return a = 1 end channel c").ends_with("cannot fail and surely ends"));
}

TEST_CASE("a loop surely ends if a variable moves one way and cannot wrap") {
  CHECK(body_ends("for k from 1 to 10 do for j from k downto 0 do skip"));
  CHECK(body_ends("while a < b do a := a + 1"));
  CHECK(body_ends("while a > 0 do begin a := a / 10; if m[0] then b := b + 1 end"));
  CHECK(body_ends("if a then goto out; b := 1; out: skip"));
  CHECK(!body_ends("for k from 1 to b do skip"));
  CHECK(!body_ends("while a < b do a := a + 2"));
  CHECK(!body_ends("while a >= 0 do a := a / 2"));
  CHECK(!body_ends("for k from 1 to 10 do if m[0] then k := k - 1"));
  CHECK(!body_ends("while a < b do if m[0] then a := a + 1"));
  CHECK(!body_ends("while a < b do round: begin if m[0] then leave round; a := a + 1 end"));
  CHECK(!body_ends("while a < b do begin if m[0] then goto next; a := a + 1; next: skip end"));
  CHECK(!body_ends("again: if m[0] then goto again"));
}

TEST_CASE("constants and ranges take results from summaries") {
  const Program program = nest::read(
      "proc plus(a, b) begin return a + b end proc sign(a) begin if a < 0 then return -1; return a > 0 end "
      "proc stop() begin while 1 do skip end "
      "y := plus(3, 4); s := plus(sign(x), 10); if s > 11 then y := 0; if x then begin y := 1; stop() end",
      "calls");
  const ProcedureSummaries summaries(program);
  const Procedure& main = program.procedures.back();
  const Ranges::Value exit = *Affine(main.tree, main.effects, &summaries).ranges()->exit();
  CHECK(exit[0] == Range(7, 7));
  CHECK(exit[1] == Range(9, 11));

  Constants::Value value = Constants::boundary();
  CHECK(Constants(main.effects, summaries.results<ConstantDomain>()).transfer(main.tree.action(1), value));
  CHECK(value[0] == ConstantDomain::of({7}));
  CHECK(Constants(main.effects).transfer(main.tree.action(1), value));
  CHECK(value[0] == Constant::bottom());
}

TEST_CASE("an edit makes again only the summaries that it changes") {
  const auto version = [](const std::string& leaf) {
    return nest::read(
        "proc top(a) begin return middle(a) + other(a) end proc middle(a) begin return leaf(a) > 0 end "
        "proc other(a) begin if 0 then top(a); return a end proc leaf(a) begin " +
            leaf + " end",
        "edited");
  };
  Program program = version("return 1");
  ProcedureSummaries summaries(program);
  const auto edit = [&](const std::string& leaf) {
    program.procedures[3] = version(leaf).procedures[3];
    std::vector<std::uint32_t> made = summaries.update(3);
    std::ranges::sort(made);
    return made;
  };
  CHECK(edit("x := 1; return x") == std::vector<std::uint32_t>{3});
  CHECK(edit("return 2") == std::vector<std::uint32_t>{1, 3});
  CHECK(edit("return 0") == std::vector<std::uint32_t>{0, 1, 2, 3});
  CHECK(summaries[0].result == AffineForm{{{0, 1}}});
}

TEST_CASE("summaries are the same after edits, afresh, and on several threads") {
  // Its calls give every version the same numbers for the names.
  const std::string first = "proc names() begin f0(f1(f2(0, 0), f3(0, 0)), f4(f5(0, 0), 0)); m[0] := 0 end\n";
  for (std::uint64_t seed = 0; seed < (test::sanitized ? 5 : 100); ++seed) {
    Program program = nest::read(first + affine_procedures(seed, {.procedures = 6}), "edited");
    ProcedureSummaries summaries(program);
    for (std::uint32_t edit = 1; edit <= 6; ++edit) {
      program.procedures[edit] =
          nest::read(first + affine_procedures((seed * 7) + edit, {.procedures = 6}), "new").procedures[edit];
      summaries.update(edit);
      const ProcedureSummaries fresh(program, 3);
      for (std::size_t k = 0; k <= 6; ++k) REQUIRE(summaries[k] == fresh[k]);
    }
  }
}

TEST_CASE("long chains and cycles of calls take linear work, and no stack") {
  const std::uint32_t length = test::sanitized ? 1'000 : 10'000;
  for (const bool cycle : {false, true}) {
    std::string text;
    for (std::uint32_t k = 1; k < length; ++k) {
      text += "proc f" + std::to_string(k) + "(a) begin return f" + std::to_string(k + 1) + "(a + 1) end\n";
    }
    text += "proc f" + std::to_string(length) + "(a) begin " +
            (cycle ? "if m[a] then return f1(a) - " + std::to_string(length - 1) + "; " : "") +
            "return a end";
    const Program program = nest::read(text, "long");
    const ProcedureSummaries summaries(program, 2);
    CHECK(summaries[0].result == AffineForm{{{0, 1}}, length - 1});
    CHECK(summaries[0].surely_ends == !cycle);
    CHECK(summaries[0].reads_memory == cycle);

    // News from the procedure that is taken last has the longest way to go.
    std::atomic<std::uint32_t> calls = 0;
    Summaries<Sources> reached(summaries.graph());
    reached.solve([&](std::uint32_t procedure) {
      ++calls;
      Sources all{procedure == 0 ? 1U : 0U};
      for (const std::uint32_t callee : summaries.graph().callees(procedure)) all.meet(reached[callee]);
      return all;
    });
    CHECK(reached[1].bits == (cycle ? 1 : 0));
    CHECK(calls <= 2 * length);
  }
}

TEST_CASE("a summary that descends for ever is an error") {
  struct Depth {
    std::uint32_t calls = 0;
    static Depth top() { return {}; }
    bool meet(const Depth& other) { return std::exchange(calls, std::max(calls, other.calls)) < other.calls; }
    bool operator==(const Depth&) const = default;
  };
  const CallGraph graph(std::vector<std::vector<std::uint32_t>>{{0}});
  Summaries<Depth> depths(graph);
  CHECK_THROWS_AS(depths.solve([&](std::uint32_t procedure) { return Depth{depths[procedure].calls + 1}; }),
                  Error);
}

TEST_CASE("a user's analysis crosses calls, and has a summary for each exit") {
  Program program = nest::read(
      "proc pick(a, b, n) begin if n = 0 then return a; if n = 1 then return 7; return pick(b, a, n - 1) end "
      "proc second(a, b) begin return b end "
      "read x; p := pick(1, x, 3); q := second(x, 1); r := pick(1, 2, x)",
      "taint");
  Interprocedural<Taint> taint(program, 2);
  CHECK(std::ranges::equal(taint[0].exits(), std::vector<Sources>{{0b10}, {0}, {0b110}, {0}}));
  const auto tainted = [&] {
    std::string names;
    const Procedure& main = program.procedures[2];
    solve(main.tree, taint.analysis(2)).exit()->for_each([&](Variable v, Sources /*input*/) {
      names += main.effects.name(v);
    });
    return names;
  };
  CHECK(tainted() == "xp");
  program.procedures[1] = nest::read("proc second(a, b) begin return a end", "taint").procedures[0];
  CHECK(taint.update(1) == std::vector<std::uint32_t>{1, 2});
  CHECK(tainted() == "xpq");
}

}  // namespace
}  // namespace nestflow::testing
