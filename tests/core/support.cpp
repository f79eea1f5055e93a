// The graph utilities against plain definitions.
#include <doctest/doctest.h>

#include <algorithm>
#include <random>
#include <set>

#include "nestflow/support/ordering.hpp"
#include "nestflow/support/worklist.hpp"

namespace nestflow {

TEST_CASE("strongly connected components are the classes of mutual reachability, in topological order") {
  std::mt19937 random(1);
  for (std::uint32_t round = 0; round < 300; ++round) {
    const std::uint32_t size = 1 + (round % 12);
    std::vector<Adjacency::Pair> arcs(random() % (std::size_t{2} * size));
    std::vector<std::vector<bool>> path(size, std::vector<bool>(size));
    for (auto& [from, to] : arcs) {
      from = static_cast<std::uint32_t>(random() % size);
      to = static_cast<std::uint32_t>(random() % size);
      path[from][to] = true;
    }
    for (std::uint32_t via = 0; via < size; ++via) {
      path[via][via] = true;
      for (std::uint32_t a = 0; a < size; ++a) {
        for (std::uint32_t b = 0; b < size; ++b) path[a][b] = path[a][b] || (path[a][via] && path[via][b]);
      }
    }
    const Adjacency successors(size, arcs);
    const Adjacency components = strongly_connected_components(successors);
    std::vector<std::uint32_t> of(size, none);
    for (std::uint32_t k = 0; k < components.size(); ++k) {
      REQUIRE(std::ranges::is_sorted(components[k]));
      for (const std::uint32_t node : components[k]) of[node] = k;
    }
    for (std::uint32_t a = 0; a < size; ++a) {
      for (std::uint32_t b = 0; b < size; ++b) REQUIRE((of[a] == of[b]) == (path[a][b] && path[b][a]));
    }
    const std::vector<std::uint32_t> ranks = ranks_in(reverse_postorder(successors));
    for (const auto& arc : arcs) {
      REQUIRE(of[arc.first] <= of[arc.second]);
      if (of[arc.first] != of[arc.second]) REQUIRE(ranks[arc.first] < ranks[arc.second]);
    }
  }
}

TEST_CASE("a long cycle is ordered without recursion") {
  constexpr std::uint32_t size = 300'000;
  Adjacency ring;
  ring.assign(size, size, [](std::uint32_t k) { return std::pair(k, (k + 1) % size); });
  CHECK(strongly_connected_components(ring).size() == 1);
}

TEST_CASE("the worklist hands out ranks as an ordered set does") {
  std::mt19937 random(2);
  for (const std::uint32_t size : {1U, 64U, 65U, 4096U, 9000U}) {
    PriorityWorklist worklist(size);
    std::set<std::uint32_t> waiting;
    std::uint32_t last = none;
    for (int k = 0; k < 2000; ++k) {
      if (random() % 2 == 0) {
        worklist.push(*waiting.insert(static_cast<std::uint32_t>(random() % size)).first);
        continue;
      }
      const bool in_passes = random() % 2 == 0;
      auto next = in_passes ? waiting.upper_bound(last) : waiting.begin();
      if (next == waiting.end()) next = waiting.begin();
      last = next == waiting.end() ? none : *next;
      waiting.erase(last);
      REQUIRE((in_passes ? worklist.pop_next() : worklist.pop_lowest()) == last);
    }
  }
}

}  // namespace nestflow
