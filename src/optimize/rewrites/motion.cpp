#include "optimize/rewrites/motion.hpp"

#include <algorithm>

#include "optimize/rewrites/wording.hpp"

namespace nestflow::optimize {
namespace {

constexpr std::size_t most_terms_for_motion = 1000;

}  // namespace

std::vector<std::size_t> sure_expressions(const Body& body, Site site) {
  const TermSpan terms = body.terms(site);
  std::vector<std::size_t> tops;
  if (terms.size() > most_terms_for_motion) return tops;
  for (std::size_t end = terms.size(); end > 0;) {
    const ShapeId shape = body.shape_at(site, --end);
    if (shape != none && body.shape(shape).reusable()) tops.push_back(end);
    if (is_shortcut(terms[end].op)) end -= terms[end - 1].size;
  }
  std::ranges::stable_sort(tops, {}, [&](std::size_t top) { return top + 1 - terms[top].size; });
  return tops;
}

std::uint32_t sure_evaluations(const Body& body, Site site, ShapeId shape) {
  return static_cast<std::uint32_t>(std::ranges::count_if(
      sure_expressions(body, site), [&](std::size_t top) { return body.shape_at(site, top) == shape; }));
}

bool is_changed(const Body& body, ShapeId shape, Order from, Order to) {
  return std::ranges::any_of(body.shape(shape).variables,
                             [&](Variable v) { return body.assignments(v).any_in(from, to); });
}

bool may_jump_past(const Body& body, Order from, Order to, Order low, Order high) {
  int budget = 32;  // among more jumps than these, one is taken to do so
  for (auto at = body.jumps().lower_bound(from); at != body.jumps().end() && body[*at].order < to; ++at) {
    const Node& target = body[body[*at].target];
    const Order place = body[*at].form == Form::goto_ ? target.order : target.end;
    if (budget-- == 0 || ((place <= from || place > to) && place > low && place < high)) return true;
  }
  return false;
}

bool surely_follows(const Body& body, Order from, Id owner, Id later, ShapeId shape) {
  const Order to = body[later].order;
  return starts_once(body[later]) && !is_changed(body, shape, from, to) &&
         !body.goto_targets().any_in(from, to) && !may_jump_past(body, from, to, 0, ~Order{0}) &&
         body.owner_of(later) == owner;
}

std::vector<Id> later_evaluations(const Body& body, Id id, ShapeId shape) {
  std::vector<Id> found;
  const Node& arm = body[body.arm_of(id)];
  body.shape(shape).evaluations.find_near(body[id].end, 0, 8, [&](Id later) {
    if (body[later].order > arm.end || is_changed(body, shape, body[id].order, body[later].order))
      return true;
    if (surely_follows(body, body[id].order, arm.parent, later, shape) &&
        sure_evaluations(body, {later}, shape) > 0)
      found.push_back(later);
    return false;
  });
  return found;
}

void save_in_temporary(Body& body, Site site, std::size_t top, Id anchor, const std::vector<Site>& users,
                       const char* done, const char* why) {
  const ShapeId shape = body.shape_at(site, top);
  const TermSpan expression = subtree(body.terms(site), top);
  const Terms saved(expression.begin(), expression.end());
  const Variable temporary = body.new_temporary();
  body.remark(site.id,
              [&] { return std::pair(quoted_terms(body, saved) + done + body.name(temporary), why); });
  body.insert_before(anchor, temporary, saved);
  for (const Site user : users) {
    const Terms changed = rebuild(body.terms(user), [&](std::size_t k, Terms& copy) {
      if (body.shape_at(user, k) == shape) replace_last(copy, variable_term(temporary));
    });
    if (changed.size() != body.terms(user).size()) body.set_terms(user, changed);
  }
}

}  // namespace nestflow::optimize
