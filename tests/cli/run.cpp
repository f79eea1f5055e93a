#include <doctest/doctest.h>

#include <set>

#include "shell.hpp"

namespace nestflow::test {
namespace {

TEST_CASE("run reads, writes and counts") {
  put_file("sum.nest", "read a; read b; write a + b + x; write -1");
  const Result result = run("run sum.nest --set x=-100 --set gone=1 --stats", " +1\r\n\t-3");
  CHECK(result.status == 0);
  CHECK(result.out == "-102\n-1\n");
  CHECK(result.err == "{\"operations\": 2, \"steps\": 4}\n");
  CHECK(contains(run("run sum.nest --set gone=1", "1 2").err, "warning: --set: main has no variable 'gone'"));
}

TEST_CASE("a run-time error comes after the output so far, with its position and status 1") {
  const auto fails = [](const char* text, const std::string& options, const char* input,
                        const char* message) {
    CAPTURE(text);
    put_file("fault.nest", text);
    const Result result = shell("nestflow run fault.nest " + options + " 2>&1", input);
    CHECK(result.status == 1);
    CHECK(result.out.starts_with(std::string("7\nfault.nest:") + message));
  };
  fails("write 7;\nwrite 1 / x", "", "", "2:9: error: division by zero");
  fails("write 7; read x", "", " \n", "1:10: error: end of input");
  fails("write 7; read x", "", "12ab", "1:10: error: the input '12ab' is not a 64-bit integer");
  fails("write 7; read x", "", "9223372036854775808", "1:10: error: the input '9223372036854775808' is not");
  fails("write 7; g()", "", "", "1:10: error: cannot run the external call");
  fails("write 7; l: goto l", "--max-steps 100", "", "1:13: error: too many steps");
  fails("proc f() begin f() end write 7; f()", "", "", "1:16: error: recursion too deep");
}

TEST_CASE("run refuses bad options with status 2") {
  put_file("empty.nest", "");
  CHECK(run("run empty.nest").status == 0);
  for (const std::string options :
       {"--set x", "--set =1", "--set x=y", "--max-steps -1", "--max-steps many", "--seed x"}) {
    CAPTURE(options);
    const Result result = run("run empty.nest " + options);
    CHECK(result.status == 2);
    CHECK(contains(result.err, options.substr(0, options.find(' '))));
  }
}

TEST_CASE("run interleaves by the seed, and lists the processes of a deadlock") {
  std::set<std::string> outputs;
  for (int seed = 0; seed < 12; ++seed) {
    outputs.insert(
        run("run - --seed " + std::to_string(seed), "process p begin write 1 end skip; write 2").out);
  }
  CHECK(outputs == std::set<std::string>{"1\n2\n", "2\n1\n"});

  const Result result = run("run -", "rendezvous a, b\nprocess p begin receive a end\nsend b");
  CHECK(result.status == 1);
  CHECK(contains(result.err, "<stdin>:2:17: error: deadlock: process 'p' waits to receive on 'a'"));
  CHECK(contains(result.err, "<stdin>:3:1: note: process 'main' waits to send on 'b'"));
}

TEST_CASE("a program that writes for ever ends quietly when its reader does") {
  const Result result = shell("nestflow run - | head -n 1", "while true do write 1");
  CHECK(result.out == "1\n");
  CHECK(result.err.empty());
}

}  // namespace
}  // namespace nestflow::test
