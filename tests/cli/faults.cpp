// No half-written file, and no false success.
#include <doctest/doctest.h>
#include <grp.h>
#include <sys/wait.h>
#include <sys/xattr.h>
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

TEST_CASE("a name for a descriptor writes to the descriptor, and replaces no file") {
  put_file("one.nest", "write 1\n");
  shell("ln -sf /dev/fd/3 to-three");
  for (const std::string path : {"/dev/fd/1", "/proc/self/fd/1", "/proc/thread-self/fd/1", "/dev/stderr",
                                 "/dev/./stdout", "/dev/fd/3", "to-three"}) {
    CAPTURE(path);
    const std::string group = "{ echo before; nestflow optimize one.nest -o " + path + "; echo later; }";
    put_file("log", "old\n");
    CHECK(shell(group + " >>log 2>&1 3>&1; cat log").out == "old\nbefore\nwrite 1\nlater\n");
    CHECK(shell(group + " >log 2>&1 3>&1; cat log").out == "before\nwrite 1\nlater\n");
  }
  CHECK(shell("exec 4>>log; nestflow optimize one.nest -o /proc/$$/fd/4; cat log").out ==
        "before\nwrite 1\nlater\nwrite 1\n");
  CHECK(contains(run("optimize one.nest -o /dev/fd/9").err, "Bad file descriptor"));
  CHECK(run("optimize one.nest -o /dev/stdin <log").status == 2);
  CHECK(file_text("log").starts_with("before"));
}

TEST_CASE("a file with two names keeps both, and a write that fails leaves it as it was") {
  put_long_program();
  put_file("one.nest", "write 1\n");
  for (const std::string& old : {std::string("old"), repeated("old", 100'000)}) {
    put_file("linked/a", old);
    CHECK(shell("ln -f linked/a linked/b; ulimit -f 8; nestflow optimize long.nest -o linked/a").status == 2);
    CHECK(file_text("linked/b") == old);
    CHECK(shell("nestflow optimize one.nest -o linked/a; cat linked/b; stat -c %h linked/*").out ==
          "write 1\n2\n2\n");
  }
}

bool scratch_has_extended_attributes() {
  put_file("probe", "");
  return setxattr((scratch() / "probe").c_str(), "user.probe", "1", 1, 0) == 0;
}

TEST_CASE("a replaced file keeps its extended attributes" *
          doctest::skip(!scratch_has_extended_attributes())) {
  put_file("marked", "old");
  const std::string path = scratch() / "marked";
  REQUIRE(setxattr(path.c_str(), "user.origin", "a\0b", 3, 0) == 0);
  CHECK(shell("nestflow optimize - -o marked; cat marked", "write 1\n").out == "write 1\n");
  std::string value(3, ' ');
  CHECK(getxattr(path.c_str(), "user.origin", value.data(), value.size()) == 3);
  CHECK(value == std::string("a\0b", 3));
}

TEST_CASE("a colleague's file keeps its owner and its group" * doctest::skip(geteuid() != 0)) {
  put_file("team/out", "old");
  REQUIRE(shell("chmod 711 .; chmod 777 team; chown 1234:4321 team/out; chmod 664 team/out").status == 0);
  const pid_t child = fork();
  if (child == 0) {
    const gid_t team = 4321;
    if (setgroups(1, &team) != 0 || setgid(5678) != 0 || setuid(5678) != 0) _exit(1);
    cli::write_file(scratch() / "team/out", [](report::Output& out) { out << "new"; });
    _exit(0);
  }
  waitpid(child, nullptr, 0);
  CHECK(shell("stat -c '%u %g %a' team/*; cat team/out").out == "1234 4321 664\nnew");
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
