// The sweep for maps with no closed form, on programs too large for listing paths.
#include <doctest/doctest.h>

#include <limits>

#include "nestflow/solver/rosen.hpp"
#include "nestflow/tree/builder.hpp"
#include "support/plain_solver.hpp"
#include "support/random_tree.hpp"
#include "support/shaped_trees.hpp"
#include "support/shuffle.hpp"

namespace nestflow::testing {
namespace {

template <Direction way>
void require_fixpoint(const Tree& tree, LoopProduct product) {
  Options<Bits> options{.products = {product}};
  for (const Statement entry : tree.entries(0)) {
    if (entry != 0) options.entries.emplace_back(entry, Bits{entry});
  }
  if (tree.exits(0).size() > 1) options.exits.emplace_back(0, Bits{0xF0});
  REQUIRE(solve(tree, Shuffle<way>{}, options) == plain_solve(tree, Shuffle<way>{}, options));
}

TEST_CASE("in a distributive problem every loop product gives the fixpoint") {
  for (std::uint32_t seed = 0; seed < 1500; ++seed) {
    CAPTURE(seed);
    const Tree tree = random_procedure(seed, {.statements = 5 + (seed % 120), .doors = seed % 4 == 0}).tree;
    require_fixpoint<Direction::forward>(tree, static_cast<LoopProduct>(seed % 3));
    require_fixpoint<Direction::backward>(tree, static_cast<LoopProduct>(seed % 3));
  }
  for (const std::uint32_t reach : {3U, 200U}) {
    require_fixpoint<Direction::forward>(state_machine(200, reach).tree, LoopProduct::orbit);
    require_fixpoint<Direction::backward>(state_machine(200, reach).tree, LoopProduct::orbit);
  }
}

TEST_CASE_TEMPLATE("the work is polynomial in the depth of loops", A, Shuffle<Direction::forward>,
                   Shuffle<Direction::backward>) {
  for (const Nesting nesting : {Nesting::whiles, Nesting::untils, Nesting::gotos}) {
    for (const LoopProduct product : {LoopProduct::closure, LoopProduct::graham_wegman, LoopProduct::orbit}) {
      const auto work = [&](std::uint32_t depth) {
        std::size_t transfers = 0;
        solve(nested(nesting, depth).tree, A{&transfers}, {.products = {product}});
        return transfers;
      };
      CAPTURE(nesting);
      CAPTURE(product);
      CHECK(work(48) < 9 * work(24));
    }
  }
}

struct Countdown {
  struct Value {
    std::int64_t least = std::numeric_limits<std::int64_t>::max();
    static Value top() { return {}; }
    bool meet(Value other) { return std::exchange(least, std::min(least, other.least)) > other.least; }
    bool operator==(const Value&) const = default;
  };
  static constexpr Direction direction = Direction::forward;
  static Value boundary() { return {0}; }
  static void transfer(Action /*action*/, Value& x) { --x.least; }
};

TEST_CASE("an endless descent names its loop") {
  for (const bool by_goto : {false, true}) {
    TreeBuilder builder;
    builder.simple(0);
    const Label again = builder.label();
    builder.place(again);
    const Statement loop = by_goto ? builder.begin_choice(0) : builder.begin_while(0);
    by_goto ? builder.go_to(0, again) : builder.simple(0);
    builder.end();
    Statement named = none;
    try {
      solve(builder.finish(), Countdown{});
    } catch (const NoConvergence& error) {
      named = error.loop();
    }
    CHECK(named == loop);
  }
}

}  // namespace
}  // namespace nestflow::testing
