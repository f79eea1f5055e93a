// How a flow graph is stored for the solvers.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "nestflow/tree/tree.hpp"

namespace nestflow::detail {

// An action, which may be absent, and the points of `statement` that lie just before and after it.
struct Step {
  enum Mark : std::uint32_t {
    in_before = 1,
    test_before = 2,
    out_after = 4,
    no_out = 8,  // a jump, whose `out` has no value
    opens = 16,  // the action only begins a compound statement: textbooks give it no node
    copied = 32  // it lies in a `finally` part, so other steps may have the same points
  };

  Statement statement = 0;
  Action action = none;
  std::uint32_t marks = 0;

  bool has(unsigned mark) const { return (marks & mark) != 0; }
  bool elementary() const { return action != none && !has(opens); }
  Point before() const { return {statement, has(test_before) ? Side::test : Side::in}; }
};

struct Block {
  std::uint32_t first_step = 0;
  std::uint32_t end_step = 0;
  Statement loop = 0;  // what an error calls a cycle through this block
};

struct Arc {
  std::uint32_t from = 0;
  std::uint32_t to = 0;
  Action test = none;
  std::uint32_t arm = 0;
};

// An entry or an exit. `key` is its name in `Options`.
struct Terminal {
  std::uint32_t block = 0;
  std::uint32_t key = none;
  bool needs_value = false;  // it does not fall back on the boundary value
};

// Basic blocks, or one elementary statement to a node as in the textbooks.
enum class Grain : std::uint8_t { blocks, statements };

struct GraphLayout {
  std::vector<Step> steps;
  std::vector<Block> blocks;
  std::vector<Arc> arcs;
  std::vector<Terminal> entries, exits;
  std::uint32_t statements = 0;
  Action action_bound = 0;  // all its actions are below this

  // Replaces the graph by a tree's, and keeps the memory.
  void assign(const Tree& tree, Grain grain = Grain::blocks);
  void clear();
  std::size_t size() const { return steps.size(); }

  std::span<const Step> steps_of(std::uint32_t block) const {
    return {steps.data() + blocks[block].first_step, steps.data() + blocks[block].end_step};
  }
  // Null if the block has none.
  const Step* first_elementary(std::uint32_t block) const;
  // The statements that have `Side::test`, in order.
  std::vector<Statement> tested() const;
};

}  // namespace nestflow::detail
