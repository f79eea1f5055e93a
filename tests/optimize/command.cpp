// The command, as a user runs it. tests/cli/faults.cpp has the writes that fail.
#include <doctest/doctest.h>

#include "cli/shell.hpp"
#include "nestflow/optimize/optimize.hpp"

namespace nestflow::test {
namespace {

constexpr std::string_view sample = "n := 4;\nif n > 3 then\n  write n * x\n";

TEST_CASE("--passes picks rewrites") {
  CHECK(run("optimize -", sample).out == "write 4 * x\n");
  CHECK(run("optimize - --passes constants", sample).out == "n := 4;\nif 1 then\n  write 4 * x\n");
  CHECK(run("optimize --passes dead-stores,constants -", sample).out == "if 1 then\n  write 4 * x\n");
  const Result result = run("optimize - --passes constant", sample);
  CHECK(result.status == 2);
  CHECK(result.out.empty());
  CHECK(contains(result.err, "constants"));
  CHECK_THROWS_WITH_AS(optimize::run(sample, "sample", {.passes = {"loops"}}), "unknown pass 'loops'", Error);
}

TEST_CASE("--remarks says what was done where, and on which fact") {
  put_file("sample.nest", sample);
  const Result result = run("optimize sample.nest --remarks");
  CHECK(result.out == "write 4 * x\n");
  CHECK(result.err ==
        "sample.nest:1:1: remark: the assignment to n is removed, because n is not live after it "
        "[dead-stores]\n"
        "sample.nest:2:1: remark: 'n > 3' becomes '1', because n is 4 [constants]\n"
        "sample.nest:2:1: remark: the 'if' gives way to the one arm that runs, because its test is constant "
        "[conditions]\n"
        "sample.nest:3:3: remark: 'n * x' becomes '4 * x', because n is 4 [constants]\n");
  CHECK(run("optimize sample.nest").err.empty());
  CHECK(contains(run("optimize - --remarks", "for i from 0 to 9 do if i < 10 then write i").err,
                 "i is in 0..9"));
}

TEST_CASE("--loop-product chooses for all loops, or for one") {
  constexpr std::string_view swap =
      "a := 2; b := 3; c := 6; l: while m[0] do begin t := a; a := b; b := t; c := a * b end; write c";
  CHECK(run("optimize - --fixpoint", swap).out.ends_with("write c"));
  CHECK(run("optimize - --loop-product orbit", swap).out.ends_with("write 6"));
  CHECK(run("optimize - --loop-product orbit:l", swap).out.ends_with("write 6"));
  CHECK(run("optimize - --loop-product orbit:k", swap).status == 2);
  CHECK(contains(run("optimize - --loop-product orbid", swap).err, "orbit"));
}

TEST_CASE("-o may name the input, and leaves it alone after an error") {
  put_file("own.nest", sample);
  const Result result = run("optimize own.nest -o own.nest");
  CHECK(result.status == 0);
  CHECK(result.out.empty());
  CHECK(file_text("own.nest") == "write 4 * x\n");

  put_file("own.nest", "x = 1");
  const Result failed = run("optimize own.nest -o own.nest");
  CHECK(failed.status == 2);
  CHECK(failed.err.starts_with("own.nest:1:3: error: "));
  CHECK(file_text("own.nest") == "x = 1");
}

TEST_CASE("a C file is refused") {
  put_file("f.c", "int x;");
  const Result result = run("optimize f.c");
  CHECK(result.status == 2);
  CHECK(contains(result.err, "takes a Nest program"));
}

}  // namespace
}  // namespace nestflow::test
