// A statement as the optimizer keeps it.
//
// Every arm and loop body is a sequence, and labels stand only on sequences: where the text has none, a group
// is put round the statement. So there is always a list to insert into, and no edit disturbs a label.
#pragma once

#include <array>
#include <cstdint>
#include <set>
#include <vector>

#include "nestflow/basics.hpp"

namespace nestflow::optimize {

using Id = std::uint32_t;
// Rises through the text. Rewrites never reorder statements, so "between" and "inside" are ranges of it.
using Order = std::uint64_t;

// clang-format off
enum class Form : std::uint8_t {
  group, block,
  assign, store, call, skip, other,
  leave, goto_, return_,
  if_, case_, while_, until, for_
};
// clang-format on

// The actions of a statement. Only `until` and `for` have a separate test.
enum class Part : std::uint8_t { start, test, step };

struct Site {
  Id id;
  Part part = Part::start;
  std::size_t index() const { return static_cast<std::size_t>(part); }
};

struct Node {
  Form form = Form::group;
  bool alive = true;
  bool made_up = false;
  bool labelled = false;       // a group that carries the labels of `source`
  bool before_labels = false;  // it stands before the labels of `source`, not after them
  Id parent = none, first = none, last = none, previous = none, next = none;
  mutable Id shortcut = none;  // a sequence round it, with only sequences between
  Order order = 0, end = 0;    // what is inside it lies between them
  std::uint32_t level = 0;     // the choices and loops round it when the round began
  std::array<Action, 3> actions{none, none, none};
  std::array<Action, 3> written{none, none, none};
  // The written statement that it is, is put round, or was put before.
  Statement source = 0;
  // The `if`, `case` or loop whose place it took.
  Statement lifted_from = none;
  // For a jump, the group that it aims at and the label that it names.
  Id target = none;
  std::uint32_t label = none;
  // The leaves that aim at it.
  std::uint32_t leaves = 0;

  bool is_sequence() const { return form <= Form::block; }
  bool is_jump() const { return form >= Form::leave && form <= Form::return_; }
  bool is_choice() const { return form == Form::if_ || form == Form::case_; }
  bool is_loop() const { return form >= Form::while_; }
};

// Compares statements with each other and with places.
struct ByOrder {
  using is_transparent = void;
  const std::vector<Node>* nodes;
  Order of(Id id) const { return (*nodes)[id].order; }
  static Order of(Order order) { return order; }
  bool operator()(auto a, auto b) const { return of(a) < of(b); }
};

// Statements in the order of the text.
class Statements : public std::set<Id, ByOrder> {
 public:
  explicit Statements(const std::vector<Node>& nodes) : set(ByOrder{&nodes}) {}

  // Inserts or erases, and tells whether that changed anything.
  bool note(Id id, bool present) {
    const std::size_t before = size();
    if (present) {
      insert(end(), id);
    } else {
      erase(id);
    }
    return size() != before;
  }

  // Whether one stands in [from, to).
  bool any_in(Order from, Order to) const {
    const auto found = lower_bound(from);
    return found != end() && key_comp().of(*found) < to;
  }

  // Offers `accept` so many before a place, nearest first, then so many from it on. Returns the first that
  // it accepts, or none.
  template <class Accept>
  Id find_near(Order place, int before, int after, Accept accept) const {
    const auto middle = lower_bound(place);
    for (auto at = middle; before-- > 0 && at != begin();) {
      if (accept(*--at)) return *at;
    }
    for (auto at = middle; after-- > 0 && at != end(); ++at) {
      if (accept(*at)) return *at;
    }
    return none;
  }
};

}  // namespace nestflow::optimize
