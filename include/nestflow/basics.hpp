// The few names that every layer shares.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

#include "nestflow/version.hpp"

namespace nestflow {

/// A front end's number for something that happens on an arc: an assignment, a test. The core only hands
/// it to the analysis.
using Action = std::uint32_t;

/// A statement of a `Tree`: its place in preorder. The root is 0.
using Statement = std::uint32_t;

/// Stands for an absent action, statement, variable or other number.
inline constexpr std::uint32_t none = ~std::uint32_t{0};

/// The base of every error that the library throws, other than `std::bad_alloc`.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;

 private:
  // Keeps the vtable in the library, so that a caller built without RTTI cannot supply one that lacks it.
  virtual void anchor();
};

/// Hears of each error of the core, on the thread where it arises, before it is thrown. A program built
/// without exceptions reports the error here and does not return. If the handler returns, the error is
/// thrown.
using ErrorHandler = void (*)(const Error& error);

/// Sets the handler for all threads, or none for null, and returns the one before.
ErrorHandler set_error_handler(ErrorHandler handler);

namespace detail {

// Calls the handler and throws. These are compiled in the library, so no header has a `throw`, and inline
// functions are the same whether or not their caller has exceptions.
[[noreturn, gnu::cold]] void fail(const char* message);
[[noreturn, gnu::cold]] void fail(const std::string& message);
// For the subclasses of `Error`, which errors.cpp lists.
template <class E>
[[noreturn, gnu::cold]] void fail_with(const E& error);

}  // namespace detail

}  // namespace nestflow
