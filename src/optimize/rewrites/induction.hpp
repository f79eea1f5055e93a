// Induction variables: counters, and the loops that count.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "optimize/editor.hpp"

namespace nestflow::optimize {

// A safe `v := v + stride` or `v := v - stride`, whose stride does not read v.
struct Step {
  Variable variable;
  Expression stride;
  bool down;
};
std::optional<Step> step_of(const Editor& editor, const Effect& effect);

// A variable that a loop assigns only in statements that are steps.
struct Counter {
  Statement loop;
  Variable variable;
  std::span<const Statement> steps;
};
// Each with the nearest loop round one of its steps, by loop. Loops that a goto or a leave jumps out of have
// none, so that what is put after the loop runs whenever the counter can still be read.
std::vector<Counter> counters_of(const Editor& editor);

// A loop whose test compares a variable with a safe limit, towards which a constant stride takes it.
struct CountedLoop {
  Step step;
  std::int64_t stride;  // above 0
  Expression limit;
  bool inclusive;

  // Whether the counter passes any such limit before it can wrap, if nothing but the step changes either.
  bool ends(Range limits) const;
  // Of an inclusive loop that ends.
  std::uint64_t rounds(std::int64_t first, std::int64_t last) const;
  // The counter after some rounds.
  std::int64_t after(std::int64_t first, std::uint64_t done) const;
};
// For a `while` or a `for`.
std::optional<CountedLoop> counted_loop(const Editor& editor, Statement loop, const Effect& step);

}  // namespace nestflow::optimize
