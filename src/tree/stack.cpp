#include "nestflow/tree/stack.hpp"

#include <pthread.h>

#include <cstdint>
#include <exception>
#include <new>

namespace nestflow::detail {
namespace {

// The address down to which a job may fill this thread's stack; 0 unless the thread was started here.
thread_local std::uintptr_t stack_floor = 0;

}  // namespace

bool own_stack_has(std::size_t bytes) {
  return stack_floor != 0 &&
         reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)) >= stack_floor + bytes;
}

void run_on_new_stack(std::size_t bytes, void (*job)(void*), void* context) {
  struct Call {
    void (*job)(void*);
    void* context;
    std::size_t bytes;
    std::exception_ptr thrown;
  } call{job, context, bytes, nullptr};
  const auto run = [](void* erased) -> void* {
    auto& running = *static_cast<Call*>(erased);
    stack_floor = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)) - running.bytes;
    try {
      running.job(running.context);
    } catch (...) {
      running.thrown = std::current_exception();
    }
    return nullptr;
  };

  // The margin is for what the job calls at its deepest. Pages that are never touched cost nothing.
  constexpr std::size_t margin = std::size_t{8} << 20;
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_t thread{};
  const bool started = pthread_attr_setstacksize(&attributes, bytes + margin) == 0 &&
                       pthread_create(&thread, &attributes, run, &call) == 0;
  pthread_attr_destroy(&attributes);
  if (!started) throw std::bad_alloc();
  pthread_join(thread, nullptr);
  if (call.thrown) std::rethrow_exception(call.thrown);
}

}  // namespace nestflow::detail
