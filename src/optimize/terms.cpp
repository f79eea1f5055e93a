#include "optimize/terms.hpp"

#include <algorithm>

namespace nestflow::optimize {

bool same_terms(TermSpan a, TermSpan b) {
  return std::ranges::equal(a, b, [](const Term& x, const Term& y) {
    return x.op == y.op && x.value == y.value && x.size == y.size;
  });
}

std::vector<TermSpan> written_expressions(TermSpan terms) {
  std::vector<TermSpan> found;
  for (std::size_t end = terms.size(); end > 0;) {
    const Term& top = terms[end - 1];
    if (!top.hidden) found.push_back(subtree(terms, end - 1));
    end -= top.hidden ? 1 : top.size;
  }
  std::ranges::reverse(found);
  return found;
}

}  // namespace nestflow::optimize
