// `analyze --trace`.
#include <algorithm>
#include <map>
#include <vector>

#include "nestflow/graph/any_problem.hpp"
#include "nestflow/report/results.hpp"
#include "report/captions.hpp"
#include "report/escape.hpp"

namespace nestflow::report {
namespace {

class Tracer : public SolverObserver {
 public:
  Tracer(const Captions& names, const BlockGraph& blocks, const driver::Problem& problem, Output& output)
      : captions(names), graph(blocks), out(output), problem_(problem) {}

 protected:
  std::string text(const std::any* value) const {
    if (value == nullptr) return "unreached";
    std::string all;
    for (const std::string& fact : problem_.list(*value)) all.append(all.empty() ? "" : ", ") += fact;
    return "{" + printable(all) + "}";
  }

  const Captions& captions;
  const BlockGraph& graph;
  Output& out;

 private:
  const driver::Problem& problem_;
};

// Rosen's solver has no graph: its steps are its operations, and the points as they get their values.
class SweepTracer final : public Tracer {
 public:
  using Tracer::Tracer;

  void begin() {
    for (const Step& step : graph.steps) steps_.emplace(step.action, &step);
  }

  void operation(Operation operation, Action action, std::uint32_t arm, const std::any* result) override {
    const auto step = action == none ? steps_.end() : steps_.find(action);
    const std::string what = step == steps_.end() ? "a summary" : captions.step(*step->second);
    switch (operation) {
      case Operation::compose: out << "    compose with " << what << '\n'; break;
      case Operation::meet: out << "    meet\n"; break;
      case Operation::loop_product: out << "    loop product\n"; break;
      case Operation::apply:
        out << "    "
            << (arm == none ? "apply " + what : "assume " + captions.arm(action, arm) + " of " + what)
            << "  -> " << text(result) << '\n';
    }
  }

  void visit(Point point, const std::any* value) override {
    out << "  "
        << (point.side == Side::in    ? "in"
            : point.side == Side::out ? "out"
                                      : "test")
        << " of " << captions.name(point.statement) << " = " << text(value) << '\n';
  }

 private:
  std::map<Action, const Step*> steps_;
};

class BlockTracer final : public Tracer {
 public:
  using Tracer::Tracer;

  void begin() {
    std::vector<std::uint32_t> blocks(graph.blocks.size());
    for (std::uint32_t block = 0; block < blocks.size(); ++block)
      blocks[graph.blocks[block].number - 1] = block;
    for (const std::uint32_t block : blocks) {
      const std::vector<Step>& steps = graph.blocks[block].steps;
      out << "  " << name(block)
          << (steps.empty() ? " does nothing" : " starts with " + captions.step(steps[0])) << '\n';
    }
    out << '\n';
  }

  void event(Event event, std::uint32_t block, std::uint32_t other, const std::any* value) override {
    const std::string from = other == none ? "" : " from " + name(other);
    switch (event) {
      case Event::pass: out << "  pass " << ++passes_; break;
      case Event::take: out << "  take " << name(block) << " = " << text(value); break;
      case Event::lower: out << "    " << name(block) << " becomes " << text(value); break;
      case Event::narrow: out << "  narrow " << name(block) << " to " << text(value); break;
      case Event::t1: out << "  T1 removes the loop at " << name(block); break;
      case Event::t2:
        out << "  T2 lets the arcs out of " << name(block) << " start at " << name(other);
        break;
      case Event::t3: out << "  T3 drops " << name(block) << ", whose one arc comes" << from; break;
      case Event::remains: out << "  " << name(block) << " remains"; break;
      case Event::fill: out << "  fill in " << name(block) << from << " = " << text(value); break;
      default: out << "  a path" << from << " reaches " << name(block) << " with " << text(value);
    }
    out << '\n';
  }

 private:
  std::string name(std::uint32_t block) const { return "B" + std::to_string(graph.blocks[block].number); }

  std::size_t passes_ = 0;
};

// Noll's table: a column for each elementary statement, and a row for each step.
class TableTracer final : public Tracer {
 public:
  using Tracer::Tracer;

  bool wants_single_statements() const override { return true; }

  void begin() {
    row_ = {"i"};
    for (const Step& step : graph.steps) {
      if (!step.elementary()) continue;
      row_.push_back(std::to_string(row_.size()));
      out << "  " << row_.back() << " is " << captions.step(step) << '\n';
    }
    out << '\n';
    end_row();
    std::ranges::fill(row_, text(nullptr));
  }

  void event(Event event, std::uint32_t block, std::uint32_t /*other*/, const std::any* value) override {
    if (event == Event::row) {
      row_[0] = std::to_string(steps_++);
      end_row();
    } else if ((event == Event::lower || event == Event::narrow) &&
               graph.blocks[block].number < row_.size()) {
      row_[graph.blocks[block].number] = text(value);
      narrowed_ |= event == Event::narrow;
    }
  }

  void end() {
    row_[0] = "narrowed";
    if (narrowed_) end_row();
    flush();
  }

 private:
  // Rows wait so that their columns line up, but not without end.
  void end_row() {
    constexpr std::size_t most_cells = 20'000;
    rows_.push_back(row_);
    if (rows_.size() * row_.size() > most_cells) flush();
  }

  void flush() {
    std::vector<std::size_t> widths(row_.size());
    for (const auto& row : rows_) {
      for (std::size_t k = 0; k < row.size(); ++k) widths[k] = std::max(widths[k], display_width(row[k]));
    }
    for (const auto& row : rows_) {
      for (std::size_t k = 0; k < row.size(); ++k) {
        out << "  " << row[k];
        if (k + 1 < row.size()) out.repeat(' ', widths[k] - display_width(row[k]));
      }
      out << '\n';
    }
    rows_.clear();
  }

  std::vector<std::string> row_;
  std::vector<std::vector<std::string>> rows_;
  std::size_t steps_ = 0;
  bool narrowed_ = false;
};

}  // namespace

void write_trace(Output& out, const driver::Results& results, const driver::Selection& selection) {
  const SourceLines lines(results.program.text);
  const std::string& solver = results.request.solver;
  for (const std::size_t index : selection.listed_procedures(results.program)) {
    const std::unique_ptr<driver::Problem> problem = results.answers->problem(index);
    if (!problem) throw Error("--trace does not work on an analysis that crosses processes");
    const Captions captions{lines, results.program.procedures[index]};
    const BlockGraph graph(captions.procedure.tree, solver == "simultaneous");
    styled(out, Style::bold, captions.statement(0));
    out << ", by " << solver << '\n';
    const auto follow = [&]<class T>(T tracer) {
      tracer.begin();
      problem->observe(tracer);
      if constexpr (requires { tracer.end(); }) tracer.end();
    };
    if (solver == "rosen") {
      follow(SweepTracer(captions, graph, *problem, out));
    } else if (solver == "simultaneous") {
      follow(TableTracer(captions, graph, *problem, out));
    } else {
      follow(BlockTracer(captions, graph, *problem, out));
    }
    out << '\n';
  }
}

}  // namespace nestflow::report
