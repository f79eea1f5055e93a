// `graph --view events`: the event spanning graph, with one box for each statement, test or step.
#include "cli/views.hpp"
#include "nestflow/concurrent/event_graph.hpp"
#include "nestflow/concurrent/value_flow.hpp"
#include "report/dot.hpp"

namespace nestflow::cli {
namespace {

class EventPicture {
 public:
  EventPicture(report::Output& out, const Subject& subject)
      : out_(out),
        subject_(subject),
        routes_(concurrent::resolve_routes(subject.program)),
        graph_(algorithm_a(routes_)),
        boxes_(graph_.events.size()) {
    std::vector<Adjacency::Pair> drawn;
    for (std::uint32_t k = 0; k < graph_.events.size(); ++k) {
      const Event& event = graph_.events[k];
      const bool own = event.parent == none || (event.action != none && event.phase != Phase::completion);
      boxes_[k] = own ? k : boxes_[event.parent];
      if (own) drawn.emplace_back(event.process, k);
    }
    by_process_ = Adjacency(subject.program.procedures.size(), drawn);
  }

  void write() {
    report::begin_dot(out_, (graph_.blocked.empty() ? "Event spanning graph, "
                                                    : "Events up to the blocking set, which is red, ") +
                                subject_.program.file);
    for (auto k = static_cast<std::uint32_t>(subject_.first); k < subject_.end; ++k) {
      if (subject_.program.procedures[k].process) write_process(k);
    }
    for (std::uint32_t k = 0; k < graph_.events.size(); ++k) {
      if (graph_.events[k].link != none) write_link(k);
    }
    report::end_dot(out_);
  }

 private:
  using Event = concurrent::EventGraph::Event;
  using Phase = Event::Phase;

  std::uint32_t site_of(const Event& event) const {
    return routes_.sites_by_action(event.process)[event.action];
  }
  bool shown(const Event& event) const {
    return subject_.first <= event.process && event.process < subject_.end;
  }

  std::string caption(const Event& event) const {
    if (event.parent == none) return "start";
    const Procedure& procedure = subject_.program.procedures[event.process];
    const bool begins = procedure.effects[event.action].start.line != 0;
    const bool tests = procedure.tree.test(event.statement) == event.action;
    const std::uint32_t marks = begins ? detail::Step::in_before : tests ? detail::Step::test_before : 0U;
    return report::Captions{subject_.lines, procedure}.step({event.statement, event.action, marks});
  }

  void write_process(std::uint32_t process) {
    out_ << "  subgraph cluster_p" << process
         << " {\n    label=" << report::dot_string(subject_.program.procedures[process].name) << ";\n";
    for (const std::uint32_t k : by_process_[process]) {
      const Event& event = graph_.events[k];
      out_ << "    e" << k << " [label=" << report::dot_string(caption(event));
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
    for (const std::uint32_t channel : shared.values())
      names.append(" ") += subject_.program.channels[channel].name;
    out_ << "  e" << event.link << " -> e" << boxes_[completion] << " [label=" << report::dot_string(names)
         << R"(, color="#1a5fb4", fontcolor="#1a5fb4", style=)"
         << (site.sends ? "dotted, constraint=false" : "dashed") << "];\n";
  }

  report::Output& out_;
  const Subject& subject_;
  concurrent::Routes routes_;
  concurrent::EventGraph graph_;
  // For each event, the nearest one up its tree that is drawn.
  std::vector<std::uint32_t> boxes_;
  Adjacency by_process_;
};

const RegisterView events_view{
    "events", [](report::Output& out, const Subject& subject) { EventPicture(out, subject).write(); }};

}  // namespace
}  // namespace nestflow::cli
