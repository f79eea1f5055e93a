// Room for recursion over deeply nested statements.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

namespace nestflow {

namespace detail {
// What any caller can be expected to spare.
inline constexpr std::size_t spare_stack = std::size_t{256} << 10;
void run_with_stack(std::size_t bytes, void (*job)(void*), void* context);
}  // namespace detail

/// Runs `job`, which needs up to `bytes` of stack, on the caller's thread. If the stack in use has too
/// little room, the job runs on another; what it throws reaches the caller.
template <class Job>
void with_stack(std::size_t bytes, Job job) {
  if (bytes <= detail::spare_stack) [[likely]] {
    job();
  } else {
    detail::run_with_stack(bytes, [](void* context) { (*static_cast<Job*>(context))(); }, &job);
  }
}

namespace detail {

// For recursion whose depth is not known beforehand. Make it where the recursion starts, and at each level:
//   if (stack.reached()) return stack.extend([&] { this_level(); });
class StackLimit {
 public:
  // `level` bounds the bytes that are used between two tests.
  explicit StackLimit(std::size_t level = 0) : limit_(here() - (spare_stack / 2) + level), level_(level) {}

  bool reached() const { return here() < limit_; }

  template <class Job>
  [[gnu::noinline, gnu::cold]] void extend(Job job) {
    const std::size_t room = (std::size_t{1} << 20) + (4 * level_);
    with_stack(room + level_, [&] {
      const Restore restore{limit_, std::exchange(limit_, here() - room)};
      job();
    });
  }

 private:
  struct Restore {
    std::uintptr_t& limit;
    std::uintptr_t before;
    ~Restore() { limit = before; }
  };

  static std::uintptr_t here() { return reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)); }

  std::uintptr_t limit_;
  std::size_t level_;
};

}  // namespace detail
}  // namespace nestflow
