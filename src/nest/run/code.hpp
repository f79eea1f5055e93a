// A procedure as instructions for a stack machine, so that running it needs no recursion.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "nestflow/analyses/program.hpp"

namespace nestflow::nest {

enum class Opcode : std::uint8_t {
  step,
  observe,  // the point whose `point_number` is the operand
  integer,
  channel,
  variable,
  yield,    // another process may run now
  fetch,    // the shared variable with this number
  publish,  // copies the variable `target` to that shared variable
  negate,
  logical_not,
  binary,
  shortcut,  // of `and` or `or`: jumps with the result if the left side decides
  truth,
  cell,
  call,  // with `target` arguments
  assign,
  store,
  discard,
  read,
  write,
  send,
  receive,  // into the operand's variable, unless that is `none`
  result,
  jump,
  jump_if_zero,
  select,  // by the operand's table, else to `target`
  finish
};

struct Instruction {
  Opcode opcode = Opcode::step;
  Op op = Op::integer;
  std::uint32_t target = 0;
  std::int64_t operand = 0;
  Position position{};
};

struct Code {
  // Each value of a `case` with the place of its arm, sorted.
  using Table = std::vector<std::pair<std::int64_t, std::uint32_t>>;

  std::vector<Instruction> instructions;
  std::vector<Table> tables;
};

inline std::uint32_t point_number(Point point) {
  return (3 * point.statement) + static_cast<unsigned>(point.side);
}
inline Point numbered_point(std::uint32_t number) { return {number / 3, static_cast<Side>(number % 3)}; }

Code compile(const Procedure& procedure, bool observed);

}  // namespace nestflow::nest
