// How a tree is stored for the sweeps.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "nestflow/basics.hpp"
#include "nestflow/tree/operator.hpp"

namespace nestflow {

/// The control operator that forms a statement.
enum class Kind : std::uint8_t {
  simple,
  jump,  ///< `leave`, `goto`, `return`, or a statement that control never leaves
  sequence,
  choice,  ///< `if` and `case`
  while_loop,
  until_loop,
  for_loop,
  endless_loop,
  custom
};

namespace detail {

// A slot holds what jumps bring to one point. The points of an induced graph are slots too.
using Slot = std::uint32_t;
inline constexpr Slot nowhere = 0;  // where paths end that never reach an exit

// A statement's own points, as offsets from `Node::points`.
enum OwnPoint : std::uint32_t { entering_point, leaving_point, first_inner_point, second_inner_point };

struct Node {
  enum Flag : std::uint16_t {
    arrives = 1,        // a sweep meets slot `label` on entering
    left = 2,           // a sweep meets the leaving point's slot on leaving
    region_root = 4,    // the outermost statement of a region
    expanded = 8,       // its own points and arcs belong to a region's graph
    exhaustive = 16,    // a choice of which some arm must run
    escapes = 32,       // it is or holds a jump that aims at a point outside it
    entered = 64,       // a goto from outside aims inside it
    holds_jump = 128,   // the smallest statement that holds some goto and its label
    is_goto = 256,      // a jump to the start of a statement or to an outer label
    into_region = 512,  // a jump to a point of a region's graph
    special = arrives | left | region_root
  };

  Kind kind = Kind::simple;
  std::uint16_t flags = 0;
  Action action = 0;
  Statement end = 0;          // the first statement after this one and its parts
  Statement previous = none;  // the part before this one
  std::uint32_t last = none;  // the last part; for a jump, the slot that it aims at
  Slot label = none;          // where gotos from outside this statement arrive
  Slot points = none;
  std::uint32_t extra = none;  // index of its `Loop` or `Instance`; for a jump, its target statement

  bool has(unsigned flag) const { return (flags & flag) != 0; }
};

struct Loop {
  Action test = none;
  Action step = none;
};

struct Instance {
  std::shared_ptr<const Operator> op;
  std::uint32_t first_action = 0;
};

// A jump-bearing statement whose gotos may form cycles, with the statements in it that those gotos enter.
// Their induced graphs are spliced into one, so that every part that remains has a single entry.
struct Region {
  Statement root;
  Slot first, end;
};

struct Layout {
  std::vector<Node> nodes;
  Slot slots = 1;
  std::uint32_t depth = 0;
  std::vector<Loop> loops;
  std::vector<Region> regions;  // by root
  std::vector<Statement> parents;
  std::vector<Instance> instances;
  std::vector<Action> instance_actions;
  std::vector<Statement> entries;  // that control may start at, besides the root
  std::vector<Slot> exits;         // one for each outer label

  std::uint32_t region_index(Statement root) const;
};

}  // namespace detail
}  // namespace nestflow
