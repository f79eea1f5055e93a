// Solving on a caller's own tree, against the plain solver.
#include "nestflow/solver/in_place.hpp"

#include <doctest/doctest.h>

#include <thread>
#include <vector>

#include "nestflow/analyses/live.hpp"
#include "nestflow/analyses/reaching.hpp"
#include "support/copy_out.hpp"
#include "support/random_tree.hpp"
#include "support/sanitized.hpp"
#include "support/shuffle.hpp"

namespace nestflow::testing {
namespace {

static_assert(TreeModel<Tree>);

// A syntax tree of pointers, as a front end has it.
struct Syntax {
  Statement number = 0;
  Kind kind = Kind::simple;
  Action action = 0, test = none, step = none;
  bool exhaustive = false;
  Jump jump{};
  JumpLabel leave_label = no_label, goto_label = no_label;
  const Operator* op = nullptr;
  std::span<const Action> actions{};
  std::vector<const Syntax*> parts{};
};

struct SyntaxModel {
  using Node = const Syntax*;
  Node top;

  Node root() const { return top; }
  static Kind kind(Node s) { return s->kind; }
  static Action action(Node s) { return s->action; }
  static Action test(Node s) { return s->test; }
  static Action step(Node s) { return s->step; }
  static bool exhaustive(Node s) { return s->exhaustive; }
  static Jump jump(Node s) { return s->jump; }
  static JumpLabel leave_label(Node s) { return s->leave_label; }
  static JumpLabel goto_label(Node s) { return s->goto_label; }
  static const Operator* custom_operator(Node s) { return s->op; }
  static std::span<const Action> custom_actions(Node s) { return s->actions; }
  static void for_each_part(Node s, auto visit) {
    for (const Node part : s->parts) visit(part);
  }
};

// Every statement gets the least leave label that hides none which is needed, so labels are shared.
std::vector<Syntax> syntax_of(const Tree& tree) {
  std::vector<Syntax> nodes(tree.size());
  for (Statement s = 0; s < tree.size(); ++s) {
    Syntax& node = nodes[s];
    node = {s, tree.kind(s), tree.action(s), tree.test(s), tree.step(s), tree.exhaustive(s)};
    node.op = tree.custom_operator(s);
    node.actions = tree.custom_actions(s);
    tree.for_each_part(s, [&](Statement part) { node.parts.push_back(&nodes[part]); });
    node.leave_label = 0;
    for (const Point exit : tree.exits(s)) {
      if (exit.side != Side::out || exit.statement == s) continue;
      node.leave_label = std::max(node.leave_label, nodes[exit.statement].leave_label + 1);
    }
  }
  for (Syntax& node : nodes) {
    if (node.kind != Kind::jump) continue;
    node.jump = tree.jump(node.number);
    if (node.jump.way == Jump::Way::go_to) nodes[node.jump.label].goto_label = node.jump.label;
    if (node.jump.way == Jump::Way::leave) node.jump.label = nodes[node.jump.label].leave_label;
  }
  return nodes;
}

// One type of visitor, so that each solver is compiled once.
template <class Value>
struct Keep {
  Solution<Value>* solution = nullptr;
  std::size_t points = 0;
  bool on_own_thread = true;
  std::thread::id thread = std::this_thread::get_id();

  void operator()(ModelPoint<const Syntax*> point, const Value* value) {
    ++points;
    on_own_thread = on_own_thread && thread == std::this_thread::get_id();
    if (solution != nullptr) (*solution)({point.statement->number, point.side}, value);
  }
};

template <class A>
void require_same_in_place(const Tree& tree, const Syntax& root, const A& analysis) {
  Solution<ValueOf<A>> solution(tree);
  Keep<ValueOf<A>> keep{&solution};
  sweep(SyntaxModel{&root}, analysis, keep);
  REQUIRE(solution == solve_copied_out(tree, analysis));
  std::size_t points = 0;
  for (Statement s = 0; s < tree.size(); ++s) points += tree.has_test_point(s) ? 3U : 2U;
  REQUIRE(keep.points == points);
}

TEST_CASE("a caller's own tree gives the plain solver's answers") {
  std::uint32_t walked_with_gotos = 0;
  for (std::uint32_t seed = 0; seed < (test::sanitized ? 200U : 2000U); ++seed) {
    CAPTURE(seed);
    const bool gotos = seed % 3 != 0;
    const auto [tree, effects] = random_procedure(seed, {.statements = 6 + (seed % (gotos ? 14 : 60)),
                                                         .gotos = gotos,
                                                         .operators = seed % 5 == 0,
                                                         .exceptions = seed % 2 == 0});
    const std::vector<Syntax> nodes = syntax_of(tree);
    require_same_in_place(tree, nodes[0], Live(effects, {0}));
    require_same_in_place(tree, nodes[0], Reaching(effects));
    require_same_in_place(tree, nodes[0], GuardedShuffle<Direction::forward>{});
    require_same_in_place(tree, nodes[0], GuardedShuffle<Direction::backward>{});

    // It is copied just where a tree has a region.
    detail::ModelTables<const Syntax*> tables;
    const bool acyclic = detail::ModelView(SyntaxModel{nodes.data()}, tables).is_acyclic();
    REQUIRE(acyclic == tree.layout().regions.empty());
    const auto labelled = [](const Syntax& node) { return node.goto_label != no_label; };
    if (acyclic && std::ranges::any_of(nodes, labelled)) ++walked_with_gotos;
  }
  CHECK(walked_with_gotos > 10);
}

TEST_CASE("a model that breaks the rules is an error in both directions") {
  Syntax part{.kind = Kind::jump};
  const Syntax other;
  Syntax root{.kind = Kind::sequence, .parts = {&part}};
  SUBCASE("a leave from outside") { part.jump = Jump::leave(7); }
  SUBCASE("a goto to no label") { part.jump = Jump::go_to(7); }
  SUBCASE("a loop with two parts") { part = {.kind = Kind::while_loop, .parts = {&other, &other}}; }
  SUBCASE("a finally with one part") { part = {.kind = Kind::try_finally, .parts = {&other}}; }
  SUBCASE("an exhaustive choice of nothing") { part = {.kind = Kind::choice, .exhaustive = true}; }
  SUBCASE("a custom statement without an operator") { part.kind = Kind::custom; }
  SUBCASE("a root that is no sequence") { root.kind = Kind::choice; }
  Keep<Bits> keep;
  CHECK_THROWS_AS(sweep(SyntaxModel{&root}, GuardedShuffle<Direction::forward>{}, keep), Error);
  CHECK_THROWS_AS(sweep(SyntaxModel{&root}, GuardedShuffle<Direction::backward>{}, keep), Error);
  CHECK_THROWS_AS(to_tree(SyntaxModel{&root}), Error);
}

TEST_CASE("a deep tree is solved on the caller's thread, and its errors reach the caller") {
  constexpr std::uint32_t depth = test::sanitized ? 20'000 : 200'000;
  std::vector<Syntax> nodes(depth, {.kind = Kind::sequence});
  for (std::uint32_t k = 1; k < depth; ++k) nodes[k - 1].parts = {&nodes[k]};
  Keep<Bits> keep;
  sweep(SyntaxModel{nodes.data()}, GuardedShuffle<Direction::backward>{}, keep);
  CHECK(keep.points == 2 * depth);
  CHECK(keep.on_own_thread);
  nodes.back() = {.kind = Kind::jump, .jump = Jump::leave(7)};
  CHECK_THROWS_AS(sweep(SyntaxModel{nodes.data()}, GuardedShuffle<Direction::backward>{}, keep), Error);
}

}  // namespace
}  // namespace nestflow::testing
