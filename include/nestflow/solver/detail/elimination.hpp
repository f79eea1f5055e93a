// Derives the flow cover of an induced graph by sparse elimination.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "nestflow/algebra/detail/loop_heads.hpp"

namespace nestflow::detail {

// Arcs run in execution order and carry maps of a closed domain. Removing a node joins each arc into it with
// each arc out of it, round its loop; the node keeps the arcs that its value will later be read from. Nodes
// that make few new arcs go first. Where every node would make many, as in a random graph, the rest stays
// as a core: one big loop, whose product is its closure.
template <class Domain>
class Elimination {
 public:
  using Map = typename Domain::Map;
  using Value = typename Domain::Value;

  // `owners` names each node's statement, for errors. Nodes are numbered from 0.
  Elimination(const Domain& domain, const std::vector<Statement>& owners) : domain_(domain), owners_(owners) {
    nodes_.reserve(owners.size() + 8);
    nodes_.resize(owners.size());
    arcs_.reserve(2 * owners.size());
    nowhere_ = add_terminal();
  }

  // A node that stays: an entry, which has no arcs in, or an exit, which has no arcs out.
  std::uint32_t add_terminal() {
    nodes_.emplace_back().terminal = true;
    return size() - 1;
  }
  void make_terminal(std::uint32_t node) { nodes_[node].terminal = true; }
  // The exit of paths that never end. A backward problem needs it, to solve cycles with no way out.
  std::uint32_t nowhere() const { return nowhere_; }
  std::uint32_t size() const { return static_cast<std::uint32_t>(nodes_.size()); }

  void add_arc(std::uint32_t from, std::uint32_t to, Map map) {
    if (from == to) {
      MaybeReachable<Map>& loop = nodes_[from].loop;
      if (loop) {
        domain_.meet_maps(*loop, map);
      } else {
        loop = std::move(map);
      }
    } else if (const std::uint32_t parallel = find(from, to); parallel != none) {
      domain_.meet_maps(arcs_[parallel].map, map);
    } else {
      link(from, to, std::move(map));
    }
  }

  void eliminate() {
    order_.reserve(size());
    for (std::uint32_t node = 0; node < size(); ++node) {
      if (!nodes_[node].terminal) core_.push_back(node);
    }
    for (std::uint64_t limit = 2; !core_.empty() && limit < most_arcs;) {
      const std::size_t before = core_.size();
      std::erase_if(core_, [&](std::uint32_t node) {
        const auto [outs, ins] = nodes_[node].degree;
        const std::uint64_t made = std::uint64_t{ins} * outs;
        if (made > limit || (made > most_fill && std::min(ins, outs) > 2)) return false;
        remove(node);
        return true;
      });
      if (4 * core_.size() > 3 * before) limit *= 2;
    }
    if constexpr (!Domain::forward) {
      for (const std::uint32_t node : core_) add_arc(node, nowhere_, domain_.identity());
    }
  }

  // The summaries from one entry, by node; only those of exits matter.
  std::vector<MaybeReachable<Map>> summaries(std::uint32_t entry) const {
    std::vector<MaybeReachable<Map>> maps(size());
    maps[entry] = domain_.identity();
    close_core<outward, Map>(
        maps, [&](const Map& f, Map& path) { domain_.append(path, f); },
        [&](Map& f, const Map& g) { return domain_.meet_maps(f, g); });
    return maps;
  }

  // Given the values at the terminals where they are known, all at once, fills in every node's.
  void substitute(std::vector<MaybeReachable<Value>>& values) const {
    close_core<Domain::forward ? outward : inward, Value>(
        values, [&](const Map& f, Value& x) { domain_.apply(f, x); },
        [&](Value& x, const Value& y) { return domain_.meet(x, y); });
    for (std::size_t place = order_.size(); place-- > 0;) {
      const std::uint32_t node = order_[place];
      MaybeReachable<Value>& value = values[node];
      each_arc(node, kept, [&](std::uint32_t k) {
        MaybeReachable<Value> x = values[arcs_[k].ends[1 - kept]];
        if (!x) return;
        domain_.apply(arcs_[k].map, *x);
        if (value) {
          domain_.meet(*value, *x);
        } else {
          value = std::move(x);
        }
      });
    }
  }

 private:
  // An arc is in two lists: those out of its source, and those into its target.
  static constexpr std::size_t outward = 0;
  static constexpr std::size_t inward = 1;
  static constexpr std::size_t kept = Domain::forward ? inward : outward;
  static constexpr std::uint64_t most_fill = 400;
  static constexpr std::uint64_t most_arcs = std::uint64_t{1} << 26;

  using Pair = std::array<std::uint32_t, 2>;
  struct Arc {
    Pair ends, next, previous;
    Map map;
  };
  struct Vertex {
    Pair first{none, none};
    Pair degree{0, 0};
    MaybeReachable<Map> loop;
    bool terminal = false;
  };

  template <class Visit>
  void each_arc(std::uint32_t node, std::size_t list, Visit visit) const {
    for (std::uint32_t k = nodes_[node].first[list]; k != none; k = arcs_[k].next[list]) visit(k);
  }

  std::uint32_t find(std::uint32_t from, std::uint32_t to) const {
    const Pair ends{from, to};
    const std::size_t list = nodes_[from].degree[outward] <= nodes_[to].degree[inward] ? outward : inward;
    std::uint32_t k = nodes_[ends[list]].first[list];
    while (k != none && arcs_[k].ends[1 - list] != ends[1 - list]) k = arcs_[k].next[list];
    return k;
  }

  void link(std::uint32_t from, std::uint32_t to, Map map) {
    Arc arc{
        {from, to}, {nodes_[from].first[outward], nodes_[to].first[inward]}, {none, none}, std::move(map)};
    auto k = static_cast<std::uint32_t>(arcs_.size());
    if (free_ == none) {
      arcs_.push_back(std::move(arc));
    } else {
      k = std::exchange(free_, arcs_[free_].next[kept]);
      arcs_[k] = std::move(arc);
    }
    for (const std::size_t list : {outward, inward}) {
      Vertex& end = nodes_[arcs_[k].ends[list]];
      if (end.first[list] != none) arcs_[end.first[list]].previous[list] = k;
      end.first[list] = k;
      ++end.degree[list];
    }
  }

  void unlink(std::uint32_t k, std::size_t list) {
    const Arc& arc = arcs_[k];
    Vertex& end = nodes_[arc.ends[list]];
    (arc.previous[list] == none ? end.first[list] : arcs_[arc.previous[list]].next[list]) = arc.next[list];
    if (arc.next[list] != none) arcs_[arc.next[list]].previous[list] = arc.previous[list];
    --end.degree[list];
  }

  void remove(std::uint32_t node) {
    if (!Domain::forward && nodes_[node].degree[outward] == 0) link(node, nowhere_, domain_.identity());
    if (MaybeReachable<Map> loop = std::exchange(nodes_[node].loop, std::nullopt)) {
      if (!domain_.star(*loop)) fail_to_converge(domain_, owners_[node]);
      each_arc(node, kept, [&](std::uint32_t k) {
        Map& map = arcs_[k].map;
        if constexpr (Domain::forward) {
          domain_.append(map, *loop);
        } else {
          domain_.append(map, std::exchange(map, *loop));
        }
      });
    }
    each_arc(node, inward, [&](std::uint32_t k) { unlink(k, outward); });
    each_arc(node, outward, [&](std::uint32_t k) { unlink(k, inward); });
    each_arc(node, inward, [&](std::uint32_t in) {
      each_arc(node, outward, [&](std::uint32_t out) {
        Map path = arcs_[in].map;
        domain_.append(path, arcs_[out].map);
        add_arc(arcs_[in].ends[outward], arcs_[out].ends[inward], std::move(path));
      });
    });
    each_arc(node, 1 - kept, [&](std::uint32_t k) { arcs_[k].next[kept] = std::exchange(free_, k); });
    order_.push_back(node);
  }

  // Carries what the terminals hold along the arcs that remain, until nothing descends.
  template <std::size_t list, class T, class Step, class Meet>
  void close_core(std::vector<MaybeReachable<T>>& held, Step step, Meet meet) const {
    std::vector<std::uint32_t> work;
    std::vector<std::uint32_t> next;
    std::vector<bool> waiting(size());
    for (std::uint32_t node = 0; node < size(); ++node) {
      if (held[node]) work.push_back(node);
    }
    const auto carry = [&](std::uint32_t from, const Map& f, std::uint32_t to) {
      T x = *held[from];
      step(f, x);
      if (!held[to]) {
        held[to] = std::move(x);
      } else if (!meet(*held[to], x)) {
        return;
      }
      if (!nodes_[to].terminal && !waiting[to]) {
        waiting[to] = true;
        next.push_back(to);
      }
    };
    for (std::size_t rounds = 0; !work.empty(); ++rounds) {
      if (rounds > most_rounds(size())) fail_to_converge(domain_, owners_[work.front()]);
      for (const std::uint32_t node : work) {
        waiting[node] = false;
        if (nodes_[node].loop) carry(node, *nodes_[node].loop, node);
        each_arc(node, list, [&](std::uint32_t k) { carry(node, arcs_[k].map, arcs_[k].ends[1 - list]); });
      }
      work.swap(next);
      next.clear();
    }
  }

  const Domain& domain_;
  const std::vector<Statement>& owners_;
  std::vector<Vertex> nodes_;
  std::vector<Arc> arcs_;
  std::vector<std::uint32_t> order_;  // of removal
  std::vector<std::uint32_t> core_;
  std::uint32_t free_ = none;
  std::uint32_t nowhere_ = none;
};

}  // namespace nestflow::detail
