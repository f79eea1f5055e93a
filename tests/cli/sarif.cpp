// What GitHub's code scanning asks of a SARIF file.
#include "report/fingerprints.hpp"
#include "warnings.hpp"

namespace nestflow::test {
namespace {

TEST_CASE("SARIF has help, end positions, fingerprints and the path in order") {
  put_file("scan/a.nest", "if c > 0 then größe := 1;  # why\nwrite größe;\nx := c + 1;\nx := 2;\nwrite x");
  const auto log =
      nlohmann::json::parse(shell("cd scan; nestflow check --format sarif a.nest {b}.nest").out)["runs"][0];
  for (const auto& rule : log["tool"]["driver"]["rules"]) {
    for (const char* key : {"shortDescription", "fullDescription", "help"}) {
      const std::string text = rule.at(key).at("text");
      CHECK((!text.empty() && text.size() <= 1024));
    }
  }
  CHECK(log["invocations"][0]["toolExecutionNotifications"][0]["message"]["text"] ==
        "could not check {{b}}.nest");
  const auto lines = [](const nlohmann::json& result) {
    std::vector<int> numbers;
    for (const auto& step : result.at("codeFlows").at(0).at("threadFlows").at(0).at("locations")) {
      numbers.push_back(step.at("location").at("physicalLocation").at("region").at("startLine"));
    }
    return numbers;
  };
  const nlohmann::json& read = log["results"].at(0);
  CHECK(read["locations"][0]["physicalLocation"]["region"] ==
        nlohmann::json{{"startLine", 2}, {"startColumn", 7}, {"endLine", 2}, {"endColumn", 12}});
  CHECK(read["relatedLocations"].back()["physicalLocation"]["region"]["endColumn"] == 26);
  CHECK(read["partialFingerprints"]["primaryLocationLineHash"] ==
        report::line_fingerprints(file_text("scan/a.nest"))[1]);
  CHECK((lines(read).front() == 1 && lines(read).back() == 2));
  CHECK(lines(log["results"].at(1)) == std::vector{3, 4});
}

// The values are those that the tests of GitHub's upload action expect.
TEST_CASE("fingerprints are those of GitHub's upload action") {
  using Hashes = std::vector<std::string>;
  CHECK(report::line_fingerprints("") == Hashes{"c129715d7a2bc9a3:1"});
  CHECK(report::line_fingerprints(" a\nb\n  \t\tc\n d") ==
        Hashes{"271789c17abda88f:1", "54703d4cd895b18:1", "180aee12dab6264:1", "a23a3dc5e078b07b:1"});
  CHECK(report::line_fingerprints(repeated("Lorem ipsum dolor sit amet.\n", 10))[5] == "a7f2ff13bc495cf2:6");
}

TEST_CASE("more results than GitHub takes are all written, with a warning" * doctest::skip(sanitized)) {
  put_file("many.nest", repeated("x := y + 1;\n", 25'001) + "skip");
  const Result result =
      shell("nestflow check many.nest --format sarif >many.sarif; grep -c ruleId many.sarif");
  CHECK(result.out == "25001\n");
  CHECK(contains(result.err, "25,000"));
  CHECK(shell("grep -c 25,000 many.sarif").out == "1\n");
}

}  // namespace
}  // namespace nestflow::test
