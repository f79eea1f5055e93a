// Removes the statements that control never comes to.
#include "optimize/rewrites/rewrites.hpp"
#include "optimize/rewrites/wording.hpp"

namespace nestflow::optimize {

void remove_unreachable(Body& body, Batch batch) {
  std::vector<Id> unreached;
  for (const Id id : batch) {
    if (!body.facts().values(body.at(id))) unreached.push_back(id);
  }
  // One that a goto aims into waits for the second round, since that goto may be unreachable too.
  for (int round = 0; round < 2; ++round) {
    for (const Id id : unreached) {
      if (!body[id].alive || body.has_goto_target(id)) continue;
      body.remark(id, [&] {
        return std::pair(name_of(body, id) + " is removed", "no path that can be taken leads to it");
      });
      body.erase(id);
    }
  }
}

}  // namespace nestflow::optimize
