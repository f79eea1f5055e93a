// C as it stands in projects: flags, headers, compilation databases and build systems.
#include "c/samples.hpp"
#include "cli/warnings.hpp"

namespace nestflow::test {
namespace {

std::string places(const nlohmann::json& found) {
  std::string text;
  for (const auto& warning : found) {
    text += warning.at("file").get<std::string>() + ':' + warning.at("line").dump() + ':' +
            warning.at("column").dump() + ' ';
  }
  return text;
}

const std::string faulty_header = "static inline int h(void) { int x; return x; }\n";

}  // namespace

TEST_CASE("a position inside a macro is where the user wrote it") {
  put_file("macro.c",
           "#define TWICE(e) ((e) + (e))\n#define USE y\nint f(void) {\n  int x, y;\n  return TWICE(\n x) + "
           "USE;\n}\n");
  CHECK(places(warnings("--all macro.c")) == "macro.c:6:2 macro.c:6:7 ");
}

TEST_CASE("files as people save them have the same lines and columns") {
  put_file("utf8.c", "\xEF\xBB\xBFint f(void) { /* \xC3\xA9 */ int x; return x; }");
  put_file("latin.c", "int f(void) { /* \xE9 */ int x; return x; }");
  put_file("crlf.c", "int f(void) {\r\n\tint x;\r\treturn x; }\r\n");
  std::string wide = "\xFF\xFE";
  for (const char c : file_text("latin.c")) wide += {c, '\0'};
  put_file("wide.c", wide);
  put_file("empty.c", "");
  CHECK(places(warnings("crlf.c latin.c utf8.c wide.c empty.c")) ==
        "crlf.c:3:9 latin.c:1:37 utf8.c:1:37 wide.c:1:37 ");
}

TEST_CASE("a shared header is reported once, and a system header never") {
  put_file("headers/include/h.h", faulty_header);
  put_file("headers/a.c", "#include <h.h>\n");
  put_file("headers/sub/b.c", "#include \"../include/h.h\"\n");
  CHECK(places(warnings("headers/a.c headers/sub/b.c -- -I headers/include")) == "headers/include/h.h:1:43 ");
  CHECK(warnings("--all headers/a.c -- -isystem headers/include").empty());
}

TEST_CASE("a file that does not compile gets Clang's errors, and the others are checked") {
  put_file("broken.c", "int f(void) { return missing; } // \x1b[31m\n");
  put_file("sound.c", faulty_header);
  put_file("binary.c", std::string("\x7f"
                                   "ELF\0\0\0\1\2\0",
                                   10));
  const Result result = run("check broken.c binary.c sound.c");
  CHECK(result.status == 2);
  CHECK(contains(result.err, "broken.c:1:22: error: use of undeclared identifier 'missing'"));
  CHECK(contains(result.err, "binary file"));
  CHECK(!contains(result.err, "\x1b"));
  CHECK(contains(result.out, "sound.c:1:43: warning"));
  for (const std::string flags : {"-x c++", "-std=c++17", "-std=c42", "--no-such-flag", "broken.c"}) {
    INFO(flags);
    const Result refused = run("check sound.c -- " + flags);
    CHECK(refused.status == 2);
    CHECK(contains(refused.err, "sound.c: error: "));
  }
}

TEST_CASE("a compilation database written for GCC") {
  put_file("gcc/src/a.c", "#include \"h.h\"\nint f(void) { return undeclared(LEVEL + PRE); }\n");
  put_file("gcc/src/b.c", "class B {};\n");
  put_file("gcc/include/h.h", faulty_header);
  put_file("gcc/build/pre.h", "#define PRE 1\n");
  put_file("gcc/build/pre.h.gch", "not for Clang");
  put_file("gcc/build/flags.rsp", "-I../include");
  const std::string folder = scratch() / "gcc/build";
  const nlohmann::json entries{
      {{"directory", folder},
       {"file", "../src/a.c"},
       {"command",
        "ccache gcc -DLEVEL=2 @flags.rsp -include pre.h -Wall -Werror -Wlogical-op -fconserve-stack -fopenmp "
        "-fno-var-tracking-assignments -mno-such-thing -mtune=intel --param max-inline-insns-single=5 "
        "-flto=auto -O2 "
        "-save-temps -MD -MT a.o -MF " +
            folder + "/a.d -o a.o -c ../src/a.c"}},
      {{"directory", folder}, {"file", "../src/b.c"}, {"arguments", {"g++", "-c", "../src/b.c"}}},
      {{"directory", folder}, {"file", "../src/c.cpp"}, {"arguments", {"g++", "-c", "../src/c.cpp"}}}};
  put_file("gcc/build/compile_commands.json", entries.dump());

  const Result result = shell("cd gcc && nestflow check -p build");
  CHECK_MESSAGE(result.status == 1, result.err);
  CHECK(result.out.starts_with("include/h.h:1:43: warning"));
  CHECK(contains(result.err, "skipped 1 file in C++"));
  CHECK(contains(result.err, "src/b.c: note: not checked: it is compiled as C++"));
  CHECK(shell("ls gcc/build").out == "compile_commands.json\nflags.rsp\npre.h\npre.h.gch\n");
  CHECK(shell("cd gcc && nestflow check -p build --jobs 1 src/a.c").out == result.out);
  CHECK(run("check -p gcc/build gcc/src/b.c").status == 2);

  put_file("gcc/src/cross.c", "#ifndef __aarch64__\n#error host\n#endif\n");
  const nlohmann::json cross{
      {{"directory", folder},
       {"file", "../src/cross.c"},
       {"command", "aarch64-linux-gnu-gcc -mabi=lp64 -pass-exit-codes -Xlinker -x -c ../src/cross.c"}}};
  put_file("gcc/cross.json", cross.dump());
  CHECK(warnings("-p gcc/cross.json").empty());

  CHECK(contains(run("check -p gcc").err, "CMAKE_EXPORT_COMPILE_COMMANDS"));
  put_file("gcc/compile_commands.json", entries.dump().substr(0, 100));
  CHECK(contains(run("check -p gcc").err, "cannot read 'gcc/compile_commands.json'"));
}

TEST_CASE("only a terminal sees progress, and the jobs do not change the result") {
  for (const std::string name : {"a", "b", "c"}) put_file("many/" + name + ".c", faulty_header);
  CHECK(contains(shell("script -qec 'nestflow check many/*.c' /dev/null").out, "[3/3] "));
  const Result parallel = run("check --jobs 3 many/c.c many/b.c many/a.c");
  CHECK(parallel.err == "");
  CHECK(parallel.out.starts_with("many/a.c:1:43: warning"));
  CHECK(parallel.out == run("check --jobs 1 many/*.c").out);
}

TEST_CASE("analyze takes C") {
  put_file(
      "loop.c",
      "int f(int n) {\n  int s = 0;\n  while (n--) s += n;\n  top: { int s = 1; n = s; }\n  return s;\n}\n");
  const auto statements = [](const std::string& analysis) {
    return nlohmann::json::parse(
        run("analyze loop.c --format json --analysis " + analysis).out)["procedures"][0]["statements"];
  };
  using Names = std::vector<std::string>;
  const nlohmann::json live = statements("live");
  Names kinds;
  for (const auto& statement : live) kinds.push_back(statement["kind"]);
  CHECK(kinds ==
        Names{"block", "declaration", "while", "expression", "block", "declaration", "expression", "return"});
  CHECK(live[2]["in"] == Names{"n", "s"});
  CHECK(live[4]["labels"] == Names{"top"});
  CHECK(live[6]["in"] == Names{"s", "s.2"});
  CHECK(live[7]["out"].is_null());
  CHECK(statements("reaching")[2]["in"].get<std::set<std::string>>() ==
        std::set<std::string>{"n@entry", "n@3:10", "s@2:7", "s@3:15", "s.2@entry"});
  CHECK(statements("dominators")[4]["in"] == Names{"1:14", "2:3", "3:3"});

  const Result refused = run("analyze loop.c --analysis precedence");
  CHECK(refused.status == 2);
  CHECK(contains(refused.err, "'precedence'"));
}

TEST_CASE("a fixed pattern is an operator, and makes nothing jump-bearing") {
  put_file("patterns.c", c_function(R"(
    switch (k) { case 1: put(1); case 2 ... 4: put(2); default: case 5: put(3); }
    switch (k) case 1: put(2);
    if (!(get() && (k = get())) || (k = 2, get())) put(k ? k++ : (get() ?: k--));
    if (0) put(1);)"));
  put_file("nested.c", c_function("switch (k) { if (get()) case 1: put(1); }"));
  const Result result = run("graph patterns.c");
  CHECK(contains(result.out, "switch (k) case 1:"));
  CHECK(!contains(result.out, "jump-bearing"));
  CHECK(contains(run("graph nested.c").out, "jump-bearing"));
}

TEST_CASE("Clang is loaded only for C, and its absence is explained") {
  CHECK(!contains(shell("LD_DEBUG=files nestflow check -", "write 1").err, "libclang-cpp"));
  put_file("alone/a.c", "");
  CHECK(contains(shell("LD_DEBUG=files nestflow check alone/a.c").err, "libclang-cpp"));
  const Result result = shell("cp \"$BUILD/nestflow\" alone && alone/nestflow check alone/a.c");
  CHECK(result.status == 2);
  CHECK(contains(result.err, "-DNESTFLOW_C=ON"));
}

}  // namespace nestflow::test
