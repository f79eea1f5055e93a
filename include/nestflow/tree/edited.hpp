// The result of an edit that may be refused.
#pragma once

#include <type_traits>
#include <utility>
#include <variant>

#include "nestflow/basics.hpp"

namespace nestflow {

/// Why an edit was refused. The text is static.
struct Refusal {
  const char* reason = nullptr;
};

/// What an edit made, or why it was refused and changed nothing. True if the edit was made.
template <class Made = void>
class [[nodiscard]] Edited {
  using Held = std::conditional_t<std::is_void_v<Made>, std::monostate, Made>;

 public:
  Edited() = default;
  Edited(Held made) : made_(std::move(made)) {}
  Edited(Refusal refused) : refusal_(refused.reason) {}

  explicit operator bool() const { return refusal_ == nullptr; }
  /// Null if the edit was made.
  const char* refusal() const { return refusal_; }

  /// It is an `Error`, with the refusal as its message, if the edit was refused.
  Made value() const& { return Edited(*this).value(); }
  Made value() && {
    if (refusal_ != nullptr) detail::fail(refusal_);
    if constexpr (!std::is_void_v<Made>) return std::move(made_);
  }

 private:
  Held made_{};
  const char* refusal_ = nullptr;
};

}  // namespace nestflow
