#include "nestflow/concurrent/detail/process_worklist.hpp"

#include "nestflow/support/ordering.hpp"
#include "support/prefetch_lines.hpp"

namespace nestflow::concurrent::detail {

ProcessWorklist::ProcessWorklist(const Routes& routes)
    : routes_(routes),
      processes_(static_cast<std::uint32_t>(routes.program().procedures.size())),
      readers_(Wires(routes.program()).size(), none),
      due_(processes_ + readers_.size()) {
  const Wires wires(routes.program());
  std::vector<Adjacency::Pair> arcs;
  arcs.reserve(2 * routes.sites().size());
  subscriptions_.reserve(routes.sites().size());
  for (const Site& site : routes.sites()) {
    // A channel that is not known yet would tie every process to every other.
    if (site.channels.everything()) continue;
    if (site.sends) {
      wires.written(site, site.channels,
                    [&](Wire wire) { arcs.emplace_back(site.process, processes_ + wire); });
    } else {
      wires.read(site, site.channels, [&](Wire wire, bool /*others_only*/) {
        arcs.emplace_back(processes_ + wire, site.process);
      });
    }
  }
  order_ = reverse_postorder({processes_ + readers_.size(), arcs});
  ranks_ = ranks_in(order_);
  for (std::uint32_t process = 0; process < processes_; ++process) {
    if (!routes.sites(process).empty()) due_.push(ranks_[process]);
  }
}

// The flow of messages may lead all over memory: this halves the time of `constants` on a shuffled pipeline.
// The far stage fetches the addresses that the near one needs.
void ProcessWorklist::prefetch_after(std::uint32_t rank) const {
  constexpr std::uint32_t near = 6;
  constexpr std::uint32_t far = 12;
  if (rank + far >= order_.size()) return;
  const std::span<const Procedure> procedures = routes_.program().procedures;
  if (const std::uint32_t process = order_[rank + far]; process < processes_) {
    prefetch_lines(procedures.subspan(process, 1));
  }
  if (const std::uint32_t process = order_[rank + near]; process < processes_) {
    const Effects& effects = procedures[process].effects;
    prefetch_lines(std::span(procedures[process].tree.layout().nodes));
    prefetch_lines(std::span(&effects[0], effects.actions()));
    prefetch_lines(effects.terms());
    prefetch_lines(routes_.sites(process));
    prefetch_lines(routes_.sites_by_action(process));
  }
}

ProcessWorklist::Item ProcessWorklist::next() {
  const std::uint32_t rank = due_.pop_next();
  if (rank == none) return {};
  prefetch_after(rank);
  return order_[rank] < processes_ ? Item{order_[rank], none} : Item{none, order_[rank] - processes_};
}

void ProcessWorklist::subscribe(std::uint32_t process, Wire wire) {
  std::uint32_t& head = readers_[wire];
  if (head != none && subscriptions_[head].rank == ranks_[process]) return;
  subscriptions_.push_back({ranks_[process], head});
  head = static_cast<std::uint32_t>(subscriptions_.size() - 1);
}

void ProcessWorklist::wake_readers(Wire wire) {
  for (std::uint32_t k = readers_[wire]; k != none; k = subscriptions_[k].next)
    due_.push(subscriptions_[k].rank);
}

}  // namespace nestflow::concurrent::detail
