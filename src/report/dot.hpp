// Pictures for Graphviz.
#pragma once

#include <string>
#include <string_view>

#include "nestflow/report/output.hpp"
#include "report/captions.hpp"

namespace nestflow::report {

/// In quotes, and such that Graphviz reads all of it as text. A "\n" ends a line that is set flush left.
std::string dot_string(std::string_view text);

/// Open and close a `digraph` in the project's style.
void begin_dot(Output& out, std::string_view title);
void end_dot(Output& out);

/// Each of these writes one procedure as a subgraph, whose nodes' names start with `prefix`.
void write_hierarchy_dot(Output& out, const Captions& captions, Statement top, std::string_view prefix);
void write_flow_dot(Output& out, const Captions& captions, std::string_view prefix);
void write_induced_dot(Output& out, const Captions& captions, Statement s, std::string_view prefix);

/// The event spanning graph of the processes among the procedures [first, end), as a whole `digraph`.
void write_events_dot(Output& out, const Program& program, std::size_t first, std::size_t end);

}  // namespace nestflow::report
