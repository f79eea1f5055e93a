#include "report/in_order.hpp"

#include <algorithm>
#include <condition_variable>
#include <map>
#include <mutex>

#include "support/threads.hpp"

namespace nestflow::report {
namespace {

// Lets chunks write to one output in turn. One that is ahead leaves its text here, while there is room.
class ReorderBuffer {
 public:
  struct Abandoned {};

  explicit ReorderBuffer(Output& out) : out_(out) {}

  void write(std::size_t chunk, std::string_view text) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return abandoned_ || chunk == turn_ || waiting_bytes_ + text.size() <= room; });
    if (abandoned_) throw Abandoned();
    if (chunk == turn_) {
      lock.unlock();
      out_ << text;
    } else {
      waiting_[chunk].texts.emplace_back(text);
      waiting_bytes_ += text.size();
    }
  }

  void finish(std::size_t chunk) {
    std::unique_lock lock(mutex_);
    if (chunk != turn_) {
      waiting_[chunk].finished = true;
      return;
    }
    // The next chunk gets its turn only once its waiting text is out.
    std::size_t next = chunk + 1;
    for (auto found = waiting_.find(next); found != waiting_.end(); found = waiting_.find(next)) {
      const Waiting waiting = std::move(found->second);
      waiting_.erase(found);
      lock.unlock();
      for (const std::string& text : waiting.texts) out_ << text;
      lock.lock();
      for (const std::string& text : waiting.texts) waiting_bytes_ -= text.size();
      if (waiting.finished) ++next;
    }
    turn_ = next;
    changed_.notify_all();
  }

  // Waits for the chunks before this one, and stops those after it.
  void abandon(std::size_t chunk) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return abandoned_ || chunk == turn_; });
    abandoned_ = true;
    changed_.notify_all();
  }

 private:
  static constexpr std::size_t room = std::size_t{4} << 20;
  struct Waiting {
    std::vector<std::string> texts;
    bool finished = false;
  };

  Output& out_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::size_t turn_ = 0;
  std::map<std::size_t, Waiting> waiting_;
  std::size_t waiting_bytes_ = 0;
  bool abandoned_ = false;
};

class ChunkOutput final : public Output {
 public:
  ChunkOutput(ReorderBuffer& order, std::size_t chunk, bool coloured)
      : Output(std::size_t{96} << 10, coloured), order_(order), chunk_(chunk) {}

 private:
  void drain(std::string_view text) override { order_.write(chunk_, text); }

  ReorderBuffer& order_;
  std::size_t chunk_;
};

}  // namespace

std::size_t write_in_order(const Work& work, Output& out,
                           const std::function<void(std::size_t, Output&)>& write) {
  const std::vector<Chunk> chunks = make_chunks(work);
  const std::size_t threads = std::min(thread_limit(work.jobs), chunks.size());
  if (threads <= 1) {
    for (std::size_t item = 0; item < work.items; ++item) write(item, out);
    return 1;
  }
  ReorderBuffer order(out);
  parallel_for({.items = chunks.size(), .jobs = threads}, [&](std::size_t first, std::size_t end) {
    for (std::size_t k = first; k < end; ++k) {
      try {
        ChunkOutput part(order, k, out.coloured());
        for (std::size_t item = chunks[k].first; item < chunks[k].end; ++item) write(item, part);
        part.flush();
        order.finish(k);
      } catch (...) {
        order.abandon(k);
        throw;
      }
    }
  });
  return threads;
}

}  // namespace nestflow::report
