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
