// Decides tests by constants and ranges, and takes away the choices and loops that they settle.
#include <algorithm>

#include "optimize/rewrites/rewrites.hpp"
#include "optimize/rewrites/wording.hpp"

namespace nestflow::optimize {
namespace {

struct Decision {
  Site site;
  // The only arm that can be taken, numbered as `TreeBuilder` does; or none.
  std::uint32_t arm = none;
  // What the site's terms become if its statement stays.
  Terms terms{};
  Values values;
};

std::uint32_t only_arm_of_condition(const Body& body, Site site, const Values& values) {
  const auto possible = [&](std::uint32_t arm) {
    Values refined = values;
    return Constants(body.effects()).assume(body.action(site), arm, refined.constants) &&
           Ranges(body.effects()).assume(body.action(site), arm, refined.ranges);
  };
  return !possible(1) ? 0 : !possible(0) ? 1 : none;
}

std::uint32_t only_arm_of_selection(const Body& body, Site site, const Values& values) {
  const Effect& effect = body.effect(site);
  Range range = Ranges(body.effects()).evaluate(effect.value, values.ranges);
  const Constant constant = Constants(body.effects()).evaluate(effect.value, values.constants);
  if (constant.value() != nullptr) range = RangeDomain::of(*constant.value());
  const std::span<const Case> cases = body.effects().cases(effect);
  std::uint32_t arm = none;
  std::uint64_t covered = 0;
  for (const Case& selector : cases) {
    if (!range.contains(selector.value)) continue;
    if (covered++ > 0 && arm != selector.arm) return none;
    arm = selector.arm;
  }
  if (covered == 0) return cases.empty() ? 0 : cases.back().arm + 1;
  return covered - 1 == static_cast<std::uint64_t>(range.high()) - static_cast<std::uint64_t>(range.low())
             ? arm
             : none;
}

// Replaces each small comparison that the ranges decide.
Terms with_comparisons_decided(const Body& body, Site site, const Values& values) {
  constexpr std::uint32_t most_terms = 64;
  const TermSpan terms = body.terms(site);
  return rebuild(terms, [&](std::size_t k, Terms& copy) {
    if (!is_comparison(terms[k].op) || terms[k].size > most_terms || !body.is_safe(subtree(terms, k))) return;
    const Range range =
        Ranges(body.effects())
            .evaluate(body.effect(site).first_term + static_cast<Expression>(k), values.ranges);
    if (range.low() == range.high()) replace_last(copy, integer_term(range.low()));
  });
}

std::optional<Decision> decide(Body& body, Site site) {
  const TermSpan terms = body.terms(site);
  const Role role = body.effect(site).role;
  const bool test = (role == Role::condition || role == Role::selection) && body.is_safe_integer(terms);
  if (!test && std::ranges::none_of(terms, [](const Term& term) { return is_comparison(term.op); }))
    return std::nullopt;
  const std::optional<Values> values = body.facts().values(body.before(site));
  if (!values) return std::nullopt;
  Decision decision{.site = site, .terms = with_comparisons_decided(body, site, *values), .values = *values};
  if (test)
    decision.arm =
        (role == Role::condition ? only_arm_of_condition : only_arm_of_selection)(body, site, *values);
  if (decision.arm != none && role == Role::condition && !terms.back().hidden &&
      terms.back().op != Op::integer) {
    decision.terms = {integer_term(decision.arm == 0 ? 1 : 0)};
  }
  if (decision.arm == none && same_terms(terms, decision.terms)) return std::nullopt;
  return decision;
}

// Takes away the statement of a decided test, unless it is an endless loop or a goto aims at what would go.
bool settle(Body& body, const Decision& decision) {
  const Id id = decision.site.id;
  const Node node = body[id];
  if (node.is_loop() && decision.arm != (node.form == Form::until ? 0 : 1)) return false;
  Id kept = node.first;
  for (std::uint32_t k = 0; k < decision.arm && kept != none; ++k) kept = body[kept].next;
  for (Id part = node.first; part != none; part = body[part].next) {
    if (part != kept && body.has_goto_target(part)) return false;
  }
  body.remark(id, [&] {
    const char* const outcome = node.form == Form::until ? " gives way to its body, which runs once"
                                : node.is_loop()         ? " is removed: its body never runs"
                                : kept == none           ? " is removed: no arm of it runs"
                                                         : " gives way to the one arm that runs";
    return std::pair(name_of(body, id) + outcome,
                     known_values(body, body.terms(decision.site), decision.values, true));
  });
  if (node.form == Form::for_) {
    const TermSpan start = body.terms({id});
    body.insert_before(id, body.effect({id}).target, {start.begin(), start.end()});
  }
  kept == none ? body.erase(id) : body.lift(kept);
  return true;
}

}  // namespace

void decide_conditions(Body& body, Batch batch) {
  std::vector<Decision> decisions;
  for (const Id id : batch) {
    for (const Site site : body.sites(id)) {
      if (std::optional<Decision> decision = decide(body, site)) decisions.push_back(std::move(*decision));
    }
  }
  for (const Decision& decision : decisions) {
    const Site site = decision.site;
    if (!body[site.id].alive || (decision.arm != none && settle(body, decision))) continue;
    if (same_terms(body.terms(site), decision.terms)) continue;
    body.remark(site.id, [&] {
      return std::pair(becomes(body, body.terms(site), decision.terms),
                       known_values(body, body.terms(site), decision.values, true));
    });
    body.set_terms(site, decision.terms);
  }
}

}  // namespace nestflow::optimize
