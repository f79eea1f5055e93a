#include "nest/faults.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "support/unicode.hpp"

namespace nestflow::nest {
namespace {

constexpr std::size_t most_faults = 20;
constexpr std::size_t longest_quote = 60;

// Insertions, deletions, replacements and swaps of neighbours; letter case is free.
std::size_t slips_between(std::string_view a, std::string_view b) {
  const auto same = [&](std::size_t i, std::size_t j) { return (a[i - 1] | 32) == (b[j - 1] | 32); };
  std::vector<std::size_t> older(b.size() + 1), old(b.size() + 1), row(b.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (same(i, j) ? 0 : 1)});
      if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) row[j] = std::min(row[j], older[j - 2] + 1);
    }
  }
  return row.back();
}

}  // namespace

void Faults::add(Diagnostic fault) {
  found_.push_back(std::move(fault));
  if (found_.size() == most_faults) throw GiveUp{};
}

std::vector<Diagnostic> Faults::in_source_order() && {
  std::ranges::stable_sort(found_, {}, &Diagnostic::position);
  return std::move(found_);
}

std::string in_quotes(std::string_view word) {
  const std::size_t kept = code_point_offset(word, longest_quote);
  std::string text = "'";
  return text.append(word.substr(0, kept)).append(kept < word.size() ? "...'" : "'");
}

void Speller::consider(std::string_view candidate) {
  const auto [shorter, longer] = std::minmax({word_.size(), candidate.size()});
  if (longer > longest_quote || longer - shorter >= distance_) return;
  const std::size_t distance = slips_between(word_, candidate);
  if (distance < distance_ && distance < longer) {
    distance_ = distance;
    best_ = candidate;
  }
}

std::string Speller::hint() const { return best_.empty() ? "" : "did you mean " + in_quotes(best_) + "?"; }

}  // namespace nestflow::nest
