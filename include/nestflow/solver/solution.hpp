// The values at all points of a tree, kept for looking up.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "nestflow/algebra/fact_set.hpp"
#include "nestflow/tree/tree.hpp"

namespace nestflow {

/// Values share structure, so its size follows the statements and not statements times facts.
template <class Value>
class Solution {
 public:
  Solution() = default;
  /// With no value anywhere.
  [[gnu::noinline]] explicit Solution(const Tree& tree) : values_(std::size_t{2} * tree.size()) {
    for (Statement s = 0; s < tree.size(); ++s) {
      if (tree.has_test_point(s)) tested_.push_back(s);
    }
    values_.resize(values_.size() + tested_.size());
  }

  /// The same for the statements below `statements`, of which the sorted `tested` have `Side::test`.
  Solution(std::uint32_t statements, std::vector<Statement> tested)
      : values_((std::size_t{2} * statements) + tested.size()), tested_(std::move(tested)) {}

  /// Null where nothing arrives, and at a point that the statement lacks. O(1); O(log loops) for `test`.
  const Value* at(Point point) const {
    const std::size_t k = index(point);
    return k < values_.size() && values_[k] ? &*values_[k] : nullptr;
  }
  const Value* in(Statement s) const { return at({s, Side::in}); }
  const Value* out(Statement s) const { return at({s, Side::out}); }
  const Value* test(Statement s) const { return at({s, Side::test}); }
  const Value* exit() const { return at(procedure_exit); }

  /// Stores a point's value, so a solution can be any solver's visitor.
  void operator()(Point point, const Value* value) {
    std::optional<Value>& stored = values_.at(index(point));
    if (value != nullptr) {
      stored = *value;
    } else {
      stored.reset();
    }
  }

  bool operator==(const Solution&) const = default;

 private:
  std::size_t index(Point point) const {
    const std::size_t tests = values_.size() - tested_.size();
    if (point.statement >= tests / 2) return values_.size();
    if (point.side != Side::test) return (std::size_t{2} * point.statement) + (point.side == Side::out);
    const auto found = std::ranges::lower_bound(tested_, point.statement);
    if (found == tested_.end() || *found != point.statement) return values_.size();
    return tests + static_cast<std::size_t>(found - tested_.begin());
  }

  std::vector<std::optional<Value>> values_;
  std::vector<Statement> tested_;
};

extern template class Solution<FactSet>;

}  // namespace nestflow
