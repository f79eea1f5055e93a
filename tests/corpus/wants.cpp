// Holds `nestflow` to the comments in the corpus and in the published examples; corpus/README.md gives
// their form.
#include <doctest/doctest.h>

#include <algorithm>
#include <fstream>
#include <iterator>
#include <map>
#include <nlohmann/json.hpp>
#include <set>
#include <sstream>

#include "cli/shell.hpp"

namespace nestflow::test {
namespace {

using Json = nlohmann::json;
using Words = std::multiset<std::string>;

struct Want {
  int line;
  std::string side;
  Words facts;
};

struct Sample {
  std::map<std::string, std::vector<Want>> wants;  // by analysis
  std::map<std::string, std::string> notes;        // "input:", "output:" and "options:"
};

std::vector<std::string> words_of(const std::string& text) {
  std::istringstream stream(text);
  return {std::istream_iterator<std::string>(stream), {}};
}

Sample read_sample(const std::filesystem::path& path) {
  Sample sample;
  std::ifstream file(path);
  int number = 0;
  for (std::string line; std::getline(file, line);) {
    ++number;
    const std::size_t hash = line.find('#');

    if (hash == std::string::npos) continue;
    const std::vector<std::string> words = words_of(line.substr(hash + 1));
    if (words.at(0) == "want") {
      REQUIRE(words.at(2).ends_with(':'));
      const std::string side = words[2].substr(0, words[2].size() - 1);
      sample.wants[words[1]].push_back({number, side, {words.begin() + 3, words.end()}});
    } else if (words[0].ends_with(':')) {
      sample.notes[words[0]] = line.substr(line.find(':', hash) + 1);
    }
  }
  return sample;
}

// A variable's list is a range, but for `values` a set.
Words facts_of(const Json& value, bool sets = false) {
  if (value.is_null()) return {"unreachable"};
  Words facts;
  for (const auto& [name, fact] : value.items()) {
    if (value.is_array()) {
      const auto text = fact.get<std::string>();
      facts.insert(text.substr(0, text.find(':')));
    } else if (sets) {
      std::string text = name;
      for (const Json& member : fact) text.append(text == name ? "=" : "|") += member.dump();
      facts.insert(text);
    } else {
      facts.insert(name + "=" + (fact.is_array() ? fact[0].dump() + ".." + fact[1].dump() : fact.dump()));
    }
  }
  return facts;
}

// The first statement of each line.
std::map<int, Json> analyze_lines(const std::string& arguments) {
  const Result result = run("analyze --format json " + arguments);
  REQUIRE_MESSAGE(result.status == 0, result.err);
  const Json report = Json::parse(result.out);
  std::map<int, Json> lines;
  for (const Json& procedure : report.at("procedures")) {
    for (const Json& statement : procedure.at("statements")) lines.emplace(statement.at("line"), statement);
  }
  return lines;
}

std::string lacking(const Words& these, const Words& in) {
  std::ostringstream text;
  std::ranges::set_difference(these, in, std::ostream_iterator<std::string>(text, " "));
  return text.str();
}

// Returns the analyses that it checked.
std::set<std::string> check_folder(const char* folder) {
  std::set<std::string> analyses;
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator(NESTFLOW_ROOT + std::string(folder))) {
    if (entry.path().extension() != ".nest") continue;
    const std::string file = "'" + entry.path().string() + "'";
    Sample sample = read_sample(entry.path());
    for (const auto& [name, wants] : sample.wants) {
      const std::string& analysis = *analyses.insert(name).first;
      const auto lines = analyze_lines(
          std::string(file).append(" --analysis ").append(analysis).append(sample.notes["options:"]));
      for (const Want& want : wants) {
        INFO(file, " line ", want.line, ": ", analysis, " ", want.side);
        REQUIRE(lines.begin()->first <= want.line);
        const Words found =
            facts_of(std::prev(lines.upper_bound(want.line))->second.at(want.side), analysis == "values");
        CHECK_MESSAGE(found == want.facts, "missing: ", lacking(want.facts, found),
                      "surplus: ", lacking(found, want.facts));
      }
    }
    if (sample.notes.contains("output:")) {
      const Result result = run("run " + file, sample.notes["input:"]);
      INFO(file, " wrote ", result.out, result.err);
      CHECK(result.status == 0);
      CHECK(words_of(result.out) == words_of(sample.notes["output:"]));
    }
  }
  return analyses;
}

TEST_CASE("the corpus has the facts and the output that its comments want") {
  CHECK(check_folder("/corpus").size() >= 8);
}

TEST_CASE("the published examples have their published answers") {
  CHECK(check_folder("/tests/corpus/published").size() == 3);
}

TEST_CASE("Kam and Ullman's variant finds the constant that Kildall's fixpoint misses") {
  const std::string problem =
      "\"$ROOT\"/tests/corpus/published/not-distributive.nest --analysis constants --solver ";
  CHECK(facts_of(analyze_lines(problem + "worklist").at(3).at("out")).empty());
  CHECK(facts_of(analyze_lines(problem + "kam-ullman").at(3).at("out")) == Words{"c=5"});
}

}  // namespace
}  // namespace nestflow::test
