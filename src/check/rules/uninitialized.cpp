// `uninitialized` stands at a read of a local variable that some path reaches with no assignment. By default
// it stands once for each variable, and only where such a path does not contradict itself.
#include <map>

#include "check/routes.hpp"
#include "check/rules.hpp"

namespace nestflow::check {
namespace {

void report_uninitialized(Review& review) {
  const Effects& effects = review.procedure.effects;
  const Tree& tree = review.procedure.tree;
  std::map<Variable, std::vector<Position>> reads;
  for (const auto [s, e] : review.paths.unassigned) {
    const Term& read = effects.terms()[e];
    // A goto may enter a loop whose start is never reached.
    if (!review.paths.reached[s] && !tree.jump_bearing(s)) continue;
    if (review.all || !review.source.excuses_read(read)) {
      reads[static_cast<Variable>(read.value)].push_back(read.position);
    }
  }
  if (reads.empty()) return;

  Routes routes(review.source.spelt_out(!review.all), !review.all);
  for (const auto& [variable, positions] : reads) {
    routes.search(positions);
    const std::string& name = review.source.name(variable);
    for (const Position position : positions) {
      auto notes = routes.route(position);
      if (!notes) continue;
      review.findings.push_back(
          {position, name, "'" + name + "' may be read before it is assigned", std::move(*notes)});
      if (!review.all) break;
    }
  }
}

}  // namespace

Rule uninitialized_rule() {
  return {"uninitialized", "A read of a local variable that some path reaches with no assignment",
          "On the path that the notes show, the variable is read before anything is assigned to it. Assign "
          "it on that path, or give it a value where it is declared.",
          report_uninitialized};
}

}  // namespace nestflow::check
