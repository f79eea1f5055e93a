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
  for (const std::string& file : files) words += " '" + file + "'";
  return words;
}

Verdicts our_verdicts(const std::string& arguments) {
  Verdicts ours;
  for (const auto& warning : warnings(arguments + " -- " + stb_flag)) {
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

void check_solvers_agree(const std::string& file) {
  for (const std::string analysis : {"live", "reaching", "dominators"}) {
    INFO(file, ' ', analysis);
    const Result result =
        run("compare --format json --analysis " + analysis + " '" + file + "' -- " + stb_flag);
    REQUIRE_MESSAGE(result.status == 0, result.err);
    const nlohmann::json solvers = nlohmann::json::parse(result.out).at("solvers");
    CHECK(solvers.size() >= 5);
    for (const auto& solver : solvers) CHECK((solver.at("better") == 0 && solver.at("worse") == 0));
  }
}

}  // namespace

TEST_CASE("random functions get Clang's warnings, and all solvers agree on them") {
  put_file("random.c", RandomC(7).functions(400));
  const Verdicts ours = our_verdicts("--all random.c");
  const Verdicts theirs = clang_verdicts(" random.c");
  CHECK(theirs.uninitialized.size() > 300);
  CHECK(theirs.dead_stores.size() > 300);
  CHECK(difference(variables_of(theirs.uninitialized), variables_of(ours.uninitialized)) == "");
  CHECK(difference(theirs.dead_stores, ours.dead_stores) == "");
  check_solvers_agree("random.c");
}

TEST_CASE("real C gets Clang's warnings, but for the differences in docs/check.md" *
          doctest::skip(stb_files().empty())) {
  const std::string files = quoted_files(stb_files()) + quoted_files(zlib_files());
  const Verdicts all = our_verdicts("--all" + files);
  const Verdicts shown = our_verdicts(files);
  const Verdicts theirs = clang_verdicts(files);
  CHECK(theirs.dead_stores.size() > 10);

  // The address of `bt` is taken.
  CHECK(difference(variables_of(theirs.uninitialized), variables_of(all.uninitialized)) ==
        "stb_sprintf.h bt (missing)\n");
  CHECK(lacking(theirs.dead_stores, all.dead_stores) == "");
  CHECK(lacking(theirs.unreachable, all.unreachable) == "");
  CHECK(lacking(shown.dead_stores, theirs.dead_stores) == "");
  CHECK(lacking(shown.unreachable, theirs.unreachable) == "");
  MESSAGE(all.uninitialized.size(), " ", variables_of(all.uninitialized).size(), " ", all.dead_stores.size(),
          " ", all.unreachable.size(), " | ", shown.uninitialized.size(), " ", shown.dead_stores.size(), " ",
          shown.unreachable.size(), " | ", theirs.uninitialized.size(), " ", theirs.dead_stores.size(), " ",
          theirs.unreachable.size(), lacking(theirs.dead_stores, shown.dead_stores));
}

TEST_CASE("all solvers agree on real C" * doctest::skip(stb_files().empty())) {
  for (const std::string& file : stb_files()) check_solvers_agree(file);
  for (const std::string& file : zlib_files()) check_solvers_agree(file);
  check_solvers_agree(NESTFLOW_ROOT "/tests/c/marked/paths.c");
}

}  // namespace nestflow::test
