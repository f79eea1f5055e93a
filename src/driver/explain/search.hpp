// Shortest ways from a point back to whatever decides its value.
#pragma once

#include <cstdint>
#include <functional>
#include <unordered_map>
#include <vector>

#include "nestflow/driver/explain.hpp"
#include "nestflow/graph/point_graph.hpp"

namespace nestflow::driver {

/// Edges in the order in which the analysis passes them.
using Route = std::vector<const PointGraph::Edge*>;

/// A breadth-first search against the flow. It costs what it visits.
class UpstreamSearch {
 public:
  enum class Verdict : std::uint8_t { closed, passes, decides };

  UpstreamSearch(const PointGraph& graph, Direction direction, PointGraph::Node start,
                 const std::function<Verdict(const PointGraph::Edge&)>& judge);

  /// Nearest first. Null stands for the boundary.
  const Route& deciders() const { return deciders_; }
  bool saw(PointGraph::Node node) const { return downstream_.contains(node); }
  /// From a decider to the start.
  Route route(const PointGraph::Edge* decider) const;

 private:
  Direction direction_;
  PointGraph::Node boundary_;
  std::unordered_map<PointGraph::Node, const PointGraph::Edge*> downstream_;
  Route deciders_;
};

/// The steps of a route that ends at `asked`. `note` goes where the route begins.
Path make_path(const Procedure& procedure, const PointGraph& graph, Direction direction, Route route,
               Point asked, std::string title, std::string note);

}  // namespace nestflow::driver
