#include "optimize/shapes.hpp"

#include <algorithm>

namespace nestflow::optimize {

void Shapes::catch_up(TermSpan all_terms) {
  while (of_term_.size() < all_terms.size()) of_term_.push_back(number(all_terms, of_term_.size()));
}

ShapeId Shapes::number(TermSpan terms, std::size_t top) {
  constexpr std::uint32_t most_terms = 64;
  const Term& term = terms[top];
  const bool leaf = term.op == Op::integer || term.op == Op::variable;
  if (term.hidden || term.size > most_terms || !(leaf || term.op == Op::negate || is_arithmetic(term.op)))
    return none;
  Key key{term.op, term.value, 0};
  if (!leaf) {
    key.right = of_term_[top - 1];
    key.left = term.op == Op::negate ? key.right : of_term_[left_of(terms, top)];
    if (key.left == none || key.right == none) return none;
    if ((term.op == Op::add || term.op == Op::multiply) && key.left > key.right)
      std::swap(key.left, key.right);
  }
  const auto [entry, added] = numbers_.try_emplace(key, static_cast<ShapeId>(shapes_.size()));
  if (added) {
    Shape& shape = shapes_.emplace_back(nodes_);
    for (const Term& part : subtree(terms, top)) {
      if (part.size > 1) ++shape.operators;
      if (part.op == Op::variable && !shape.mentions(variable_of(part)))
        shape.variables.push_back(variable_of(part));
    }
  }
  return entry->second;
}

}  // namespace nestflow::optimize
