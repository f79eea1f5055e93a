// What arrives at a point: a value or a map, or nothing.
#pragma once

#include <optional>
#include <type_traits>
#include <utility>

#include "nestflow/algebra/detail/inline.hpp"

namespace nestflow::detail {

// Specialized for a type with a state that no true value has: `make()` gives it and `is(x)` finds it.
template <class T>
struct Vacancy {};

// An optional without a flag. Copying a flag and a word as one, just after either was written, stalls the
// processor, which took a quarter of a sweep's time.
template <class T>
class PackedOptional {
 public:
  NESTFLOW_INLINE PackedOptional() : held_(Vacancy<T>::make()) {}
  NESTFLOW_INLINE PackedOptional(std::nullopt_t /*nothing*/) : PackedOptional() {}
  NESTFLOW_INLINE PackedOptional(const T& held) : held_(held) {}
  NESTFLOW_INLINE PackedOptional(T&& held) : held_(std::move(held)) {}

  NESTFLOW_INLINE explicit operator bool() const { return !Vacancy<T>::is(held_); }
  bool has_value() const { return static_cast<bool>(*this); }
  operator std::optional<T>() && { return *this ? std::optional<T>(std::move(held_)) : std::nullopt; }
  T* operator->() { return &held_; }
  const T* operator->() const { return &held_; }
  NESTFLOW_INLINE T& operator*() { return held_; }
  NESTFLOW_INLINE const T& operator*() const { return held_; }
  NESTFLOW_INLINE void reset() { held_ = Vacancy<T>::make(); }
  bool operator==(const PackedOptional& other) const {
    return *this && other ? held_ == other.held_ : !*this && !other;
  }

 private:
  T held_;
};

template <class T>
concept HasVacancy = requires { Vacancy<T>::make(); };

template <class T>
using MaybeReachable = std::conditional_t<HasVacancy<T>, PackedOptional<T>, std::optional<T>>;

}  // namespace nestflow::detail
