// Source text and file names stay text in every format.
#include <doctest/doctest.h>

#include <nlohmann/json.hpp>

#include "report/escape.hpp"
#include "shell.hpp"

namespace nestflow::test {
namespace {

constexpr std::string_view hostile_name = "a\"\\<b>&\033[31m\xC2\x9B\xE2\x80\xAE\n\xFF.nest";
constexpr std::string_view hostile_comment =
    " # \"\\ </script><b> \033]0;title\a \xC2\x9B \xE2\x80\xAE \b\x7F\n";

// Runs a command on a file of that name.
Result run_hostile(const std::string& words, const std::string& text) {
  put_file(std::filesystem::path("hostile") / hostile_name, text);
  return run(words + " hostile/*");
}

std::string hostile_program() {
  const std::string comment(hostile_comment);
  return "größe := 1;" + comment + "größe := 2;" + comment + "l: if größe < 名 then" + comment + "goto l;" +
         comment + "write 1 / 0" + comment;
}

bool harmless(const std::string& text) {
  const auto control = [](char c) { return (c >= 0 && c < ' ' && c != '\n') || c == '\x7F' || c == '\xFF'; };
  return std::ranges::none_of(text, control) && !contains(text, "\xC2\x9B") &&
         !contains(text, "\xE2\x80\xAE");
}

TEST_CASE("no command passes control codes on") {
  for (const std::string words :
       {"analyze -a live", "analyze -a live --solver worklist --trace", "compare -a constants", "graph",
        "graph --view flow", "graph --view cover --at 3", "graph --view induced --at 3", "check --all", "run",
        "report -o -"}) {
    const Result result = run_hostile(words, hostile_program());
    INFO(words, ": ", result.err);
    CHECK(result.status < 2);
    CHECK(harmless(result.out + result.err));
  }
  for (const Result& result :
       {run("explain hostile/* -a live --at 2 名"),
        run_hostile("analyze -a live", "x := \033[2J" + std::string(hostile_comment)),
        run("analyze - -a hostile/*"), run("hostile/*"), run("report hostile/* -o hostile/*/x")}) {
    CHECK(!(result.out + result.err).empty());
    CHECK(harmless(result.out + result.err));
  }
}

TEST_CASE("JSON and SARIF stay valid, and keep the name") {
  for (const std::string words : {"analyze -a live --format json", "compare -a live --format json",
                                  "check --all --format json", "check --all --format sarif"}) {
    CAPTURE(words);
    const std::string out = run_hostile(words, hostile_program()).out;
    CHECK(harmless(out));
    const auto parsed = nlohmann::json::parse(out);
    if (parsed.contains("file"))
      CHECK(parsed["file"] == "hostile/a\"\\<b>&\033[31m\xC2\x9B\xE2\x80\xAE\n\uFFFD.nest");
  }
}

TEST_CASE("Graphviz reads the pictures of hostile text" * doctest::skip(lacks_tool("dot"))) {
  put_file("hostile.dot", run_hostile("graph --view flow", hostile_program()).out);
  const Result drawn = shell("dot -Tsvg hostile.dot");
  CHECK(drawn.status == 0);
  CHECK(drawn.err.empty());
  CHECK(contains(drawn.out, "größe"));
  CHECK(!contains(drawn.out, "<b>"));
}

TEST_CASE("DOT holds no character that XML forbids") {
  put_file("odd \uFFFF\uFFFE.nest", "if x > 0 then # \uFFFF \uFFFE\n write x");
  for (const std::string words : {"graph", "graph --view flow"}) {
    const std::string out = run(words + " odd*.nest").out;
    CHECK(contains(out, "odd \uFFFD\uFFFD.nest"));
    CHECK(!contains(out, "\uFFFF"));
    CHECK(!contains(out, "\uFFFE"));
  }
}

TEST_CASE("every pair of bytes makes valid JSON") {
  std::string bytes;
  for (int k = 0; k < 0x10000; ++k) (bytes += static_cast<char>(k >> 8)) += static_cast<char>(k);
  bytes += "\xED\xA0\x80 \xF4\x90\x80\x80 \xE0\x80\x80 \xF0\x9F";
  CHECK(nlohmann::json::accept(report::json_string(bytes)));
  CHECK(harmless(report::printable(bytes)));
}

}  // namespace
}  // namespace nestflow::test
