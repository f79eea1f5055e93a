#include "nestflow/concurrent/detail/agenda.hpp"

#include <ranges>

#include "concurrent/prefetch_code.hpp"

namespace nestflow::concurrent::detail {

Agenda::Agenda(const Routes& routes)
    : routes_(routes),
      processes_(static_cast<std::uint32_t>(routes.program().procedures.size())),
      readers_(Wires(routes.program()).size(), none),
      due_(processes_ + readers_.size()) {
  const Wires wires(routes.program());
  nestflow::detail::Pairs arcs;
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
  order_ = nestflow::detail::reverse_postorder({processes_ + readers_.size(), arcs});
  ranks_ = nestflow::detail::ranks_in(order_);
  sequence_.reserve(processes_);
  for (const std::uint32_t node : order_) {
    if (node >= processes_) continue;
    sequence_.push_back(node);
    if (!routes.sites(node).empty()) due_.push(ranks_[node]);
  }
  places_ = nestflow::detail::ranks_in(sequence_);
}

// In three stages, since each holds the addresses for the next.
void Agenda::prefetch_after(std::uint32_t process) const {
  const std::span<const Procedure> procedures = routes_.program().procedures;
  prefetch(procedures[ahead(process, 6)].tree);
  prefetch(procedures[ahead(process, 6)].effects);

  const std::uint32_t near = ahead(process, 4);
  prefetch_code(procedures[near]);
  prefetch_items(routes_.sites(near));
  prefetch_items(routes_.sites_by_action(near));
  prefetch(ranks_[near]);
  prefetch(places_[near]);

  for (const Site& site : routes_.sites(ahead(process, 2)) | std::views::take(4)) {
    for (const std::uint32_t channel : site.channels.values()) {
      prefetch(routes_.program().channels[channel].rendezvous);
      prefetch(ranks_[processes_ + Wires::forth(channel)]);
      prefetch(readers_[Wires::forth(channel)]);
    }
  }
}

Agenda::Turn Agenda::next() {
  const std::uint32_t rank = due_.pop();
  if (rank == none) return {};
  return order_[rank] < processes_ ? Turn{order_[rank], none} : Turn{none, order_[rank] - processes_};
}

void Agenda::subscribe(std::uint32_t process, Wire wire) {
  std::uint32_t& head = readers_[wire];
  if (head != none && subscriptions_[head].rank == ranks_[process]) return;
  subscriptions_.push_back({ranks_[process], head});
  head = static_cast<std::uint32_t>(subscriptions_.size() - 1);
}

void Agenda::wake_readers(Wire wire) {
  for (std::uint32_t k = readers_[wire]; k != none; k = subscriptions_[k].next)
    due_.push(subscriptions_[k].rank);
}

}  // namespace nestflow::concurrent::detail
