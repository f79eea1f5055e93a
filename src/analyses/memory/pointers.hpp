// Follows the addresses of a procedure's own objects, and its pointer parameters, to where they are used.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "analyses/memory/function_summary.hpp"

namespace nestflow {

/// Where a pointer points.
struct Pointee {
  enum class Precision : std::uint8_t {
    exact,
    in_variable,  ///< somewhere in the array that lies at `offset`
    in_object
  };
  /// An object's first variable. What parameter k points to is the number of variables plus k.
  std::uint32_t object = none;
  std::uint64_t offset = 0;
  Precision precision = Precision::exact;
  bool may_be_null = false;
  bool operator==(const Pointee&) const = default;
};

/// One use of an object through a pointer.
struct Touch {
  Action action = none;
  /// Without a kind, the address escapes.
  std::optional<Access::Kind> kind{};
  Pointee at{};
  /// In bits, or 0 for the whole object.
  std::uint64_t size = 0;
  Position position{};
  /// The load, or the argument of a call.
  Expression by = none;
};

struct Touches {
  /// What an action may do to every object whose address has escaped.
  enum class Reach : std::uint8_t { nothing, reads, writes, both };

  /// In the order of their actions.
  std::vector<Touch> list{};
  std::vector<Reach> reach{};
};

/// A local pointer is followed if all that it is ever given points into one object. Any other lets the
/// addresses that it gets escape. O(terms).
Touches find_touches(const Procedure& procedure, const Program& program, const CalleeSummaries& callees);

/// Replaces the procedure's accesses by those that the touches and the escaped addresses give.
void add_accesses(Procedure& procedure, const Touches& touches);

}  // namespace nestflow
