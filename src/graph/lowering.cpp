// From the statement tree to basic blocks.
#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <ranges>
#include <utility>
#include <vector>

#include "nestflow/graph/detail/graph_layout.hpp"
#include "nestflow/graph/detail/reused.hpp"
#include "nestflow/support/stack.hpp"
#include "nestflow/tree/detail/expected_graph.hpp"

namespace nestflow::detail {
namespace {

// The blocks that begin at a statement's two points, where something aims at them.
struct AimedBlocks {
  std::uint32_t in = none;
  std::uint32_t out = none;
};

// Copies of `finally` parts multiply with their nesting, so a graph's steps are limited.
constexpr std::size_t most_copies = 64;
constexpr std::size_t most_small_steps = std::size_t{1} << 22;

// Where a jump or a throw is bound.
struct Destination {
  Slot slot;
  Statement statement = none;
  bool is_goto = false;
};

// The first part of a `try`, while it is lowered, and the blocks that jumps out of it go to first.
struct Guard {
  Statement statement;
  std::vector<std::pair<Destination, std::uint32_t>> exits{};
};

// A loop's arc to its head is added first and its exit last. `Order` relies on that to keep bodies together.
class Lowering {
 public:
  Lowering(const Layout& tree, Grain grain, GraphLayout& graph)
      : tree_(tree), nodes_(tree.nodes.data()), graph_(graph), fine_(grain == Grain::statements) {}

  void run() {
    const auto size = static_cast<Statement>(tree_.nodes.size());
    aimed_->resize(size);
    graph_.statements = size;
    graph_.action_bound = tree_.greatest_action + 1;
    graph_.entries.push_back({block(0)});
    for (std::uint32_t k = 0; k < tree_.exits.size(); ++k) graph_.exits.push_back({block(0), k});
    for (const Statement s : tree_.entries) graph_.entries.push_back({named(aimed_[s].in, s), s, true});
    for (const Node& node : tree_.nodes) {
      if (node.has(Node::is_goto) && node.extra != none) named(aimed_[node.extra].in, node.extra);
    }
    start(0);
    lower(0);
    if (uncaught_ != none) graph_.exits.push_back({uncaught_});
    graph_.exits.push_back({open_});
    close();
  }

 private:
  std::uint32_t block(Statement owner) {
    graph_.blocks.emplace_back().loop = owner;
    return static_cast<std::uint32_t>(graph_.blocks.size() - 1);
  }
  std::uint32_t inner_block(Statement s) { return block(loop_ == none ? s : loop_); }
  std::uint32_t named(std::uint32_t& slot, Statement s) { return slot == none ? slot = block(s) : slot; }
  std::uint32_t after(Statement s) { return named(aimed_[s].out, loop_ == none ? s : loop_); }

  // Returns the block that was open, if any.
  std::uint32_t close() {
    if (open_ != none) graph_.blocks[open_].end_step = static_cast<std::uint32_t>(graph_.steps.size());
    return std::exchange(open_, none);
  }
  void start(std::uint32_t next) {
    open_ = next;
    occupied_ = false;
    graph_.blocks[next].first_step = static_cast<std::uint32_t>(graph_.steps.size());
  }
  void arc(std::uint32_t from, std::uint32_t to, Action test = none, std::uint32_t arm = 0) {
    if (from != none) graph_.arcs.emplace_back() = {from, to, test, arm};
  }
  std::uint32_t fall(std::uint32_t next) {
    arc(close(), next);
    start(next);
    return next;
  }
  void branch(std::uint32_t from, Statement s, Action test, std::uint32_t arm) {
    start(inner_block(s));
    arc(from, open_, test, arm);
  }

  void step(Statement s, Action action, std::uint32_t marks) {
    if (open_ == none || fine_) [[unlikely]] {
      open_for({s, action, marks});
    }
    graph_.steps.emplace_back() = {s, action, marks | copied_};
  }

  void open_for(Step next) {
    if (open_ == none) start(inner_block(next.statement));
    if (!fine_ || next.action == none) return;
    if (occupied_) fall(inner_block(next.statement));
    occupied_ = next.elementary();
  }

  void lower(Statement s) {
    const Node& node = nodes_[s];
    if (aimed_[s].in != none) fall(aimed_[s].in);
    if (node.kind == Kind::simple) return step(s, node.action, Step::in_before | Step::out_after);
    lower_other(s, node);
  }

  void lower_other(Statement s, const Node& node) {
    if (node.kind == Kind::jump) return jump(s, node);
    if (node.kind == Kind::sequence) {
      step(s, node.action, Step::in_before | Step::opens);
      for (Statement part = s + 1; part < node.end; part = nodes_[part].end) lower(part);
    } else if (node.kind == Kind::choice) {
      choice(s, node);
    } else if (node.kind == Kind::custom) {
      custom(s, node);
    } else if (is_loop(node.kind)) {
      loop(s, node);
    } else if (node.kind == Kind::may_throw) {
      may_throw(s, node);
    } else {
      node.kind == Kind::try_catch ? try_catch(s, node) : try_finally(s, node);
    }
    if (aimed_[s].out != none) fall(aimed_[s].out);
    step(s, none, Step::out_after);
  }

  void jump(Statement s, const Node& node) {
    step(s, node.action, Step::in_before | Step::out_after | Step::no_out);
    if (node.last == nowhere) {
      close();
    } else {
      arc(close(), block_for({node.last, node.extra, node.has(Node::is_goto)}));
    }
  }

  std::uint32_t block_for(Destination to) {
    for (Guard& guard : std::views::reverse(guards_)) {
      const Statement s = guard.statement;
      if (to.statement > s && to.statement < nodes_[s].end) break;
      if (nodes_[s].kind == Kind::try_catch && to.slot != thrown) continue;
      const auto found =
          std::ranges::find(guard.exits, to.slot, [](const auto& exit) { return exit.first.slot; });
      return found != guard.exits.end() ? found->second : guard.exits.emplace_back(to, inner_block(s)).second;
    }
    if (to.slot == thrown) return named(uncaught_, 0);
    if (to.statement == none) return graph_.exits[to.slot - first_exit].block;
    return to.is_goto ? aimed_[to.statement].in : named(aimed_[to.statement].out, to.statement);
  }

  void may_throw(Statement s, const Node& node) {
    step(s, node.action, Step::in_before);
    const std::uint32_t from = close();
    arc(from, block_for({thrown}));
    arc(from, after(s));
  }

  Guard lower_guarded(Statement s, const Node& node) {
    step(s, node.action, Step::in_before | Step::opens);
    guards_.push_back({s});
    lower(s + 1);
    Guard guard = std::move(guards_.back());
    guards_.pop_back();
    return guard;
  }

  void try_catch(Statement s, const Node& node) {
    const Guard guard = lower_guarded(s, node);
    arc(close(), after(s));
    const Action test = tree_.loops[node.extra].test;
    start(guard.exits.empty() ? inner_block(s) : guard.exits[0].second);
    step(s, test, Step::test_before);
    const std::uint32_t fork = close();
    std::uint32_t arm = 0;
    for (Statement part = nodes_[s + 1].end; part < node.end; part = nodes_[part].end) {
      branch(fork, s, test, arm++);
      lower(part);
      arc(close(), after(s));
    }
    if (!node.has(Node::exhaustive)) arc(fork, block_for({thrown}), test, arm);
  }

  // A flow graph can keep the exits apart only by a copy of the `finally` part for each.
  void try_finally(Statement s, const Node& node) {
    const Guard guard = lower_guarded(s, node);
    const std::uint32_t outer = std::exchange(copied_, Step::copied);
    lower_copy(node.last);
    arc(close(), after(s));
    for (const auto& [to, first] : guard.exits) {
      start(first);
      lower_copy(node.last);
      arc(close(), block_for(to));
    }
    copied_ = outer;
  }

  void lower_copy(Statement part) {
    if (graph_.steps.size() > (most_copies * tree_.nodes.size()) + most_small_steps) {
      fail("the finally parts nest too deep to be copied into a flow graph");
    }
    for (Statement s = part; s < nodes_[part].end; ++s) {
      aimed_[s] = {.in = aimed_[s].in == none ? none : block(s)};
    }
    lower(part);
  }

  void choice(Statement s, const Node& node) {
    step(s, node.action, Step::in_before);
    const std::uint32_t fork = close();
    const std::uint32_t join = after(s);
    std::uint32_t arm = 0;
    for (Statement part = s + 1; part < node.end; part = nodes_[part].end) {
      branch(fork, s, node.action, arm++);
      lower(part);
      arc(close(), join);
    }
    if (!node.has(Node::exhaustive)) arc(fork, join, node.action, arm);
  }

  void loop(Statement s, const Node& node) {
    const auto [test, advance] = tree_.loops[node.extra];
    const bool at_head = entered_at_head(node.kind);
    const bool is_for = node.kind == Kind::for_loop;
    const std::uint32_t exit = after(s);
    if (!at_head) step(s, node.action, Step::in_before | (is_for ? 0U : Step::opens));
    const Statement outer = std::exchange(loop_, s);
    const std::uint32_t head = at_head && aimed_[s].in != none ? open_ : fall(block(s));
    if (node.kind == Kind::until_loop) {
      lower(s + 1);
      step(s, test, Step::test_before);
      const std::uint32_t tail = close();
      arc(tail, head, test, 1);
      arc(tail, exit, test, 0);
    } else {
      is_for ? step(s, test, Step::test_before) : step(s, node.action, Step::in_before);
      if (test != none) branch(close(), s, test, 0);
      lower(s + 1);
      if (is_for) step(s, advance, 0);
      arc(close(), head);
      if (test != none) arc(head, exit, test, 1);
    }
    loop_ = outer;
  }

  void custom(Statement s, const Node& node) {
    step(s, node.action, Step::in_before);
    boost::container::small_vector<std::uint32_t, 8> points(tree_.instances[node.extra].op->points());
    for (std::uint32_t k = 0; k < points.size(); ++k)
      points[k] = k == Operator::leaving ? after(s) : block(s);
    arc(close(), points[Operator::entering]);
    operator_arcs(detail::LayoutView(tree_), s, [&](const Segment& segment) {
      std::uint32_t from = points[segment.from];
      if (segment.action != none) {
        branch(from, s, none, 0);
        step(s, segment.action, 0);
        from = close();
      }
      if (segment.first == none) return arc(from, points[segment.to], segment.test, segment.arm);
      branch(from, s, segment.test, segment.arm);
      lower(segment.first);
      arc(close(), points[segment.to]);
    });
  }

  const Layout& tree_;
  const Node* nodes_;
  GraphLayout& graph_;
  Reused<std::vector<AimedBlocks>> aimed_;
  std::uint32_t open_ = none;  // after a jump, none is until a step needs one
  Statement loop_ = none;
  std::vector<Guard> guards_;  // innermost last
  std::uint32_t uncaught_ = none;
  std::uint32_t copied_ = 0;  // `Step::copied` inside a `finally` part
  bool fine_;
  bool occupied_ = false;  // the open block has its elementary statement
};

}  // namespace

void GraphLayout::assign(const Tree& tree, Grain grain) {
  constexpr std::size_t bytes_per_level = 2048;
  clear();
  with_stack(tree.depth() * bytes_per_level, [&] { Lowering(tree.layout(), grain, *this).run(); });
}

}  // namespace nestflow::detail
