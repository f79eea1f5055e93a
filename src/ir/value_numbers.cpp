#include "nestflow/ir/value_numbers.hpp"

#include <bit>

namespace nestflow {

ValueNumber& ValueNumbers::bucket(const Node& node, std::span<const ValueNumber> below) {
  constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;
  std::uint64_t hash =
      ((static_cast<std::uint64_t>(node.value) * 67) + static_cast<unsigned>(node.op)) * golden_ratio;
  for (const ValueNumber operand : below) hash = (std::rotl(hash, 23) ^ operand) * golden_ratio;
  const std::size_t mask = buckets_.size() - 1;
  for (std::size_t k = hash >> std::countl_zero(std::uint64_t{mask});; k = (k + 1) & mask) {
    ValueNumber& found = buckets_[k];
    if (found == none || (entries_[found].node == node && std::ranges::equal(operands(found), below)))
      return found;
  }
}

ValueNumber ValueNumbers::number(Node node, std::span<const ValueNumber> operands) {
  if (node.op == Op::assigned) node.op = Op::variable;
  // These operators have no use for a value, so a front end may have left anything there.
  if (node.op >= Op::negate && node.op <= Op::logical_or) node.value = 0;
  if (2 * entries_.size() >= buckets_.size()) {
    buckets_.assign(std::max<std::size_t>(32, 4 * buckets_.size()), none);
    entries_.reserve(buckets_.size() / 2);
    operands_.reserve(buckets_.size() / 2);
    for (ValueNumber n = 0; n < size(); ++n) bucket(entries_[n].node, this->operands(n)) = n;
  }
  ValueNumber& found = bucket(node, operands);
  if (found == none) {
    found = size();
    entries_.push_back(
        {node, static_cast<std::uint32_t>(operands_.size()), static_cast<std::uint32_t>(operands.size())});
    for (const ValueNumber operand : operands) operands_.push_back(operand);
  }
  return found;
}

}  // namespace nestflow
