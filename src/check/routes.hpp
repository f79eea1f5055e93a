// The way along which a variable stays unassigned until it is read.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <vector>

#include "check/allowance.hpp"
#include "check/guards.hpp"
#include "nestflow/analyses/program.hpp"
#include "nestflow/check/warning.hpp"
#include "nestflow/graph/point_graph.hpp"

namespace nestflow::check {

/// Property simulation (Das, Lerner and Seigle): each point has the claims that are common to all paths
/// which come there with the variable unassigned.
class Routes {
 public:
  /// The procedure is `Source::spelt_out`. Without `prune`, every path counts.
  Routes(const Procedure& procedure, bool prune);

  /// Follows the variable that is read at these positions.
  void search(std::span<const Position> reads);
  /// For one of those reads: nothing if every path contradicts itself, else the notes that show a path.
  /// They are fewer once the allowance is spent.
  std::optional<std::vector<Finding::Note>> route(Position read);

 private:
  using Node = PointGraph::Node;
  using Arc = PointGraph::Edge;
  struct Read {
    const Arc* arc;
    Expression term;
  };
  struct State {
    // The last search that found a read ahead, an assignment before any read ahead, and a way here.
    std::uint32_t leads_on = 0;
    std::uint32_t assigns_first = 0;
    std::uint32_t arrived = 0;
    const Arc* by = nullptr;
    Claims claims;
  };

  bool assigns(const Arc& arc) const;
  std::vector<const Arc*> mark_region(std::vector<Node> open);
  void arrive(const Arc& arc, Claims claims);
  void propagate();
  Finding::Note describe(const Arc& arc) const;

  const Effects& effects_;
  bool prune_;
  PointGraph graph_;
  Node entry_ = graph_.boundary(Direction::forward);
  Allowance allowance_;
  Guards guards_;
  std::map<Position, Read> reads_;
  std::vector<Position> declarations_;
  // What holds on all paths to each variable's declaration, where its search starts from.
  std::vector<Claims> always_;
  std::vector<State> states_;
  std::vector<Node> waiting_;
  std::uint32_t search_ = 1;
  Variable variable_ = none;
  bool complete_ = false;
};

}  // namespace nestflow::check
