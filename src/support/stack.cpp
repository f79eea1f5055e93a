#include "nestflow/support/stack.hpp"

#include <pthread.h>
#include <sys/mman.h>
#include <ucontext.h>

#include <algorithm>
#include <exception>
#include <memory>
#include <new>

// AddressSanitizer must be told of a change of stack, also where only the caller is built with it.
extern "C" {
[[gnu::weak]] void __sanitizer_start_switch_fiber(void** fake_stack, const void* bottom, std::size_t size);
[[gnu::weak]] void __sanitizer_finish_switch_fiber(void* fake_stack, const void** bottom, std::size_t* size);
}

namespace nestflow::detail {
namespace {

// For what a job calls at its deepest.
constexpr std::size_t stack_margin = std::size_t{1} << 20;
// Pages that are never touched cost nothing.
constexpr std::size_t usual_stack = std::size_t{16} << 20;

struct StackBounds {
  std::uintptr_t low = 0, high = 0;
};

StackBounds thread_stack() {
  pthread_attr_t attributes;
  if (pthread_getattr_np(pthread_self(), &attributes) != 0) return {1, 1};
  void* low = nullptr;
  std::size_t size = 0;
  pthread_attr_getstack(&attributes, &low, &size);
  pthread_attr_destroy(&attributes);
  // The main thread's stack is mapped as it grows, so a large limit promises no memory.
  const std::uintptr_t high = reinterpret_cast<std::uintptr_t>(low) + size;
  return {high - std::min(size, usual_stack / 2), high};
}

class MappedStack {
 public:
  explicit MappedStack(std::size_t bytes)
      : size_(bytes),
        memory_(
            mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK, -1, 0)) {
    if (memory_ == MAP_FAILED) throw std::bad_alloc();
    constexpr std::size_t guard = std::size_t{64} << 10;
    mprotect(memory_, guard, PROT_NONE);
  }
  MappedStack(const MappedStack&) = delete;
  MappedStack& operator=(const MappedStack&) = delete;
  ~MappedStack() { munmap(memory_, size_); }

  void* memory() const { return memory_; }
  std::size_t size() const { return size_; }

 private:
  std::size_t size_;
  void* memory_;
};

struct StackCall {
  void (*job)(void*);
  void* context;
  std::exception_ptr error{};
};

thread_local StackBounds current_stack;
thread_local StackCall* starting_call = nullptr;
// Kept, because recursion that ends just at the limit crosses it again and again.
thread_local std::unique_ptr<MappedStack> idle_stack;

void start_call() {
  const void* bottom = nullptr;
  std::size_t size = 0;
  if (__sanitizer_finish_switch_fiber != nullptr) __sanitizer_finish_switch_fiber(nullptr, &bottom, &size);
  StackCall& call = *starting_call;
  try {
    call.job(call.context);
  } catch (...) {
    call.error = std::current_exception();
  }
  if (__sanitizer_start_switch_fiber != nullptr) __sanitizer_start_switch_fiber(nullptr, bottom, size);
}

// Does without `swapcontext`, of which AddressSanitizer prints a warning.
[[gnu::noinline]] void call_on(const MappedStack& stack, StackCall& call) {
  ucontext_t caller;
  ucontext_t callee;
  void* fake_stack = nullptr;
  getcontext(&callee);
  callee.uc_stack.ss_sp = stack.memory();
  callee.uc_stack.ss_size = stack.size();
  callee.uc_link = &caller;
  makecontext(&callee, start_call, 0);
  starting_call = &call;
  volatile bool started = false;
  getcontext(&caller);
  if (!started) {
    started = true;
    if (__sanitizer_start_switch_fiber != nullptr) {
      __sanitizer_start_switch_fiber(&fake_stack, stack.memory(), stack.size());
    }
    setcontext(&callee);
  }
  if (__sanitizer_finish_switch_fiber != nullptr)
    __sanitizer_finish_switch_fiber(fake_stack, nullptr, nullptr);
}

}  // namespace

void run_with_stack(std::size_t bytes, void (*job)(void*), void* context) {
  if (current_stack.high == 0) current_stack = thread_stack();
  const std::size_t needed = bytes + stack_margin;
  // A caller's own fiber lies outside the bounds.
  const auto here = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
  if (here <= current_stack.high && here >= current_stack.low + needed) return job(context);

  std::unique_ptr<MappedStack> stack = needed <= usual_stack ? std::move(idle_stack) : nullptr;
  if (stack == nullptr) stack = std::make_unique<MappedStack>(std::max(needed, usual_stack));
  const auto low = reinterpret_cast<std::uintptr_t>(stack->memory());
  const StackBounds outer = std::exchange(current_stack, {low, low + stack->size()});
  StackCall call{job, context};
  call_on(*stack, call);
  current_stack = outer;
  if (stack->size() == usual_stack) idle_stack = std::move(stack);
  if (call.error) std::rethrow_exception(call.error);
}

}  // namespace nestflow::detail
