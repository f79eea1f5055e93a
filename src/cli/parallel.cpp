#include "cli/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <map>
#include <mutex>
#include <string>
#include <vector>

#include "cli/team.hpp"

namespace nestflow::cli {
namespace {

std::size_t thread_limit(std::uint64_t jobs) {
  return std::min<std::size_t>(jobs == 0 ? usable_cores() : jobs, 256);
}

struct Chunk {
  std::size_t first = 0;
  std::size_t end = 0;
  std::size_t weight = 0;
};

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
class FirstFault {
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

// Lets chunks write to one output in turn. One that is ahead leaves its text here, while there is room.
class Turns {
 public:
  struct Abandoned {};

  explicit Turns(report::Output& out) : out_(out) {}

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

  report::Output& out_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::size_t turn_ = 0;
  std::map<std::size_t, Waiting> waiting_;
  std::size_t waiting_bytes_ = 0;
  bool abandoned_ = false;
};

class ChunkOutput final : public report::Output {
 public:
  ChunkOutput(Turns& turns, std::size_t chunk, bool coloured)
      : Output(std::size_t{96} << 10, coloured), turns_(turns), chunk_(chunk) {}

 private:
  void drain(std::string_view text) override { turns_.write(chunk_, text); }

  Turns& turns_;
  std::size_t chunk_;
};

}  // namespace

void declare_jobs(Arguments& arguments, std::uint64_t& jobs) {
  arguments.add("-j,--jobs", jobs, "Threads to use; by default, the cores that the process may use")
      .value("N");
}

void start_threads(std::uint64_t jobs) {
  // More than a few could cost a small file more than they save.
  Team::instance().grow(std::min<std::size_t>(thread_limit(jobs), 8));
}

void for_each_range(const Work& work, const std::function<void(std::size_t, std::size_t)>& run) {
  if (thread_limit(work.jobs) == 1 || work.items <= 1) return run(0, work.items);
  std::vector<Chunk> chunks = make_chunks(work);
  if (work.weight) chunks = guided(chunks, thread_limit(work.jobs));
  std::atomic<std::size_t> next = 0;
  FirstFault fault;
  Team::instance().run(std::min(thread_limit(work.jobs), chunks.size()), [&] {
    for (std::size_t k = next++; k < chunks.size(); k = next++) {
      try {
        if (!fault.precedes(chunks[k].first)) run(chunks[k].first, chunks[k].end);
      } catch (...) {
        fault.keep_current(chunks[k].first);
      }
    }
  });
  fault.rethrow();
}

std::size_t write_in_order(const Work& work, report::Output& out,
                           const std::function<void(std::size_t, report::Output&)>& write) {
  const std::vector<Chunk> chunks = make_chunks(work);
  const std::size_t threads = std::min(thread_limit(work.jobs), chunks.size());
  if (threads <= 1) {
    for (std::size_t item = 0; item < work.items; ++item) write(item, out);
    return 1;
  }
  std::atomic<std::size_t> next = 0;
  FirstFault fault;
  Turns turns(out);
  Team::instance().run(threads, [&] {
    for (std::size_t k = next++; k < chunks.size() && !fault.precedes(k); k = next++) {
      try {
        ChunkOutput part(turns, k, out.coloured());
        for (std::size_t item = chunks[k].first; item < chunks[k].end; ++item) write(item, part);
        part.flush();
        turns.finish(k);
      } catch (...) {
        fault.keep_current(k);
        turns.abandon(k);
      }
    }
  });
  fault.rethrow();
  return threads;
}

}  // namespace nestflow::cli
