#include "nestflow/optimize/optimize.hpp"

#include "cli/command.hpp"
#include "cli/input.hpp"
#include "cli/streams.hpp"
#include "nestflow/nest/reader.hpp"
#include "report/escape.hpp"

namespace nestflow::cli {
namespace {

class OptimizeCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.add("FILE", file_, "A Nest program, or - for standard input").required();
    arguments.add("-o,--output", output_, "Replace this file, which may be FILE, once the result is whole")
        .value("OUT");
    arguments.add("--passes", options_.passes, "Apply only these rewrites")
        .value("PASS")
        .comma_separated()
        .choices({optimize::passes().begin(), optimize::passes().end()});
    arguments.add("--remarks", options_.remarks,
                  "Say on standard error what was done where, and on which fact");
    declare_loop_products(arguments, request_);
    arguments.add("--fixpoint", options_.fixpoint,
                  "Solve constants and ranges by a worklist, with no loop product");
  }

  Exit run() override {
    require_nest("optimize", file_);
    const std::string name = driver::display_name(file_);
    request_.loop_products.insert(request_.loop_products.begin(), "closure");
    options_.loop_products = [&](const Program& program) {
      request_.check(program);
      std::vector<LoopProducts> products;
      products.reserve(program.procedures.size());
      for (const Procedure& procedure : program.procedures) products.push_back(request_.products(procedure));
      return products;
    };
    optimize::Result result;
    try {
      result = optimize::run(driver::read_bytes(file_), name, options_);
    } catch (const nest::ReadError& error) {
      throw driver::input_error(error);
    }
    write_file(output_, [&](report::Output& out) { out << result.text; });
    standard_output().flush();
    for (const optimize::Remark& remark : result.remarks) {
      standard_error() << report::printable(name + ":" + to_string(remark.position) +
                                            ": remark: " + remark.what + ", because " + remark.why);
      standard_error() << " [" << remark.pass << "]\n";
    }
    return Exit::done;
  }

 private:
  std::string file_, output_;
  driver::Request request_;
  optimize::Options options_;
};

const RegisterCommand<OptimizeCommand> optimize_command{
    "optimize",
    "Rewrite a Nest program so that it does the same with less work",
    {"nestflow optimize corpus/loops/multiply.nest",
     "nestflow optimize program.nest -o program.nest --remarks",
     "nestflow optimize program.nest --passes constants,dead-stores"}};

}  // namespace
}  // namespace nestflow::cli
