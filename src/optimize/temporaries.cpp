// The names of new variables: t1, t2 and so on, but for those that the file has anywhere.
#include <algorithm>
#include <numeric>

#include "optimize/body.hpp"

namespace nestflow::optimize {
namespace {

using Renaming = std::unordered_map<std::string_view, std::string_view>;

std::string renamed(std::string_view text, const Renaming& renaming) {
  std::string result;
  while (!text.empty()) {
    const auto length = std::ranges::find_if_not(text, Source::is_word_byte) - text.begin();
    const std::string_view word = text.substr(0, std::max<std::size_t>(static_cast<std::size_t>(length), 1));
    const auto found = renaming.find(word);
    result += found == renaming.end() ? word : found->second;
    text.remove_prefix(word.size());
  }
  return result;
}

}  // namespace

Variable Body::new_temporary() {
  std::string name;
  do {
    name = std::string("t").append(std::to_string(++temporaries_));
  } while (source_.has_temporary_name(name));
  return add_variable(std::move(name));
}

// Those that a later rewrite took away again come last, since only remarks name them.
void Body::sort_temporaries() {
  const Variable first = written_.effects.variables();
  std::vector<Variable> sorted(names_.size() - first);
  std::iota(sorted.begin(), sorted.end(), first);
  std::ranges::stable_sort(sorted, {}, [&](Variable v) {
    return assignments(v).empty() ? ~Order{0} : nodes_[*assignments(v).begin()].order;
  });
  const std::vector<std::string> old(names_.begin() + first, names_.end());
  for (std::size_t k = 0; k < sorted.size(); ++k) names_[sorted[k]] = old[k];
  if (remarks_ == nullptr) return;
  Renaming renaming;
  for (std::size_t k = 0; k < old.size(); ++k) renaming.emplace(old[k], names_[first + k]);
  for (Remark& remark : std::span(*remarks_).subspan(first_remark_)) {
    remark.what = renamed(remark.what, renaming);
    remark.why = renamed(remark.why, renaming);
  }
}

}  // namespace nestflow::optimize
