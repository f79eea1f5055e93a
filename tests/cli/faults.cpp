// No half-written file, and no false success.
#include <doctest/doctest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "cli/streams.hpp"
#include "shell.hpp"

namespace nestflow::test {
namespace {

void put_long_program() { put_file("long.nest", repeated("x := x + y; write x;\n", 4000)); }

TEST_CASE("a closed pipe ends quietly, whether or not its signal is ignored") {
  put_long_program();
  for (const std::string prelude : {"", "trap '' PIPE; "}) {
    const Result result =
        shell(prelude + "{ nestflow analyze long.nest -a live --format json; echo $? >status; } | head -c 1");
    CHECK(result.out == "{");
    CHECK(result.err.empty());
    CHECK(file_text("status") == "141\n");
  }
}

TEST_CASE("a full disk is an error in every command") {
  put_file("small.nest", "x := 1; x := 2; write x");
  for (const std::string words :
       {"--help", "analyze small.nest -a live", "compare small.nest -a live", "graph small.nest",
        "run small.nest", "optimize small.nest", "check small.nest --format json",
        "explain small.nest -a live --at 1 x", "report small.nest -o -", "report small.nest -o /dev/full"}) {
    const Result result = run(words + " >/dev/full");
    INFO(words, ": ", result.err);
    CHECK(result.status == 2);
    CHECK(contains(result.err, "No space left on device"));
  }
}

TEST_CASE("a write that fails leaves the old file, and nothing else") {
  put_long_program();
  for (const std::string command : {"report", "optimize"}) {
    put_file("failing/out", "old");
    const Result result = shell("ulimit -f 8; nestflow " + command + " long.nest -o failing/out");
    CHECK(result.status == 2);
    CHECK(contains(result.err, "cannot write 'failing/out'"));
    CHECK(shell("ls -A failing; cat failing/out").out == "out\nold");
  }
  put_file("small.nest", "skip");
  CHECK(contains(run("report small.nest -o nowhere/out").err, "cannot write 'nowhere/out': No such file"));
  CHECK(contains(run("report small.nest -o failing").err, "Is a directory"));
  CHECK(contains(run("report small.nest -o ./small.nest").err, "would replace its own input"));
  CHECK(contains(run("graph small.nest -o ./small.nest").err, "would replace its own input"));
}

TEST_CASE("an interrupt or a lack of memory in mid-write leaves the old file, and nothing else") {
  put_file("stopped/out", "old");
  const auto write_then = [](const std::function<void()>& fault) {
    cli::write_file(scratch() / "stopped/out", [&](report::Output& out) {
      out.repeat('x', 1 << 20);
      fault();
    });
  };
  CHECK_THROWS_AS(write_then([] { throw std::bad_alloc(); }), std::bad_alloc);
  for (const int signal : {SIGINT, SIGTERM}) {
    const pid_t child = fork();
    if (child == 0) {
      std::signal(signal, SIG_DFL);
      write_then([&] { std::raise(signal); });
      _exit(0);
    }
    int status = 0;
    waitpid(child, &status, 0);
    CHECK((WIFSIGNALED(status) && WTERMSIG(status) == signal));
  }
  CHECK(shell("ls -A stopped; cat stopped/out").out == "out\nold");
}

TEST_CASE("a replaced file keeps its mode, and a link stays a link") {
  put_file("kept/real", "old");
  const Result result = shell(
      "cd kept; chmod 640 real; ln -s real link; nestflow report - -o link; stat -c '%a %F' real link; head "
      "-c 9 real",
      "skip");
  CHECK(result.out == "640 regular file\n777 symbolic link\n<!doctype");
}

TEST_CASE("running out of memory is an error" * doctest::skip(sanitized)) {
  const Result result = shell(
      "yes 'x := x + 1;' | head -n 2000000 >large.nest; ulimit -v 150000; nestflow analyze large.nest -a "
      "reaching");
  CHECK(result.status == 2);
  CHECK(result.err == "nestflow: error: out of memory\n");
}

}  // namespace
}  // namespace nestflow::test
