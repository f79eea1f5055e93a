#include "nestflow/analyses/equations.hpp"

#include <algorithm>

#include "analyses/affine/coordinates.hpp"

namespace nestflow {
namespace {

using detail::constant_index;
using detail::Coordinate;
using detail::first_variable_index;
using detail::index_of;
using detail::SparseVector;
using detail::Submodule;

// Moves the chosen variables to the front, where `keep_from(first_variable_index)` projects them away.
template <class Chosen>
SparseVector eliminating(SparseVector x, const Chosen& chosen) {
  for (Coordinate& c : x) {
    if (c.index != constant_index && chosen(c.index)) c.index -= first_variable_index;
  }
  detail::collect(x);
  return x;
}

template <class Chosen>
Submodule eliminating(const Submodule* rows, const Chosen& chosen) {
  Submodule moved;
  if (rows == nullptr) return moved;
  for (const SparseVector& row : rows->rows()) moved.insert(eliminating(row, chosen));
  return moved;
}

}  // namespace

Equations::Equations(Submodule rows) {
  if (rows.rows().empty()) return;
  if (rows.rows().back().front().index == constant_index) {
    *this = top();
  } else {
    rows.canonicalize();
    rows_ = std::make_shared<const Submodule>(std::move(rows));
  }
}

// All tops point at one system, and own nothing, so that threads do not contend for a count.
Equations Equations::top() {
  static const Submodule contradiction = [] {
    Submodule rows;
    rows.insert({{constant_index, 1}});
    return rows;
  }();
  Equations system;
  system.rows_ = {std::shared_ptr<void>(), &contradiction};
  return system;
}

Equations Equations::all_of(std::span<const Equations> systems) {
  std::vector<const SparseVector*> rows;
  for (const Equations& system : systems) {
    if (!system.rows_) continue;
    for (const SparseVector& row : system.rows_->rows()) rows.push_back(&row);
  }
  // In this order most rows are only appended.
  std::ranges::sort(rows, {}, [](const SparseVector* row) { return row->front().index; });
  Submodule all;
  for (const SparseVector* const row : rows) all.insert(*row);
  return Equations(std::move(all));
}

bool Equations::operator==(const Equations& other) const {
  return rows_ == other.rows_ || (rows_ && other.rows_ && *rows_ == *other.rows_);
}

bool Equations::become(Equations next) {
  if (next == *this) return false;
  *this = std::move(next);
  return true;
}

bool Equations::meet(const Equations& other) {
  if (!rows_ || *this == other || other == top()) return false;
  if (!other.rows_ || *this == top()) return become(other);
  return become(Equations(rows_->intersection(*other.rows_)));
}

bool Equations::join(const Equations& other) { return become(all_of(std::vector{*this, other})); }

bool Equations::assume(const AffineForm& zero) {
  Submodule rows = rows_ ? *rows_ : Submodule();
  if (rows.insert(detail::to_vector(zero))) *this = Equations(std::move(rows));
  return *this != top();
}

// The target's old value is a variable of its own until the new equation is in.
void Equations::assign(Variable target, const AffineForm& form, unsigned width) {
  if (width == 0 || width > 64) detail::fail("a variable has from 1 to 64 bits");
  const auto old_value = [&](std::uint64_t index) { return index == index_of(target); };
  Submodule rows = eliminating(rows_.get(), old_value);
  SparseVector difference = eliminating(detail::to_vector(form), old_value);
  detail::add_multiple(difference, ~std::uint64_t{0}, {{index_of(target), 1}});
  detail::scale(difference, std::uint64_t{1} << (64 - width));
  rows.insert(std::move(difference));
  rows.keep_from(first_variable_index);
  become(Equations(std::move(rows)));
}

void Equations::forget(Variable target) {
  const auto old_value = [&](std::uint64_t index) { return index == index_of(target); };
  const auto mentions = [&](const SparseVector& row) {
    return std::any_of(row.begin(), row.end(), [&](const Coordinate& c) { return old_value(c.index); });
  };
  if (!rows_ || std::ranges::none_of(rows_->rows(), mentions)) return;
  Submodule rows = eliminating(rows_.get(), old_value);
  rows.keep_from(first_variable_index);
  *this = Equations(std::move(rows));
}

std::optional<std::int64_t> Equations::constant(const AffineForm& form) const {
  if (*this == top()) return std::nullopt;
  SparseVector x = detail::to_vector(form);
  if (rows_) rows_->reduce(x);
  if (x.empty()) return 0;
  if (x.front().index != constant_index) return std::nullopt;
  return static_cast<std::int64_t>(x.front().value);
}

std::vector<Variable> Equations::variables() const {
  std::vector<Variable> found;
  if (!rows_) return found;
  for (const SparseVector& row : rows_->rows()) {
    for (const Coordinate& c : row) {
      if (c.index != constant_index) found.push_back(detail::variable_at(c.index));
    }
  }
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

// With the variable itself and all but `by` in front, subtracting equations must cancel that front.
std::optional<AffineForm> Equations::express(Variable variable, std::span<const Variable> by) const {
  if (*this == top()) return std::nullopt;
  const auto unwanted = [&](std::uint64_t index) {
    return index == index_of(variable) || std::ranges::find(by, detail::variable_at(index)) == by.end();
  };
  SparseVector x = eliminating(SparseVector{{index_of(variable), 1}}, unwanted);
  Submodule rows = eliminating(rows_.get(), unwanted);
  rows.canonicalize();
  rows.reduce(x);
  if (!x.empty() && x.front().index < first_variable_index) return std::nullopt;
  return detail::to_form(x);
}

}  // namespace nestflow
