// What the benchmarks share: side-by-side timing, files and child processes.
#pragma once

#include <benchmark/benchmark.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "nestflow/tree/tree.hpp"

namespace nestflow::bench {

// Makes the solver produce each value, and does nothing with it.
struct Yield {
  void operator()(Point /*point*/, const void* value) const { asm volatile("" : : "r"(value) : "memory"); }
};

double seconds_of(const std::function<void()>& job);

struct Contender {
  std::string name;
  std::function<double()> run;  // returns the seconds that count
};

// Runs the contenders in turns, `rounds` times each, so that a busy machine slows them alike. Reports each
// one's median as the counter `NAME_ms`, and as `NAME_ratio` to the first.
void race(benchmark::State& state, int rounds, const std::vector<Contender>& contenders);

// Registers a case that runs its body once.
void add_case(const std::string& name, std::function<void(benchmark::State&)> body);

// A file under the optional folder of reference programs. Marks the case as skipped if it is absent.
std::optional<std::string> shared_file(benchmark::State& state, const std::string& path);

struct Finished {
  std::string output;  // standard output and error
  double seconds;
};

// Runs a program to its end with `input` as its standard input. Throws if it fails.
Finished run_process(const std::vector<std::string>& arguments, const std::string& input = "/dev/null");

// The same. Sets `counter` to the program's peak resident memory, in MB.
Finished run_weighed(benchmark::State& state, const std::string& counter, std::vector<std::string> arguments);

}  // namespace nestflow::bench
