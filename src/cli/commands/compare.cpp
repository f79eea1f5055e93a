#include "cli/input.hpp"
#include "cli/streams.hpp"
#include "nestflow/report/results.hpp"

namespace nestflow::cli {
namespace {

class Compare final : public Command {
 public:
  void declare(Arguments& arguments) override {
    input_.declare(arguments);
    declare_problem(arguments, request_);
    arguments.add("--format", format_, "What to print").value("FORMAT").choices({"text", "json"});
  }

  Exit run() override {
    const Program program = input_.load();
    const driver::Comparison comparison = compare(program, choose_analysis(program, request_), request_);
    format_ == "json" ? write_json(standard_output(), comparison) : write_text(standard_output(), comparison);
    return comparison.wrong() ? Exit::found : Exit::done;
  }

 private:
  Input input_;
  driver::Request request_;
  std::string format_ = "text";
};

const RegisterCommand<Compare> compare_command{
    "compare",
    "Run every solver on the same problem, and compare time, operations and answers",
    {"nestflow compare sort.nest --analysis live",
     "nestflow compare sort.nest --analysis constants --format json"}};

}  // namespace
}  // namespace nestflow::cli
