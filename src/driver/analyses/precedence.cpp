#include "nestflow/concurrent/precedence.hpp"

#include <algorithm>
#include <mutex>
#include <numeric>

#include "driver/builtin.hpp"
#include "nestflow/concurrent/value_flow.hpp"
#include "nestflow/driver/catalog.hpp"

namespace nestflow::driver {
namespace {

// The facts are those of the whole file, so they are named and sorted once and not for each process.
struct StatementNames {
  std::vector<std::string> sorted;
  std::vector<std::uint32_t> ranks;

  void assign(const std::vector<Position>& statements) {
    std::vector<std::string> names;
    names.reserve(statements.size());
    for (const Position position : statements) names.push_back(to_string(position));
    std::vector<Fact> order(names.size());
    std::iota(order.begin(), order.end(), Fact{0});
    std::ranges::sort(order, {}, [&](Fact fact) -> const std::string& { return names[fact]; });
    for (const Fact fact : order) sorted.push_back(std::move(names[fact]));
    ranks = ranks_in(order);
  }
};

// It only reads the sets, which other threads share.
class PrecedenceFacts final : public Facts {
 public:
  PrecedenceFacts(const Solution<FactSet>& solution, const StatementNames& names)
      : solution_(solution), names_(names) {}

  const FactSet* set(Point point) const override { return solution_.at(point); }
  bool reached(Point point) const override { return set(point) != nullptr; }
  std::any value(Point point) const override { return *set(point); }

  std::span<const std::string_view> list(Point point) override {
    ranks_.clear();
    if (reached(point)) set(point)->for_each([&](Fact fact) { ranks_.push_back(names_.ranks[fact]); });
    std::ranges::sort(ranks_);
    views_.clear();
    for (const std::uint32_t rank : ranks_) views_.emplace_back(names_.sorted[rank]);
    return views_;
  }

 private:
  const Solution<FactSet>& solution_;
  const StatementNames& names_;
  std::vector<std::uint32_t> ranks_;
  std::vector<std::string_view> views_;
};

class PrecedenceAnswers final : public Answers {
 public:
  PrecedenceAnswers(const concurrent::Routes& routes, const Request& request)
      : precedence_(request.solver == "round-robin" ? find_precedence(routes, GeneralIterative{})
                                                    : find_precedence(routes)) {}

  std::unique_ptr<Facts> facts(std::size_t procedure) override {
    std::call_once(named_, [&] { names_.assign(precedence_.statements); });
    return std::make_unique<PrecedenceFacts>(precedence_.procedures[procedure], names_);
  }
  void sweep(std::size_t /*first*/, std::size_t /*end*/) override {}

 private:
  concurrent::Precedence precedence_;
  std::once_flag named_;
  StatementNames names_;
};

AnalysisInfo precedence_info() {
  return {"precedence", "statements surely begun before, in any process", Direction::forward,
          Confluence::all_paths};
}

// With no channels there is no join, and the answer is that of `dominators`.
AnalysisInfo precedence_within() {
  AnalysisInfo info = precedence_info();
  info.on_request = true;
  info.start = [](const Program& program, Request request) {
    request.analysis = "dominators";
    return find_analysis(program, request)->start(program, request);
  };
  return info;
}

// Elimination knows no join nodes, so Dwyer's two solvers take the place of the others.
AnalysisInfo precedence_across() {
  AnalysisInfo info = precedence_info();
  info.applies = [](const Program& program, const Request& /*request*/) { return !program.channels.empty(); };
  info.solvers = {"worklist", "round-robin"};
  info.stands_in = true;
  info.uses_summaries = true;
  info.start = [](const Program& program, const Request& request) -> std::unique_ptr<Answers> {
    return std::make_unique<PrecedenceAnswers>(concurrent::resolve_routes(program, request.summaries),
                                               request);
  };
  return info;
}

}  // namespace

void add_precedence(Catalog& catalog) {
  add_sets(catalog, precedence_within(), "surely begun", "begins");
  catalog.push_back(precedence_across());
}

}  // namespace nestflow::driver
