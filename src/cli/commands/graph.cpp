#include "cli/input.hpp"
#include "cli/streams.hpp"
#include "nestflow/report/views.hpp"

namespace nestflow::cli {
namespace {

class Graph final : public Command {
 public:
  void declare(Arguments& arguments) override {
    input_.declare(arguments);
    arguments.add("--view", view_, "What to show; cover is text, and the others are DOT")
        .value("VIEW")
        .choices(report::view_names());
    arguments.add("--at", at_, "The statement to show: LINE, LINE:COLUMN or its label").value("PLACE");
    arguments.add("--procedure", procedure_, "Only this procedure or process").value("NAME");
    arguments.add("-o,--output", output_, "Write to this file").value("OUT");
  }

  Exit run() override {
    input_.refuse_as_output(output_);
    const Program program = input_.load();
    driver::Selection selection;
    selection.choose_procedure(program, procedure_);
    if (!at_.empty())
      at_[0] >= '0' && at_[0] <= '9' ? choose_place(program, at_, selection)
                                     : void(selection.choose_label(program, at_));
    write_file(output_, [&](report::Output& out) { write_view(out, program, view_, selection); });
    return Exit::done;
  }

 private:
  Input input_;
  std::string view_ = "hierarchy", at_, procedure_, output_;
};

const RegisterCommand<Graph> graph_command{
    "graph",
    "Draw the nesting hierarchy, an induced graph or the flow graph, or print a flow cover",
    {"nestflow graph sort.nest | dot -Tsvg > sort.svg",
     "nestflow graph sort.nest --view flow --procedure main",
     "nestflow graph sort.nest --view induced --at 12", "nestflow graph sort.nest --view cover --at outer"}};

}  // namespace
}  // namespace nestflow::cli
