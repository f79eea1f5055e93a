// No interleaving may contradict anything that is reported.
#include <doctest/doctest.h>

#include "cli/shell.hpp"
#include "nestflow/concurrent/blocked.hpp"
#include "nestflow/concurrent/precedence.hpp"
#include "nestflow/concurrent/shared.hpp"
#include "nestflow/nest/interpreter.hpp"
#include "nestflow/nest/reader.hpp"
#include "nestflow/optimize/optimize.hpp"
#include "random_system.hpp"
#include "search.hpp"
#include "solving.hpp"

namespace nestflow::test {
namespace {

using namespace concurrent;

// What was put to the test, lest the trials be empty.
struct Claims {
  std::size_t received = 0, foreign = 0, blocked = 0, complete = 0, run = 0, known_shared = 0, killed = 0;
  // Of the searches that were complete.
  std::size_t proved_blocked = 0, reported_blocked = 0, warned_races = 0, true_races = 0;
};

template <class Domain>
void hold_values(const Program& program, const Behaviour& behaviour,
                 const SystemSolution<ValueFlow<Domain>>& all, Claims& claims) {
  for (const Sighting& seen : behaviour.sightings) {
    const Procedure& process = program.procedures[seen.process];
    const auto* const state = all.procedures[seen.process].at(seen.point);
    bool holds = state != nullptr;
    for (Variable v = 0; holds && v < seen.variables.size(); ++v)
      holds = process.effects.shared_number(v) != none || below((*state)[v], Domain::of(seen.variables[v]));
    if (!holds) FAIL("contradicted at ", to_string(process.statements[seen.point.statement].start));
    const Effect& effect = process.effects[process.tree.action(seen.point.statement)];
    claims.received += seen.point.side == Side::out && effect.role == Role::receive &&
                       effect.target != none && (*state)[effect.target] != Domain::Value::bottom();
  }
  for (const SharedSighting& seen : behaviour.shared) {
    const Procedure& process = program.procedures[seen.process];
    for (const auto [variable, number] : process.effects.shared()) {
      if (number != seen.variable) continue;
      const auto& known = (*all.procedures[seen.process].at(seen.point))[variable];
      if (!below(known, Domain::of(seen.value)))
        FAIL("shared value contradicted at ", to_string(process.statements[seen.point.statement].start));
      claims.known_shared += known != Domain::Value::bottom();
    }
  }
  for (const auto& [channel, datum] : behaviour.messages)
    REQUIRE(below(all.mail.carried(channel), Domain::of(datum)));
}

template <class Domain>
void hold_methods(const Routes& routes, const Behaviour& behaviour, LoopProduct product, Claims& claims) {
  using A = ValueFlow<Domain>;
  const std::array all{algorithm_b<A>(routes), algorithm_c<A>(routes), by_direct<A>(routes),
                       by_direct<A>(routes, product)};
  for (const SystemSolution<A>& solution : all)
    hold_values<Domain>(routes.program(), behaviour, solution, claims);
  if constexpr (!Widenable<typename A::Value>) {
    REQUIRE(all[0].procedures == all[1].procedures);
    for_each_point(routes.program(), [&](std::size_t k, Point point) {
      const auto* const fixpoint = all[1].procedures[k].at(point);
      for (const auto* const direct : {all[2].procedures[k].at(point), all[3].procedures[k].at(point)}) {
        if (direct != nullptr && (fixpoint == nullptr || !below(*fixpoint, *direct)))
          FAIL("less sharp than C");
      }
    });
  }
}

void hold_precedence(const Routes& routes, const Behaviour& behaviour, Claims& claims) {
  const Precedence precedence = find_precedence(routes);
  REQUIRE(precedence.procedures == find_precedence(routes, GeneralIterative{}).procedures);
  for (const Sighting& seen : behaviour.sightings) {
    const FactSet* const begun = precedence.procedures[seen.process].at(seen.point);
    REQUIRE(begun != nullptr);
    begun->for_each([&](Fact fact) {
      const Position start = precedence.statements[fact];
      if (!std::ranges::binary_search(seen.past, start)) FAIL("not begun: ", to_string(start));
      claims.foreign += start < routes.program().procedures[seen.process].position;
    });
  }
}

void hold_blocked(const Routes& routes, const Behaviour& behaviour, Claims& claims) {
  std::set<std::pair<std::uint32_t, Point>> reached;
  for (const Sighting& seen : behaviour.sightings) reached.emplace(seen.process, seen.point);
  const auto comes = [&](const Site& site, Side side) {
    return reached.contains({site.process, {site.statement, side}});
  };
  const Blockage blockage = find_blocked(routes.program());
  for (const Blocked& blocked : blockage.blocked) {
    REQUIRE(!comes(blocked.site, Side::out));
    claims.blocked += comes(blocked.site, Side::in);
  }
  for (const auto& waited : behaviour.waited) {
    if (!behaviour.complete || reached.contains({waited.first, {waited.second, Side::out}})) continue;
    ++claims.proved_blocked;
    claims.reported_blocked += std::ranges::any_of(blockage.blocked, [&](const Blocked& b) {
      return waited == std::pair(b.site.process, b.site.statement);
    });
  }
  for (const auto& [process, point] : reached) {
    const std::vector<bool>& cut_off = blockage.cut_off[process];
    if (point.side == Side::in && !cut_off.empty()) REQUIRE(!cut_off[point.statement]);
  }
  for (const std::uint32_t number : algorithm_a(routes).blocked) {
    const Site& site = routes.sites()[number];
    REQUIRE(!comes(site, Side::out));
    const auto same = [&](const Blocked& b) {
      return b.site.process == site.process && b.site.action == site.action;
    };
    const Effects& effects = routes.program().procedures[site.process].effects;
    const bool may_fail = nestflow::detail::divides(effects.terms(effects[site.action])) || routes.dynamic();
    if (comes(site, Side::in) && !may_fail) REQUIRE(std::ranges::any_of(blockage.blocked, same));
  }
}

void hold_shared(const Program& program, const Behaviour& behaviour, Claims& claims) {
  const SharedDefinitions reaching = find_shared_definitions(program);
  for (const SharedSighting& seen : behaviour.shared) {
    const FactSet* const facts = reaching.procedures[seen.process].at(seen.point);
    REQUIRE(facts != nullptr);
    bool listed = false;
    bool first_value = false;
    facts->for_each([&](Fact fact) {
      const SharedAccess& definition = reaching.definitions[fact];
      listed |= definition.variable == seen.variable && definition.position == seen.definition;
      first_value |= definition.variable == seen.variable && definition.process == none;
    });
    // The root is no statement of the text.
    if (!listed && seen.point != Point{0, Side::in})
      FAIL(to_string(seen.definition), " reaches ",
           to_string(program.procedures[seen.process].statements[seen.point.statement].start));
    claims.killed += !first_value;
  }
  std::set<Position> warned;
  for (const Race& race : find_races(program)) {
    REQUIRE((race.access.process != race.other.process && (race.access.writes || race.other.writes)));
    warned.insert(race.access.position);
  }
  for (const Position position : behaviour.races) {
    if (!warned.contains(position)) FAIL("no race reported at ", to_string(position));
  }
  if (!behaviour.complete) return;
  claims.warned_races += warned.size();
  claims.true_races += behaviour.races.size();
}

// The search and the interpreter check each other.
void hold_run(const Program& program, const Behaviour& behaviour, std::uint64_t seed, Claims& claims) {
  nest::RunOptions options{
      .read = [] { return std::optional<std::int64_t>(7); }, .max_steps = 200, .seed = seed};
  options.observe = [&](std::size_t process, Point point, std::span<const Datum> variables) {
    if (!program.procedures[process].process) return;
    Sighting seen{static_cast<std::uint32_t>(process), point, {variables.begin(), variables.end()}};
    for (const auto [variable, number] : program.procedures[process].effects.shared()) {
      const Datum value = std::exchange(seen.variables[variable], {});
      const auto shared = behaviour.shared.lower_bound({seen.process, point, number, value});
      REQUIRE((shared != behaviour.shared.end() && shared->point == point && shared->variable == number &&
               shared->value == value));
    }
    const auto found = behaviour.sightings.lower_bound(seen);
    REQUIRE((found != behaviour.sightings.end() && found->process == process && found->point == point &&
             found->variables == seen.variables));
  };
  const nest::RunResult result = nest::run(program, options);
  claims.run += result.fault && result.fault->cause == nest::RunFault::Cause::deadlock;
}

void hold_all(const std::string& text, std::uint64_t seed, Datum input, Claims& claims) {
  INFO("seed ", seed, "\n", text);
  const Program program = nest::read(text, "random");
  const Behaviour behaviour = search_interleavings(program, input);
  claims.complete += behaviour.complete;
  if (behaviour.complete && input == Datum{}) hold_run(program, behaviour, seed, claims);

  const Routes resolved = resolve_routes(program);
  const LoopProduct product = seed % 3 == 0 ? LoopProduct::graham_wegman : LoopProduct::orbit;
  hold_methods<ValueSetDomain>(Routes(program), behaviour, product, claims);
  hold_methods<ConstantDomain>(seed % 4 == 1 ? Routes(program) : resolved, behaviour, product, claims);
  hold_methods<RangeDomain>(resolved, behaviour, product, claims);
  hold_precedence(resolved, behaviour, claims);
  hold_blocked(resolved, behaviour, claims);
  if (!program.shared.empty()) hold_shared(program, behaviour, claims);
}

TEST_CASE("no interleaving contradicts what is reported of shared variables") {
  constexpr std::uint64_t systems = sanitized ? 20 : 1000;
  Claims claims;
  for (std::uint64_t seed = 0; seed < systems; ++seed)
    hold_all(seed % 4 == 1 ? random_system(seed, true, true) : closed_system(seed, true), seed, {}, claims);
  CHECK(claims.known_shared > 50 * systems);
  CHECK(claims.killed > 5 * systems);
  CHECK(claims.true_races > systems / 4);
}

TEST_CASE("an optimized system has the outcomes of its original") {
  constexpr std::uint64_t systems = sanitized ? 40 : 1000;
  std::size_t compared = 0;
  for (std::uint64_t seed = 0; seed < systems; ++seed) {
    const std::string text = closed_system(seed, seed % 4 != 0);
    const std::string optimized = optimize::run(text, "random").text;
    INFO("seed ", seed, "\n", text, "\nbecomes\n", optimized);
    const Program program = nest::read(optimized, "optimized");
    const Behaviour before = search_interleavings(nest::read(text, "random"), {});
    if (!before.complete) continue;
    const Behaviour after = search_interleavings(program, {});
    REQUIRE(std::ranges::includes(before.endings, after.endings));
    REQUIRE((!after.complete || before.endings == after.endings));
    compared += optimized != text;
  }
  CHECK(compared > systems / 5);
}

// docs/processes.md gives these shares.
TEST_CASE("most blocked statements are reported, and most races that are reported are true") {
  constexpr std::uint64_t systems = sanitized ? 60 : 2400;
  constexpr std::uint64_t first_seed = 100'000;
  Claims plain;
  Claims sharing;
  for (std::uint64_t seed = first_seed; seed < first_seed + systems; ++seed) {
    const bool shares = seed % 3 == 0;
    const std::string text = closed_system(seed, shares);
    INFO("seed ", seed, "\n", text);
    const Program program = nest::read(text, "random");
    const Behaviour behaviour = search_interleavings(program, {});
    Claims& claims = shares ? sharing : plain;
    claims.complete += behaviour.complete;
    hold_blocked(Routes(program), behaviour, claims);
    shares ? hold_shared(program, behaviour, claims) : hold_precedence(Routes(program), behaviour, claims);
  }
  MESSAGE("blocked: ", plain.reported_blocked, " of ", plain.proved_blocked, " in ", plain.complete,
          " systems; true races: ", sharing.true_races, " of ", sharing.warned_races, " in ",
          sharing.complete);
  CHECK(100 * plain.reported_blocked > (sanitized ? 80 : 95) * plain.proved_blocked);
  CHECK(100 * sharing.true_races > (sanitized ? 40 : 80) * sharing.warned_races);
}

TEST_CASE("no interleaving of a random system contradicts a report") {
  constexpr std::uint64_t systems = sanitized ? 120 : 3000;
  Claims claims;
  for (std::uint64_t seed = 0; seed < systems; ++seed) {
    const Datum input = seed % 5 == 3 ? Datum{3} : seed % 10 == 9 ? Datum{0, true} : Datum{};
    hold_all(random_system(seed, seed % 2 == 1), seed, input, claims);
  }
  INFO(claims.received, " ", claims.foreign, " ", claims.blocked, " ", claims.complete, " ", claims.run);
  CHECK(claims.received > 5 * systems);
  CHECK(claims.foreign > 5 * systems);
  CHECK(claims.blocked > systems / 4);
  CHECK(claims.complete > systems / 3);
  CHECK(claims.run > systems / 10);
}

}  // namespace
}  // namespace nestflow::test
