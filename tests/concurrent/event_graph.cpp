// Algorithm A against the definitions, with the pairs of senders and receivers listed.
#include "nestflow/concurrent/event_graph.hpp"

#include <doctest/doctest.h>

#include <set>

#include "cli/shell.hpp"
#include "nestflow/nest/reader.hpp"
#include "random_system.hpp"
#include "solving.hpp"

namespace nestflow::test {
namespace {

using concurrent::EventGraph;
using concurrent::Routes;
using concurrent::Site;

bool partners(const Program& program, const Site& a, const Site& b) {
  const bool rendezvous = program.channels[a.channels.values()[0]].rendezvous;
  return a.sends != b.sends && a.channels == b.channels && (!rendezvous || a.process != b.process);
}

bool needs_partner(const Program& program, const Site& site) {
  return !site.sends || program.channels[site.channels.values()[0]].rendezvous;
}

// An analysis of its own, with no `assume` and a `transfer` that returns nothing: it tells only what is
// reached.
struct Reachability {
  using Value = Flat<bool>;
  using Message = Flat<bool>;
  static constexpr Direction direction = Direction::forward;
  explicit Reachability(const Effects& /*effects*/) {}
  static Value boundary() { return Value(true); }
  static void transfer(Action /*action*/, Value& /*value*/) {}
  static Message message(Action /*send*/, const Value& value) { return value; }
  static void deliver(Action /*receive*/, const Message& /*message*/, Value& /*value*/) {}
};

// Returns the sites that it offers.
std::set<std::uint32_t> check_shape(const Routes& routes, const EventGraph& graph) {
  using Phase = EventGraph::Event::Phase;
  const auto site_of = [&](const EventGraph::Event& e) {
    return routes.sites_by_action(e.process)[e.action];
  };
  std::set<std::uint32_t> offered, completed;
  std::size_t roots = 0;
  for (std::uint32_t k = 0; k < graph.events.size(); ++k) {
    const EventGraph::Event& event = graph.events[k];
    roots += event.parent == none;
    if (event.parent != none)
      REQUIRE((event.parent < k && graph.events[event.parent].process == event.process));
    if (event.phase == Phase::offer) REQUIRE(offered.insert(site_of(event)).second);
    if (event.phase != Phase::completion) continue;
    const Site& site = routes.sites()[site_of(event)];
    REQUIRE(completed.insert(site_of(event)).second);
    REQUIRE((event.link != none) == needs_partner(routes.program(), site));
    if (event.link == none) continue;
    REQUIRE((event.link < k && graph.events[event.link].phase == Phase::offer));
    REQUIRE(partners(routes.program(), site, routes.sites()[site_of(graph.events[event.link])]));
  }
  REQUIRE(roots == routes.program().procedures.size());
  for (const std::uint32_t number : graph.blocked) REQUIRE(completed.insert(number).second);
  REQUIRE(completed == offered);
  return offered;
}

TEST_CASE("Algorithm A gives an event spanning graph, or else a blocking set") {
  constexpr std::uint64_t systems = sanitized ? 100 : 1000;
  std::uint64_t spanned = 0;
  for (std::uint64_t seed = 0; seed < systems; ++seed) {
    const std::string text = random_system(seed, false);
    INFO(text);
    const Program program = nest::read(text, "random");
    const Routes routes(program);
    const EventGraph graph = algorithm_a(routes);
    const std::set<std::uint32_t> offered = check_shape(routes, graph);
    spanned += graph.blocked.empty();
    for (const std::uint32_t blocked : graph.blocked) {
      REQUIRE(needs_partner(program, routes.sites()[blocked]));
      for (const std::uint32_t other : offered) {
        REQUIRE(!partners(program, routes.sites()[blocked], routes.sites()[other]));
      }
    }

    // It leaves out nothing that a path leads to: `rosen` finds the same sites, on the trees.
    const auto paths = concurrent::algorithm_c<Reachability>(routes);
    CHECK(paths.graph.blocked == graph.blocked);
    CHECK(check_shape(routes, paths.graph) == offered);
    const auto direct = concurrent::solve_directly<Reachability>(routes);
    for (std::uint32_t k = 0; k < routes.sites().size(); ++k) {
      REQUIRE(direct.offered[k] == offered.contains(k));
    }
  }
  CHECK(spanned > systems / 10);
  CHECK(spanned < systems - (systems / 10));
}

TEST_CASE("a program whose communication is malformed is refused") {
  Program program = nest::read("channel c; send c", "bad");
  SUBCASE("outside a process") { program.procedures[0].process = false; }
  SUBCASE("on a channel that it lacks") { program.channels.clear(); }
  SUBCASE("in no statement") { program.procedures[0].effects.add({.role = Role::receive}); }
  CHECK_THROWS_AS(Routes{program}, Error);
}

}  // namespace
}  // namespace nestflow::test
