// What a caller needs to know of a function that takes pointers.
#pragma once

#include <boost/container/small_vector.hpp>
#include <cstdint>
#include <memory>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "analyses/paths/interval_set.hpp"
#include "nestflow/ir/program.hpp"

namespace nestflow {

/// Bits of an object, counted from where a pointer points. A size of 0 stands for all of the object.
struct Extent {
  std::uint64_t offset = 0;
  std::uint64_t size = 0;
  auto operator<=>(const Extent&) const = default;
};

/// The value of an argument is one of `values`. With `other`, the sign of their difference is.
struct ArgumentConstraint {
  std::uint32_t argument = none;
  std::uint32_t other = none;
  IntervalSet values{};
  bool operator==(const ArgumentConstraint&) const = default;
};
using ArgumentConstraints = std::vector<ArgumentConstraint>;

/// What a function does with what one parameter points to. The default is for a function that may do
/// anything.
struct PointerUse {
  /// It may keep the pointer, so that any later call may read or change the object.
  bool escapes = true;
  /// Its result may point into the object.
  bool returned = false;
  bool may_read = true;
  /// It is declared to change nothing.
  bool only_reads = false;
  /// It is taken to give a scalar a new value.
  bool assigns = true;
  /// What it reads on every path before it assigns it, and what it may assign.
  std::vector<Extent> reads{};
  std::vector<Extent> writes{Extent{}};
  /// The results with which it can return without having assigned anything, where it always assigns with
  /// another.
  IntervalSet skipped_for{};
  ArgumentConstraints skips_only_if{};
  /// For notes: a read, and such a return. They have no file if the function's text is not known.
  Location read_at{};
  Location skipped_at{};

  /// All but the places for notes, which move with any edit above them.
  static auto meaning(auto& use) {
    return std::tie(use.escapes, use.returned, use.may_read, use.only_reads, use.assigns, use.reads,
                    use.writes, use.skipped_for, use.skips_only_if);
  }
  bool operator==(const PointerUse& other) const { return meaning(*this) == meaning(other); }
};

struct FunctionSummary {
  std::string name{};
  Symbol::Purity purity = Symbol::Purity::impure;
  /// It was drawn from the function's text, so its reads do not depend on a length.
  bool defined = false;
  std::vector<PointerUse> parameters{};
  IntervalSet results = IntervalSet::all();
  /// The parameter whose value it always returns, or `none`.
  std::uint32_t returned_parameter = none;
  bool can_return = true;
  ArgumentConstraints returns_only_if{};

  bool operator==(const FunctionSummary&) const = default;
};

/// The summary for each of a program's names. It is empty for a language without pointers.
struct CalleeSummaries {
  std::vector<std::shared_ptr<const FunctionSummary>> by_name{};

  const FunctionSummary* of(const Term& call) const {
    const auto name = static_cast<std::size_t>(call.value);
    return name < by_name.size() ? by_name[name].get() : nullptr;
  }
};

using CallArguments = boost::container::small_vector<Expression, 8>;

inline CallArguments arguments_of(const Effects& effects, Expression call) {
  const std::span<const Term> terms = effects.terms();
  CallArguments arguments;
  for (Expression end = call; end > call + 1 - terms[call].size; end -= terms[end - 1].size)
    arguments.push_back(end - 1);
  if (terms[call].op == Op::call_indirect) arguments.pop_back();
  std::ranges::reverse(arguments);
  return arguments;
}

/// What a function's declaration says, or the table of the C library.
FunctionSummary declared_summary(const std::string& name, const Symbol& symbol);

/// Whether it is the function through which a C library's `errno` is reached.
bool locates_errno(const FunctionSummary& function);

/// The call that has this term as an argument, and what its callee does with that. `use` is null if the term
/// is no argument, if no parameter describes it, or if the call may skip it and its result is dropped.
struct Passing {
  Expression call = none;
  const FunctionSummary* callee = nullptr;
  const PointerUse* use = nullptr;
};
Passing passing_of(const Effects& effects, const Effect& effect, Expression argument,
                   const CalleeSummaries& callees);

}  // namespace nestflow
