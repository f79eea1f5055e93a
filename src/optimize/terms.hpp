// Expressions as terms in postorder. Nothing here recurses.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "nestflow/analyses/effects.hpp"

namespace nestflow::optimize {

// One expression, or several in a row, as an action has them.
using Terms = std::vector<Term>;
using TermSpan = std::span<const Term>;

inline Term integer_term(std::int64_t number) { return {.value = number}; }
inline Term variable_term(Variable variable) { return {.value = variable, .op = Op::variable}; }
inline Variable variable_of(const Term& term) { return static_cast<Variable>(term.value); }
inline bool is_integer(const Term& term, std::int64_t number) {
  return term.op == Op::integer && term.value == number;
}
inline bool is_binary(Op op) { return op >= Op::add && op <= Op::logical_or; }
inline bool is_shortcut(Op op) { return op == Op::logical_and || op == Op::logical_or; }

// The expression that term `top` tops, and the top of a binary operator's left operand.
inline TermSpan subtree(TermSpan terms, std::size_t top) {
  return terms.subspan(top + 1 - terms[top].size, terms[top].size);
}
inline std::size_t left_of(TermSpan terms, std::size_t top) { return top - 1 - terms[top - 1].size; }

bool same_terms(TermSpan a, TermSpan b);
// The whole expressions that stand in the source, from left to right.
std::vector<TermSpan> written_expressions(TermSpan terms);

// Copies the terms, and calls `visit(index, copy)` after each written one. The visit may replace the
// expression at the end of the copy.
template <class Visit>
Terms rebuild(TermSpan terms, Visit visit) {
  Terms copy;
  copy.reserve(terms.size());
  std::vector<std::size_t> starts(terms.size());
  for (std::size_t k = 0; k < terms.size(); ++k) {
    starts[k] = copy.size();
    Term term = terms[k];
    term.size = static_cast<std::uint32_t>(copy.size() - starts[k + 1 - term.size] + 1);
    copy.push_back(term);
    if (!term.hidden) visit(k, copy);
  }
  return copy;
}

// Replaces the last expression.
inline void replace_last(Terms& terms, Term leaf) {
  terms.resize(terms.size() - terms.back().size);
  terms.push_back(leaf);
}

}  // namespace nestflow::optimize
