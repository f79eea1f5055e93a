#include <doctest/doctest.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <thread>

#include "report/in_order.hpp"
#include "shell.hpp"
#include "support/random_nest.hpp"
#include "support/threads.hpp"

namespace nestflow::test {
namespace {

TEST_SUITE("parallel") {
  TEST_CASE("the output is the same for any number of threads") {
    std::string text;
    for (std::uint64_t k = 0; k < 80; ++k) {
      text += "proc p" + std::to_string(k) + "() begin " +
              testing::random_nest(k, {.statements = k % 20 == 7 ? 300U : 12U, .calls = false}) + "\nend\n";
    }
    put_file("many.nest", text);
    for (const std::string options : {"-a reaching --format json", "-a constants", "-a live --format none"}) {
      const Result one = run("analyze many.nest --jobs 1 " + options);
      REQUIRE(one.status == 0);
      for (const char* jobs : {" --jobs 2", " --jobs 7"}) {
        const Result several = run("analyze many.nest " + options + jobs);
        CHECK_MESSAGE(several.status == 0, several.err);
        CHECK((several.out == one.out));
      }
    }
  }

  TEST_CASE("each item runs once, and the earliest fault wins") {
    const Work work{2000, [](std::size_t item) { return item % 700; }, 4};
    std::vector<int> runs(work.items);
    parallel_for(work, [&](std::size_t first, std::size_t end) {
      while (first < end) ++runs[first++];
    });
    CHECK(std::ranges::count(runs, 1) == 2000);

    const auto fail = [](std::size_t item) {
      if (item % 300 == 299) throw Error(std::to_string(item));
    };
    CHECK_THROWS_WITH(parallel_for(work,
                                   [&](std::size_t first, std::size_t end) {
                                     while (first < end) fail(first++);
                                   }),
                      "299");
    report::StringOutput out;
    CHECK_THROWS_WITH(
        report::write_in_order(work, out, [&](std::size_t item, report::Output&) { fail(item); }), "299");
  }

  TEST_CASE("calls may nest, and come from several threads") {
    std::atomic<std::size_t> sum = 0;
    const auto add_up = [&] {
      parallel_for({.items = 20, .jobs = 3}, [&](std::size_t first, std::size_t end) {
        parallel_for({.items = 10, .jobs = 3},
                     [&](std::size_t from, std::size_t to) { sum += (end - first) * (to - from); });
      });
    };
    std::thread other(add_up);
    add_up();
    other.join();
    CHECK(sum == 400);
  }

  TEST_CASE("text waits for a slow item only up to a bound") {
    constexpr std::size_t megabyte = 1 << 20;
    std::atomic<std::size_t> written = 0;
    std::size_t ahead = 0;
    report::StringOutput out;
    report::write_in_order({.items = 24, .jobs = 3}, out, [&](std::size_t item, report::Output& part) {
      if (item == 0) {
        std::this_thread::sleep_for(std::chrono::milliseconds(200));
        ahead = written;
      }
      part << std::string(megabyte, static_cast<char>('a' + item));
      ++written;
    });
    CHECK(ahead <= 4);
    const std::string text = out.take();
    REQUIRE(text.size() == 24 * megabyte);
    for (std::size_t k = 0; k < 24; ++k)
      CHECK(text.rfind(static_cast<char>('a' + k), (k + 1) * megabyte) == ((k + 1) * megabyte) - 1);
  }
}

TEST_CASE("a control group's quota bounds the cores") {
  const auto cores = [](const char* root) { return cores_within_quota(64, scratch() / root); };
  CHECK(cores("nothing") == 64);
  put_file("v2/proc/self/mountinfo", "30 24 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n");
  put_file("v2/proc/self/cgroup", "0::/jobs/mine\n");
  put_file("v2/sys/fs/cgroup/jobs/mine/cpu.max", "max 100000\n");
  put_file("v2/sys/fs/cgroup/jobs/cpu.max", "250000 100000\n");
  CHECK(cores("v2") == 3);
  put_file("v1/proc/self/cgroup", "5:cpuset:/a\n4:cpu,cpuacct:/docker/a\n");
  put_file("v1/proc/self/mountinfo",
           "31 24 0:27 /docker/a /sets rw - cgroup cgroup rw,cpuset\n"
           "32 24 0:28 /docker/b /other rw - cgroup cgroup rw,cpuacct,cpu\n"
           "33 24 0:28 /docker /odd\\040place rw master:9 - cgroup cgroup rw,cpuacct,cpu\n");
  for (const std::string group : {"sets", "other", "sys/fs/cgroup/cpu,cpuacct", "odd place/a"}) {
    put_file("v1/" + group + "/cpu.cfs_quota_us", group == "odd place/a" ? "200000\n" : "100000\n");
    put_file("v1/" + group + "/cpu.cfs_period_us", "100000\n");
  }
  CHECK(cores("v1") == 2);
}

}  // namespace
}  // namespace nestflow::test
