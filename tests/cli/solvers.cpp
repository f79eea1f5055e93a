// `compare`, and `analyze` with the other solvers.
#include <doctest/doctest.h>

#include <array>
#include <nlohmann/json.hpp>
#include <sstream>

#include "shell.hpp"
#include "support/random_nest.hpp"

namespace nestflow::test {
namespace {

constexpr std::array distributive_analyses{"available", "busy", "live", "reaching", "copies", "dominators"};

nlohmann::json compared(const std::string& arguments, std::string_view input = "") {
  const Result result = run("compare --format json " + arguments, input);
  REQUIRE_MESSAGE(result.status == 0, (result.err + result.out));
  return nlohmann::json::parse(result.out);
}

nlohmann::json standing_of(const nlohmann::json& standings, const std::string& name) {
  for (const nlohmann::json& standing : standings) {
    if (standing["name"] == name) return standing;
  }
  FAIL("no standing for " << name);
  return {};
}

void require_agreement(const std::string& file, std::string_view input = "") {
  CAPTURE(file);
  for (const std::string analysis : distributive_analyses) {
    CAPTURE(analysis);
    const nlohmann::json report = compared(file + " --analysis " + analysis, input);
    REQUIRE(report["solvers"].size() == 6);
    for (const nlohmann::json& standing : report["solvers"]) {
      CHECK(standing["better"] == 0);
      CHECK(standing["worse"] == 0);
      CHECK(standing["gave_up"] == 0);
      CHECK(standing["seconds"] > 0);
    }
  }
}

TEST_CASE("all solvers agree on the corpus") {
  for (const auto& entry : std::filesystem::directory_iterator(NESTFLOW_ROOT "/corpus")) {
    if (entry.path().extension() == ".nest")
      require_agreement("$ROOT/corpus/" + entry.path().filename().string());
  }
  for (const auto& entry : std::filesystem::directory_iterator(NESTFLOW_ROOT "/corpus/loops")) {
    require_agreement("$ROOT/corpus/loops/" + entry.path().filename().string());
  }
}

TEST_CASE("all solvers agree on random programs, and none is wrong about values") {
  constexpr std::uint64_t programs = sanitized ? 30 : 150;
  std::string text;
  for (std::uint64_t seed = 0; seed < programs; ++seed) {
    text += "proc r" + std::to_string(seed) + "() begin\n" + testing::random_nest(seed, {.calls = false}) +
            "\nend\n";
  }
  require_agreement("-", text);
  CHECK(standing_of(compared("- -a live", text)["solvers"], "graham-wegman")["irreducible_regions"] >
        programs / 15);
  CHECK(compared("- -a constants", text)["paths"]["gave_up"] < programs / 2);
  CHECK(compared("- -a ranges", text)["paths"]["gave_up"] < programs);
}

TEST_CASE("all solvers agree on real programs" * doctest::test_suite("shared")) {
  for (const std::string name : {"sqlite", "stb", "scanner"})
    require_agreement("$SHARED/programs/real/" + name + ".nest");
}

TEST_CASE("compare counts where a solver or a loop product beats the fixpoint") {
  const char* const diamond =
      "if p then begin a := 2; b := 3 end\nelse begin a := 3; b := 2 end;\nc := a + b;\nwrite c";
  const nlohmann::json variant = standing_of(compared("- -a constants", diamond)["solvers"], "kam-ullman");
  // After the sum, on both sides of `write`, and at the exit.
  CHECK(variant["better"] == 4);
  CHECK(variant["differences"][0]["line"] == 3);
  CHECK(variant["differences"][0]["value"] == "{c=5}");
  CHECK(contains(run("analyze - -a constants --solver kam-ullman --at 4 --format json", diamond).out,
                 R"("in": {"c": 5})"));

  const char* const turn =
      "a := 4; b := 9; c := 13;\nturn: while p do begin t := a; a := b; b := t; c := a + b; read p "
      "end;\nwrite c";
  const nlohmann::json report = compared("- -a constants", turn);
  CHECK(standing_of(report["loop_products"], "closure")["better"] == 0);
  CHECK(standing_of(report["loop_products"], "orbit")["better"] > 0);
  CHECK(standing_of(report["loop_products"], "orbit")["differences"][0]["value"] == "{c=13}");
  CHECK(standing_of(compared("- -a constants --loop-product orbit:turn", turn)["solvers"],
                    "rosen")["better"] > 0);
}

TEST_CASE("the default solver finds the constant that graham-wegman finds") {
  const char* const text = "a := 3; b := 2;\nwhile m[1] do begin if a < 2 then b := 0; a := 2 end;\nwrite b";
  const std::string command = "analyze - -a constants --at 3 --format json";
  CHECK(contains(run(command, text).out, R"("in": {"b": 2})"));
  CHECK(contains(run(command + " --loop-product closure", text).out, R"("in": {})"));
}

TEST_CASE("compare counts operations") {
  const nlohmann::json solvers = compared("- -a reaching", "x := 1; while x do x := 2")["solvers"];
  const auto operations = [&](const std::string& name) { return standing_of(solvers, name)["operations"]; };
  CHECK(operations("rosen")["loop_product"] == 1);
  CHECK(operations("graham-wegman")["loop_product"] == 1);
  // Four actions, the root's among them, and the three arcs that T2 and T1 lengthen.
  CHECK(operations("graham-wegman")["compose"] >= 4 + 3);
  // The first block once, the test and the body twice, and then all four actions for the report.
  CHECK(operations("worklist")["apply"] == 2 + 4 + 4);
  CHECK(operations("worklist")["compose"] == 0);
}

TEST_CASE("compare says when a graph is irreducible") {
  const char* const two_doors = "if p then goto b; a: x := 1; b: y := 2; if q then goto a";
  CHECK(contains(run("compare - -a reaching", two_doors).out, "graham-wegman met 1 irreducible region"));
  CHECK_FALSE(contains(run("compare - -a reaching", "a: x := 1; if q then goto a").out, "irreducible"));
}

// The rows of the table, with one space between words.
std::string table_of(const std::string& arguments, std::string_view program) {
  const std::string out =
      run("analyze - --solver simultaneous --trace --format none " + arguments, program).out;
  std::istringstream lines(out.substr(out.find("\n  i ") + 1));
  std::string table;
  for (std::string line; std::getline(lines, line) && !line.empty(); table.back() = '\n') {
    std::istringstream words(line);
    for (std::string word; words >> word;) table += word + " ";
  }
  return table;
}

TEST_CASE("the trace of simultaneous iteration is Noll's table 21.3") {
  CHECK(table_of("-a available",
                 "x := a + b; y := a * b; while y > a + b do begin a := a + 1; x := a + b end") ==
        "i 1 2 3 4 5\n"
        "0 {a*b, a+1, a+b} {a*b, a+1, a+b} {a*b, a+1, a+b} {a*b, a+1, a+b} {a*b, a+1, a+b}\n"
        "1 {} {a*b, a+1, a+b} {a*b, a+1, a+b} {a*b, a+1, a+b} {}\n"
        "2 {} {a+b} {a+b} {a*b, a+1, a+b} {}\n"
        "3 {} {a+b} {a+b} {a+b} {}\n"
        "4 {} {a+b} {a+b} {a+b} {}\n");
}

TEST_CASE("the trace of simultaneous iteration is Noll's table 21.4") {
  CHECK(table_of("-a live --live-at-exit all",
                 "x := 2; y := 4; x := 1; if y > 0 then z := x else z := y * y; x := z") ==
        "i 1 2 3 4 5 6 7\n"
        "0 {} {} {} {} {} {} {}\n"
        "1 {} {} {y} {x, y} {z} {z} {x, y, z}\n"
        "2 {} {y} {x, y} {x, y} {y, z} {y, z} {x, y, z}\n"
        "3 {} {y} {x, y} {x, y} {y, z} {y, z} {x, y, z}\n");
}

TEST_CASE("every solver has a trace, which leaves JSON alone") {
  const std::array<std::pair<std::string, std::string>, 6> steps{
      {{"rosen", "loop product"},
       {"graham-wegman", "T1 removes the loop at B2"},
       {"worklist", "take B2 = {x@1:1, x@1:20}"},
       {"round-robin", "pass 2"},
       {"kam-ullman", "B3 becomes {x@1:20}"},
       {"meet-over-paths", "from B3 reaches B2 with {x@1:20}"}}};
  for (const auto& [solver, step] : steps) {
    const Result result =
        run("analyze - -a reaching --trace --format json --solver " + solver, "x := 1; while x do x := 2");
    CHECK_MESSAGE(contains(result.err, step), result.err);
    CHECK(nlohmann::json::parse(result.out)["solver"] == solver);
  }
}

TEST_CASE("the meet over paths is marked where it is bounded, and gives up clearly") {
  const std::string paths = "analyze - -a constants --solver meet-over-paths --format json";
  const Result bounded = run(paths, "i := 0; while p do i := i + 1");
  CHECK(nlohmann::json::parse(bounded.out)["bounded"][0] == "main");
  CHECK(contains(bounded.err, "warning: the answer for 'main' is bounded"));
  CHECK(run(paths, "if p then i := 1").err.empty());

  std::string doubling = "x := 0;";
  for (int k = 0; k < 60; ++k) doubling += "if p() then x := 2 * x else x := 2 * x + 1;";
  const Result hopeless = run(paths, doubling);
  CHECK(hopeless.status == 2);
  CHECK(contains(hopeless.err, "gave up: there are too many paths in 'main'"));
  CHECK(compared("- -a constants", doubling)["paths"]["gave_up"] == 1);
}

}  // namespace
}  // namespace nestflow::test
