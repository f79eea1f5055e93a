// What edits do to the tree itself, and what they refuse.
#include <doctest/doctest.h>
#include <malloc.h>

#include <random>

#include "nestflow/analyses/live.hpp"
#include "nestflow/solver/incremental.hpp"
#include "nestflow/tree/builder.hpp"
#include "support/edit_checks.hpp"
#include "support/random_edits.hpp"
#include "support/random_tree.hpp"

namespace nestflow::testing {
namespace {

// 1: L: skip;  2: while p do  3: begin  4: goto L;  5: leave 2  end
Tree loop_with_jumps() {
  TreeBuilder builder;
  const Label label = builder.label();
  builder.place(label);
  builder.simple(0);
  const Statement loop = builder.begin_while(0);
  builder.begin_sequence(0);
  builder.go_to(0, label);
  builder.leave(0, loop);
  builder.end();
  builder.end();
  return builder.finish();
}

TEST_CASE("an edit keeps the tree's answers true, or is refused and changes nothing") {
  int refused = 0;
  for (std::uint32_t seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    const std::uint32_t size = 10 + (5 * seed);
    RandomProcedure start = random_procedure(seed, {.statements = size, .exceptions = seed % 2 == 1});
    EditableTree tree(start.tree);
    RandomEditor editor(
        tree, start.effects, [&](std::uint32_t n) { return static_cast<std::uint32_t>(random() % n); }, size,
        true, seed % 2 == 1);
    for (int step = 0; step < 200; ++step) {
      CAPTURE(step);
      const std::vector<std::uint32_t> before = fingerprint(tree);
      if (!editor.edit()) {
        ++refused;
        REQUIRE(fingerprint(tree) == before);
      }
      REQUIRE(first_disagreement(tree) == none);
    }
  }
  CHECK(refused > 200);
}

TEST_CASE("an edit that would break a jump says why") {
  EditableTree tree(loop_with_jumps());
  const auto at = [&](Statement s) { return tree.original(s); };
  CHECK_THROWS_WITH(tree.remove(at(1)), "a goto still aims at the statement or into it");
  CHECK_THROWS_WITH(tree.move(at(5), Place::after(at(1))),
                    "a leave would stand outside the statement that it leaves");
  CHECK_THROWS_WITH(tree.move(at(2), Place::after(at(4))), "a statement cannot move into itself");
  CHECK_THROWS_WITH(tree.remove(at(3)), "its parent cannot do without this part");
  CHECK(tree.jump_bearing(tree.root()));
  tree.remove(at(4));
  CHECK_FALSE(tree.jump_bearing(tree.root()));
  tree.remove(at(1));
  CHECK(tree.size() == 4);
}

TEST_CASE("a refusal is returned, and the error handler does not hear of it") {
  static int errors = 0;
  const ErrorHandler before = set_error_handler([](const Error& /*error*/) { ++errors; });
  EditableTree tree(loop_with_jumps());
  const Edited<> removed = tree.try_remove(tree.original(1));
  CHECK_FALSE(removed);
  CHECK(removed.refusal() == std::string("a goto still aims at the statement or into it"));
  CHECK_FALSE(tree.try_insert(Place::after(Handle{}), 0));
  CHECK_FALSE(tree.try_wrap(tree.original(1), none));
  const Edited<Handle> added = tree.try_insert(Place::after(tree.original(1)), 0);
  CHECK(added.refusal() == nullptr);
  CHECK(added.value() == tree.next(tree.original(1)));
  CHECK(errors == 0);
  CHECK_THROWS_WITH(removed.value(), removed.refusal());
  CHECK(errors == 1);
  set_error_handler(before);
}

TEST_CASE("arms move up when one is removed, and stay when it is cleared or has a statement put beside it") {
  TreeBuilder builder;
  builder.begin_choice(1);
  builder.simple(2);
  builder.simple(3);
  builder.end();
  const Tree first = builder.finish();
  // The actions in source order, each with the number of statements inside.
  using Outline = std::vector<std::pair<Action, std::uint32_t>>;
  const auto after = [&](auto edit) {
    EditableTree tree(first);
    edit(tree, tree.original(2), tree.original(3));
    const Tree now = tree.snapshot().tree;
    Outline outline;
    for (Statement s = 2; s < now.size(); ++s) outline.emplace_back(now.action(s), now.end(s) - s - 1);
    return outline;
  };
  CHECK(after([](auto& tree, Handle then, Handle) { tree.remove(then); }) == Outline{{3, 0}});
  CHECK(after([](auto& tree, Handle then, Handle) { tree.clear(then); }) == Outline{{0, 0}, {3, 0}});
  CHECK(after([](auto& tree, Handle then, Handle) { tree.insert(Place::after(then), 4); }) ==
        Outline{{2, 0}, {4, 0}, {3, 0}});
  CHECK(after([](auto& tree, Handle then, Handle) {
          tree.insert(Place::just_after(then, 9), 4);
          tree.insert(Place::just_before(then, 9), 5);
        }) == Outline{{9, 3}, {5, 0}, {2, 0}, {4, 0}, {3, 0}});
  CHECK(after([](auto& tree, Handle then, Handle other) { tree.move(other, Place::just_before(then)); }) ==
        Outline{{0, 2}, {3, 0}, {2, 0}});
}

TEST_CASE("no edit makes a goto enter a try") {
  // 1: goto 2;  2: skip;  3: try  4: begin  5: skip  end  finally  6: skip
  TreeBuilder builder;
  const Label label = builder.label();
  builder.go_to(0, label);
  builder.place(label);
  builder.simple(0);
  builder.begin_try_finally(0);
  builder.begin_sequence(0);
  builder.simple(0);
  builder.end();
  builder.simple(0);
  builder.end();
  EditableTree tree(builder.finish());
  const auto at = [&](Statement s) { return tree.original(s); };
  CHECK_FALSE(tree.try_retarget(at(1), {at(5)}));
  CHECK_FALSE(tree.try_move(at(2), Place::after(at(5))));
  CHECK_FALSE(tree.try_replace(at(6), at(2)));
  CHECK(tree.try_move(at(1), Place::after(at(5))));
  CHECK_FALSE(tree.try_retarget(at(1), {at(3)}));
  CHECK_FALSE(tree.try_retarget(at(1), {at(6)}));
  CHECK(tree.try_retarget(at(1), {at(4)}));
  CHECK_FALSE(tree.try_move(at(1), Place::just_after(at(6))));
}

TEST_CASE("a stale or foreign handle is an error") {
  Effects effects;
  effects.seal();
  EditableTree tree(loop_with_jumps());
  const EditableTree other(loop_with_jumps());
  Incremental live(tree, Live(effects));
  const Handle gone = tree.original(5);
  tree.remove(gone);
  const Handle heir = tree.insert(Place::last_in(tree.root()), 0);
  REQUIRE(heir.index == gone.index);
  for (const Handle bad : {gone, other.original(1), Handle{}}) {
    CHECK_FALSE(tree.valid(bad));
    CHECK_THROWS_AS(tree.kind(bad), Error);
    CHECK_THROWS_AS(tree.remove(bad), Error);
    CHECK_THROWS_AS(tree.insert(Place::after(bad), 0), Error);
    CHECK_THROWS_AS(live.in(bad), Error);
  }
  CHECK(live.in(heir).has_value());
}

// The sanitizers keep the heap's figures to themselves.
#if defined(__GLIBC__) && defined(__OPTIMIZE__)
TEST_CASE("memory does not grow over a million edits") {
  const RandomProcedure start = random_procedure(1, {.statements = 300, .gotos = false});
  EditableTree tree(start.tree);
  Incremental live(tree, Live(start.effects));
  std::mt19937 random(1);
  const auto action = [&] { return static_cast<Action>(random() % start.effects.actions()); };
  std::vector<Handle> ours(200);
  for (Handle& handle : ours) handle = tree.insert(Place::last_in(tree.root()), action());
  const auto heap_after = [&](int edits) {
    for (int k = 0; k < edits; k += 2) {
      Handle& old = ours[random() % ours.size()];
      const Handle made = tree.insert(Place::before(ours[random() % ours.size()]), action());
      tree.remove(std::exchange(old, made));
      if (k % 16 == 0) live.in(made);
    }
    return mallinfo2().uordblks + mallinfo2().hblkhd;
  };
  const std::size_t settled = heap_after(50'000);
  CHECK(heap_after(1'000'000) < settled + 50'000);
}
#endif

}  // namespace
}  // namespace nestflow::testing
