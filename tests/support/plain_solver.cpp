#include "support/plain_solver.hpp"

namespace nestflow::testing {
namespace {

class PlainLowering {
 public:
  PlainLowering(const Tree& tree, PlainGraph& graph) : tree_(tree), graph_(graph) {}

  void lower(Statement s) {
    const std::uint32_t in = PlainGraph::node({s, Side::in});
    const std::uint32_t out = PlainGraph::node({s, Side::out});
    const std::uint32_t test = PlainGraph::node({s, Side::test});
    const Action condition = tree_.test(s);
    const Action action = tree_.action(s);
    std::vector<Statement> parts;
    for (Statement part = s + 1; part < tree_.end(s); part = tree_.end(part)) parts.push_back(part);
    std::uint32_t at = in;
    switch (tree_.kind(s)) {
      case Kind::simple: return add({in, out, action});
      case Kind::jump: {
        const Point to = tree_.target(s);
        if (to.statement != none) return add({in, PlainGraph::node(to), action});
        return add({in, to.side == Side::in ? graph_.outside : graph_.nodes++, action});
      }
      case Kind::sequence:
        add({in, at = graph_.nodes++, action});
        for (const Statement part : parts) at = run({at, 0}, part);
        return add({at, out});
      case Kind::choice:
        for (std::uint32_t arm = 0; arm < parts.size(); ++arm) {
          add({run({in, 0, action, action, arm}, parts[arm]), out});
        }
        if (!tree_.exhaustive(s)) add({in, out, action, action, static_cast<std::uint32_t>(parts.size())});
        return;
      case Kind::for_loop: add({in, at = test, action}); [[fallthrough]];
      case Kind::while_loop:
        add({run({at, 0, condition, condition, 0}, s + 1), at, tree_.step(s)});
        return add({at, out, condition, condition, 1});
      case Kind::endless_loop: return add({run({in, 0, action}, s + 1), in});
      case Kind::until_loop:
        add({run({in, 0, action}, s + 1), test});
        add({test, PlainGraph::node({s + 1, Side::in}), condition, condition, 1});
        return add({test, out, condition, condition, 0});
      case Kind::custom: return custom(s, parts);
      default: throw Error("copy exceptions out before solving plainly");
    }
  }

 private:
  void add(const PlainGraph::Arc& arc) { graph_.arcs.push_back(arc); }

  // Adds an arc into a part, and returns the part's end.
  std::uint32_t run(PlainGraph::Arc arc, Statement part) {
    arc.to = PlainGraph::node({part, Side::in});
    add(arc);
    lower(part);
    return PlainGraph::node({part, Side::out});
  }

  void custom(Statement s, const std::vector<Statement>& parts) {
    const Operator& op = *tree_.custom_operator(s);
    const std::uint32_t base = graph_.nodes;
    graph_.nodes += op.points();
    const auto action = [&](std::uint32_t k) { return k == none ? none : tree_.custom_actions(s)[k]; };
    add({PlainGraph::node({s, Side::in}), base + Operator::entering, tree_.action(s)});
    for (const ExpectedArc& expected : op.arcs()) {
      const PlainGraph::Arc arc{base + expected.from, base + expected.to, action(expected.action),
                                action(expected.test), expected.arm};
      add(expected.part == none ? arc : PlainGraph::Arc{run(arc, parts[expected.part]), arc.to});
    }
    add({base + Operator::leaving, PlainGraph::node({s, Side::out})});
  }

  const Tree& tree_;
  PlainGraph& graph_;
};

}  // namespace

PlainGraph::PlainGraph(const Tree& tree) : nodes((3 * tree.size()) + 1), outside(3 * tree.size()) {
  PlainLowering(tree, *this).lower(0);
}

}  // namespace nestflow::testing
