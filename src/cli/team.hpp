// The program's threads.
#pragma once

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace nestflow::cli {

/// Threads that sleep between tasks: waking one costs far less than starting one.
class Team {
 public:
  static Team& instance();
  ~Team();

  /// Makes room for `size` threads, the caller included, or as many as the system grants.
  void grow(std::size_t size);
  /// Calls `task`, which must not throw, on the caller and on up to `size - 1` others. A thread that wakes
  /// after the caller's call has returned stays out, so the task must share out its work as it goes.
  void run(std::size_t size, const std::function<void()>& task);

 private:
  void serve();

  std::mutex mutex_;
  std::condition_variable wanted_;
  std::vector<std::thread> threads_;
  const std::function<void()>* task_ = nullptr;
  std::size_t places_ = 0;
  std::atomic<unsigned> busy_ = 0;
  bool closing_ = false;
};

}  // namespace nestflow::cli
