// What `check` tells its user.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "nestflow/ir/diagnostic.hpp"

namespace nestflow::check {

enum class Rule : std::uint8_t { uninitialized, dead_store, unreachable, blocked };

struct RuleInfo {
  std::string_view name;
  std::string_view summary;
};

/// In the order of `Rule`.
inline constexpr std::array<RuleInfo, 4> rule_table{{
    {"uninitialized", "A read of a local variable that some path reaches with no assignment"},
    {"dead-store", "An assignment to a local variable that no path reads"},
    {"unreachable", "The first statement of a run that no path reaches"},
    {"blocked", "A send or receive that is reached and can never complete"},
}};

inline std::string_view name_of(Rule rule) { return rule_table.at(static_cast<std::size_t>(rule)).name; }

/// `Where` is a `Position` of the procedure while a rule works, and a `Location` afterwards.
template <class Where>
struct BasicWarning {
  struct Note {
    Where where;
    std::string message;
  };

  Rule rule = Rule::uninitialized;
  Where where{};
  /// The variable or channel, or empty.
  std::string name{};
  std::string message{};
  /// The way to the fault, in the order in which control takes it.
  std::vector<Note> notes{};
};

using Finding = BasicWarning<Position>;
using Warning = BasicWarning<Location>;

}  // namespace nestflow::check
