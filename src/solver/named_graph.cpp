#include "nestflow/solver/flow_cover.hpp"

#include <map>
#include <utility>

#include "nestflow/tree/detail/expected_graph.hpp"

namespace nestflow {
namespace {

class NamedGraphMaker {
 public:
  NamedGraphMaker(const NamedTree& named, Statement s)
      : named_(named), tree_(named.tree), s_(s), kind_(tree_.kind(s)) {}

  NamedGraph make() && {
    add_own_points();
    for (Statement part = s_ + 1; part < tree_.end(s_); part = tree_.end(part)) add_part(part);
    std::uint32_t k = 0;
    detail::expected_arcs(detail::LayoutView(tree_.layout()), s_,
                          [&](const detail::Segment& arc) { add_own_arc(arc, k++); });
    for (const auto& [from, target] : jumps_) graph_.arcs.push_back({from, landing(target), ""});
    for (const Statement entry : tree_.entries(s_)) graph_.nodes[at_.at({entry, Side::in})].entry = true;
    return std::move(graph_);
  }

 private:
  std::uint32_t add_node(std::string name, std::uint32_t part = none) {
    graph_.nodes.push_back({std::move(name), part});
    return static_cast<std::uint32_t>(graph_.nodes.size() - 1);
  }

  void add_own_points() {
    at_[{s_, Side::in}] = add_node("entering");
    at_[{s_, Side::out}] = add_node("leaving");
    graph_.nodes[detail::leaving_point].exit = true;
    // The arcs into a choice's parts include its test, as in the paper.
    if (kind_ == Kind::choice) return;
    const detail::Node& node = tree_.layout().nodes[s_];
    for (std::uint32_t own = detail::first_inner_point;
         own < own_points(detail::LayoutView(tree_.layout()), s_); ++own) {
      if (kind_ == Kind::custom) {
        add_node("point " + std::to_string(own - 1));
      } else if (tree_.has_test_point(s_) && own == detail::testing_point(node.kind)) {
        add_node("testing");
      } else {
        add_node(kind_ == Kind::for_loop ? "stepping" : "repeating");
      }
    }
  }

  void add_part(Statement part) {
    const auto k = static_cast<std::uint32_t>(graph_.parts.size());
    const std::string name = "part " + std::to_string(k + 1);
    graph_.parts.push_back(part);
    const std::vector<Statement> entries = tree_.entries(part);
    const std::vector<Point> exits = tree_.exits(part);
    for (const Statement entry : entries) {
      at_[{entry, Side::in}] =
          add_node(entry == part ? "entering " + name : name + " at " + named_.name(entry), k);
    }
    const std::uint32_t first_exit = at_[{part, Side::out}] = add_node("leaving " + name, k);
    for (std::size_t j = 1; j < exits.size(); ++j) {
      jumps_.emplace_back(add_node(name + " to " + named_.target(exits[j]), k), exits[j]);
    }
    for (const Statement entry : entries) {
      const std::vector<bool> bits = tree_.path_bits(part, entry);
      for (std::uint32_t j = 0; j < bits.size(); ++j) {
        if (!bits[j]) continue;
        graph_.arcs.push_back({at_[{entry, Side::in}], first_exit + j,
                               summary_name(tree_, s_, k, entry == part ? "" : named_.name(entry),
                                            j == 0 ? "" : named_.target(exits[j]))});
      }
    }
  }

  // The names of an expected arc before its parts and after them, as in covers.hpp.
  std::pair<std::string, std::string> names(const detail::Segment& arc, std::uint32_t k) const {
    const std::string number = std::to_string(k);
    const bool has_part = arc.first != none;
    if (kind_ == Kind::simple || kind_ == Kind::jump) return {"f", ""};
    if (!detail::entered_at_head(kind_) && k == 0) return {"s", ""};
    if (kind_ == Kind::custom) return {arc.action == none && arc.test == none ? "" : "b" + number, ""};
    if (kind_ == Kind::choice) return has_part ? std::pair("b" + number, "a" + number) : std::pair("e", "");
    if (arc.to == detail::leaving_point) return {"e", ""};
    if (detail::entered_at_head(kind_)) return {"b", "a"};
    if (kind_ == Kind::for_loop) return {has_part ? "b" : "a", ""};
    return has_part ? std::pair("", "a") : std::pair("b", "");
  }

  void add_own_arc(const detail::Segment& arc, std::uint32_t k) {
    if (kind_ == Kind::choice && k == 0) return;
    auto [name, after] = names(arc, k);
    std::uint32_t from = kind_ == Kind::choice ? detail::entering_point : arc.from;
    for (Statement part = arc.first; part != none && part <= arc.last; part = tree_.end(part)) {
      graph_.arcs.push_back({from, at_[{part, Side::in}], std::exchange(name, "")});
      from = at_[{part, Side::out}];
    }
    if (arc.first != none) name = after;
    if (arc.to != none) {
      graph_.arcs.push_back({from, arc.to, name});
    } else if (tree_.layout().nodes[s_].last != detail::nowhere) {
      graph_.arcs.push_back({from, landing(tree_.target(s_)), name});
    }
  }

  // A point that is not in the graph lies outside the statement.
  std::uint32_t landing(Point target) {
    const auto [found, fresh] = at_.try_emplace(target);
    if (fresh) {
      found->second = add_node("exit to " + named_.target(target));
      graph_.nodes.back().exit = true;
    }
    return found->second;
  }

  const NamedTree& named_;
  const Tree& tree_;
  Statement s_;
  Kind kind_;
  NamedGraph graph_;
  std::map<Point, std::uint32_t> at_;
  std::vector<std::pair<std::uint32_t, Point>> jumps_;
};

}  // namespace

NamedGraph named_induced_graph(const NamedTree& named, Statement s) {
  return NamedGraphMaker(named, s).make();
}

std::string summary_name(const Tree& tree, Statement s, std::uint32_t k, const std::string& entry,
                         const std::string& exit) {
  const Kind kind = tree.kind(s);
  const bool numbered = kind == Kind::sequence || kind == Kind::choice || kind == Kind::custom;
  const std::string name = numbered ? "q" + std::to_string(k + 1) : "q";
  return entry.empty() && exit.empty() ? name : name + "[" + entry + "→" + exit + "]";
}

}  // namespace nestflow
