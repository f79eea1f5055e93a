#include "cli/team.hpp"

#include <chrono>
#include <system_error>

namespace nestflow::cli {

Team& Team::instance() {
  static Team team;
  return team;
}

Team::~Team() {
  {
    const std::scoped_lock lock(mutex_);
    closing_ = true;
  }
  wanted_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void Team::grow(std::size_t size) {
  try {
    while (threads_.size() + 1 < size) threads_.emplace_back([this] { serve(); });
  } catch (const std::system_error&) {
    return;  // Fewer threads give the same result.
  }
}

void Team::run(std::size_t size, const std::function<void()>& task) {
  if (size <= 1) return task();
  grow(size);
  {
    const std::scoped_lock lock(mutex_);
    task_ = &task;
    places_ = size - 1;
  }
  wanted_.notify_all();
  task();
  {
    const std::scoped_lock lock(mutex_);
    places_ = 0;
  }
  // The others are mostly about to finish, and falling asleep would take longer.
  const auto patience = std::chrono::steady_clock::now() + std::chrono::microseconds(200);
  while (const unsigned busy = busy_.load()) {
    if (std::chrono::steady_clock::now() > patience) busy_.wait(busy);
  }
}

void Team::serve() {
  std::unique_lock lock(mutex_);
  while (true) {
    wanted_.wait(lock, [this] { return closing_ || places_ > 0; });
    if (closing_) return;
    --places_;
    ++busy_;
    const std::function<void()>& task = *task_;
    lock.unlock();
    task();
    --busy_;
    busy_.notify_one();
    lock.lock();
  }
}

}  // namespace nestflow::cli
