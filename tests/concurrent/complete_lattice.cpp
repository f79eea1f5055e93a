// Dwyer's solvers.
#include "nestflow/graph/complete_lattice.hpp"

#include <doctest/doctest.h>

#include <random>

#include "nestflow/graph/iterative.hpp"

namespace nestflow::test {
namespace {

// Reaching definitions, as bits: they merge by union where control flow meets, and by intersection at a
// synchronization, where a definition must have lasted in every process.
struct Definitions {
  struct Value {
    unsigned bits = 0;
    static Value top() { return {}; }
    bool meet(Value other) { return std::exchange(bits, bits | other.bits) != bits; }
    bool join(Value other) { return std::exchange(bits, bits & other.bits) != bits; }
    bool operator==(const Value&) const = default;
  };
  static constexpr Direction direction = Direction::forward;

  std::vector<unsigned> made, killed;
  mutable std::size_t transfers = 0;

  static Value boundary() { return {}; }
  void transfer(std::uint32_t node, Value& x) const {
    ++transfers;
    x.bits = (x.bits & ~killed[node]) | made[node];
  }
};

TEST_CASE("a definition reaches a use by the meet over paths, yet is killed on every execution") {
  // One process defines, passes two synchronizations and uses. Between them, the other defines again.
  enum : std::uint8_t { start, def1, idle, first_sync, pause, def2, second_sync, use };
  const auto reaches_use = [](Merge at_sync) {
    ConcurrentFlowGraph graph;
    for (unsigned node = def1; node <= use; ++node) {
      graph.add_node(node == second_sync ? at_sync : Merge::meet);
    }
    for (const auto& [from, to] : {std::pair{start, def1},
                                   {start, idle},
                                   {def1, first_sync},
                                   {idle, first_sync},
                                   {first_sync, pause},
                                   {first_sync, def2},
                                   {pause, second_sync},
                                   {def2, second_sync},
                                   {second_sync, use}}) {
      graph.add_arc(from, to);
    }
    Definitions first{std::vector(8, 0U), std::vector(8, 0U)};
    first.made[def1] = first.killed[def2] = 1;
    const auto values = solve(IterativeWorklist{}, graph, first);
    CHECK(values == solve(GeneralIterative{}, graph, first));
    CHECK(values.in[pause]->bits == 1);
    return values.in[use]->bits == 1;
  };
  CHECK(reaches_use(Merge::meet));
  CHECK(!reaches_use(Merge::join));
}

TEST_CASE("a join waits for all its predecessors, and a meet for one") {
  ConcurrentFlowGraph graph;
  const auto never = graph.add_node();
  for (const Merge merge : {Merge::meet, Merge::join}) {
    const auto node = graph.add_node(merge);
    graph.add_arc(ConcurrentFlowGraph::start, node);
    graph.add_arc(never, node);
  }
  const auto values = solve(IterativeWorklist{}, graph, Definitions{std::vector(4, 1U), std::vector(4, 0U)});
  CHECK(values.out[2].has_value());
  CHECK(!values.out[3].has_value());
  CHECK_THROWS_AS(graph.add_arc(1, 4), Error);
  CHECK_THROWS_AS(graph.add_arc(1, ConcurrentFlowGraph::start), Error);
}

TEST_CASE("both solvers agree, and with no join nodes they give Kildall's answer") {
  std::size_t general_work = 0;
  std::size_t worklist_work = 0;
  for (unsigned seed = 0; seed < 400; ++seed) {
    std::mt19937 random(seed);
    const auto below = [&](std::uint32_t bound) { return static_cast<std::uint32_t>(random() % bound); };
    const bool joins = seed % 2 == 1;
    const std::uint32_t size = 2 + below(seed % 8 < 2 ? 200 : 20);
    ConcurrentFlowGraph graph;
    FlowGraph plain;
    Definitions problem;
    for (std::uint32_t node = 0; node < size; ++node) {
      if (node > 0) graph.add_node(joins && below(5) == 0 ? Merge::join : Merge::meet);
      plain.add_node({node});
      problem.made.push_back(1U << below(32));
      problem.killed.push_back(15U << below(28));
    }
    plain.add_entry(0);
    for (std::uint32_t k = 0; k < 2 * size; ++k) {
      const std::uint32_t from = k < 2 ? 0 : below(size);
      const std::uint32_t to = 1 + below(size - 1);
      graph.add_arc(from, to);
      plain.add_arc(from, to);
    }
    const auto general = solve(GeneralIterative{}, graph, problem);
    general_work += std::exchange(problem.transfers, 0);
    REQUIRE(solve(IterativeWorklist{}, graph, problem) == general);
    worklist_work += problem.transfers;
    if (joins) continue;
    const auto kildall = solve(Worklist{}, plain, problem);
    for (std::uint32_t node = 0; node < size; ++node) {
      REQUIRE((kildall.in(node) == nullptr ? !general.in[node] : general.in[node] == *kildall.in(node)));
    }
  }
  CHECK(worklist_work < general_work);
}

}  // namespace
}  // namespace nestflow::test
