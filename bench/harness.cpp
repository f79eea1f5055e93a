#include "harness.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace nestflow::bench {

double seconds_of(const std::function<void()>& job) {
  const auto start = std::chrono::steady_clock::now();
  job();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

void race(benchmark::State& state, int rounds, const std::vector<Contender>& contenders) {
  for ([[maybe_unused]] auto iteration : state) {
    std::vector<std::vector<double>> times(contenders.size());
    for (int round = 0; round < rounds; ++round) {
      for (std::size_t k = 0; k < contenders.size(); ++k) times[k].push_back(contenders[k].run());
    }
    const auto median = [&](std::size_t k) {
      std::ranges::sort(times[k]);
      return times[k][times[k].size() / 2];
    };
    for (std::size_t k = 0; k < contenders.size(); ++k) {
      state.counters[contenders[k].name + "_ms"] = 1e3 * median(k);
      if (k > 0) state.counters[contenders[k].name + "_ratio"] = median(k) / median(0);
    }
    state.SetIterationTime(median(0));
  }
}

void add_case(const std::string& name, std::function<void(benchmark::State&)> body) {
  benchmark::RegisterBenchmark(name.c_str(), std::move(body))
      ->Iterations(1)
      ->UseManualTime()
      ->Unit(benchmark::kMillisecond);
}

std::optional<std::string> shared_file(benchmark::State& state, const std::string& path) {
  const std::ifstream file(NESTFLOW_SHARED "/" + path, std::ios::binary);
  if (!file) {
    state.SkipWithError("skipped: the reference programs are absent");
    return std::nullopt;
  }
  std::ostringstream text;
  text << file.rdbuf();
  return std::move(text).str();
}

Finished run_process(const std::vector<std::string>& arguments, const std::string& input) {
  std::vector<char*> argv(arguments.size() + 1);
  std::ranges::transform(arguments, argv.begin(), [](auto& text) { return const_cast<char*>(text.c_str()); });
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) throw std::runtime_error("cannot make a pipe");
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, STDIN_FILENO, input.c_str(), O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&files, ends[1], STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&files, ends[1], STDERR_FILENO);

  Finished finished{};
  int status = -1;
  finished.seconds = seconds_of([&] {
    pid_t child = 0;
    const bool started = posix_spawn(&child, argv[0], &files, nullptr, argv.data(), environ) == 0;
    close(ends[1]);
    std::array<char, 4096> buffer{};
    for (ssize_t got = 0; (got = read(ends[0], buffer.data(), buffer.size())) > 0;) {
      finished.output.append(buffer.data(), static_cast<std::size_t>(got));
    }
    if (started) waitpid(child, &status, 0);
  });
  close(ends[0]);
  posix_spawn_file_actions_destroy(&files);
  if (status != 0) throw std::runtime_error(arguments[0] + " failed: " + finished.output);
  return finished;
}

// A child's peak starts from its parent's size, so the parent must be a small program, not this one.
Finished run_weighed(benchmark::State& state, const std::string& counter,
                     std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), {"/usr/bin/time", "--format", "peak %M"});
  Finished finished = run_process(arguments);
  state.counters[counter] = 1024 * std::stod(finished.output.substr(finished.output.rfind(' '))) / 1e6;
  return finished;
}

}  // namespace nestflow::bench
