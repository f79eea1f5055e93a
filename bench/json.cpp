// Writing `analyze --format json`, against building and dumping the same with nlohmann-json.
#include "report/json.hpp"

#include <nlohmann/json.hpp>

#include "harness.hpp"
#include "nestflow/driver/catalog.hpp"
#include "nestflow/driver/selection.hpp"
#include "nestflow/nest/reader.hpp"
#include "programs.hpp"

namespace nestflow::bench {
namespace {

using AllFacts = std::vector<std::unique_ptr<driver::Facts>>;

class DiscardedOutput final : public report::Output {
 public:
  DiscardedOutput() : Output(std::size_t{64} << 10) {}

 private:
  void drain(std::string_view text) override { benchmark::DoNotOptimize(text.data()); }
};

void stream_json(report::Output& out, const Program& program, const std::string& analysis,
                 const AllFacts& facts) {
  write_json_head(out, program, analysis, "rosen");
  for (std::size_t k = 0; k < facts.size(); ++k) {
    const Procedure& procedure = program.procedures[k];
    write_json_procedure(out, procedure, driver::listed_statements(procedure), *facts[k], k == 0);
  }
  write_json_tail(out, {});
  out.flush();
}

nlohmann::json build_json(const Program& program, const std::string& analysis, const AllFacts& facts) {
  using nlohmann::json;
  json root{{"format", 1}, {"file", program.file}, {"analysis", analysis}, {"solver", "rosen"}};
  for (std::size_t k = 0; k < facts.size(); ++k) {
    const Procedure& procedure = program.procedures[k];
    const auto value = [&](Point point) -> json {
      if (!facts[k]->reached(point)) return nullptr;
      const auto list = facts[k]->list(point);
      return json::array_t(list.begin(), list.end());
    };
    json& entry = root["procedures"].emplace_back();
    entry["name"] = procedure.name;
    entry["exit"] = value(procedure_exit);
    json& statements = entry["statements"] = json::array();
    for (const Statement s : driver::listed_statements(procedure)) {
      json& statement = statements.emplace_back();
      statement["line"] = procedure.statements[s].start.line;
      statement["column"] = procedure.statements[s].start.column;
      statement["kind"] = procedure.statements[s].kind;
      statement["labels"] = json::array_t(procedure.labels_of(s).begin(), procedure.labels_of(s).end());
      statement["in"] = value({s, Side::in});
      statement["out"] = value({s, Side::out});
      if (procedure.tree.has_test_point(s)) statement["test"] = value({s, Side::test});
    }
  }
  return root;
}

// Solving is outside both times, and naming the facts inside both.
void race_json(benchmark::State& state, const std::string& text, const std::string& analysis) {
  const Program program = nest::read(text, "bench.nest");
  driver::Request request;
  request.analysis = analysis;
  const auto answers = driver::choose_analysis(program, request).start(program, request);
  const auto solved = [&] {
    AllFacts facts;
    for (std::size_t k = 0; k < program.procedures.size(); ++k) facts.push_back(answers->facts(k));
    return facts;
  };

  report::StringOutput streamed;
  stream_json(streamed, program, analysis, solved());
  state.counters["output_MB"] = static_cast<double>(streamed.size()) / 1e6;
  if (nlohmann::json::parse(streamed.take()) != build_json(program, analysis, solved())) {
    return state.SkipWithError("the two reports differ");
  }
  race(state, 5,
       {{"streamed",
         [&] {
           const AllFacts facts = solved();
           DiscardedOutput out;
           return seconds_of([&] { stream_json(out, program, analysis, facts); });
         }},
        {"nlohmann", [&] {
           const AllFacts facts = solved();
           return seconds_of([&] { benchmark::DoNotOptimize(build_json(program, analysis, facts).dump()); });
         }}});
}

// One file, with reports of very different sizes.
void json_memory(benchmark::State& state) {
  if (!shared_file(state, "programs/real/sqlite.nest")) return;
  const auto command = [&](const std::string& analysis) {
    return Contender{analysis, [&state, analysis] {
                       const std::string program = NESTFLOW_BUILD "/nestflow";
                       const std::string file = NESTFLOW_SHARED "/programs/real/sqlite.nest";
                       const Finished finished =
                           run_weighed(state, analysis + "_peak_MB",
                                       {"/bin/sh", "-c", R"("$0" analyze "$1" --format json -a "$2" | wc -c)",
                                        program, file, analysis});
                       state.counters[analysis + "_output_MB"] = std::stod(finished.output) / 1e6;
                       return finished.seconds;
                     }};
  };
  race(state, 1, {command("copies"), command("reaching")});
}

const bool json_cases = [] {
  add_case("json/memory", json_memory);
  add_case("json/live/generated", [](benchmark::State& state) {
    race_json(state, structured_program({.statements = 20'000}), "live");
  });
  for (const std::string analysis : {"live", "reaching"}) {
    add_case("json/" + analysis + "/sqlite", [=](benchmark::State& state) {
      if (const auto text = shared_file(state, "programs/real/sqlite.nest"))
        race_json(state, *text, analysis);
    });
  }
  return true;
}();

}  // namespace
}  // namespace nestflow::bench
