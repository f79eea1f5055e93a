// Hoists an expression out of a choice before which it is very busy: every arm evaluates it before any of
// its variables changes.
#include "optimize/rewrites/motion.hpp"
#include "optimize/rewrites/rewrites.hpp"

namespace nestflow::optimize {
namespace {

// The first statement of each arm that surely evaluates the shape; nothing if some arm has none.
std::vector<Site> evaluations_in_arms(const Body& body, Id choice, ShapeId shape) {
  std::vector<Site> found;
  for (Id arm = body[choice].first; arm != none; arm = body[arm].next) {
    const Id user = body.shape(shape).evaluations.find_near(body[arm].order, 0, 4, [&](Id id) {
      return body[id].order < body[arm].end && surely_follows(body, body[arm].order, choice, id, shape);
    });
    if (user == none) return {};
    found.push_back({user});
  }
  return found;
}

// Hoisting adds an assignment to each run of the choice. So the value must serve elsewhere too, or be about
// to leave a loop, or the choice must run only once.
bool pays(const Body& body, Id choice, ShapeId shape) {
  if (sure_evaluations(body, {choice}, shape) > 0 || !later_evaluations(body, choice, shape).empty())
    return true;
  Id around = owner_of(body, choice);
  if (around != none && body[around].is_loop()) return can_leave_loop(body, {choice}, around, shape);
  while (around != none && !body[around].is_loop()) around = owner_of(body, around);
  return around == none && body.written().process && body.goto_targets().empty();
}

bool hoist_one_busy(Body& body, Id id, Id choice) {
  for (const std::size_t top : sure_expressions(body, {id})) {
    const ShapeId shape = body.shape_at({id}, top);
    if (!body.is_safe(subtree(body.terms({id}), top))) continue;
    std::vector<Site> users = evaluations_in_arms(body, choice, shape);
    if (users.empty() || !pays(body, choice, shape)) continue;
    users.push_back({choice});
    for (const Id later : later_evaluations(body, choice, shape)) users.push_back({later});
    save_in_temporary(body, {id}, top, choice, users, " is hoisted out of the arms into ",
                      "it is very busy before them");
    return true;
  }
  return false;
}

}  // namespace

void hoist_busy_expressions(Body& body, Batch batch) {
  for (const Id id : batch) {
    if (sure_expressions(body, {id}).empty()) continue;
    const Id choice = owner_of(body, id);
    if (choice == none || !body[choice].is_choice() || !body.exhaustive(choice)) continue;
    // The first arm speaks for all.
    if (body[choice].first == body[choice].last || body[id].order > body[body[choice].first].end) continue;
    while (hoist_one_busy(body, id, choice)) {
    }
  }
}

}  // namespace nestflow::optimize
