// Files whose comments say what `check` must report.
#include <map>

#include "c/samples.hpp"
#include "cli/warnings.hpp"

namespace nestflow::test {

TEST_CASE("each kind of fault that a public tool has had") {
  std::map<std::string, Marks> found;
  for (const auto& warning : warnings("--all \"$ROOT\"/tests/c/programs/*.c")) {
    found[warning.at("file")].insert(mark_of(warning));
  }
  CHECK(found.size() == 28);
  for (const auto& entry : std::filesystem::directory_iterator(NESTFLOW_ROOT "/tests/c/programs")) {
    INFO(entry.path());
    CHECK(difference(wanted_marks(file_text(entry.path()), true), found[entry.path()]) == "");
  }
}

TEST_CASE("paths and tracked variables") { check_marks(NESTFLOW_ROOT "/tests/c/marked/paths.c"); }

TEST_CASE("noise is left out, and faults that resemble it are not") {
  check_marks(NESTFLOW_ROOT "/tests/c/marked/noise.c");
}

TEST_CASE("what a programmer's conventions rule out") {
  check_marks(NESTFLOW_ROOT "/tests/c/marked/conventions.c");
}

TEST_CASE("memory and calls") { check_marks(NESTFLOW_ROOT "/tests/c/marked/memory.c"); }

TEST_CASE("each kind of missed read and of false warning") {
  std::map<std::string, Marks> found;
  for (const auto& warning : warnings("\"$ROOT\"/tests/c/cases/*.c -- -fopenmp")) {
    found[warning.at("file")].insert(mark_of(warning));
  }
  for (const auto& entry : std::filesystem::directory_iterator(NESTFLOW_ROOT "/tests/c/cases")) {
    INFO(entry.path());
    CHECK(difference(wanted_marks(file_text(entry.path()), false), found[entry.path()]) == "");
  }
}

TEST_CASE("constant conditions and indexes out of bounds, only when asked for") {
  const std::string file = NESTFLOW_ROOT "/tests/c/marked/asked.c";
  CHECK(difference(wanted_marks(file_text(file), false),
                   marks_of(warnings("--rules constant-condition,out-of-bounds '" + file + "'"))) == "");
  CHECK(!contains(run("check --all '" + file + "'").out, "[constant-condition]"));
  CHECK(contains(
      run("check --rules constant-condition -", "x := 1; for i from 1 to n do if x = 1 then write i").out,
      "1:33: warning: this condition always holds"));
}

TEST_CASE("summaries cross files, and static names stay apart") {
  put_file("callee.c",
           "int ready(void);\nstatic void set(int *p) {}\nint receive(int *got) {\n"
           "  if (!ready()) return -1;\n  *got = 1;\n  return 0;\n}\n");
  put_file("caller.c",
           "int receive(int *);\nvoid set(int *);\nint f(void) {\n  int a, b, c;\n  set(&a);\n"
           "  if (receive(&b)) goto out;\n  a += receive(&c);\n  a += b + c;\nout:\n  return a;\n}\n");
  CHECK(marks_of(warnings("caller.c")).empty());
  CHECK(marks_of(warnings("caller.c callee.c")) == Marks{"8 uninitialized c"});
  CHECK(contains(run("check caller.c callee.c").out,
                 "callee.c:4:17: note: 'receive' returns here without assigning it"));
}

TEST_CASE("notes show the jump that skips the assignment, and the call whose result is lost") {
  put_file("jump.c", c_function("int x;\nk = get();\nif (get()) goto out;\nx = 1;\nout: put(x);"));
  const std::string out = run("check jump.c").out;
  CHECK(contains(out, "jump.c:6:12: note: this jump skips the assignment"));
  CHECK(contains(out, "so the result of 'get' is lost"));
}

TEST_CASE("long chains and wide switches") {
  put_file("arms.c", else_if_chain(5000));
  put_file("operands.c", long_condition(5000));
  put_file("plain.c", long_plain_condition(5000));
  put_file("cases.c", wide_switch(2000));
  put_file("blocks.c", c_function("int x;" + std::string(10000, '{') + "put(x);" + std::string(10000, '}')));
  put_file("choices.c", c_function("int x;\nput(" + numbered(5000, "k == # ? 1 : ") + "(x = 2));\nput(x);"));
  std::map<std::string, int> counts;
  for (const auto& warning : warnings("arms.c operands.c plain.c cases.c blocks.c choices.c")) {
    counts[warning.at("file")] += warning.at("rule") == "uninitialized" ? 1 : 0;
  }
  CHECK(counts == std::map<std::string, int>{{"arms.c", 1},
                                             {"operands.c", 1},
                                             {"plain.c", 1},
                                             {"cases.c", 2000},
                                             {"blocks.c", 1},
                                             {"choices.c", 1}});
}

TEST_CASE("nesting past the limit is refused") {
  put_file("deep.c", c_function("put(" + std::string(2'000'000, '!') + "k);"));
  const Result result = run("check deep.c");
  CHECK(result.status == 2);
  CHECK(contains(result.err, "nested too deeply"));
  CHECK(result.err.size() < 1000);
}

}  // namespace nestflow::test
