// The listing and the JSON report, procedure by procedure.
#include "nestflow/report/results.hpp"

#include <atomic>

#include "report/in_order.hpp"
#include "report/json.hpp"
#include "report/listing.hpp"

namespace nestflow::report {
namespace {

template <class Write>
Seconds write_procedures(Output& out, const driver::Results& results, const std::vector<std::size_t>& chosen,
                         std::span<const std::uint64_t> lines, Write write) {
  using Clock = std::chrono::steady_clock;
  const std::vector<Procedure>& procedures = results.program.procedures;
  const Work work{chosen.size(), [&](std::size_t k) { return procedures[chosen[k]].tree.size(); },
                  results.request.jobs};
  std::atomic<Clock::rep> ticks = 0;
  const std::size_t threads = write_in_order(work, out, [&](std::size_t k, Output& part) {
    const Clock::time_point started = Clock::now();
    const std::unique_ptr<driver::Facts> facts = results.answers->facts(chosen[k]);
    ticks += (Clock::now() - started).count();
    write(part, procedures[chosen[k]], driver::listed_statements(procedures[chosen[k]], lines), *facts,
          k == 0);
  });
  return Seconds(Clock::duration(ticks.load())) / static_cast<double>(threads);
}

}  // namespace

Seconds write_listing(Output& out, const driver::Results& results, const driver::Selection& selection,
                      std::size_t width) {
  const std::vector<std::size_t> chosen = selection.listed_procedures(results.program);
  const SourceLines lines(results.program.text);
  const Listing listing{results.program, lines, width, selection.lines.empty()};
  listing.write_head(out, results.analysis.name, results.analysis.summary);
  const Seconds solving = write_procedures(
      out, results, chosen, selection.lines,
      [&](Output& part, const Procedure& procedure, std::span<const Statement> statements,
          driver::Facts& facts, bool) { listing.write_procedure(part, procedure, statements, facts); });
  if (chosen.empty() && !selection.lines.empty()) out << "\nNo statement starts there.\n";
  listing.write_tail(out, results.answers->channels());
  return solving;
}

Seconds write_json(Output& out, const driver::Results& results, const driver::Selection& selection) {
  // Unlike the listing, it keeps a procedure in which no chosen statement starts.
  const std::vector<std::size_t> chosen =
      driver::Selection{selection.procedure}.listed_procedures(results.program);
  write_json_head(out, results.program, results.analysis.name, results.request.solver);
  const Seconds solving = write_procedures(out, results, chosen, selection.lines, write_json_procedure);
  std::vector<std::string_view> bounded;
  for (const std::size_t index : chosen) {
    if (results.answers->outcome(index).bounded) bounded.emplace_back(results.program.procedures[index].name);
  }
  write_json_tail(out, results.answers->channels(), bounded);
  return solving;
}

}  // namespace nestflow::report
