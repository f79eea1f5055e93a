#include "nestflow/analyses/detail/expression_table.hpp"

#include <algorithm>
#include <bit>
#include <optional>

namespace nestflow::detail {
namespace {

bool is_arithmetic(Op op) { return op >= Op::add && op <= Op::remainder; }

int binding(Op op) {
  if (op == Op::add || op == Op::subtract) return 1;
  return is_arithmetic(op) ? 2 : 3;
}

}  // namespace

ExpressionTable::ExpressionTable(const Effects& effects)
    : effects_(&effects), buckets_(16, none), actions_(effects.actions()) {
  for (Action action = 0; action < effects.actions(); ++action) number(action);
  make_masks();
}

void ExpressionTable::catch_up() {
  for (auto action = static_cast<Action>(actions_.size()); action < effects_->actions(); ++action) {
    masks_.clear();
    actions_.emplace_back();
    number(action);
  }
  for (const Shape& shape : std::span(shapes_).subspan(variables_.size())) {
    SparseSet variables = SparseSet::of(shape.op == Op::variable ? static_cast<Variable>(shape.value) : none);
    for (const std::uint32_t operand : {shape.left, shape.right}) {
      if (operand != none) variables = variables | variables_[operand];
    }
    variables_.push_back(std::move(variables));
  }
}

SparseSet ExpressionTable::evaluated_without(Action action, Variable variable) const {
  SparseSet facts;
  for (const Fact fact : evaluated(action)) {
    if (!mentions(fact, SparseSet::of(variable))) facts = facts | SparseSet::of(fact);
  }
  return facts;
}

std::uint32_t& ExpressionTable::bucket(const Shape& shape) {
  constexpr std::uint64_t mixer = 0x9E3779B97F4A7C15;
  const std::uint64_t operands = (std::uint64_t{shape.left} << 32) | shape.right;
  const std::uint64_t hash = (((operands * mixer) ^ static_cast<std::uint64_t>(shape.value)) * 32 +
                              static_cast<unsigned>(shape.op)) *
                             mixer;
  for (std::size_t k = hash >> (64 - std::countr_zero(buckets_.size()));; k = (k + 1) % buckets_.size()) {
    if (buckets_[k] == none) return buckets_[k];
    const Shape& other = shapes_[buckets_[k]];
    if (other.op == shape.op && other.left == shape.left && other.right == shape.right &&
        other.value == shape.value) {
      return buckets_[k];
    }
  }
}

std::uint32_t ExpressionTable::intern(const Shape& shape) {
  if (2 * shapes_.size() >= buckets_.size()) {
    buckets_.assign(4 * buckets_.size(), none);
    for (std::uint32_t k = 0; k < shapes_.size(); ++k) bucket(shapes_[k]) = k;
  }
  std::uint32_t& found = bucket(shape);
  if (found == none) {
    found = static_cast<std::uint32_t>(shapes_.size());
    shapes_.push_back(shape);
    if (is_arithmetic(shape.op)) {
      shapes_.back().fact = static_cast<Fact>(facts_.size());
      facts_.push_back(found);
    }
  }
  return found;
}

void ExpressionTable::number(Action action) {
  const std::span<const Term> terms = effects_->terms((*effects_)[action]);
  actions_[action].first = actions_[action].end = static_cast<std::uint32_t>(evaluated_.size());
  if (std::ranges::none_of(terms, is_arithmetic, &Term::op)) return;

  std::vector<std::uint32_t>& shape_of = scratch_;
  shape_of.assign(terms.size(), none);
  for (std::size_t k = 0; k < terms.size(); ++k) {
    const Term& term = terms[k];
    if (term.hidden) continue;
    if (term.op == Op::integer || term.op == Op::variable) {
      shape_of[k] = intern({.op = term.op, .value = term.value});
    } else if (term.op == Op::negate && shape_of[k - 1] != none) {
      shape_of[k] = intern({.op = term.op, .right = shape_of[k - 1]});
    } else if (is_arithmetic(term.op)) {
      const Shape shape{.op = term.op, .left = shape_of[k - 1 - terms[k - 1].size], .right = shape_of[k - 1]};
      if (shape.left != none && shape.right != none) shape_of[k] = intern(shape);
    }
  }
  for (std::size_t k = terms.size(); k-- > 0;) {
    if (terms[k].op == Op::logical_and || terms[k].op == Op::logical_or) {
      k -= terms[k - 1].size;
    } else if (shape_of[k] != none && is_arithmetic(terms[k].op)) {
      evaluated_.push_back(shapes_[shape_of[k]].fact);
    }
  }
  actions_[action].end = static_cast<std::uint32_t>(evaluated_.size());
}

// Each shape hands the facts that contain it down to its operands. The sets share structure, so a long
// expression over many variables does not cost their product.
void ExpressionTable::make_masks() {
  if (facts_.empty()) return;
  const FactSet empty(size());
  std::vector<std::optional<FactSet>> containing(shapes_.size());
  std::vector<std::uint32_t> mask_of(effects_->variables(), none);
  for (std::size_t k = shapes_.size(); k-- > 0;) {
    const Shape& shape = shapes_[k];
    if (!containing[k] && shape.fact == none) continue;
    FactSet facts = std::exchange(containing[k], std::nullopt).value_or(empty);
    if (shape.fact != none) facts.insert(shape.fact);
    for (const std::uint32_t operand : {shape.left, shape.right}) {
      if (operand == none || shapes_[operand].op == Op::integer) continue;
      if (containing[operand]) {
        containing[operand]->unite(facts);
      } else {
        containing[operand] = facts;
      }
    }
    if (shape.op == Op::variable) {
      mask_of[static_cast<std::size_t>(shape.value)] = static_cast<std::uint32_t>(masks_.size());
      masks_.push_back(std::move(facts));
    }
  }
  for (Action action = 0; action < actions_.size(); ++action) {
    const Variable target = (*effects_)[action].target;
    if (target != none) actions_[action].mask = mask_of[target];
  }
}

std::string ExpressionTable::name(Fact fact) const {
  // What remains to be written, last first: a shape, or one character.
  struct Piece {
    std::uint32_t shape;
    char symbol;
  };
  std::vector<Piece> pieces{{facts_[fact], 0}};
  const auto operand = [&](std::uint32_t shape, int least_binding) {
    const bool parentheses = binding(shapes_[shape].op) < least_binding;
    if (parentheses) pieces.push_back({none, ')'});
    pieces.push_back({shape, 0});
    if (parentheses) pieces.push_back({none, '('});
  };
  std::string text;
  while (!pieces.empty()) {
    const Piece piece = pieces.back();
    pieces.pop_back();
    if (piece.shape == none) {
      text += piece.symbol;
      continue;
    }
    const Shape& shape = shapes_[piece.shape];
    if (shape.op == Op::integer) {
      text += std::to_string(shape.value);
    } else if (shape.op == Op::variable) {
      text += effects_->name(static_cast<Variable>(shape.value));
    } else if (shape.op == Op::negate) {
      text += '-';
      operand(shape.right, binding(shape.op));
    } else {
      operand(shape.right, binding(shape.op) + 1);
      pieces.push_back({none, "+-*/%"[static_cast<int>(shape.op) - static_cast<int>(Op::add)]});
      operand(shape.left, binding(shape.op));
    }
  }
  return text;
}

}  // namespace nestflow::detail
