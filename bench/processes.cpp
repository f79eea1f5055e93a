// How the analyses across processes grow, and the direct method against Reif's algorithms.
#include <algorithm>
#include <array>
#include <numeric>
#include <random>

#include "harness.hpp"
#include "nestflow/check/check.hpp"
#include "nestflow/driver/catalog.hpp"
#include "nestflow/nest/reader.hpp"

namespace nestflow::bench::processes {
namespace {

enum class Order : std::uint8_t { forward, reversed, shuffled };

// One copy of the pattern for each k below `count`, in which `#` is k and `@` is k + 1.
std::string copies(std::string_view pattern, int count, Order order) {
  std::vector<int> numbers(static_cast<std::size_t>(count));
  std::iota(numbers.begin(), numbers.end(), 0);
  if (order == Order::reversed) std::ranges::reverse(numbers);
  if (order == Order::shuffled) std::shuffle(numbers.begin(), numbers.end(), std::mt19937(1));
  std::string text;
  for (const int k : numbers) {
    for (const char c : pattern)
      c == '#' || c == '@' ? text += std::to_string(c == '#' ? k : k + 1) : text += c;
  }
  return text;
}

// Each stage takes `x` and, after `work`, hands on `sent`. `main` feeds the first and drains the last.
std::string stages(int count, Order order, const std::string& work, bool ring, const char* sent = "x + 1") {
  const std::string last = 'c' + std::to_string(count);
  const std::string body = "receive c#, x;\n" + work + "send c@, " + sent;
  return "channel " + last + '\n' +
         copies(
             "channel c# process p# begin " + (ring ? "while 1 do begin " + body + " end" : body) + " end\n",
             count, order) +
         "send c0, 0; " +
         (ring ? "while 1 do begin receive " + last + ", x; send c0, x end" : "receive " + last);
}

std::string one_channel(int count, const std::string& work) {
  return "channel c\n" + copies("process s# begin x := #;\n" + work + "send c, x end\n" +
                                    "process r# begin receive c, x;\n" + work + "write x end\n",
                                count, Order::forward);
}

// 300 statements: assignments, conditions, and loops two deep.
std::string local_work() {
  return copies(
      "a := x + #; b := a * 2; s := 0; read n;\n"
      "if n > a then d := b - 1 else d := b + 1;\n"
      "for i from 1 to n do begin if t[i] = a then s := s + i; while s > 9 do s := s - b end;\n"
      "e := a + b; write e + d + s;\n",
      20, Order::forward);
}

// What `analyze --format none` does on one thread.
double analyze(const Program& program, const std::string& analysis, const std::string& solver) {
  driver::Request request;
  request.analysis = analysis;
  request.solver = solver;
  return seconds_of([&] {
    driver::choose_analysis(program, request).start(program, request)->sweep(0, program.procedures.size());
  });
}

void add_growth(const std::string& name, const std::function<std::string(int)>& write) {
  for (const std::string job : {"constants", "check"}) {
    add_case(
        std::string("processes/size/").append(job).append("_").append(name), [=](benchmark::State& state) {
          const Program small = nest::read(write(1'000), "small");
          const Program large = nest::read(write(10'000), "large");
          const auto once = [&](const Program& program) {
            return job == "check" ? seconds_of([&] {
              benchmark::DoNotOptimize(check::check_program(program, {.all = true}));
            })
                                  : analyze(program, job, "rosen");
          };
          race(state, 11, {{"small", [&] { return once(small); }}, {"large", [&] { return once(large); }}});
        });
  }
}

void add_contest(const std::string& name, const std::function<std::string()>& write) {
  add_case("processes/direct/" + name, [=](benchmark::State& state) {
    const Program program = nest::read(write(), name);
    const auto by = [&](const char* solver) {
      return [&, solver] { return analyze(program, "constants", solver); };
    };
    race(state, 9, {{"direct", by("rosen")}, {"b", by("reif-b")}, {"c", by("reif-c")}});
  });
}

void add_cases() {
  constexpr std::array<std::pair<const char*, Order>, 3> orders{{{"pipeline", Order::forward},
                                                                 {"pipeline_reversed", Order::reversed},
                                                                 {"pipeline_shuffled", Order::shuffled}}};
  for (const auto& [name, order] : orders) {
    add_growth(name, [chosen = order](int count) { return stages(count, chosen, "", false); });
  }
  add_growth("one_channel", [](int count) { return one_channel(count, ""); });
  add_growth("shared_pipeline",
             [](int count) { return "shared v\n" + stages(count, Order::shuffled, "v := v + 1;\n", false); });
  add_growth("lock", [](int count) {
    return "shared v channel lock\n" +
           copies("process p# begin receive lock; v := v + #; send lock end\n", count, Order::forward) +
           "send lock";
  });
  add_growth("fork_join", [](int count) {
    return "channel done\n" +
           copies("shared v# process p# begin v# := #; send done end\n", count, Order::forward) +
           copies("receive done;\n", count, Order::forward) + copies("write v#;\n", count, Order::forward);
  });
  add_growth("racing", [](int count) {
    return "shared v\n" + copies("process p# begin v := v + # end\n", count, Order::forward);
  });
  add_contest("pipeline", [] { return stages(100, Order::shuffled, local_work(), false); });
  add_contest("ring", [] { return stages(100, Order::shuffled, local_work(), true, "x"); });
  // The token comes back changed, so every process is solved twice.
  add_contest("counting_ring", [] { return stages(100, Order::shuffled, local_work(), true); });
  add_contest("one_channel", [] { return one_channel(50, local_work()); });
}

const bool registered = (add_cases(), true);

}  // namespace
}  // namespace nestflow::bench::processes
