#include "nestflow/analyses/detail/expression_table.hpp"

#include <algorithm>
#include <optional>

namespace nestflow::detail {
namespace {

int binding(Op op) {
  if (op == Op::add || op == Op::subtract) return 1;
  return is_arithmetic(op) ? 2 : 3;
}

}  // namespace

ExpressionTable::ExpressionTable(const Effects& effects) : effects_(&effects), actions_(effects.actions()) {
  for (Action action = 0; action < effects.actions(); ++action) number(action);
  make_masks();
}

void ExpressionTable::catch_up() {
  for (auto action = static_cast<Action>(actions_.size()); action < effects_->actions(); ++action) {
    masks_.clear();
    actions_.emplace_back();
    number(action);
  }
  effects_->for_each_reused(std::exchange(reuses_, effects_->reuses()), [&](Action action) {
    masks_.clear();
    unused_ += evaluated(action).size();
    number(action);
  });
  if (2 * unused_ > evaluated_.size() + actions()) {
    evaluated_.clear();
    unused_ = 0;
    for (Action action = 0; action < actions(); ++action) number(action);
  }
  for (auto number = static_cast<ValueNumber>(variables_.size()); number < numbers_.size(); ++number) {
    const ValueNumbers::Node& node = numbers_[number];
    SparseSet variables = SparseSet::of(node.op == Op::variable ? static_cast<Variable>(node.value) : none);
    for (const ValueNumber operand : numbers_.operands(number)) variables = variables | variables_[operand];
    variables_.push_back(std::move(variables));
  }
}

SparseSet ExpressionTable::evaluated_without(Action action, const SparseSet& variables) const {
  SparseSet facts;
  for (const Fact fact : evaluated(action)) {
    if ((this->variables(fact) & variables).empty()) facts = facts | SparseSet::of(fact);
  }
  return facts;
}

void ExpressionTable::number(Action action) {
  const std::span<const Term> terms = effects_->terms((*effects_)[action]);
  actions_[action].first = actions_[action].end = static_cast<std::uint32_t>(evaluated_.size());
  if (std::ranges::none_of(terms, is_arithmetic, &Term::op)) return;

  // What is written counts, and of the rest only implicit conversions.
  numbers_.number(terms, scratch_, [](const Term& term) {
    if (term.hidden) return term.op == Op::convert;
    return term.op == Op::integer || term.op == Op::variable || term.op == Op::negate ||
           is_arithmetic(term.op);
  });
  for (auto number = static_cast<ValueNumber>(fact_of_.size()); number < numbers_.size(); ++number) {
    fact_of_.push_back(is_arithmetic(numbers_[number].op) ? static_cast<Fact>(facts_.size()) : none);
    if (fact_of_.back() != none) facts_.push_back(number);
  }
  for (std::size_t k = terms.size(); k-- > 0;) {
    const Op op = terms[k].op;
    if (op == Op::logical_and || op == Op::logical_or || op == Op::select) {
      // Only the first operand is surely evaluated.
      k -= terms[k - 1].size;
      if (op == Op::select) k -= terms[k - 1].size;
    } else if (scratch_[k] != none && is_arithmetic(op)) {
      evaluated_.push_back(fact_of_[scratch_[k]]);
    }
  }
  actions_[action].end = static_cast<std::uint32_t>(evaluated_.size());
}

// Each expression hands the facts that contain it down to its operands. The sets share structure, so a long
// expression over many variables does not cost their product.
void ExpressionTable::make_masks() {
  if (facts_.empty()) return;
  const FactSet empty(size());
  std::vector<std::optional<FactSet>> containing(numbers_.size());
  std::vector<std::uint32_t> mask_of(effects_->variables(), none);
  const auto add_mask = [&](FactSet facts) {
    masks_.push_back(std::move(facts));
    return static_cast<std::uint32_t>(masks_.size() - 1);
  };
  const auto unite_masks = [&](std::uint32_t a, std::uint32_t b) {
    if (a == none || b == none) return std::min(a, b);
    FactSet both = masks_[a];
    return both.unite(masks_[b]) ? add_mask(std::move(both)) : a;
  };
  for (ValueNumber k = numbers_.size(); k-- > 0;) {
    if (!containing[k] && fact_of_[k] == none) continue;
    FactSet facts = std::exchange(containing[k], std::nullopt).value_or(empty);
    if (fact_of_[k] != none) facts.insert(fact_of_[k]);
    for (const ValueNumber operand : numbers_.operands(k)) {
      if (numbers_[operand].op == Op::integer) continue;
      if (containing[operand]) {
        containing[operand]->unite(facts);
      } else {
        containing[operand] = facts;
      }
    }
    if (numbers_[k].op == Op::variable) {
      std::uint32_t& mask = mask_of.at(static_cast<std::size_t>(numbers_[k].value));
      mask = unite_masks(mask, add_mask(std::move(facts)));
    }
  }
  for (Action action = 0; action < actions_.size(); ++action) {
    std::uint32_t& mask = actions_[action].mask;
    effects_->for_each_changed((*effects_)[action],
                               [&](Variable v) { mask = unite_masks(mask, mask_of.at(v)); });
  }
}

std::string ExpressionTable::name(Fact fact) const {
  // What remains to be written, last first: an expression, or one character.
  struct Piece {
    ValueNumber number;
    char symbol;
  };
  std::vector<Piece> pieces{{facts_[fact], 0}};
  const auto operand = [&](ValueNumber number, int least_binding) {
    while (numbers_[number].op == Op::convert) number = numbers_.operands(number)[0];
    const bool parentheses = binding(numbers_[number].op) < least_binding;
    if (parentheses) pieces.push_back({none, ')'});
    pieces.push_back({number, 0});
    if (parentheses) pieces.push_back({none, '('});
  };
  std::string text;
  while (!pieces.empty()) {
    const Piece piece = pieces.back();
    pieces.pop_back();
    if (piece.number == none) {
      text += piece.symbol;
      continue;
    }
    const ValueNumbers::Node& node = numbers_[piece.number];
    const std::span<const ValueNumber> operands = numbers_.operands(piece.number);
    if (node.op == Op::integer) {
      text += to_string(node.value, node.type);
    } else if (node.op == Op::variable) {
      text += effects_->name(static_cast<Variable>(node.value));
    } else if (node.op == Op::negate) {
      text += '-';
      operand(operands[0], binding(node.op));
    } else {
      operand(operands[1], binding(node.op) + 1);
      pieces.push_back({none, "+-*/%"[static_cast<int>(node.op) - static_cast<int>(Op::add)]});
      operand(operands[0], binding(node.op));
    }
  }
  return text;
}

}  // namespace nestflow::detail
