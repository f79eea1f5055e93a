// Removes assignments whose value nothing needs, and the choices and loops that are left with nothing to do.
#include "optimize/rewrites/rewrites.hpp"
#include "optimize/rewrites/wording.hpp"

namespace nestflow::optimize {
namespace {

// Whether there are only sequences and skips inside a statement, apart from `except`.
bool has_nothing_inside(const Body& body, Id id, Id except = none) {
  for (Id part = body[id].first; part != none; part = body[part].next) {
    if (part == except || body[part].form == Form::skip) continue;
    if (!body[part].is_sequence() || !has_nothing_inside(body, part, except)) return false;
  }
  return true;
}

bool is_idle_choice(const Body& body, Id id, Id except = none) {
  return id != none && body[id].is_choice() && has_nothing_inside(body, id, except) &&
         !body.has_goto_target(id) && body.is_safe_integer(body.terms({id}));
}

// Whether a `for` with an empty body ends: its counter passes the limit before it can wrap.
bool surely_ends(const Body& body, Id loop) {
  const TermSpan test = body.terms({loop, Part::test});
  const TermSpan step = body.terms({loop, Part::step});
  if (test[1].op != Op::integer || test.size() != 3 || step[1].op != Op::integer || step.size() != 3)
    return false;
  const std::int64_t limit = test[1].value, stride = step[1].value;
  return stride > 0 && (step[2].op == Op::add ? limit <= Range::bottom().high() - stride
                                              : limit >= Range::bottom().low() + stride);
}

// What can go if its target is not needed. A call stays, as a statement.
bool is_removable_store(const Body& body, Id id) {
  if (body[id].form == Form::assign)
    return body.terms({id}).back().op == Op::call || body.is_safe(body.terms({id}));
  return body[id].form == Form::for_ && has_nothing_inside(body, id) && !body.has_goto_target(id) &&
         surely_ends(body, id) && body.is_safe_integer(body.terms({id}));
}

constexpr const char* not_live = " is not live after it";

void remove_stores(Body& body, const std::vector<Id>& stores, const char* why) {
  for (const Id id : stores) {
    if (!body[id].alive) continue;
    const TermSpan terms = body.terms({id});
    const bool call = terms.back().op == Op::call;
    body.remark(id, [&] {
      return std::pair(name_of(body, id) + (call ? " becomes a plain call" : " is removed"),
                       body.name(body.effect({id}).target) + why);
    });
    if (call) body.insert_before(id, none, {terms.begin(), terms.end()});
    body.erase(id);
  }
}

}  // namespace

void remove_dead_stores(Body& body, Batch batch) {
  std::vector<Id> dead;
  for (const Id id : batch) {
    if (is_removable_store(body, id) && !body.facts().live(body.at(id, Side::out), body.effect({id}).target))
      dead.push_back(id);
  }
  remove_stores(body, dead, not_live);
  for (Id id : batch) {
    if (!body[id].alive || !is_idle_choice(body, id)) continue;
    while (is_idle_choice(body, body.owner_of(id), id)) id = body.owner_of(id);
    body.remark(id, [&] { return std::pair(name_of(body, id) + " is removed", "its arms do nothing"); });
    body.erase(id);
  }
}

// Finds the cycles too, such as a counter that feeds only itself and the test round its step.
void remove_faint_stores(Body& body, Batch batch) {
  std::vector<Id> dead, faint;
  for (const Id id : batch) {
    if (body[id].form != Form::assign || !is_removable_store(body, id)) continue;
    const Where after = body.at(id, Side::out);
    const Variable target = body.effect({id}).target;
    if (!body.facts().needed(after, target)) (body.facts().live(after, target) ? faint : dead).push_back(id);
  }
  remove_stores(body, dead, not_live);
  remove_stores(body, faint, " is read only by assignments and tests that are dead too");
}

}  // namespace nestflow::optimize
