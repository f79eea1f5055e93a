// Hoists out of a loop what it evaluates in every round with the same result. Only what cannot fail is
// hoisted, since the loop may run no times.
#include <algorithm>

#include "optimize/rewrites/motion.hpp"
#include "optimize/rewrites/rewrites.hpp"
#include "optimize/rewrites/wording.hpp"

namespace nestflow::optimize {
namespace {

// Whether a goto from outside aims into the loop, past what would be hoisted.
bool is_entered(const Body& body, const Node& loop) {
  int budget = 256;  // among more labels than these, one is taken to be aimed at
  const Statements& targets = body.goto_targets();
  for (auto at = targets.lower_bound(loop.order); at != targets.end() && body[*at].order < loop.end; ++at) {
    const Statements& gotos = body.gotos_to(*at);
    if (budget-- == 0 || body[*gotos.begin()].order < loop.order || body[*gotos.rbegin()].order > loop.end)
      return true;
  }
  return false;
}

// Whether the text shows that the loop has too few rounds to repay a temporary.
bool is_brief(const Body& body, Id loop, const Shape& shape) {
  Id last = body[loop].first;
  while (body[last].is_sequence() && body[last].last != none && body[last].leaves == 0)
    last = body[last].last;
  if (body[last].is_jump() && body[body[last].target].order < body[loop].order &&
      !may_jump_past(body, body[loop].order, body[last].order, body[loop].order, body[loop].end)) {
    return true;
  }
  if (body[loop].form != Form::for_) return false;
  const TermSpan start = body.terms({loop});
  const TermSpan test = body.terms({loop, Part::test});
  if (start.back().op != Op::integer || test[test.size() - 2].op != Op::integer) return false;
  const auto [low, high] = std::minmax(start[0].value, test[1].value);
  return static_cast<std::uint64_t>(high) - static_cast<std::uint64_t>(low) <
         (shape.operators == 1 ? 2U : 1U);
}

// The loop in whose every round the site would be evaluated if there were no jumps, or none.
Id loop_of(const Body& body, Site site) {
  if (site.part != Part::start || body[site.id].form == Form::while_) return site.id;
  const Id owner = body.owner_of(site.id);
  return owner != none && body[owner].is_loop() ? owner : none;
}

bool is_invariant_assignment(const Body& body, Id id) {
  if (body[id].form != Form::assign) return false;
  const ShapeId shape = body.shape_at({id}, body.terms({id}).size() - 1);
  if (shape == none || !body.shape(shape).reusable() || !body.is_safe(body.terms({id}))) return false;
  const Id loop = loop_of(body, {id});
  return loop != none && can_leave_loop(body, {id}, loop, shape);
}

// The outermost loop that a shape can leave, given one, for as long as `allows` those on the way.
template <class Allows>
Id outermost_loop(const Body& body, Id loop, ShapeId shape, Allows allows) {
  for (Id outer = body.owner_of(loop); outer != none && body[outer].is_loop(); outer = body.owner_of(loop)) {
    if (!can_leave_loop(body, {loop}, outer, shape) || !allows(outer)) break;
    loop = outer;
  }
  return loop;
}

// The loop before which a whole invariant assignment can stand, or none: nothing may read an older value of
// its target.
Id destination(Body& body, Id id) {
  const Variable target = body.effect({id}).target;
  const Statements& others = body.assignments(target);
  const auto allows = [&](Id loop) {
    return !others.any_in(body[loop].order, body[id].order) && !others.any_in(body[id].end, body[loop].end) &&
           (body.is_temporary(target) || !body.facts().live(body.at(loop), target));
  };
  const Id loop = body.owner_of(id);
  if (!allows(loop)) return none;
  return outermost_loop(body, loop, body.shape_at({id}, body.terms({id}).size() - 1), allows);
}

constexpr const char* invariance = "the loop assigns none of its variables";

bool hoist_one_invariant(Body& body, Site site) {
  const std::vector<std::size_t> tops = sure_expressions(body, site);
  Id loop = tops.empty() ? none : loop_of(body, site);
  if (loop == none) return false;
  for (const std::size_t top : tops) {
    const ShapeId shape = body.shape_at(site, top);
    if (!body.is_safe(subtree(body.terms(site), top)) || !can_leave_loop(body, site, loop, shape)) continue;
    loop = outermost_loop(body, loop, shape, [](Id /*outer*/) { return true; });
    std::vector<Site> users;
    const Statements& all = body.shape(shape).evaluations;
    for (auto at = all.lower_bound(body[loop].order); at != all.end() && body[*at].order < body[loop].end;
         ++at) {
      for (const Site user : body.sites(*at)) users.push_back(user);
    }
    save_in_temporary(body, site, top, loop, users, " is hoisted out of the loop into ", invariance);
    return true;
  }
  return false;
}

}  // namespace

bool can_leave_loop(const Body& body, Site site, Id loop, ShapeId shape) {
  const Node& node = body[loop];
  if (is_changed(body, shape, node.order, node.end)) return false;
  const bool after_body = site.part == Part::step || node.form == Form::until;
  const Order place = site.id != loop ? body[site.id].order : after_body ? node.end : node.order;
  return !may_jump_past(body, node.order, place, node.order, node.end) && !is_entered(body, node) &&
         !is_brief(body, loop, body.shape(shape));
}

void hoist_invariants(Body& body, Batch batch) {
  std::vector<std::pair<Id, Id>> moves;
  std::vector<Id> stuck;
  for (const Id id : batch) {
    if (!is_invariant_assignment(body, id)) continue;
    const Id loop = destination(body, id);
    loop == none ? stuck.push_back(id) : moves.push_back({id, loop});
  }
  std::ranges::sort(stuck);
  for (const auto& move : moves) {
    const Id id = move.first;
    body.remark(id, [&] { return std::pair(name_of(body, id) + " is hoisted out of the loop", invariance); });
    const TermSpan terms = body.terms({id});
    body.insert_before(move.second, body.effect({id}).target, {terms.begin(), terms.end()});
    body.erase(id);
  }
  for (const Id id : batch) {
    if (!body[id].alive) continue;
    // What has only now become invariant as a whole gets its turn to move, which needs no temporary.
    if (!std::ranges::binary_search(stuck, id) && is_invariant_assignment(body, id)) {
      body.look_again(id);
      continue;
    }
    for (const Site site : body.sites(id)) {
      while (hoist_one_invariant(body, site)) {
      }
    }
  }
}

}  // namespace nestflow::optimize
