// Choosing what `check` shows: rules, exclusions, baselines and the settings file.
#include "warnings.hpp"

namespace nestflow::test {
namespace {

const std::string overwriting = "x := y + 1;\nx := 2;\nwrite x";

// "file:line" for each warning of a script that ends in `nestflow check ...`.
std::string shown(const std::string& script) {
  const Result result = shell(script + " --format json");
  REQUIRE_MESSAGE(result.status < 2, result.err);
  const nlohmann::json report = nlohmann::json::parse(result.out);
  std::string text;
  for (const auto& warning : report.at("warnings")) {
    text +=
        (text.empty() ? "" : " ") + warning.at("file").get<std::string>() + ':' + warning.at("line").dump();
  }
  CHECK(result.status == (text.empty() ? 0 : 1));
  return text;
}

void refused(const std::string& script, const std::string& message) {
  const Result result = shell(script);
  INFO(script, ": ", result.err);
  CHECK((result.status == 2 && contains(result.err, message)));
}

TEST_CASE("--rules runs just the rules that it names") {
  put_file("two.nest", overwriting + ";\nreturn;\nwrite 1");
  CHECK(shown("nestflow check two.nest") == "two.nest:1 two.nest:5");
  CHECK(shown("nestflow check two.nest --rules unreachable,unreachable") == "two.nest:5");
  CHECK(shown("nestflow check --rules unreachable --rules dead-store two.nest") == "two.nest:1 two.nest:5");
  CHECK(shown("nestflow check --rules uninitialized two.nest").empty());
  refused("nestflow check two.nest --rules dead-stor", "did you mean 'dead-store'");
  refused("nestflow check two.nest --rules ''", "rule");
}

TEST_CASE("--exclude matches names, folders and paths") {
  for (const std::string file : {"src/a", "src/gen/b", "gen/c"})
    put_file("vendor/[p]/" + file + ".nest", overwriting);
  put_file("vendor/[p]/.git/HEAD", "");
  const auto left = [](const std::string& pattern) {
    std::string letters;
    for (const char c : shown("cd 'vendor/[p]/src'; nestflow check --exclude '" + pattern +
                              "' a.nest gen/b.nest ../gen/c.nest")) {
      if (c >= 'a' && c <= 'c') letters += c;
    }
    return letters;
  };
  for (const std::string pattern : {"gen", "gen/", "**/gen/**", "*/gen/*", "[bc].nest"})
    CHECK(left(pattern) == "a");
  for (const std::string pattern : {"src/gen", "./src/g*/*", "/**/src/gen", "src/**/b.nest"})
    CHECK(left(pattern) == "ca");
  CHECK(left("src/*.nest") == "cb");
  CHECK(left("../gen") == "ab");
  CHECK(left("*.nest").empty());
  CHECK(left("vendor") == "cab");
  put_file("broken.nest", "x := ");
  CHECK(shown("nestflow check broken.nest --exclude 'broken*'").empty());
}

TEST_CASE("a baseline survives moved lines, new indentation and another folder") {
  put_file("first/src/a b.nest", overwriting);
  put_file("first/.git/HEAD", "");
  CHECK(shown("cd first; nestflow check src/* --write-baseline known").empty());
  put_file("first/src/a b.nest", "write 0;\r\n\r\n\tx:=y+1;\r\nwrite 1;\r\nx := 2;\r\nwrite x");
  CHECK(shown("mv first second; cd second/src; nestflow check \"$PWD\"/*.nest --baseline ../known").empty());
}

TEST_CASE("a baseline hides no new warning that looks like an old one") {
  const std::string old = "write 1;\nx := y + 1;\nx := 2;\nwrite x";
  put_file("like/a.nest", old);
  put_file("like/b.nest", old);
  shell("cd like; nestflow check a.nest --write-baseline known");
  const auto with = [](const std::string& text) {
    put_file("like/a.nest", text);
    return shown("cd like; nestflow check a.nest --baseline known");
  };
  CHECK(with("x := y + 1;\nx := 3;\nwrite x;\n" + old) == "a.nest:1");
  CHECK(with(old + ";\nx := y + 1;\nwrite 2") == "a.nest:5");
  CHECK(with("write 1;\nx := y + 2;\nx := 2;\nwrite x") == "a.nest:2");
  CHECK(with("proc other() begin\n" + old + "\nend;\nskip").ends_with("a.nest:3"));
  CHECK(shown("cd like; nestflow check b.nest --baseline known") == "b.nest:2");
}

TEST_CASE("a baseline of format 1 is written and read as it always was") {
  const std::string stored =
      "# nestflow baseline, format 1\n"
      "a%20%23.nest main dead-store %c3%a9 1ebe:64cc %c3%a9 := y + 1;\n"
      "a%20%23.nest main dead-store x 9dc5:c7ac x := y + 1;\n"
      "a%20%23.nest main unreachable - 64cc:9dc5 write 1\n";
  put_file("stored/a #.nest", "x := y + 1;\n  é :=  y + 1;\n\nreturn;\nwrite 1");
  CHECK(shell("cd stored; nestflow check *.nest --write-baseline known; cat known").out == stored);
  std::string edited = "\xEF\xBB\xBF";
  for (const char c : stored + "\n# reviewed\n") edited += c == '\n' ? " \r\n" : std::string(1, c);
  put_file("stored/known", edited);
  CHECK(shown("cd stored; nestflow check *.nest --baseline known").empty());

  const std::string check = "cd stored; nestflow check *.nest --baseline known";
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"", "no baseline"},
           {"{}", "known:1:1: error: this is no baseline"},
           {"# nestflow baseline, format 2\n", "later nestflow"},
           {stored + "<<<<<<< HEAD\n", "known:5:1: error: the baseline has a merge conflict"},
           {stored + "a.nest main\n", "known:5:1: error: expected"}}) {
    put_file("stored/known", text);
    refused(check, message);
  }
  refused(check + ".absent", "cannot read");
  refused("cd stored; nestflow check *.nest absent.nest --write-baseline known", "not written");
  CHECK(file_text("stored/known").ends_with("a.nest main\n"));
  refused("cd stored; nestflow check *.nest --write-baseline *.nest", "no baseline");
}

TEST_CASE("the settings file holds from any folder, and options override it") {
  put_file("set/src/a.nest", overwriting + ";\nreturn;\nwrite 1");
  put_file("set/src/old code/b.nest", overwriting);
  put_file("set/old code/c.nest", overwriting);
  put_file("set/.nestflow.conf",
           "format\u00A0= \"1\"\r\n# stores only\r\nrules = dead-store , blocked\r\nexclude = \"/old code\"  "
           "# not "
           "ours\r\n");
  const std::string check = "cd set/src; nestflow check a.nest old*/* ../old*/* ";
  CHECK(shown(check) == "a.nest:1 old code/b.nest:1");
  CHECK(shown(check + "--rules unreachable") == "a.nest:5");
  CHECK(shown(check + "--exclude a.nest") == "old code/b.nest:1");
  CHECK(shown(check + "--settings /dev/null") == "../old code/c.nest:1 a.nest:1 a.nest:5 old code/b.nest:1");
  shell("echo 'baseline = known' >>set/.nestflow.conf");
  CHECK(shown(check + "--write-baseline ../known").empty());
  CHECK(shown(check).empty());

  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"\nexlude = a", ".nestflow.conf:2:1: error: unknown key 'exlude'; did you mean 'exclude'?"},
           {"rules = blocked, unreachible", ":1:18: error: unknown rule 'unreachible'; did you mean"},
           {"rules: blocked", "expected 'key = value'"},
           {"all = yes", "choose from true, false"},
           {"exclude = a, b", "one path"},
           {"baseline = a\nbaseline = b", "set twice"},
           {"query-driver = *", "unknown key"},
           {"format = 2", "later nestflow"}}) {
    put_file("set/.nestflow.conf", text);
    refused(check, message);
  }
}

TEST_CASE("a run on a terminal ends with a count") {
  put_file("count/a.nest", overwriting + ";\n" + overwriting + ";\nreturn;\nwrite 1");
  put_file("count/b.nest", "x := ");
  const std::string out = shell("cd count; script -qec 'nestflow check a.nest b.nest' /dev/null").out;
  CHECK(out.ends_with("3 warnings: 2 dead-store, 1 unreachable\r\n1 file could not be checked\r\n"));
  CHECK(run("check count/a.nest").err.empty());
}

}  // namespace
}  // namespace nestflow::test
