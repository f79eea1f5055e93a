#include "nestflow/support/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "support/threads.hpp"

namespace nestflow {
namespace {

// Guided self-scheduling: each range is a share of what is left. Long ranges read
// memory in order, and the short ones at the end let the threads finish together.
std::vector<Chunk> guided(const std::vector<Chunk>& chunks, std::size_t threads) {
  std::size_t left = 0;
  for (const Chunk& chunk : chunks) left += chunk.weight;
  std::vector<Chunk> ranges;
  for (const Chunk& chunk : chunks) {
    if (ranges.empty() || ranges.back().weight + chunk.weight > left / (3 * threads)) {
      ranges.push_back({chunk.first});
    }
    ranges.back().end = chunk.end;
    ranges.back().weight += chunk.weight;
    left -= chunk.weight;
  }
  // A heavy item must not come last.
  std::ranges::sort(ranges, std::greater(), &Chunk::weight);
  return ranges;
}

// Keeps the exception that one thread would have met first.
class FirstError {
 public:
  bool precedes(std::size_t item) const { return item_.load(std::memory_order_relaxed) < item; }
  void keep_current(std::size_t item) {
    const std::scoped_lock lock(mutex_);
    if (item >= item_) return;
    item_ = item;
    thrown_ = std::current_exception();
  }
  void rethrow() const {
    if (thrown_) std::rethrow_exception(thrown_);
  }

 private:
  std::mutex mutex_;
  std::atomic<std::size_t> item_ = ~std::size_t{0};
  std::exception_ptr thrown_;
};

// Threads that sleep between tasks: waking one costs far less than starting one.
class ThreadPool {
 public:
  static ThreadPool& instance() {
    static ThreadPool pool;
    return pool;
  }

  ~ThreadPool() {
    {
      const std::scoped_lock lock(mutex_);
      closing_ = true;
    }
    wanted_.notify_all();
    for (std::thread& thread : threads_) thread.join();
  }

  // Calls `task`, which must not throw, on the caller and on up to `size - 1` others. A thread that wakes
  // after the caller's call has returned stays out, so the task must share out its work as it goes.
  // With no task, it only starts the threads.
  void run(std::size_t size, const std::function<void()>& task) {
    if (size <= 1 || taken_.exchange(true)) return task ? task() : void();
    grow(size);
    if (task) share(size, task);
    taken_ = false;
  }

 private:
  void grow(std::size_t size) {
    try {
      while (threads_.size() + 1 < size) threads_.emplace_back([this] { serve(); });
    } catch (const std::exception&) {
      return;  // Fewer threads give the same result.
    }
  }

  void share(std::size_t size, const std::function<void()>& task) {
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

  void serve() {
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

  std::atomic<bool> taken_ = false;
  std::mutex mutex_;
  std::condition_variable wanted_;
  std::vector<std::thread> threads_;
  const std::function<void()>* task_ = nullptr;
  std::size_t places_ = 0;
  std::atomic<unsigned> busy_ = 0;
  bool closing_ = false;
};

}  // namespace

std::size_t thread_limit(std::uint64_t jobs) {
  return std::min<std::size_t>(jobs == 0 ? usable_cores() : jobs, 256);
}

std::vector<Chunk> make_chunks(const Work& work) {
  // Some ten microseconds of solving: handing it out costs little, and the threads end together.
  constexpr std::size_t grain = 512;
  std::vector<Chunk> chunks;
  for (std::size_t item = 0; item < work.items; ++item) {
    if (chunks.empty() || chunks.back().weight >= grain) chunks.push_back({item});
    chunks.back().end = item + 1;
    chunks.back().weight += work.weight ? work.weight(item) : grain;
  }
  return chunks;
}

void start_threads(std::uint64_t jobs) {
  // More than a few could cost a small file more than they save.
  ThreadPool::instance().run(std::min<std::size_t>(thread_limit(jobs), 8), nullptr);
}

void parallel_for(const Work& work, const std::function<void(std::size_t, std::size_t)>& run) {
  if (work.items <= 1 || thread_limit(work.jobs) == 1) return run(0, work.items);
  std::vector<Chunk> chunks = make_chunks(work);
  if (work.weight) chunks = guided(chunks, thread_limit(work.jobs));
  std::atomic<std::size_t> next = 0;
  FirstError error;
  ThreadPool::instance().run(std::min(thread_limit(work.jobs), chunks.size()), [&] {
    for (std::size_t k = next++; k < chunks.size(); k = next++) {
      try {
        if (!error.precedes(chunks[k].first)) run(chunks[k].first, chunks[k].end);
      } catch (...) {
        error.keep_current(chunks[k].first);
      }
    }
  });
  error.rethrow();
}

}  // namespace nestflow
