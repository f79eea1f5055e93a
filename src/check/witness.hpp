// The way along which a variable stays unassigned until it is read.
#pragma once

#include <optional>
#include <vector>

#include "analyses/paths/feasible_paths.hpp"
#include "nestflow/check/warning.hpp"
#include "nestflow/graph/point_graph.hpp"

namespace nestflow::check {

class Witnesses {
 public:
  Witnesses(const Procedure& procedure, const CalleeSummaries& callees);

  /// Notes on a shortest path to the query's one goal, or nothing if there is no path. With `paths`, one that
  /// does not contradict itself is preferred. There are no notes once the budget is spent.
  std::optional<std::vector<Finding::Note>> find(const PathQuery& query, const std::string& name,
                                                 FeasiblePaths* paths);

 private:
  using Edge = PointGraph::Edge;
  using Path = std::vector<const Edge*>;

  std::optional<Path> search(const PathQuery& query, FeasiblePaths* paths);
  std::vector<Finding::Note> describe(const Path& path, const PathQuery& query, const std::string& name);
  Finding::Note describe_turn(const Edge& arc) const;
  Position start_of(Statement s) const;

  const Procedure& procedure_;
  const Effects& effects_;
  const CalleeSummaries& callees_;
  PointGraph graph_;
  Budget budget_;
  // By action: the edge that performs it, and the statement whose way it decides.
  std::vector<const Edge*> performing_;
  std::vector<Statement> deciding_;
};

}  // namespace nestflow::check
