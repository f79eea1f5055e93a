// `graph --view events`: the event spanning graph, with one box for each statement, test or step.
#include "nestflow/concurrent/event_graph.hpp"
#include "nestflow/concurrent/value_flow.hpp"
#include "report/dot.hpp"

namespace nestflow::report {
namespace {

class EventPicture {
 public:
  EventPicture(Output& out, const Program& program, std::size_t first, std::size_t end)
      : out_(out),
        program_(program),
        lines_(program.text),
        first_(first),
        end_(end),
        routes_(concurrent::resolve_routes(program)),
        graph_(algorithm_a(routes_)),
        boxes_(graph_.events.size()) {
    std::vector<Adjacency::Pair> drawn;
    for (std::uint32_t k = 0; k < graph_.events.size(); ++k) {
      const Event& event = graph_.events[k];
      const bool own = event.parent == none || (event.action != none && event.phase != Phase::completion);
      boxes_[k] = own ? k : boxes_[event.parent];
      if (own) drawn.emplace_back(event.process, k);
    }
    by_process_ = Adjacency(program.procedures.size(), drawn);
  }

  void write() {
    begin_dot(out_, (graph_.blocked.empty() ? "Event spanning graph, "
                                            : "Events up to the blocking set, which is red, ") +
                        program_.file);
    for (auto k = static_cast<std::uint32_t>(first_); k < end_; ++k) {
      if (program_.procedures[k].process) write_process(k);
    }
    for (std::uint32_t k = 0; k < graph_.events.size(); ++k) {
      if (graph_.events[k].link != none) write_link(k);
    }
    end_dot(out_);
  }

 private:
  using Event = concurrent::EventGraph::Event;
  using Phase = Event::Phase;

  std::uint32_t site_of(const Event& event) const {
    return routes_.sites_by_action(event.process)[event.action];
  }
  bool shown(const Event& event) const { return first_ <= event.process && event.process < end_; }

  std::string caption(const Event& event) const {
    if (event.parent == none) return "start";
    const Procedure& procedure = program_.procedures[event.process];
    const bool begins = procedure.effects[event.action].start.line != 0;
    const bool tests = procedure.tree.test(event.statement) == event.action;
    const std::uint32_t marks = begins ? Step::in_before : tests ? Step::test_before : 0U;
    return Captions{lines_, procedure}.step({event.statement, event.action, marks});
  }

  void write_process(std::uint32_t process) {
    out_ << "  subgraph cluster_p" << process
         << " {\n    label=" << dot_string(program_.procedures[process].name) << ";\n";
    for (const std::uint32_t k : by_process_[process]) {
      const Event& event = graph_.events[k];
      out_ << "    e" << k << " [label=" << dot_string(caption(event));
      if (event.phase == Phase::offer) {
        const bool blocked = std::ranges::binary_search(graph_.blocked, site_of(event));
        out_ << (blocked ? R"(, fillcolor="#ffb3b3", penwidth=2)" : R"(, fillcolor="#cfe6ff")");
      }
      out_ << "];\n";
      if (event.parent != none) out_ << "    e" << boxes_[event.parent] << " -> e" << k << ";\n";
    }
    out_ << "  }\n";
  }

  // The link that releases a sender from a rendezvous is dotted, and leaves the ranks alone.
  void write_link(std::uint32_t completion) {
    const Event& event = graph_.events[completion];
    const Event& partner = graph_.events[event.link];
    if (!shown(event) || !shown(partner)) return;
    const concurrent::Site& site = routes_.sites()[site_of(event)];
    concurrent::ChannelSet shared = site.channels;
    shared.join(routes_.sites()[site_of(partner)].channels);
    std::string names;
    for (const std::uint32_t channel : shared.values()) names.append(" ") += program_.channels[channel].name;
    out_ << "  e" << event.link << " -> e" << boxes_[completion] << " [label=" << dot_string(names)
         << R"(, color="#1a5fb4", fontcolor="#1a5fb4", style=)"
         << (site.sends ? "dotted, constraint=false" : "dashed") << "];\n";
  }

  Output& out_;
  const Program& program_;
  SourceLines lines_;
  std::size_t first_, end_;
  concurrent::Routes routes_;
  concurrent::EventGraph graph_;
  // For each event, the nearest one up its tree that is drawn.
  std::vector<std::uint32_t> boxes_;
  Adjacency by_process_;
};

}  // namespace

void write_events_dot(Output& out, const Program& program, std::size_t first, std::size_t end) {
  EventPicture(out, program, first, end).write();
}

}  // namespace nestflow::report
