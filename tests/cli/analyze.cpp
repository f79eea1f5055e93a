#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "shell.hpp"

namespace nestflow::test {
namespace {

using Json = nlohmann::json;

constexpr std::array set_analyses{"available", "busy", "live", "reaching", "copies", "dominators"};

Json analyze_json(const std::string& arguments, std::string_view input = "") {
  const Result result = run("analyze --format json " + arguments, input);
  REQUIRE_MESSAGE(result.status == 0, result.err);
  return Json::parse(result.out);
}

TEST_CASE("the six reports on every construct are those of the contract") {
  for (const std::string analysis : set_analyses) {
    CAPTURE(analysis);
    const Json got = analyze_json("$ROOT/tests/cli/contract/every-construct.nest --analysis " + analysis);
    const Json want = Json::parse(file_text(NESTFLOW_ROOT "/tests/cli/contract/" + analysis + ".json"));
    CHECK(got["procedures"] == want["procedures"]);
    CHECK(got["format"] == 1);
    CHECK(got["analysis"] == analysis);
    CHECK(got["solver"] == "rosen");
  }
}

TEST_CASE("the totals on real programs are those of a plain iterative solver" *
          doctest::test_suite("shared")) {
  const std::array<std::pair<std::string, std::array<std::size_t, 6>>, 3> totals{{
      {"sqlite", {462372, 183932, 412473, 4658112, 5684, 1103072}},
      {"stb", {79634, 34038, 83360, 612286, 1431, 248593}},
      {"scanner", {28, 24845, 24721, 581860, 162, 81513}},
  }};
  for (const auto& [file, want] : totals) {
    for (std::size_t k = 0; k < set_analyses.size(); ++k) {
      CAPTURE(file);
      CAPTURE(k);
      // Two quotes for each fact between "in" and "out", and one of each of those words.
      const Result result =
          run("analyze $SHARED/programs/real/" + file + ".nest --format json -a " + set_analyses[k] +
              R"( | LC_ALL=C grep -o '"in": \[[^]]*' | tr -cd '"\n' | wc -lc)");
      std::size_t lines = 0;
      std::size_t bytes = 0;
      std::istringstream(result.out) >> lines >> bytes;
      CHECK((bytes - (3 * lines)) / 2 == want[k]);
    }
  }
}

TEST_CASE("--at, --procedure and --live-at-exit narrow a report") {
  const std::string text = "proc f(a) begin\n  b := a\nend\nx := 1; y := x;\nz := 2";
  const Json at = analyze_json("- -a live --at 4,2", text)["procedures"];
  CHECK(at[0]["statements"].size() == 1);
  CHECK(at[1]["statements"].size() == 2);
  CHECK(at[1]["statements"][1]["column"] == 9);

  const Json one = analyze_json("- -a live --procedure main --live-at-exit z,x", text);
  CHECK(one["file"] == "<stdin>");
  REQUIRE(one["procedures"].size() == 1);
  CHECK(one["procedures"][0]["exit"] == Json{"x", "z"});
  CHECK(analyze_json("- -a live --live-at-exit all", text)["procedures"][0]["exit"] == Json{"a", "b"});
  CHECK(analyze_json("- -a live --live-at-exit none", text)["procedures"][0]["exit"].empty());
}

TEST_CASE("--format none prints no facts, and --stats one object") {
  const Result result = run("analyze - -a reaching --format none --stats", "x := 1");
  CHECK(result.out.empty());
  const Json stats = Json::parse(result.err);
  CHECK(stats["parse_seconds"].get<double>() > 0);
  CHECK(stats["solve_seconds"].get<double>() > 0);
}

TEST_CASE("the listing gives each statement a row, and keeps the other lines") {
  const Result result = run("analyze - -a live",
                            "read n; # count\n\nl: while n > 0 do n := n - m;\ngoto e;\nwrite 1;\ne: skip");
  CHECK(result.out == R"(<stdin>: live (variables that may be read before they are assigned)

main
                        in   out
  1  read n; # count    m    m n
  2
  3  l: while n > 0 do  m n  -
       n := n - m;      m n  m n
  4  goto e;            -
  5  write 1;           -    -
  6  e: skip            -    -
     (exit)             -
)");
}

TEST_CASE("only a terminal gets colour") {
  put_file("colour.nest", "x := y");
  const std::string on_terminal = "script -qec 'nestflow analyze colour.nest -a live' /dev/null";
  CHECK(contains(shell("unset NO_COLOR; TERM=xterm " + on_terminal).out, "\033["));
  CHECK(!contains(shell("NO_COLOR=1 TERM=xterm " + on_terminal).out, "\033"));
  CHECK(!contains(shell("TERM=xterm nestflow analyze colour.nest -a live").out, "\033"));
}

TEST_CASE("a mistake on the command line is named, with status 2") {
  const std::array<std::pair<const char*, const char*>, 20> mistakes{{
      {"analyse -", "unknown command 'analyse'; did you mean 'analyze'?"},
      {"--verison", "did you mean '--version'?"},
      {"analyze - -a liveness", "unknown analysis 'liveness'; did you mean 'live'?"},
      {"analyze - --analyis live", "unknown option '--analyis'; did you mean '--analysis'?"},
      {"analyze --analyis live -", "unknown option '--analyis'"},
      {"analyze -", "--analysis is required; choose from affine, available"},
      {"analyze -a live", "FILE is required"},
      {"analyze - -a", "--analysis needs a value"},
      {"analyze - other -a live", "unexpected argument 'other'"},
      {"analyze - -a live --format jsn", "did you mean 'json'?"},
      {"analyze - -a live --solver rozen", "did you mean 'rosen'?"},
      {"analyze - -a live --at x", "--at takes a whole number"},
      {"analyze - -a live --jobs -1", "--jobs"},
      {"analyze - -a live --procedure mian", "did you mean 'main'?"},
      {"analyze - -a live --live-at-exit cuont", "did you mean 'count'?"},
      {"analyze - -a live --loop-product orbit:tunr", "did you mean 'turn'?"},
      {"analyze - -a live --loop-product orbit:last", "<stdin>:1:36: error: --loop-product names 'last'"},
      {"analyze missing.nest -a live", "missing.nest: error: cannot read the file: No such file"},
      {"analyze . -a live", "folder"},
      {"analyze x.cpp -a live", "C++"},
  }};
  for (const auto& mistake : mistakes) {
    const Result result = run(mistake.first, "turn: while count do skip;   last: skip");
    INFO(mistake.first, ": ", result.err);
    CHECK(result.status == 2);
    CHECK(result.out.empty());
    CHECK(contains(result.err, mistake.second));
  }
}

TEST_CASE("a syntax error has its position, line and caret") {
  const Result result = run("analyze - -a live", "skip;\n\tgoto é; skip");
  CHECK(result.status == 2);
  CHECK(result.err.starts_with("<stdin>:2:7: error: "));
  CHECK(contains(result.err, "\n   goto é; skip\n        ^\n"));

  const Result far =
      run("analyze - -a live", std::string(50000, ' ') + "goto nowhere" + std::string(50000, ' ') + ";");
  CHECK(far.err.size() < 400);
  const std::string cut = far.err.substr(far.err.find('\n') + 1);
  CHECK(cut.find("nowhere") == cut.find('^') - cut.find('\n') - 1);
}

TEST_CASE("help has examples, and the version is there") {
  for (const std::string words : {"--help", "analyze --help", "help analyze"}) {
    const Result result = run(words);
    CHECK(result.status == 0);
    CHECK(contains(result.out, "Examples:\n  nestflow analyze "));
  }
  CHECK(run("--version").out.starts_with("nestflow 0."));
  CHECK(run("").status == 2);
}

}  // namespace
}  // namespace nestflow::test
