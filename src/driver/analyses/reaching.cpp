#include "nestflow/analyses/reaching.hpp"

#include <unordered_map>

#include "driver/builtin.hpp"
#include "nestflow/concurrent/shared.hpp"
#include "nestflow/driver/entries.hpp"

namespace nestflow::driver {
namespace {

// The facts of `Reaching`, and after them the assignments to shared variables that the process sees.
class SharingProblem final : public SetProblem {
 public:
  explicit SharingProblem(const Effects& effects) : own(effects) {}

  bool gen_kill() const override { return false; }
  std::size_t size() const override { return own.size() + shared.size(); }
  std::string name(Fact fact) const override {
    return fact < own.size() ? own.name(fact) : shared[fact - own.size()];
  }
  void boundary(FactSet& facts) const override { own.boundary(facts); }
  void transfer(Action action, FactSet& facts) const override { own.transfer(action, facts); }

  Reaching own;
  std::vector<std::string> shared;
};

// The requested solver finds the definitions of each process's own variables, and Dwyer's worklist the
// others.
class SharingAnswers final : public Answers {
 public:
  SharingAnswers(const Program& program, std::unique_ptr<Answers> own)
      : program_(program), own_(std::move(own)), shared_(concurrent::find_shared_definitions(program)) {}

  std::unique_ptr<Facts> facts(std::size_t index) override {
    const Procedure& procedure = program_.procedures.at(index);
    std::unique_ptr<Facts> own = own_->facts(index);
    if (procedure.effects.shared().empty()) return own;
    auto problem = std::make_unique<SharingProblem>(procedure.effects);
    std::unordered_map<std::uint32_t, Fact> first_values;
    for (Fact fact = 0; fact < problem->size(); ++fact) {
      const std::uint32_t number = procedure.effects.shared_number(problem->own.variable(fact));
      if (number != none) first_values[number] = fact;
    }
    std::unordered_map<Fact, Fact> numbers;
    const auto add = [&](Fact definition, FactSet& facts) {
      const concurrent::SharedAccess& access = shared_.definitions[definition];
      const auto first_value = first_values.find(access.variable);
      if (first_value == first_values.end()) return;
      if (access.process == none) return facts.insert(first_value->second);
      const auto [known, added] = numbers.try_emplace(definition, static_cast<Fact>(problem->size()));
      if (added)
        problem->shared.push_back(program_.shared[access.variable] + '@' + to_string(access.position));
      facts.insert(known->second);
    };
    Solution<FactSet> solution(procedure.tree);
    for (Statement s = 0; s < procedure.tree.size(); ++s) {
      for (const Point point : {Point{s, Side::in}, Point{s, Side::out}, Point{s, Side::test}}) {
        if (!own->reached(point)) continue;
        FactSet facts = *own->set(point);
        for (const auto& entry : first_values) facts.erase(entry.second);
        if (const FactSet* const shared = shared_.procedures[index].at(point))
          shared->for_each([&](Fact definition) { add(definition, facts); });
        solution(point, &facts);
      }
    }
    return std::make_unique<SetFacts>(std::move(problem), std::move(solution));
  }

  void sweep(std::size_t first, std::size_t end) override { own_->sweep(first, end); }
  Outcome outcome(std::size_t index) const override { return own_->outcome(index); }

 private:
  const Program& program_;
  std::unique_ptr<Answers> own_;
  concurrent::SharedDefinitions shared_;
};

}  // namespace

void add_reaching(Catalog& catalog) {
  AnalysisInfo info = set_analysis<Reaching>("reaching", "definitions that may still be in force");
  add_sets(catalog, info, "in force", "defines").reads_c = true;

  info.applies = [](const Program& program, const Request& /*request*/) { return !program.shared.empty(); };
  info.start = [own = info.start](const Program& program,
                                  const Request& request) -> std::unique_ptr<Answers> {
    return std::make_unique<SharingAnswers>(program, own(program, request));
  };
  add_sets(catalog, info, "in force", "defines");
}

}  // namespace nestflow::driver
