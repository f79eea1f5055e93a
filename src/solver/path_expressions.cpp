#include "nestflow/solver/detail/path_expressions.hpp"

#include <algorithm>
#include <functional>
#include <queue>

namespace nestflow::detail {

class PathExpressions::Eliminator {
 public:
  Eliminator(PathExpressions& result, std::uint32_t nodes, std::uint32_t terminals, std::uint32_t stop)
      : result_(result), nodes_(nodes), terminals_(terminals), stop_(stop) {}

  void run(std::span<const Edge> edges) {
    result_.expressions_.reserve(4 * edges.size());
    result_.expressions_.resize(edges.size());
    result_.link_ranges_.resize(nodes_.size());
    arcs_.reserve(3 * edges.size());
    terms_.reserve(3 * edges.size());
    identity_ = make(Operation::identity, none);
    for (std::uint32_t k = 0; k < edges.size(); ++k) add(edges[k].first, edges[k].second, k);

    // A cost that has risen since it was queued is corrected when it comes up.
    for (auto node = terminals_; node < nodes_.size(); ++node) enqueue(node);
    while (!queue_.empty()) {
      const auto [queued, node] = queue_.top();
      queue_.pop();
      if (queued != nodes_[node].queued) continue;
      if (cost(node) > queued) {
        enqueue(node);
      } else if (std::uint64_t{nodes_[node].ins} * nodes_[node].outs <= most_new_arcs) {
        eliminate(node);
      } else {
        return keep_core();
      }
    }
    take(nodes_[0].out, &Arc::next_out, &Arc::to, result_.results_);
  }

 private:
  // Parallel paths are met as a binary counter carries, which balances the meets.
  struct Term {
    std::uint32_t expression, rank, next;
  };
  struct Arc {
    std::uint32_t from, to, next_out, next_in;
    std::uint32_t terms = none;  // `none` once it is gone
  };
  struct Vertex {
    std::uint32_t out = none, in = none;  // lists of arcs
    std::uint32_t outs = 0, ins = 0;
    std::uint32_t loop = none;  // terms
    std::uint32_t level = 0;    // the longest series of eliminations that led to it
    std::uint64_t queued = 0;
  };
  using Candidate = std::pair<std::uint64_t, std::uint32_t>;
  static constexpr std::uint64_t most_new_arcs = 400;
  static constexpr std::uint64_t eliminated = ~std::uint64_t{0};

  // Markowitz's count of the arcs that are made. The level spreads the eliminations evenly along a chain.
  std::uint64_t cost(std::uint32_t node) const {
    return (std::uint64_t{nodes_[node].ins} * nodes_[node].outs) + nodes_[node].level;
  }
  void enqueue(std::uint32_t node) { queue_.emplace(nodes_[node].queued = cost(node), node); }

  std::uint32_t make(Operation operation, std::uint32_t first, std::uint32_t second = none) {
    result_.expressions_.push_back({operation, first, second});
    return result_.size() - 1;
  }
  std::uint32_t then(std::uint32_t first, std::uint32_t second) {
    return first == identity_ ? second : second == identity_ ? first : make(Operation::then, first, second);
  }

  void add_term(std::uint32_t& list, std::uint32_t expression) {
    std::uint32_t rank = 0;
    for (; list != none && terms_[list].rank == rank; list = terms_[list].next, ++rank) {
      expression = make(Operation::meet, terms_[list].expression, expression);
    }
    terms_.push_back({expression, rank, list});
    list = static_cast<std::uint32_t>(terms_.size() - 1);
  }
  std::uint32_t meet_terms(std::uint32_t list) {
    std::uint32_t expression = terms_[list].expression;
    for (list = terms_[list].next; list != none; list = terms_[list].next) {
      expression = make(Operation::meet, terms_[list].expression, expression);
    }
    return expression;
  }

  // Searches the shorter list, and unlinks the arcs that are gone.
  std::uint32_t find(std::uint32_t from, std::uint32_t to) {
    const bool outward = nodes_[from].outs <= nodes_[to].ins;
    for (std::uint32_t* link = outward ? &nodes_[from].out : &nodes_[to].in; *link != none;) {
      Arc& arc = arcs_[*link];
      std::uint32_t& next = outward ? arc.next_out : arc.next_in;
      if (arc.terms == none) {
        *link = next;
      } else if (arc.from == from && arc.to == to) {
        return *link;
      } else {
        link = &next;
      }
    }
    return none;
  }

  void add(std::uint32_t from, std::uint32_t to, std::uint32_t expression) {
    if (from == to) return add_term(nodes_[from].loop, expression);
    std::uint32_t arc = find(from, to);
    if (arc == none) {
      arc = static_cast<std::uint32_t>(arcs_.size());
      arcs_.push_back({from, to, std::exchange(nodes_[from].out, arc), std::exchange(nodes_[to].in, arc)});
      ++nodes_[from].outs;
      ++nodes_[to].ins;
    }
    add_term(arcs_[arc].terms, expression);
  }

  // Removes the arcs of one list, and gives each one's other end and expression.
  void take(std::uint32_t list, std::uint32_t Arc::* next, std::uint32_t Arc::* end,
            std::vector<Link>& links) {
    links.clear();
    for (; list != none; list = arcs_[list].*next) {
      Arc& arc = arcs_[list];
      if (arc.terms == none) continue;
      links.push_back({arc.*end, meet_terms(std::exchange(arc.terms, none))});
      --nodes_[arc.from].outs;
      --nodes_[arc.to].ins;
    }
  }

  void eliminate(std::uint32_t node) {
    const bool forward = stop_ == none;
    Vertex& vertex = nodes_[node];
    vertex.queued = eliminated;
    if (!forward && vertex.loop != none) add(node, stop_, identity_);
    take(vertex.in, &Arc::next_in, &Arc::from, ins_);
    take(vertex.out, &Arc::next_out, &Arc::to, outs_);
    std::vector<Link>& links = forward ? ins_ : outs_;
    if (vertex.loop != none) {
      const std::uint32_t star = make(Operation::star, meet_terms(vertex.loop));
      for (Link& link : links) {
        link.expression = forward ? then(link.expression, star) : then(star, link.expression);
      }
    }
    result_.link_ranges_[node] = {static_cast<std::uint32_t>(result_.links_.size()),
                                  static_cast<std::uint32_t>(links.size())};
    result_.links_.insert(result_.links_.end(), links.begin(), links.end());
    for (const Link in : ins_) {
      for (const Link out : outs_) add(in.node, out.node, then(in.expression, out.expression));
    }
    for (const auto* side : {&ins_, &outs_}) {
      for (const Link link : *side) {
        nodes_[link.node].level = std::max(nodes_[link.node].level, vertex.level + 1);
        if (link.node >= terminals_ && cost(link.node) < nodes_[link.node].queued) enqueue(link.node);
      }
    }
  }

  void keep_core() {
    for (std::uint32_t node = 0; node < nodes_.size(); ++node) {
      if (nodes_[node].queued == eliminated) continue;
      if (node >= terminals_ && stop_ != none) add(node, stop_, identity_);
      take(nodes_[node].out, &Arc::next_out, &Arc::to, outs_);
      if (nodes_[node].loop != none) outs_.push_back({node, meet_terms(nodes_[node].loop)});
      for (const Link out : outs_) result_.core_.push_back({node, out.node, out.expression});
    }
  }

  PathExpressions& result_;
  std::vector<Vertex> nodes_;
  std::uint32_t terminals_, stop_;
  std::uint32_t identity_ = none;
  std::vector<Arc> arcs_;
  std::vector<Term> terms_;
  std::vector<Link> ins_, outs_;
  std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> queue_;
};

PathExpressions::PathExpressions(std::uint32_t nodes, std::uint32_t terminals, std::span<const Edge> edges,
                                 std::uint32_t stop) {
  Eliminator(*this, nodes, terminals, stop).run(edges);
  std::vector<Adjacency::Pair> uses;
  uses.reserve(2 * expressions_.size());
  for (std::uint32_t k = 0; k < size(); ++k) {
    for (const std::uint32_t operand : {expressions_[k].first, expressions_[k].second}) {
      if (operand != none) uses.emplace_back(operand, k);
    }
  }
  users_ = Adjacency(size(), uses);
}

}  // namespace nestflow::detail
