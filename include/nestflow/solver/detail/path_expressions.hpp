// The elimination of a graph, kept as one graph of expressions in ∘, ∧ and *.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "nestflow/basics.hpp"
#include "nestflow/support/adjacency.hpp"

namespace nestflow::detail {

// It knows no maps, so it serves for as long as the graph stays the same. Chains and fans come out balanced:
// few expressions stand above any one edge, and few nodes lie between any node and the terminals.
class PathExpressions {
 public:
  enum class Operation : std::uint8_t { edge, identity, then, meet, star };
  // Expression k is edge k, as far as there are edges. Operands have lower numbers than their users.
  struct Expression {
    Operation operation = Operation::edge;
    std::uint32_t first = none, second = none;
  };
  struct Link {
    std::uint32_t node, expression;
  };
  struct CoreEdge {
    std::uint32_t from, to, expression;
  };
  using Edge = std::pair<std::uint32_t, std::uint32_t>;

  PathExpressions() = default;
  // All nodes but the first `terminals` are eliminated. Terminal 0 has only edges out, and the others only
  // edges in. For a backward problem, each cycle may also stop at the terminal `stop`; else that is `none`.
  PathExpressions(std::uint32_t nodes, std::uint32_t terminals, std::span<const Edge> edges,
                  std::uint32_t stop);

  std::uint32_t size() const { return static_cast<std::uint32_t>(expressions_.size()); }
  const Expression& operator[](std::uint32_t k) const { return expressions_[k]; }
  std::span<const std::uint32_t> users(std::uint32_t k) const { return users_[k]; }

  // What is left of a graph so dense that eliminating it all would take cubic time and memory. It must be
  // solved by iteration. Nearly always there is none.
  std::span<const CoreEdge> core() const { return core_; }
  // With no core: the paths from terminal 0 to each terminal that it reaches.
  std::span<const Link> results() const { return results_; }
  // The value at an eliminated node is the meet of these expressions, each applied to the value at its node.
  // Those nodes were eliminated later, or are terminals or in the core.
  std::span<const Link> links(std::uint32_t node) const {
    return std::span(links_).subspan(link_ranges_[node].first, link_ranges_[node].second);
  }

 private:
  class Eliminator;

  std::vector<Expression> expressions_;
  Adjacency users_;
  std::vector<CoreEdge> core_;
  std::vector<Link> results_, links_;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> link_ranges_;  // first and count, by node
};

}  // namespace nestflow::detail
