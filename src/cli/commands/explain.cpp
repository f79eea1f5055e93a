#include "cli/input.hpp"
#include "cli/streams.hpp"
#include "nestflow/report/results.hpp"

namespace nestflow::cli {
namespace {

class Explain final : public Command {
 public:
  void declare(Arguments& arguments) override {
    input_.declare(arguments);
    arguments.add("FACT", fact_, "As analyze prints it, such as x, a+b or x@3:1; for constants, a variable")
        .required();
    declare_problem(arguments, request_);
    arguments.add("--at", at_, "The first statement that starts on this line, or the one at LINE:COLUMN")
        .value("LINE")
        .required();
    arguments.add("--side", side_, "Which point of the statement")
        .value("SIDE")
        .choices({"in", "out", "test"});
    declare_solver(arguments, request_);
    arguments.add("--format", format_, "What to print").value("FORMAT").choices({"text", "json"});
  }

  Exit run() override {
    const Program program = input_.load();
    const driver::Results results = analyze(program, request_);
    driver::Selection at;
    choose_place(program, at_, at);
    const Side side = side_ == "in" ? Side::in : side_ == "out" ? Side::out : Side::test;
    const driver::Explanation explanation = explain(results, {at.procedure, {at.statement, side}, fact_});
    format_ == "json" ? write_json(standard_output(), program, explanation)
                      : write_text(standard_output(), program, explanation);
    return Exit::done;
  }

 private:
  Input input_;
  driver::Request request_;
  std::string fact_, at_, side_ = "in", format_ = "text";
};

const RegisterCommand<Explain> explain_command{
    "explain",
    "Say why a fact holds at a statement, or why it does not",
    {"nestflow explain sort.nest --analysis live --at 12 key",
     "nestflow explain sort.nest --analysis available --at 12 --side out 'low+high'",
     "nestflow explain sort.nest --analysis constants --at 20 n"}};

}  // namespace
}  // namespace nestflow::cli
