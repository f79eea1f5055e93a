// Numbers expressions so that those which are written alike have one number.
#pragma once

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <cstdint>
#include <span>
#include <vector>

#include "nestflow/ir/term.hpp"

namespace nestflow {

using ValueNumber = std::uint32_t;

/// A hash-consed graph of expressions. Numbers count from 0, and an operand's is below its operator's.
/// Numbering a term takes amortized O(its operands).
class ValueNumbers {
 public:
  struct Node {
    Op op = Op::integer;
    Type type{};
    /// As in `Term`.
    std::int64_t value = 0;
    bool operator==(const Node&) const = default;
  };

  /// To make `a + b` and `b + a` one, sort the operands first. They must not be a span from `operands`.
  ValueNumber number(Node node, std::span<const ValueNumber> operands = {});
  /// Gives `numbers` one entry for each of `terms`, which are whole expressions in postorder. It is `none`
  /// unless `accept(const Term&)` holds of the term and of all below it.
  template <class Accept>
  void number(std::span<const Term> terms, std::vector<ValueNumber>& numbers, Accept accept) {
    numbers.assign(terms.size(), none);
    boost::container::small_vector<ValueNumber, 4> below;
    for (std::size_t k = 0; k < terms.size(); ++k) {
      if (!accept(terms[k])) continue;
      below.clear();
      for (std::size_t end = k; end > k + 1 - terms[k].size; end -= terms[end - 1].size) {
        below.push_back(numbers[end - 1]);
      }
      if (std::ranges::find(below, none) != below.end()) continue;
      std::ranges::reverse(below);
      numbers[k] = number({terms[k].op, terms[k].type, terms[k].value}, {below.data(), below.size()});
    }
  }

  std::uint32_t size() const { return static_cast<std::uint32_t>(entries_.size()); }
  /// These hold until the next number is given.
  const Node& operator[](ValueNumber n) const { return entries_[n].node; }
  std::span<const ValueNumber> operands(ValueNumber n) const {
    return std::span(operands_).subspan(entries_[n].first, entries_[n].count);
  }

 private:
  struct Entry {
    Node node;
    std::uint32_t first, count;
  };

  ValueNumber& bucket(const Node& node, std::span<const ValueNumber> below);

  std::vector<Entry> entries_;
  std::vector<ValueNumber> operands_;
  std::vector<ValueNumber> buckets_;  // open addressing over `entries_`
};

}  // namespace nestflow
