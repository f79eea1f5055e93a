#include <algorithm>
#include <map>
#include <set>

#include "cli/input.hpp"
#include "cli/streams.hpp"
#include "cli/views.hpp"
#include "report/cover.hpp"
#include "report/dot.hpp"

namespace nestflow::cli {
namespace {

auto& views() {
  static std::map<std::string, void (*)(report::Output&, const Subject&)> by_name;
  return by_name;
}

template <class Draw>
void draw_each(report::Output& out, const Subject& subject, const std::string& what, Draw draw) {
  report::begin_dot(out, what + ", " + subject.program.file);
  for (std::size_t k = subject.first; k < subject.end; ++k) {
    draw(report::Captions{subject.lines, subject.program.procedures[k]}, "p" + std::to_string(k) + "_");
  }
  report::end_dot(out);
}

// Without `--at` it is the procedure's body.
Statement statement_of(const Subject& subject, const Procedure& procedure) {
  if (subject.statement != none) return subject.statement;
  const Tree& tree = procedure.tree;
  return tree.size() > 1 && tree.end(1) == tree.size() && !tree.jump_bearing(0) ? 1 : 0;
}

void view_hierarchy(report::Output& out, const Subject& subject) {
  draw_each(out, subject, "Nesting hierarchy",
            [&](const report::Captions& captions, const std::string& prefix) {
              write_hierarchy_dot(out, captions, subject.statement == none ? 0 : subject.statement, prefix);
            });
}

void view_flow(report::Output& out, const Subject& subject) {
  draw_each(out, subject, "Flow graph", [&](const report::Captions& captions, const std::string& prefix) {
    write_flow_dot(out, captions, prefix);
  });
}

void view_induced(report::Output& out, const Subject& subject) {
  draw_each(out, subject, "Induced graph", [&](const report::Captions& captions, const std::string& prefix) {
    write_induced_dot(out, captions, statement_of(subject, captions.procedure), prefix);
  });
}

void view_cover(report::Output& out, const Subject& subject) {
  for (std::size_t k = subject.first; k < subject.end; ++k) {
    const Procedure& procedure = subject.program.procedures[k];
    if (k != subject.first) out << '\n';
    write_cover(out, report::Captions{subject.lines, procedure}, statement_of(subject, procedure));
  }
}

const RegisterView hierarchy_view{"hierarchy", view_hierarchy};
const RegisterView flow_view{"flow", view_flow};
const RegisterView induced_view{"induced", view_induced};
const RegisterView cover_view{"cover", view_cover};

class Graph final : public Command {
 public:
  void declare(Arguments& arguments) override {
    std::vector<std::string> names;
    for (const auto& view : views()) names.push_back(view.first);
    input_.declare(arguments);
    arguments.add("--view", view_, "What to show; cover is text, and the others are DOT")
        .value("VIEW")
        .choices(names);
    arguments.add("--at", at_, "The statement to show: LINE, LINE:COLUMN or its label").value("PLACE");
    arguments.add("--procedure", procedure_, "Only this procedure or process").value("NAME");
    arguments.add("-o,--output", output_, "Write to this file").value("OUT");
  }

  Exit run() override {
    input_.refuse_as_output(output_);
    const Program program = input_.load();
    const report::SourceLines lines(program.text);
    Subject subject{program, lines, 0, program.procedures.size()};
    if (!procedure_.empty()) {
      subject.first = procedure_named(program, procedure_);
      subject.end = subject.first + 1;
    }
    if (!at_.empty()) at_.front() >= '0' && at_.front() <= '9' ? find_position(subject) : find_label(subject);
    write_file(output_, [&](report::Output& out) { views().at(view_)(out, subject); });
    return Exit::done;
  }

 private:
  static void choose(Subject& subject, std::size_t procedure, Statement s) {
    subject.first = procedure;
    subject.end = procedure + 1;
    subject.statement = s;
  }

  void find_position(Subject& subject) const {
    const auto [procedure, s] = statement_at(subject.program, at_, subject.first, subject.end);
    choose(subject, procedure, s);
  }

  void find_label(Subject& subject) const {
    std::vector<std::pair<std::size_t, Statement>> found;
    std::set<std::string> known;
    for (std::size_t k = subject.first; k < subject.end; ++k) {
      const Procedure& procedure = subject.program.procedures[k];
      known.insert(procedure.labels.begin(), procedure.labels.end());
      for (Statement s = 0; s < procedure.tree.size(); ++s) {
        if (std::ranges::count(procedure.labels_of(s), at_) > 0) found.emplace_back(k, s);
      }
    }
    if (found.empty()) throw_unknown("label", at_, std::vector(known.begin(), known.end()));
    if (found.size() > 1)
      throw Error("several procedures have the label '" + at_ + "'; choose one with --procedure");
    choose(subject, found.front().first, found.front().second);
  }

  Input input_;
  std::string view_ = "hierarchy";
  std::string at_;
  std::string procedure_;
  std::string output_;
};

const RegisterCommand<Graph> graph_command{
    "graph",
    "Draw the nesting hierarchy, an induced graph or the flow graph, or print a flow cover",
    {"nestflow graph sort.nest | dot -Tsvg > sort.svg",
     "nestflow graph sort.nest --view flow --procedure main",
     "nestflow graph sort.nest --view induced --at 12", "nestflow graph sort.nest --view cover --at outer"}};

}  // namespace

RegisterView::RegisterView(std::string_view name, void (*write)(report::Output&, const Subject&)) {
  views().emplace(name, write);
}

}  // namespace nestflow::cli
