// Removes a jump to where control would go anyway, and aims a goto past the gotos that it lands on.
#include <unordered_set>

#include "optimize/rewrites/rewrites.hpp"
#include "optimize/rewrites/wording.hpp"

namespace nestflow::optimize {
namespace {

// Follows control from one end of a statement for as long as it does nothing, and calls `passes(statement,
// side)` at each point until that returns true. Returns where it stopped: none if at the end of a loop's body
// or of the procedure.
template <class Passes>
Id drift(const Body& body, Id id, Side side, Passes passes) {
  while (!passes(id, side)) {
    const Node& node = body[id];
    if (side == Side::in) {
      if (!node.is_sequence() && node.form != Form::skip) return id;
      node.first == none ? void(side = Side::out) : void(id = node.first);
    } else if (id == Body::root || body[node.parent].is_loop()) {
      return none;
    } else if (node.next != none && body[node.parent].is_sequence()) {
      id = node.next;
      side = Side::in;
    } else {
      id = node.parent;
    }
  }
  return id;
}

bool falls_to_target(const Body& body, Id jump) {
  const Node& node = body[jump];
  if (!body.terms({jump}).empty()) return false;
  bool arrives = false;
  drift(body, jump, Side::out, [&](Id id, Side side) {
    return arrives = id == node.target && side == (node.form == Form::goto_ ? Side::in : Side::out);
  });
  return arrives;
}

Id goto_at_target(const Body& body, Id jump) {
  const Id found = drift(body, body[jump].target, Side::in, [](Id, Side) { return false; });
  return found != none && body[found].form == Form::goto_ ? found : none;
}

// All gotos of a chain are aimed at its end at once. Those of a cycle come to aim at one of its labels.
void shorten_chain(Body& body, Id jump) {
  std::vector<Id> chain{jump};
  std::unordered_set<Id> seen{jump};
  for (Id next = none; (next = goto_at_target(body, chain.back())) != none && seen.insert(next).second;) {
    chain.push_back(next);
  }
  const Id last = chain.back();
  for (const Id link : chain) {
    if (body[link].target == body[last].target) continue;
    body.remark(link, [&] {
      const std::vector<std::string>& labels = body.written().labels;
      return std::pair(
          "'goto " + labels[body[link].label] + "' becomes 'goto " + labels[body[last].label] + "'",
          labels[body[link].label] + " only jumps on");
    });
    body.aim_like(link, last);
  }
}

}  // namespace

void simplify_jumps(Body& body, Batch batch) {
  for (const Id id : batch) {
    if (!body[id].is_jump() || !falls_to_target(body, id)) continue;
    body.remark(id,
                [&] { return std::pair(name_of(body, id) + " is removed", "control goes there anyway"); });
    body.erase(id);
  }
  for (const Id id : batch) {
    if (body[id].alive && body[id].form == Form::goto_) shorten_chain(body, id);
  }
}

}  // namespace nestflow::optimize
