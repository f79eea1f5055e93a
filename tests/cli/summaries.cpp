// `affine`, and the summaries of procedures, through the commands.
#include <doctest/doctest.h>

#include <nlohmann/json.hpp>

#include "shell.hpp"

namespace nestflow::test {
namespace {

nlohmann::json main_exit(const std::string& arguments, std::string_view input = "") {
  const Result result = run("analyze --format json " + arguments, input);
  REQUIRE_MESSAGE(result.status == 0, result.err);
  return nlohmann::json::parse(result.out)["procedures"].back()["exit"];
}

bool has_equation(const nlohmann::json& value, const nlohmann::json& terms, std::int64_t constant) {
  return std::ranges::count(value, nlohmann::json{{"terms", terms}, {"constant", constant}}) == 1;
}

TEST_CASE("every solver finds equations, and takes results from summaries") {
  const char* const text =
      "proc plus(a, b) begin return a + b end\n"
      "proc back(n, k) begin if k <= 0 then return n; return back(n + 1, k - 1) - 1 end\n"
      "read x; y := plus(3, 4); z := back(x, y); s := 0; for k from 1 to 10 do s := plus(s, 2)";
  for (const std::string solver :
       {"rosen", "graham-wegman", "worklist", "round-robin", "kam-ullman", "simultaneous"}) {
    CAPTURE(solver);
    CHECK(main_exit("- -a constants --solver " + solver, text)["y"] == 7);
    CHECK(main_exit("- -a ranges --solver " + solver, text)["y"] == nlohmann::json{7, 7});
    const nlohmann::json equations = main_exit("- -a affine --solver " + solver, text);
    CHECK(equations.size() == 4);
    CHECK(has_equation(equations, {{"x", 1}, {"z", -1}}, 0));
    CHECK(has_equation(equations, {{"s", 1}}, 20));
  }
  CHECK(main_exit("- -a constants", "proc stop() begin while 1 do skip end stop(); x := 1").is_null());
}

TEST_CASE("summaries and equations go with messages") {
  const char* const text =
      "channel c, d proc which() begin return c end proc twice(a) begin return 2 * a end\n"
      "process p begin send which(), twice(21) end\n"
      "receive c, x; y := n + x; read x";
  CHECK(has_equation(main_exit("- -a affine", text), {{"y", 1}, {"n", -1}}, 42));
  for (const std::string solver : {"rosen", "reif-b"}) {
    const Result result = run("analyze - -a constants --format json --solver " + solver, text);
    CHECK(nlohmann::json::parse(result.out)["channels"] == nlohmann::json{{"c", 42}, {"d", nullptr}});
  }
}

TEST_CASE("compare shows that affine composes, and that no solver differs") {
  for (const std::string file : {"examples/counters.nest", "tests/cli/contract/every-construct.nest"}) {
    const Result result = run("compare --format json -a affine $ROOT/" + file);
    REQUIRE_MESSAGE(result.status == 0, (result.err + result.out));
    const nlohmann::json solvers = nlohmann::json::parse(result.out)["solvers"];
    CHECK(solvers[0]["operations"]["compose"] > 0);
    for (const nlohmann::json& solver : solvers) CHECK((solver["better"] == 0 && solver["worse"] == 0));
  }
}

TEST_CASE("explain takes equations, and shows the summaries of calls") {
  const auto about = [](const std::string& fact) {
    const Result result = run("explain $ROOT/examples/counters.nest -a affine --at 3 '" + fact + "'");
    return result.out + result.err;
  };
  CHECK(contains(about("j = 3*i"), "-3*i + j is 0 before"));
  CHECK(contains(about("6*i - 2*j = 1"), "is 0, not 1, before"));
  CHECK(contains(about("i"), "i is not constant"));
  CHECK(contains(about("i"), "Known here: 3*i - j = 0."));
  CHECK(contains(about("i + j = 0 mod 4"), "i + j mod 4 is 0 before"));
  CHECK(contains(run("explain $ROOT/examples/counters.nest -a affine --at 5 s").out,
                 "the test shows that s is 200"));
  CHECK(contains(about("i + jj = 0"), "did you mean 'j'?"));
  for (const char* const bad : {"i +", "i = j = 0", "3 = 3", "2i", "99999999999999999999*i"}) {
    CHECK_MESSAGE(contains(about(bad), "is no variable, sum or equation"), bad);
  }
  CHECK(contains(run("explain $ROOT/examples/calls.nest -a constants --at 4 y").out,
                 "A call of plus returns a + b; is pure"));
  CHECK(contains(
      run("explain - -a ranges --at 3 x", "proc stop() begin while 1 do skip end\nstop();\nx := 1").out,
      "A call of stop cannot return"));
}

TEST_CASE("the shared cases of equations and calls" * doctest::test_suite("shared")) {
  const auto of_case = [](const std::string& name) {
    return main_exit("$SHARED/cases/nest/" + name + ".nest -a affine");
  };
  CHECK(has_equation(of_case("counters"), {{"d", 1}}, 0));
  CHECK(has_equation(of_case("counters"), {{"s", 1}}, 200));
  CHECK(has_equation(of_case("rotation"), {{"c", 1}}, 36));
  CHECK(has_equation(of_case("calls"), {{"x", 1}, {"z", -1}}, 0));
}

}  // namespace
}  // namespace nestflow::test
