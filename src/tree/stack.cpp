#include "nestflow/tree/stack.hpp"

#include <pthread.h>

#include <exception>
#include <new>

namespace nestflow::detail {

void run_on_new_stack(std::size_t bytes, void (*job)(void*), void* context) {
  struct Call {
    void (*job)(void*);
    void* context;
    std::exception_ptr thrown;
  } call{job, context, nullptr};
  const auto run = [](void* erased) -> void* {
    auto& running = *static_cast<Call*>(erased);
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
