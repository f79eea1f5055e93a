// Our answers against each other, and against those that Clang draws from its own flow graph.
#include "c/random_c.hpp"
#include "c/samples.hpp"
#include "cli/warnings.hpp"

namespace nestflow::test {
namespace {

// Each is "FILE:LINE NAME", with the file's last component. An unreachable statement has no name.
struct Verdicts {
  std::set<std::string> uninitialized, dead_stores, unreachable;
};

std::string site(const std::string& file, const std::string& line, const std::string& name) {
  return std::filesystem::path(file).filename().string() + ':' + line + ' ' + name;
}

std::string quoted_files(const std::vector<std::string>& files) {
  std::string words;
  for (const std::string& file : files) words.append(" '").append(file) += '\'';
  return words;
}

Verdicts our_verdicts(const std::string& arguments) {
  Verdicts ours;
  const nlohmann::json found = warnings(arguments + " -- " + stb_flag);
  for (const auto& warning : found) {
    const std::string rule = warning.at("rule");
    (rule == "uninitialized" ? ours.uninitialized
     : rule == "dead-store"  ? ours.dead_stores
                             : ours.unreachable)
        .insert(site(warning.at("file"), warning.at("line").dump(), warning.at("name")));
  }
  return ours;
}

Verdicts clang_verdicts(const std::string& files) {
  const std::string clang = "clang-19 -fno-caret-diagnostics " + stb_flag + files;
  const Result result = shell(clang +
                              " -fsyntax-only -Wno-everything -Wuninitialized -Wconditional-uninitialized"
                              " -Wunreachable-code && " +
                              clang +
                              " -w --analyze --analyzer-no-default-checks --analyzer-output text"
                              " -Xclang -analyzer-checker=deadcode.DeadStores");
  REQUIRE_MESSAGE(result.status == 0, result.err);
  Verdicts theirs;
  std::istringstream lines(result.err);
  for (std::string line; std::getline(lines, line);) {
    if (!contains(line, ": warning: ")) continue;
    const std::size_t colon = line.find(':');
    const std::size_t name = line.find('\'') + 1;
    const auto at = [&](const std::string& what) {
      return site(line.substr(0, colon), std::to_string(std::stoi(line.substr(colon + 1))), what);
    };
    if (contains(line, "unreachable-code")) {
      theirs.unreachable.insert(at(""));
    } else {
      (contains(line, "DeadStores") ? theirs.dead_stores : theirs.uninitialized)
          .insert(at(line.substr(name, line.find('\'', name) - name)));
    }
  }
  return theirs;
}

// Clang reports a variable once, not always at a read.
std::set<std::string> variables_of(const std::set<std::string>& sites) {
  std::set<std::string> variables;
  for (const std::string& at : sites) variables.insert(at.substr(0, at.find(':')) + at.substr(at.find(' ')));
  return variables;
}

std::string lacking(const std::set<std::string>& these, const std::set<std::string>& in) {
  std::string text;
  for (const std::string& at : these) text += in.contains(at) ? "" : at + ';';
  return text;
}

// The lines on which the functions with these sites begin.
std::set<std::string> functions_of(const std::set<std::string>& sites, const nlohmann::json& procedures) {
  std::set<int> starts;
  for (const auto& procedure : procedures) starts.insert(procedure["statements"][0]["line"].get<int>());
  std::set<std::string> functions;
  for (const std::string& at : sites) {
    functions.insert(std::to_string(*--starts.upper_bound(std::stoi(at.substr(at.find(':') + 1)))));
  }
  return functions;
}

void check_solvers_agree(const std::string& file) {
  for (const std::string analysis : {"live", "reaching", "dominators"}) {
    INFO(file, ' ', analysis);
    const Result result = run("compare --format json --analysis " + analysis + quoted_files({file}));
    REQUIRE_MESSAGE(result.status == 0, result.err);
    const nlohmann::json solvers = nlohmann::json::parse(result.out).at("solvers");
    CHECK(solvers.size() >= 5);
    for (const auto& solver : solvers) CHECK((solver.at("better") == 0 && solver.at("worse") == 0));
  }
}

}  // namespace

TEST_CASE("random functions get Clang's warnings, and all solvers agree on them" *
          doctest::skip(lacks_tool("clang-19"))) {
  put_file("random.c", RandomC(7).functions(sanitized ? 60 : 240));
  const Verdicts ours = our_verdicts("--all random.c");
  const Verdicts theirs = clang_verdicts(" random.c");
  CHECK(std::min({theirs.uninitialized.size(), theirs.dead_stores.size(), theirs.unreachable.size()}) > 20);
  CHECK(difference(variables_of(theirs.uninitialized), variables_of(ours.uninitialized)) == "");
  CHECK(difference(theirs.dead_stores, ours.dead_stores) == "");
  check_solvers_agree("random.c");

  // Clang counts runs in another way, and passes over some, so whole functions are compared.
  const nlohmann::json procedures =
      nlohmann::json::parse(run("analyze random.c --analysis reaching --format json").out).at("procedures");
  std::set<std::string> without_value;
  for (const auto& procedure : procedures) {
    for (const auto& statement : procedure["statements"]) {
      const bool is_code = statement["kind"] != "block" && statement["kind"] != "empty";
      if (is_code && statement["in"].is_null()) without_value.insert(site("", statement["line"].dump(), ""));
    }
  }
  const std::set<std::string> warned = functions_of(ours.unreachable, procedures);
  CHECK(difference(functions_of(without_value, procedures), warned) == "");
  // The step of a `for` and the test of a `do` are no statements.
  std::set<std::string> statements = theirs.unreachable;
  std::istringstream lines(file_text("random.c"));
  int number = 1;
  bool in_test = false;
  for (std::string line; std::getline(lines, line); ++number) {
    in_test |= line.starts_with(" while (");
    if (in_test) statements.erase(site("random.c", std::to_string(number), ""));
    in_test &= !line.ends_with(';');
    if (line.ends_with("; ")) statements.erase(site("random.c", std::to_string(number + 1), ""));
  }
  CHECK(lacking(functions_of(statements, procedures), warned) == "");
}

TEST_CASE("real C gets Clang's warnings, but for the differences in docs/check.md" *
          doctest::skip(stb_files().empty() || lacks_tool("clang-19"))) {
  const std::string files = quoted_files(stb_files()) + quoted_files(zlib_files());
  const Verdicts all = our_verdicts("--all" + files);
  const Verdicts shown = our_verdicts(files);
  const Verdicts theirs = clang_verdicts(files);
  CHECK(theirs.dead_stores.size() > 10);

  CHECK(lacking(variables_of(theirs.uninitialized), variables_of(all.uninitialized)) == "");
  CHECK(lacking(theirs.dead_stores, all.dead_stores) == "");
  CHECK(lacking(theirs.unreachable, all.unreachable) == "");
  CHECK(lacking(shown.dead_stores, theirs.dead_stores) == "");
  CHECK(lacking(shown.unreachable, theirs.unreachable) == "");
  CHECK(shown.dead_stores.size() == 9);

  // These are the true ones among Clang's.
  std::set<std::string> faults{"stb_voxel_render.h rot"};
  if (contains(files, "gznorm.c")) {
    faults.insert({"gznorm.c memb", "gznorm.c part", "gznorm.c prev", "gznorm.c tail"});
  }
  CHECK(difference(faults, variables_of(shown.uninitialized)) == "");
}

TEST_CASE("all solvers agree on real C" * doctest::skip(stb_files().empty() || lacks_tool("clang-19"))) {
  check_solvers_agree(NESTFLOW_ROOT "/tests/c/marked/paths.c");
  // The other solvers are too slow on all this when they are not optimized.
  if (sanitized) return;
  for (const std::string& file : zlib_files()) check_solvers_agree(file);
  // Only a file's own functions are compared, and those of stb are in headers.
  for (const std::string& file : stb_files()) {
    REQUIRE(shell("clang-19 -E -P -o whole.c " + stb_flag + quoted_files({file})).status == 0);
    CHECK(file_text("whole.c").size() > 200'000);
    check_solvers_agree("whole.c");
  }
}

}  // namespace nestflow::test
