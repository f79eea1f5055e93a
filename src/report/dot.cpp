#include "report/dot.hpp"

#include <algorithm>
#include <vector>

#include "report/escape.hpp"

namespace nestflow::report {
namespace {

constexpr std::string_view dot_marked = R"(, fillcolor="#ffd9a0", penwidth=2)";
constexpr std::string_view dot_faint = R"(, color="#999999", fontcolor="#777777", fillcolor="#f0f0f0")";
constexpr std::string_view dot_door = R"(, fillcolor="#cfe6ff")";

void begin_cluster(Output& out, std::string_view prefix, std::string_view title) {
  out << "  subgraph cluster_" << prefix << " {\n    label=" << dot_string(title) << ";\n";
}

// The caller adds attributes and "];\n".
Output& dot_node(Output& out, std::string_view prefix, std::uint32_t node, std::string_view label) {
  return out << "    " << prefix << node << " [label=" << dot_string(label);
}

Output& dot_arc(Output& out, std::string_view prefix, std::uint32_t from, std::uint32_t to,
                std::string_view label = "") {
  return out << "    " << prefix << from << " -> " << prefix << to
             << " [label=" << dot_string(label.empty() ? "" : " " + std::string(label));
}

std::string block_text(const Captions& captions, std::span<const Step> steps) {
  constexpr std::size_t most_lines = 30;
  std::string text;
  std::size_t lines = 0;
  for (const Step& step : steps) {
    if (++lines <= most_lines) text += captions.step(step) + "\n";
  }
  return lines > most_lines ? text + "... and " + std::to_string(lines - most_lines) + " more\n" : text;
}

}  // namespace

std::string dot_string(std::string_view text) {
  std::string quoted = "\"";
  while (!text.empty()) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    for (const char c : printable(text.substr(0, end))) {
      if (c == '"' || c == '\\') quoted += '\\';
      quoted += c;
      if (c == '&') quoted += "amp;";
    }
    if (end < text.size()) quoted += "\\l";
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return quoted + '"';
}

void begin_dot(Output& out, std::string_view title) {
  out << "digraph nestflow {\n  label=" << dot_string(title) << R"(;
  graph [fontname="Helvetica", fontsize=12, labelloc=t, color="#bbbbbb", nodesep=0.25, ranksep=0.3];
  node [shape=box, style="rounded,filled", fillcolor=white, fontname="Courier", fontsize=10, height=0.25];
  edge [fontname="Helvetica", fontsize=10, arrowsize=0.7];
)";
}

void end_dot(Output& out) { out << "}\n"; }

void write_hierarchy_dot(Output& out, const Captions& captions, Statement top, std::string_view prefix) {
  const Tree& tree = captions.procedure.tree;
  out << "  rankdir=LR;\n  nodesep=0.1;\n";
  // In a cluster, Graphviz would list the parts from the bottom up.
  out << "  subgraph " << prefix << " {\n";
  for (Statement s = top; s < tree.end(top); ++s) {
    const bool marked = tree.jump_bearing(s);
    dot_node(out, prefix, s, captions.statement(s) + (marked ? "\njump-bearing\n" : ""))
        << (marked ? dot_marked : "") << (tree.kind(s) == Kind::jump ? dot_door : "") << "];\n";
    if (s != top) dot_arc(out, prefix, tree.parent(s), s) << ", arrowhead=none, tailport=e, headport=w];\n";
  }
  out << "  }\n";
}

void write_flow_dot(Output& out, const Captions& captions, std::string_view prefix) {
  const BlockGraph graph(captions.procedure.tree);
  begin_cluster(out, prefix, captions.statement(0));
  for (const BlockGraph::Block& block : graph.blocks) {
    std::string label =
        "B" + std::to_string(block.number) + (block.entry ? " entry" : "") + (block.exit ? " exit" : "");
    if (!block.steps.empty()) label.append("\n").append(block_text(captions, block.steps));
    dot_node(out, prefix, block.number, label) << (!block.reached              ? dot_faint
                                                   : block.entry || block.exit ? dot_door
                                                                               : "")
                                               << "];\n";
  }
  for (const BlockGraph::Arc& arc : graph.arcs) {
    dot_arc(out, prefix, graph.blocks[arc.from].number, graph.blocks[arc.to].number,
            arc.test == none ? "" : captions.arm(arc.test, arc.arm));
    if (!graph.blocks[arc.from].reached) {
      out << R"(, color="#999999")";
    } else if (arc.retreats) {
      out << R"(, color="#1a5fb4", style=dashed)";
    }
    out << "];\n";
  }
  out << "  }\n";
}

void write_induced_dot(Output& out, const Captions& captions, Statement s, std::string_view prefix) {
  const NamedGraph graph = named_induced_graph(captions.named_tree(), s);
  begin_cluster(out, prefix,
                captions.statement(s) + (captions.procedure.tree.jump_bearing(s) ? " (jump-bearing)" : ""));
  std::uint32_t open = none;
  for (std::uint32_t k = 0; k < graph.nodes.size(); ++k) {
    const NamedGraph::Node& node = graph.nodes[k];
    if (node.part != open) {
      if (open != none) out << "  }\n";
      open = node.part;
      if (open != none) {
        begin_cluster(out, std::string(prefix) + "part" + std::to_string(open),
                      captions.statement(graph.parts[open]));
        out << R"(    fontname="Courier"; fontsize=10; labeljust=l; bgcolor="#f7f7f7";)" << '\n';
      }
    }
    dot_node(out, prefix, k, node.name) << (node.entry ? dot_marked : node.exit ? dot_door : "") << "];\n";
  }
  if (open != none) out << "  }\n";
  for (const NamedGraph::Arc& arc : graph.arcs) dot_arc(out, prefix, arc.from, arc.to, arc.name) << "];\n";
  out << "  }\n";
}

}  // namespace nestflow::report
