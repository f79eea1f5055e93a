#include <algorithm>

#include "cli/input.hpp"
#include "cli/streams.hpp"
#include "nestflow/driver/catalog.hpp"
#include "nestflow/driver/explain.hpp"

namespace nestflow::cli {
namespace {

class Explain final : public Command {
 public:
  void declare(Arguments& arguments) override {
    input_.declare(arguments);
    arguments.add("FACT", fact_, "As analyze prints it, such as x, a+b or x@3:1; for constants, a variable")
        .required();
    request_.declare_problem(arguments);
    arguments.add("--at", at_, "The first statement that starts on this line, or the one at LINE:COLUMN")
        .value("LINE")
        .required();
    arguments.add("--side", side_, "Which point of the statement")
        .value("SIDE")
        .choices({"in", "out", "test"});
    request_.declare_solver(arguments);
    arguments.add("--format", format_, "What to print").value("FORMAT").choices({"text", "json"});
  }

  Exit run() override {
    program_ = input_.load();
    const AnalysisInfo& analysis = choose_analysis(program_, request_);
    if (!analysis.confluence && analysis.name != "constants") refuse_analysis();
    find_point();
    std::erase(fact_, ' ');

    const std::unique_ptr<Answers> answers = analysis.start(program_, request_);
    const std::unique_ptr<report::Facts> facts = answers->facts(index_);
    const report::Explanation explanation =
        analysis.confluence ? explain_set(analysis, *facts) : explain_constant(*facts);
    if (format_ == "json") {
      write_explanation_json(standard_output(), program_, procedure(), analysis.name, explanation);
    } else {
      write_explanation_text(standard_output(), program_, procedure(), explanation);
    }
    return Exit::done;
  }

 private:
  const Procedure& procedure() const { return program_.procedures[index_]; }

  [[noreturn]] void refuse_analysis() const {
    throw Error("explain does not take '" + request_.analysis +
                "'; it takes available, busy, live, reaching, copies, dominators and constants");
  }

  void find_point() {
    const auto [index, s] = statement_at(program_, at_, 0, program_.procedures.size());
    index_ = index;
    point_ = {s, side_ == "in" ? Side::in : side_ == "out" ? Side::out : Side::test};
    if (point_.side == Side::test && !procedure().tree.has_test_point(s))
      throw Failure(program_, procedure().statements[s].start,
                    "only until and for loops have the side 'test'");
  }

  report::Explanation unreached() const {
    const bool jump = point_.side == Side::out && procedure().tree.kind(point_.statement) == Kind::jump;
    return {.fact = fact_,
            .point = point_,
            .verdict = "there are no facts",
            .remarks = {jump ? "It jumps, so nothing comes out of its end."
                             : "The analysis finds no way from the start to this point."}};
  }

  // A name may lack its ":COLUMN". Of several facts that fit, one that holds is meant.
  report::Explanation explain_set(const AnalysisInfo& analysis, const report::Facts& facts) const {
    const report::SetProblem* problem = facts.set_problem();
    if (problem == nullptr) {
      throw Error("explain follows paths within one process, and so does not take '" + request_.analysis +
                  "' on a file with channels; try dominators, or graph --view events");
    }
    const FactSet* value = facts.set(point_);
    Fact chosen = none;
    std::vector<std::string> others;
    for (Fact fact = 0; fact < problem->size(); ++fact) {
      std::string name = problem->name(fact);
      if (name == "0:0") continue;  // a dominator's number that stands for no statement
      if (name == fact_ || name.starts_with(fact_ + ':')) {
        if (chosen == none) chosen = fact;
        if (value == nullptr || !value->contains(fact)) continue;
        chosen = fact;
        break;
      }
      if (name.size() <= 64) others.push_back(std::move(name));
    }
    if (chosen == none) throw_unknown("fact", fact_, others);
    if (value == nullptr) return unreached();
    return report::explain_set(
        procedure(), facts,
        {analysis.name, analysis.direction, analysis.confluence.value_or(Confluence{}), point_, chosen});
  }

  report::Explanation explain_constant(report::Facts& facts) const {
    const std::string name = fact_.substr(0, fact_.find('='));
    std::vector<std::string> names;
    names.reserve(procedure().effects.variables());
    for (Variable v = 0; v < procedure().effects.variables(); ++v)
      names.push_back(procedure().effects.name(v));
    const auto found = std::ranges::find(names, name);
    if (found == names.end()) throw_unknown("variable", name, names);
    if (!facts.reached(point_)) return unreached();

    report::Explanation result =
        report::explain_constant(program_, procedure(), dynamic_cast<report::BindingFacts&>(facts), point_,
                                 static_cast<Variable>(found - names.begin()));
    if (name != fact_) {
      result.fact = fact_;
      if (result.holds && !std::ranges::binary_search(facts.list(point_), std::string_view(fact_))) {
        result.holds = false;
        result.verdict += ", not " + fact_.substr(name.size() + 1) + ",";
      }
    }
    return result;
  }

  Input input_;
  Request request_;
  std::string fact_;
  std::string at_;
  std::string side_ = "in";
  std::string format_ = "text";

  Program program_;
  std::size_t index_ = 0;
  Point point_;
};

const RegisterCommand<Explain> explain_command{
    "explain",
    "Say why a fact holds at a statement, or why it does not",
    {"nestflow explain sort.nest --analysis live --at 12 key",
     "nestflow explain sort.nest --analysis available --at 12 --side out 'low+high'",
     "nestflow explain sort.nest --analysis constants --at 20 n"}};

}  // namespace
}  // namespace nestflow::cli
