// Each rewrite has a queue of the statements that it has not seen since something near them changed, so a
// chain of rewrites costs its length. A round that starts with all statements and changes nothing ends it.
#include "optimize/worklist.hpp"

#include <algorithm>
#include <ranges>

#include "optimize/rewrites/rewrites.hpp"

namespace nestflow::optimize {
namespace {

struct Rewrite {
  std::string_view pass;
  void (*apply)(Body&, Batch);
  // Its facts may take a whole loop to follow an edit. It opens each round, and then waits for all others.
  bool costly = false;
};

// The first one that has work goes next. Temporaries are made only when nothing simpler applies.
constexpr Rewrite all_rewrites[] = {
    {"dead-stores", remove_dead_stores},
    {"jumps", simplify_jumps},
    {"copies", propagate_copies},
    {"available", reuse_held_expressions},
    {"invariants", hoist_invariants},
    {"available", save_repeated_expressions},
    {"busy", hoist_busy_expressions},
    {"constants", propagate_constants, true},
    {"conditions", decide_conditions, true},
    {"unreachable", remove_unreachable, true},
    {"dead-stores", remove_faint_stores, true},
};

class Worklist {
 public:
  Worklist(Body& body, std::span<const std::string> chosen) : body_(body) {
    for (const Rewrite& rewrite : all_rewrites) {
      if (chosen.empty() || std::ranges::count(chosen, rewrite.pass) > 0) queues_.push_back({&rewrite});
    }
  }

  // Tells whether it changed anything.
  bool round() {
    const std::size_t edits = body_.edits();
    body_.begin_round();
    for (Id id = 0; id < body_.size(); ++id) enqueue(id);
    for (Queue& queue : queues_) {
      if (queue.rewrite->costly) serve(queue);
    }
    for (;;) {
      const auto next =
          std::ranges::find_if(queues_, [](const Queue& queue) { return !queue.waiting.empty(); });
      if (next == queues_.end()) return body_.edits() != edits;
      serve(*next);
    }
  }

 private:
  struct Queue {
    const Rewrite* rewrite;
    std::vector<Id> waiting{};
  };

  void enqueue(Id id) {
    if (!body_[id].alive || body_[id].is_sequence()) return;
    waits_in_.resize(body_.size());
    for (std::size_t k = 0; k < queues_.size(); ++k) {
      if ((waits_in_[id] >> k & 1) == 0) queues_[k].waiting.push_back(id);
    }
    waits_in_[id] = ~0U;
  }

  void serve(Queue& queue) {
    // The keys are copied, since a sort that follows each number to its statement waits for memory.
    std::vector<std::pair<Order, Id>> placed;
    placed.reserve(queue.waiting.size());
    for (const Id id : queue.waiting) {
      waits_in_[id] &= ~(1U << (&queue - queues_.data()));
      if (body_[id].alive) placed.emplace_back(body_[id].order, id);
    }
    queue.waiting.clear();
    const auto unsorted = std::ranges::is_sorted_until(placed);
    std::sort(unsorted, placed.end());
    std::inplace_merge(placed.begin(), unsorted, placed.end());
    const auto batch = std::views::values(placed);
    body_.pass = queue.rewrite->pass;
    queue.rewrite->apply(body_, std::vector<Id>(batch.begin(), batch.end()));
    for (const Id id : body_.take_disturbed()) enqueue(id);
  }

  Body& body_;
  std::vector<Queue> queues_;
  std::vector<unsigned> waits_in_;  // a bit for each queue
};

}  // namespace

void rewrite(Body& body, std::span<const std::string> chosen) {
  Worklist worklist(body, chosen);
  while (worklist.round()) {
  }
}

}  // namespace nestflow::optimize
