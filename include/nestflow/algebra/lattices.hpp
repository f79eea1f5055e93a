// Small lattices, and ways to make lattices out of others. `map_lattice.hpp` and `power_set.hpp` have more.
//
// Each is a `Semilattice`. It has `bottom`, `join` and `widen` where its components allow, and its
// operations cost one operation on each component.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <tuple>
#include <utility>

#include "nestflow/algebra/analysis.hpp"

namespace nestflow {

/// A semilattice that also has a bottom and joins.
template <class V>
concept Lattice = Semilattice<V> && requires(V x, const V y) {
  { V::bottom() } -> std::same_as<V>;
  // Raises x to x ∨ y, and tells whether x changed.
  { x.join(y) } -> std::same_as<bool>;
};

/// Whether x ≤ y: y says all that x says. Costs a copy and a meet.
template <Semilattice V>
bool below(V x, const V& y) {
  return !x.meet(y);
}

namespace detail {
// A component of finite height comes to rest by itself.
template <Semilattice V>
void widen(V& x, const V& y) {
  if constexpr (Widenable<V>) {
    x.widen(y);
  } else {
    x.meet(y);
  }
}
}  // namespace detail

/// No value yet (top), exactly one, or several (bottom).
template <std::regular T>
class Flat {
 public:
  explicit Flat(T value) : value_(std::move(value)), level_(Level::one) {}
  static Flat top() { return Flat(Level::top); }
  static Flat bottom() { return Flat(Level::bottom); }

  /// Null at the top and at the bottom.
  const T* value() const { return level_ == Level::one ? &value_ : nullptr; }

  bool meet(const Flat& other) { return move_toward(other, Level::top, Level::bottom); }
  bool join(const Flat& other) { return move_toward(other, Level::bottom, Level::top); }
  bool operator==(const Flat& other) const {
    return level_ == other.level_ && (level_ != Level::one || value_ == other.value_);
  }

 private:
  enum class Level : std::uint8_t { bottom, one, top };

  explicit Flat(Level level) : level_(level) {}

  bool move_toward(const Flat& other, Level start, Level end) {
    if (level_ == end || other.level_ == start || *this == other) return false;
    *this = level_ == start ? other : Flat(end);
    return true;
  }

  [[no_unique_address]] T value_{};
  Level level_;
};

/// `L` under a new top, such as "not reached".
template <Semilattice L>
class Lifted {
 public:
  explicit Lifted(L value) : value_(std::move(value)) {}
  static Lifted top() { return {}; }
  static Lifted bottom()
    requires Lattice<L>
  {
    return Lifted(L::bottom());
  }

  /// Null at the new top.
  const L* value() const { return value_ ? &*value_ : nullptr; }
  L* value() { return value_ ? &*value_ : nullptr; }

  bool meet(const Lifted& other) {
    if (!other.value_) return false;
    if (value_) return value_->meet(*other.value_);
    value_ = other.value_;
    return true;
  }
  bool join(const Lifted& other)
    requires Lattice<L>
  {
    if (!value_) return false;
    if (other.value_) return value_->join(*other.value_);
    value_.reset();
    return true;
  }
  void widen(const Lifted& lower)
    requires Widenable<L>
  {
    if (value_ && lower.value_) {
      value_->widen(*lower.value_);
    } else {
      meet(lower);
    }
  }
  bool operator==(const Lifted&) const = default;

 private:
  Lifted() = default;

  std::optional<L> value_;
};

/// `L` upside down. It has no `widen`, since that of `L` leads the other way.
template <Lattice L>
class Inverted {
 public:
  explicit Inverted(L value) : value_(std::move(value)) {}
  static Inverted top() { return Inverted(L::bottom()); }
  static Inverted bottom() { return Inverted(L::top()); }

  const L& value() const { return value_; }
  L& value() { return value_; }

  bool meet(const Inverted& other) { return value_.join(other.value_); }
  bool join(const Inverted& other) { return value_.meet(other.value_); }
  bool operator==(const Inverted&) const = default;

 private:
  L value_;
};

/// One value of each lattice, ordered component by component.
template <Semilattice... Ls>
class Product {
 public:
  explicit Product(Ls... values) : values_(std::move(values)...) {}
  static Product top() { return Product(Ls::top()...); }
  static Product bottom()
    requires(Lattice<Ls> && ...)
  {
    return Product(Ls::bottom()...);
  }

  /// Component `k`, counted from 0.
  template <std::size_t k>
  const auto& get() const {
    return std::get<k>(values_);
  }
  template <std::size_t k>
  auto& get() {
    return std::get<k>(values_);
  }

  bool meet(const Product& other) {
    return each(other, [](auto& x, const auto& y) { return x.meet(y); });
  }
  bool join(const Product& other)
    requires(Lattice<Ls> && ...)
  {
    return each(other, [](auto& x, const auto& y) { return x.join(y); });
  }
  void widen(const Product& lower)
    requires(Widenable<Ls> || ...)
  {
    each(lower, [](auto& x, const auto& y) {
      detail::widen(x, y);
      return true;
    });
  }
  bool operator==(const Product&) const = default;

 private:
  template <class Step>
  bool each(const Product& other, Step step) {
    return [&]<std::size_t... k>(std::index_sequence<k...>) {
      bool changed = false;
      ((changed |= step(std::get<k>(values_), std::get<k>(other.values_))), ...);
      return changed;
    }(std::index_sequence_for<Ls...>{});
  }

  std::tuple<Ls...> values_;
};

}  // namespace nestflow
