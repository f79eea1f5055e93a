// Summaries that outlast a run: in the cache, and in files of their own.
#include "cli/warnings.hpp"

namespace nestflow::test {
namespace {

const std::string fallible =
    "int ready(void);\nint fetch(int *p) {\n  if (!ready()) return -1;\n  *p = 1;\n  return 0;\n}\n";
const std::string infallible = "int fetch(int *p) {\n  *p = 1;\n  return 0;\n}\n";
const std::string careless =
    "#include \"api.h\"\nint f(void) {\n  int x;\n  int status = fetch(&x);\n  return x + status;\n}\n";

void put_project(const std::string& folder) {
  put_file(folder + "/callee.c", fallible);
  put_file(folder + "/caller.c", careless);
  put_file(folder + "/other.c", "int g(void) { int y; return y; }\n");
  put_file(folder + "/include/api.h", "int fetch(int *);\n");
}

}  // namespace

TEST_CASE("with the cache a run reads only what changed, and reports the same") {
  put_project("kept");
  // The number of files that were read.
  const auto check = [](const std::string& before, const std::string& options = "") {
    const std::string command = "nestflow check " + options + " callee.c caller.c other.c";
    const Result cached =
        shell("cd kept && " + before + " && " + command + " --stats --cache cache -- -Iinclude");
    const Result fresh = shell("cd kept && " + command + " -- -Iinclude");
    CHECK((cached.out == fresh.out && cached.status == fresh.status));
    return nlohmann::json::parse(cached.err).at("files_read").get<int>();
  };
  CHECK(check("true") == 3);
  CHECK(check("true") == 0);
  CHECK(check("echo 'int unrelated;' >> callee.c") == 1);
  put_file("kept/callee.c", infallible);
  CHECK(check("true") == 2);
  CHECK(check("echo 'int more;' >> include/api.h") == 1);
  // This one hides the other.
  CHECK(check("echo '#define fetch(p) 0' > api.h") == 1);
  CHECK(check("true", "--all") == 3);
  CHECK(check("sed -i '3s/^./9/' cache/*", "--all") == 3);
  CHECK(check("rm -r cache && touch cache") == 3);
}

TEST_CASE("a caller is read again for a line that moved in its callee only if a note points there") {
  put_project("moved");
  put_file("moved/careful.c", "int fetch(int *);\nint h(void) { int x; return fetch(&x) ? 0 : x; }\n");
  const std::string command = "nestflow check callee.c caller.c careful.c --stats --cache cache -- -Iinclude";
  const Result result =
      shell("cd moved; " + command + " >/dev/null 2>&1; sed -i '1i\\\\' callee.c; " + command);
  CHECK(nlohmann::json::parse(result.err).at("files_read") == 2);
  CHECK(contains(result.out, "callee.c:4:17: note: 'fetch' returns here"));
}

TEST_CASE("summaries pass through wrappers in other files, with the cache and as separate jobs") {
  put_file("chain/inner.c", "void exit(int);\nvoid stop(void) { exit(1); }\n" + fallible);
  put_file("chain/middle.c",
           "void stop(void);\nint fetch(int *);\n"
           "void die(void) { stop(); }\nint obtain(int *p) { return fetch(p); }\n");
  put_file("chain/outer.c",
           "void die(void);\nint obtain(int *);\n"
           "void fatal(void) { die(); }\nint load(int *p) { return obtain(p); }\n");
  put_file("chain/user.c",
           "void fatal(void);\nint load(int *);\nint f(int k) {\n  int x, y;\n  if (k) x = 1; else fatal();\n"
           "  k = load(&y);\n  return k + x + y;\n}\n");
  const std::string files = " inner.c middle.c outer.c user.c";
  const auto cached = [&](const std::string& before) {
    const Result result = shell("cd chain && " + before + " && nestflow check --stats --cache cache" + files);
    CHECK(result.out == shell("cd chain && nestflow check" + files).out);
    return nlohmann::json::parse(result.err).at("files_read").get<int>();
  };
  CHECK(marks_of(warnings("chain/user.c")) == Marks{"7 uninitialized x"});
  CHECK(marks_of(warnings("chain/*.c")) == Marks{"7 uninitialized y"});
  const Result apart = shell(R"(cd chain && for given in '' 1 2; do
      for f in *.c; do
        nestflow check $f --write-summaries $f.$((given + 1)) ${given:+--summaries $f.$given.callees}
      done
      ls *.c.$((given + 1)) >list && nestflow check --link-summaries list
    done && nestflow check user.c --summaries user.c.3.callees)");
  CHECK(apart.out == shell("cd chain && nestflow check" + files).out);

  CHECK(cached("true") == 4);
  CHECK(cached("true") == 0);
  CHECK(cached("sed -i 's/return -1/return -2/' inner.c") == 4);
  CHECK(cached("sed -i 's/{ die(); }/{}/' outer.c") == 2);
  CHECK(marks_of(warnings("chain/*.c")).contains("7 uninitialized x"));
}

TEST_CASE("a header's function that no file calls is checked, with what other files say of its callees") {
  put_file("unused/h.h",
           "void die(void);\nstatic inline void fail(void) { die(); }\n"
           "static inline int sound(int k) { int x; if (k) x = 1; else fail(); return x; }\n"
           "static inline int faulty(int k) { int y; if (k) y = 1; return y; }\n");
  put_file("unused/a.c", "#include \"h.h\"\n");
  put_file("unused/b.c", "void exit(int);\nvoid die(void) { exit(1); }\n");
  CHECK(marks_of(warnings("unused/a.c")) == Marks{"3 uninitialized x", "4 uninitialized y"});
  CHECK(marks_of(warnings("unused/a.c unused/b.c")) == Marks{"4 uninitialized y"});
}

TEST_CASE("summarizing and checking are separate jobs") {
  put_project("apart");
  const auto in_folder = [](const std::string& script) { return shell("cd apart && " + script); };
  CHECK(in_folder("nestflow check --write-summaries a callee.c && nestflow check --write-summaries b "
                  "callee.c && cmp a b")
            .status == 0);
  const Result apart = in_folder("nestflow check --summaries a --summaries b caller.c -- -Iinclude");
  CHECK(apart.status == 1);
  CHECK(apart.out == in_folder("nestflow check callee.c caller.c -- -Iinclude").out);

  const Result damaged = in_folder("head -c -3 a > b && nestflow check --summaries b caller.c -- -Iinclude");
  CHECK(damaged.status == 2);
  CHECK(contains(damaged.err, "write them again"));
  CHECK(in_folder("nestflow check --write-summaries caller.c callee.c").status == 2);
  CHECK(file_text("apart/caller.c") == careless);
}

}  // namespace nestflow::test
