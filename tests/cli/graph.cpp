#include <doctest/doctest.h>

#include "shell.hpp"

namespace nestflow::test {
namespace {

constexpr std::string_view entered_loop =
    "if p then goto inside;\n"
    "scan: while q do begin\n"
    "  x := 1;\n"
    "  inside: if x then leave scan\n"
    "end;\n"
    "while r do skip";

TEST_CASE("the hierarchy marks the jump-bearing statements") {
  const std::string dot = run("graph -", entered_loop).out;
  CHECK(contains(dot, R"(main\ljump-bearing)"));
  CHECK(contains(dot, R"(2:7 scan: while q do\ljump-bearing)"));
  CHECK(contains(dot, R"("6:1 while r do")"));
}

TEST_CASE("an induced graph has an arc wherever a path bit is 1") {
  const std::string dot = run("graph - --view induced --at scan", entered_loop).out;
  for (const char* arc : {R"(" q")", "q[→end of scan]", "q[inside→]", "q[inside→end of scan]"})
    CHECK(contains(dot, arc));
  CHECK_FALSE(contains(run("graph - --view induced", "return; skip").out, R"(" q1")"));
}

TEST_CASE("the cover of a while is Rosen's") {
  const std::string text = run("graph - --view cover --at 6", entered_loop).out;
  for (const char* formula : {"= 1 @ (a∘q∘b)\n", "= b @ (a∘q∘b)\n", "= e @ (a∘q∘b)\n"})
    CHECK(contains(text, formula));
  CHECK(contains(run("graph - --view cover --at 2:7", entered_loop).out, "derived by elimination"));
}

TEST_CASE("Graphviz reads every view, and source text stays text" * doctest::skip(lacks_tool("dot"))) {
  put_file(R"(a"b\N&lt;.nest)", std::string(entered_loop) + ";\nif x then # \" \\N &lt; \x1b[31m\n skip");
  for (const std::string view : {"hierarchy", "flow", "induced"}) {
    const Result svg = shell(R"(nestflow graph 'a"b\N&lt;.nest' --view )" + view + " | dot -Tsvg");
    REQUIRE_MESSAGE(svg.status == 0, svg.err);
    CHECK(contains(svg.out, R"(a&quot;b\N&amp;lt;.nest)"));
    CHECK(contains(svg.out, "if x then</text>"));
    CHECK_FALSE(contains(svg.out, "\x1b"));
  }
}

TEST_CASE("a C string stays text in a picture" * doctest::skip(!NESTFLOW_HAS_C || lacks_tool("dot"))) {
  put_file("string.c", "void f(const char* s) {\n  s = \"# \\n &lt; \x1b[31m\";\n}\n");
  const Result svg = shell("nestflow graph string.c | dot -Tsvg");
  CHECK(contains(svg.out, R"(&quot;# \n &amp;lt;)"));
  CHECK_FALSE(contains(svg.out, "\x1b"));
}

TEST_CASE("graph refuses a place where no statement is") {
  const auto error = [](const std::string& arguments, std::string_view program) {
    const Result result = run("graph - " + arguments, program);
    CHECK(result.status == 2);
    CHECK(result.out.empty());
    return result.err;
  };
  CHECK(contains(error("--at 5", entered_loop), "no statement starts at 5"));
  CHECK(contains(error("--at scna", entered_loop), "did you mean 'scan'"));
  CHECK(contains(error("--at a", "proc f() begin a: skip end a: skip"), "--procedure"));
}

TEST_CASE("graph and compare take deep nesting") {
  std::string chain;
  for (int k = 0; k < (sanitized ? 400 : 10'000); ++k)
    chain += "if x = " + std::to_string(k) + " then y := 1 else ";
  put_file("chain.nest", chain + "skip");
  for (const std::string view : {"hierarchy", "flow", "induced", "cover"}) {
    CHECK(run("graph chain.nest -o view.txt --view " + view).status == 0);
  }
  CHECK(contains(run("compare chain.nest -a live").out, "All solvers agree."));
}

}  // namespace
}  // namespace nestflow::test
