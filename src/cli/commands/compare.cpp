#include "nestflow/driver/compare.hpp"
#include "cli/input.hpp"
#include "cli/streams.hpp"

namespace nestflow::cli {
namespace {

class Compare final : public Command {
 public:
  void declare(Arguments& arguments) override {
    input_.declare(arguments);
    request_.declare_problem(arguments);
    arguments.add("--format", format_, "What to print").value("FORMAT").choices({"text", "json"});
  }

  Exit run() override {
    const Program program = input_.load();
    request_.jobs = 1;
    const report::Comparison comparison =
        compare_solvers(program, choose_analysis(program, request_), request_);
    (format_ == "json" ? report::write_comparison_json : report::write_comparison_text)(standard_output(),
                                                                                        comparison);
    return comparison.wrong() ? Exit::found : Exit::done;
  }

 private:
  Input input_;
  Request request_;
  std::string format_ = "text";
};

const RegisterCommand<Compare> compare_command{
    "compare",
    "Run every solver on the same problem, and compare time, operations and answers",
    {"nestflow compare sort.nest --analysis live",
     "nestflow compare sort.nest --analysis constants --format json"}};

}  // namespace
}  // namespace nestflow::cli
