// Hoists an expression out of a choice before which it is very busy: every arm evaluates it before any of
// its variables changes.
#include "optimize/rewrites/motion.hpp"
#include "optimize/rewrites/rewrites.hpp"

namespace nestflow::optimize {
namespace {

// Adds the first statement of each arm that surely evaluates the shape, and tells whether each arm has one.
// `inner` is none, or a choice that counts as such a statement.
bool add_evaluations_in_arms(const Body& body, Id choice, Id inner, ShapeId shape, std::vector<Site>& users) {
  if (choice == none || !body[choice].is_choice() || !body.exhaustive(choice)) return false;
  std::vector<Site> found{{choice}};
  for (Id arm = body[choice].first; arm != none; arm = body[arm].next) {
    const auto follows = [&](Id id) {
      return body[id].order < body[arm].end && surely_follows(body, body[arm].order, choice, id, shape);
    };
    if (inner != none && body.arm_of(inner) == arm) {
      if (follows(inner)) continue;
      return false;
    }
    const Id user = body.shape(shape).evaluations.find_near(
        body[arm].order, 0, 4, [&](Id id) { return follows(id) && sure_evaluations(body, {id}, shape) > 0; });
    if (user == none) return false;
    found.push_back({user});
  }
  for (const Id later : later_evaluations(body, choice, shape)) found.push_back({later});
  users.insert(users.end(), found.begin(), found.end());
  return true;
}

// Hoisting adds an assignment to each run of the choice. So the value must serve elsewhere too, or be about
// to leave a loop, or the choice must run only once.
bool pays(const Body& body, Id choice, ShapeId shape) {
  if (sure_evaluations(body, {choice}, shape) > 0 || !later_evaluations(body, choice, shape).empty())
    return true;
  Id around = body.owner_of(choice);
  if (around != none && body[around].is_loop()) return can_leave_loop(body, {choice}, around, shape);
  while (around != none && !body[around].is_loop()) around = body.owner_of(around);
  return around == none && body.written().process && body.goto_targets().empty();
}

bool hoist_one_busy(Body& body, Id id, Id choice) {
  for (const std::size_t top : sure_expressions(body, {id})) {
    const ShapeId shape = body.shape_at({id}, top);
    if (!body.is_safe(subtree(body.terms({id}), top))) continue;
    std::vector<Site> users;
    if (!add_evaluations_in_arms(body, choice, none, shape, users)) continue;
    // A chain of `else if` is climbed in one step.
    const std::size_t own_users = users.size();
    Id anchor = choice;
    while (add_evaluations_in_arms(body, body.owner_of(anchor), anchor, shape, users))
      anchor = body.owner_of(anchor);
    if (!pays(body, anchor, shape)) {
      if (std::exchange(anchor, choice) == choice || !pays(body, choice, shape)) continue;
      users.resize(own_users);
    }
    save_in_temporary(body, {id}, top, anchor, users, " is hoisted out of the arms into ",
                      "it is very busy before them");
    return true;
  }
  return false;
}

}  // namespace

void hoist_busy_expressions(Body& body, Batch batch) {
  for (const Id id : batch) {
    if (sure_expressions(body, {id}).empty()) continue;
    const Id choice = body.owner_of(id);
    if (choice == none) continue;
    // The first arm speaks for all.
    if (body[choice].first == body[choice].last || body[id].order > body[body[choice].first].end) continue;
    while (hoist_one_busy(body, id, choice)) {
    }
  }
}

}  // namespace nestflow::optimize
