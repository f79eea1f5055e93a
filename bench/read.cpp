// Reading Nest: against ANTLR's stock pipeline, in memory held, and as one procedure grows.
#include <malloc.h>

#include <fstream>
#include <string>

#include "harness.hpp"
#include "nestflow/nest/reader.hpp"
#include "stock/pipeline.hpp"

namespace nestflow::bench {
namespace {

// A field of /proc/self/status, in bytes.
double resident_bytes(const std::string& field) {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    if (double kilobytes = 0; word == field && status >> kilobytes) return kilobytes * 1024;
  }
  return 0;
}

// How far the resident memory rises during a job.
double peak_growth(const std::function<void()>& job) {
  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << 5;  // resets the peak
  const double before = resident_bytes("VmRSS:");
  job();
  return resident_bytes("VmHWM:") - before;
}

// The stock pipeline builds no trees or effects, and so does less. Both free what they made.
void read_against_stock(benchmark::State& state, const std::string& text) {
  const auto own = [&] { benchmark::DoNotOptimize(nest::read(text, "bench.nest")); };
  const auto stock = [&] {
    if (!stock::parse(text)) state.SkipWithError("the stock parser refuses the text");
  };
  const auto bytes = static_cast<double>(text.size());
  state.counters["nestflow_peak_per_byte"] = peak_growth(own) / bytes;
  state.counters["stock_peak_per_byte"] = peak_growth(stock) / bytes;
  race(state, 5,
       {{"nestflow", [&] { return seconds_of(own); }}, {"stock", [&] { return seconds_of(stock); }}});
}

std::string one_long_procedure(int statements) {
  std::string text;
  for (int k = 0; k < statements; k += 5) {
    const std::string x = "x" + std::to_string(k / 5 % 50), y = "x" + std::to_string(k / 5 * 7 % 50);
    text.append("while ").append(x).append(" < n do begin\n  ").append(x).append(" := ").append(y);
    text.append(" + 1;\n  if m[i] > 0 then write ").append(y).append("\nend;\n");
  }
  return text;
}

const bool read_cases = [] {
  for (const std::string name : {"sqlite", "stb", "scanner"}) {
    add_case("read/" + name, [name](benchmark::State& state) {
      if (const auto text = shared_file(state, "programs/real/" + name + ".nest"))
        read_against_stock(state, *text);
    });
  }
  add_case("read/generated",
           [](benchmark::State& state) { read_against_stock(state, one_long_procedure(70'000)); });
  add_case("read/ten_times", [](benchmark::State& state) {
    const auto reading = [](int statements) {
      return [text = one_long_procedure(statements)] {
        malloc_trim(0);  // or the small one alone would find its pages ready
        return seconds_of([&] { nest::read(text, "bench.nest"); });
      };
    };
    race(state, 5, {{"small", reading(70'000)}, {"large", reading(700'000)}});
  });
  return true;
}();

}  // namespace
}  // namespace nestflow::bench
