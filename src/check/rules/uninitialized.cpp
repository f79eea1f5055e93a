// `uninitialized` stands at a read of a local variable that some path reaches with no assignment. By default
// it stands once for each variable, and only where such a path does not contradict itself.
#include <algorithm>
#include <map>
#include <set>

#include "check/idioms.hpp"
#include "check/rules.hpp"
#include "check/witness.hpp"

namespace nestflow::check {
namespace {

// The reads, by the variables that they read.
using ReadGroups = std::map<std::pair<Variable, Variable>, std::vector<const UnassignedRead*>>;

// For each array, the start of the first loop that assigns some of it. How many elements such a loop fills,
// and how many are read later, is beyond the analysis, so it counts as filling them all.
std::vector<Statement> filling_loops(const Procedure& procedure) {
  const Tree& tree = procedure.tree;
  std::vector<Statement> loops(procedure.effects.variables(), none);
  Statement loop = none;
  for (Statement s = 0; s < tree.size(); ++s) {
    const bool repeats = tree.kind(s) >= Kind::while_loop && tree.kind(s) <= Kind::endless_loop;
    if (loop == none || s >= tree.end(loop)) loop = repeats ? s : none;
    if (loop == none) continue;
    const Effect& effect = procedure.effects[tree.action(s)];
    if (effect.role == Role::declaration) continue;
    procedure.effects.for_each_changed(effect, [&](Variable v) {
      if (procedure.effects.type(v) == Type::opaque()) loops[v] = std::min(loops[v], loop);
    });
  }
  return loops;
}

ReadGroups group_reads(const Review& review) {
  const Procedure& procedure = review.procedure;
  const std::vector<bool> inputs = find_inputs(procedure);
  const std::vector<Statement> filled = filling_loops(procedure);
  ReadGroups groups;
  for (const UnassignedRead& found : review.paths.unassigned) {
    // A goto may enter a loop whose start is never reached.
    if (!review.paths.reached[found.statement] && !procedure.tree.jump_bearing(found.statement)) continue;
    const bool meant = found.statement >= filled[found.read.first] ||
                       (!inputs.empty() && inputs[found.read.first]) ||
                       std::ranges::binary_search(procedure.idioms.idle_reads, found.action);
    if (review.all || !meant) groups[{found.read.first, found.read.end}].push_back(&found);
  }
  return groups;
}

// What several fields have in common is the name of their structure.
std::string common_name(const Effects& effects, const Access& read) {
  std::string name = written_name(effects, read.first);
  const std::string last = written_name(effects, read.end - 1);
  while (name != last && !last.starts_with(name + '.') && name.find('.') != std::string::npos)
    name.erase(name.rfind('.'));
  return name;
}

void aim_at(PathQuery& query, std::span<const UnassignedRead* const> reads) {
  query.goals.clear();
  for (const UnassignedRead* found : reads) query.goals.push_back({found->action, found->read.by});
  std::ranges::sort(query.goals, {}, &PathQuery::Goal::action);
}

void report_uninitialized(Review& review) {
  if (review.paths.unassigned.empty()) return;
  const Procedure& procedure = review.procedure;
  const Effects& effects = procedure.effects;
  const CalleeSummaries& callees = callees_of(*review.program);
  FeasiblePaths paths(procedure, callees, Budget::for_warnings(procedure.tree));
  std::optional<Witnesses> witnesses;
  std::set<Variable> reported;
  for (const auto& group : group_reads(review)) {
    const std::vector<const UnassignedRead*>& reads = group.second;
    const Access& variables = reads.front()->read;
    const Variable object =
        procedure.storage.empty() ? variables.first : procedure.storage[variables.first].first;
    PathQuery query{.assignment = [&](Action action) {
      return assignment_of(procedure, callees, action, variables.first, variables.end);
    }};
    const auto is_feasible = [&](std::span<const UnassignedRead* const> some) {
      aim_at(query, some);
      return review.all || (!reported.contains(object) && !paths.solve(query).impossible());
    };
    // Most variables are cleared by one solve for all their reads.
    if (reads.size() > 1 && !is_feasible(reads)) continue;
    for (const UnassignedRead* const& found : reads) {
      if (!is_feasible({&found, 1})) continue;
      if (!witnesses) witnesses.emplace(procedure, callees);
      const std::string name = common_name(effects, variables);
      auto notes = witnesses->find(query, name, review.all ? nullptr : &paths);
      if (!notes) continue;
      const Term& term = effects.terms()[found->read.by];
      const Passing passing = passing_of(effects, effects[found->action], found->read.by, callees);
      if (passing.use != nullptr && (term.op != Op::variable || term.value != variables.first)) {
        notes->push_back({{}, "'" + passing.callee->name + "' reads it here", passing.use->read_at});
      }
      review.findings.push_back({found->read.position, declared_name(effects, object),
                                 "'" + name + "' may be read before it is assigned", std::move(*notes)});
      reported.insert(object);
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
