// How a tree is stored for the sweeps.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "nestflow/basics.hpp"
#include "nestflow/tree/kind.hpp"
#include "nestflow/tree/operator.hpp"

namespace nestflow::detail {

// A slot holds what jumps bring to one point. The points of an induced graph are slots too.
using Slot = std::uint32_t;
inline constexpr Slot nowhere = 0;  // where paths end that never reach an exit
inline constexpr Slot thrown = 1;   // the handlers of the innermost `try_catch`
inline constexpr Slot first_exit = 2;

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
    into_region = 512,  // a jump whose value only serves to solve a region's graph
    // The last three serve only while gotos are resolved.
    goto_escapes = 1024,  // `escapes` because of a goto
    cyclic = 2048,        // source order is no topological order of its induced graph
    cut = 4096,           // it follows a part that jumps back, so it is where a cycle may end
    special = arrives | left | region_root
  };

  Kind kind = Kind::simple;
  std::uint16_t flags = 0;
  Action action = 0;
  Statement end = 0;  // the first statement after this one and its parts
  Statement parent = none;
  Statement previous = none;  // the part before this one
  std::uint32_t last = none;  // the last part; for a jump, the slot that it aims at
  Slot label = none;          // where gotos from outside this statement arrive
  Slot points = none;
  std::uint32_t extra = none;  // index of its `Loop` or `Instance`; for a jump, its target statement

  bool has(unsigned flag) const { return (flags & flag) != 0; }
};

// Of a loop, or of a `try_catch` or `try_finally`.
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
  std::vector<Node> nodes{};
  Slot slots = first_exit;
  std::uint32_t depth = 0;
  Action greatest_action = 0;
  bool has_exceptions = false;  // a statement throws, catches or has a `finally`
  std::vector<Loop> loops{};
  std::vector<Region> regions{};  // by root
  std::vector<Instance> instances{};
  std::vector<Action> instance_actions{};
  std::vector<Statement> entries{};  // that control may start at, besides the root
  std::vector<Slot> exits{};         // one for each outer label

  std::uint32_t region_index(Statement root) const;
  // The slots outside `s` that jumps and throws in it aim at, each once.
  std::vector<Slot> exits_of(Statement s) const;
};

// Leaves the memory of a tree that ends to the next that this thread builds.
void recycle(Layout& tree) noexcept;

// Fails unless a statement may have so many parts. `op` is that of a custom statement.
void check_parts(Kind kind, bool exhaustive, const Operator* op, std::uint32_t parts);

}  // namespace nestflow::detail
