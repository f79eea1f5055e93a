// `nestflow_add_check`, in a user's CMake project.
#include "cli/warnings.hpp"

namespace nestflow::test {
namespace {

const std::string faulty_code = "static inline int h(void) { int x; return x; }\n";
const std::string find_nestflow = R"(
add_executable(nestflow::nestflow IMPORTED)
set_target_properties(nestflow::nestflow PROPERTIES IMPORTED_LOCATION "$ENV{BUILD}/nestflow")
include("$ENV{ROOT}/cmake/NestflowCheck.cmake")
)";

TEST_CASE("the CMake function runs a job again only when its source, headers, flags or callees change") {
  put_file("jobs/CMakeLists.txt",
           "cmake_minimum_required(VERSION 3.25)\nproject(jobs C)" + find_nestflow + R"(
add_library(lib OBJECT a.c "b b.c")
target_include_directories(lib PRIVATE include)
target_compile_options(lib PRIVATE $<$<COMPILE_LANGUAGE:C>:-DVALUE=1>)
set_source_files_properties("b b.c" PROPERTIES COMPILE_DEFINITIONS "SIZE=${SIZE}")
nestflow_add_check(lib))");
  put_file("jobs/a.c",
           "#include <h.h>\nint get(int *);\nint a(void) { int x, r = get(&x); return x + r + VALUE; }\n");
  put_file("jobs/b b.c", "int b[SIZE];\n");
  for (const std::string generator : {"Ninja", "Unix Makefiles"}) {
    INFO(generator);
    put_file("jobs/include/h.h", "");
    const std::string configure = "'" NESTFLOW_CMAKE "' -S jobs -B jobs/build -G '" + generator + "' -DSIZE=";
    // The files that were checked, and whether the build passed.
    const auto build = [](const std::string& before) {
      const Result result = shell(before + " && '" NESTFLOW_CMAKE "' --build jobs/build --target lib_check");
      return std::string(contains(result.out, "Checking a.c") ? "a" : "") +
             (contains(result.out, "Checking b b.c") ? "b" : "") + (result.status == 0 ? "" : " failed");
    };
    CHECK(build("rm -rf jobs/build && " + configure + "1") == "ab");
    CHECK(build("true") == "");
    CHECK(build(configure + "2") == "b");
    put_file("jobs/b b.c", "int b[SIZE];\nint get(int *p) { *p = 1; return 0; }\n");
    CHECK(build("true") == "ab");
    CHECK(build("echo 'int other(void) { return 1; }' >>'jobs/b b.c'") == "b");
    CHECK(build("sed -i 's/{ .p/{ if (b[0]) return -1; *p/' 'jobs/b b.c'").ends_with(" failed"));
    put_file("jobs/b b.c", "int b[SIZE];\n");
    CHECK(build("true") == "ab");
    put_file("jobs/include/h.h", faulty_code);
    CHECK(build("true") == "a failed");
    CHECK(build("true") == "a failed");
    put_file("jobs/.nestflow.conf", "format = 1\nbaseline = known\n");
    CHECK(build("(cd jobs && nestflow check -p build --write-baseline known)") == "ab");
    CHECK(build("true") == "");
    CHECK(build("sed -i 2d jobs/known").ends_with(" failed"));
    shell("rm jobs/.nestflow.conf");
  }
}

TEST_CASE("the CMake function follows wrappers through as many files as check does") {
  put_file("deep/CMakeLists.txt", "cmake_minimum_required(VERSION 3.25)\nproject(deep C)" + find_nestflow +
                                      "add_library(lib OBJECT 0.c 1.c 2.c user.c)\nnestflow_add_check(lib)");
  put_file("deep/0.c", "void exit(int);\nvoid die0(void) { exit(1); }\n");
  put_file("deep/1.c", "void die0(void);\nvoid die1(void) { die0(); }\n");
  put_file("deep/2.c", "void die1(void);\nvoid die2(void) { die1(); }\n");
  put_file("deep/user.c", "void die2(void);\nint f(int k) { int x; if (k) x = 1; else die2(); return x; }\n");
  const std::string build = "'" NESTFLOW_CMAKE "' --build deep/build --target lib_check";
  CHECK(shell("'" NESTFLOW_CMAKE "' -S deep -B deep/build -G Ninja && " + build).status == 0);
  CHECK(contains(shell("sed -i 's/exit(1);//' deep/0.c && " + build).out, "'x' may be read"));
}

TEST_CASE("the CMake function checks just what the target compiles as C, however it got there") {
  put_file("mixed/CMakeLists.txt", R"(cmake_minimum_required(VERSION 3.25)
project(mixed C CXX)
add_subdirectory(lib)
target_sources(lib PRIVATE late.c)
target_compile_definitions(lib PRIVATE RIGHT))");
  put_file("mixed/lib/CMakeLists.txt", find_nestflow + R"(
add_custom_command(OUTPUT made.c COMMAND cp "${CMAKE_CURRENT_SOURCE_DIR}/made.in" made.c)
add_library(lib OBJECT plain.c part.c cxx.c made.c odd.inc "$<1:chosen.c>" "$<0:other.c;part.c>")
set_source_files_properties(part.c PROPERTIES HEADER_FILE_ONLY ON)
set_source_files_properties(cxx.c PROPERTIES LANGUAGE CXX)
set_source_files_properties(odd.inc PROPERTIES LANGUAGE C)
nestflow_add_check(lib OPTIONS --all))");
  put_file("mixed/lib/part.c", "no C by itself");
  put_file("mixed/lib/other.c", "no C by itself");
  put_file("mixed/lib/cxx.c", "class A {};");
  const auto put_sources = [](const std::vector<std::string>& files, const std::string& body) {
    for (const std::string& file : files) {
      put_file("mixed/" + file, "#ifdef RIGHT\nint " + std::filesystem::path(file).stem().string() +
                                    "(void) { " + body + " }\n#endif\n");
    }
  };
  for (const std::string unity : {"OFF", "ON"}) {
    INFO("unity: ", unity);
    const std::string build = "'" NESTFLOW_CMAKE "' --build mixed/build --target lib_check -- -k0";
    const std::vector<std::string> planned{"late.c", "lib/plain.c", "lib/made.in"};
    const std::vector<std::string> unplanned{"lib/chosen.c", "lib/odd.inc"};
    put_sources(planned, "int x; return x;");
    put_sources(unplanned, "int x; return x;");
    Result result =
        shell("'" NESTFLOW_CMAKE "' -S mixed -B mixed/build -G Ninja -DCMAKE_UNITY_BUILD=" + unity +
              " && rm -f mixed/build/lib/made.c && " + build);
    INFO(result.out, result.err);
    for (const std::string file : {"late.c", "plain.c", "made.c"}) CHECK(contains(result.out, file + ":2:"));
    put_sources(planned, "return 0;");
    result = shell("rm mixed/build/lib/made.c && " + build);
    for (const std::string file : {"chosen.c", "odd.inc"}) CHECK(contains(result.out, file + ":2:"));
    CHECK(result.status != 0);
    put_sources(unplanned, "return 0;");
    CHECK(shell(build).status == 0);
  }
}

}  // namespace
}  // namespace nestflow::test
