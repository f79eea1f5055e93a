#include "check/witness.hpp"

#include <algorithm>
#include <deque>
#include <unordered_map>

#include "check/idioms.hpp"

namespace nestflow::check {
namespace {

// Which result means success is not known: a function may assign an error's text only when it fails.
std::string outcome(const PointerUse& use, Type result) {
  const std::optional<std::int64_t> only = use.skipped_for.single();
  if (!only || *only == -1) return "fails";
  return result.kind() == Type::Kind::pointer && *only == 0 ? "returns null"
                                                            : "returns " + to_string(*only, result);
}

}  // namespace

Witnesses::Witnesses(const Procedure& procedure, const CalleeSummaries& callees)
    : procedure_(procedure),
      effects_(procedure.effects),
      callees_(callees),
      graph_(procedure.tree),
      budget_(Budget::for_warnings(procedure.tree)),
      performing_(effects_.actions()),
      deciding_(effects_.actions(), none) {
  for (const Edge& edge : graph_.edges()) {
    if (edge.step.action != none) performing_[edge.step.action] = &edge;
  }
  const Tree& tree = procedure.tree;
  for (Statement s = 0; s < tree.size(); ++s) {
    if (tree.test(s) != none) deciding_[tree.test(s)] = s;
    for (const Action test : tree.custom_actions(s)) deciding_[test] = s;
  }
}

// Breadth first, back from the read to a declaration or the entry. A node is passed again only under a new
// condition.
std::optional<Witnesses::Path> Witnesses::search(const PathQuery& query, FeasiblePaths* paths) {
  struct Visit {
    const Edge* edge;
    std::size_t next;  // the visit that is nearer to the read
    PathCondition before;
  };
  const PathQuery onward{.assignment = query.assignment};
  const Edge* const read = performing_[query.goals.front().action];
  if (read == nullptr) return std::nullopt;
  std::deque<Visit> visits{{read, 0, {}}};
  if (paths != nullptr) {
    paths->transfer(query, read->step.action, visits[0].before);
  } else {
    visits[0].before.add({});
  }
  const auto path_from = [&](std::size_t k) {
    Path path;
    for (; k != 0; k = visits[k].next) path.push_back(visits[k].edge);
    return path;
  };
  std::unordered_map<PointGraph::Node, PathCondition> seen;
  for (std::size_t k = 0; k < visits.size(); ++k) {
    if (visits[k].edge->from == graph_.boundary(Direction::forward)) return path_from(k);
    for (const Edge* edge : graph_.inflow(visits[k].edge->from, Direction::forward)) {
      if (!budget_.spend(paths == nullptr ? 1 : 4)) return Path{};
      const Action action = edge->step.action;
      const Assignment assignment = action == none ? Assignment{} : query.assignment(action);
      if (assignment.kind == Assignment::Kind::assigns && assignment.use == nullptr) continue;
      PathCondition before = visits[k].before;
      if (paths != nullptr && edge->test != none) paths->assume(edge->test, edge->arm, before);
      if (paths != nullptr && action != none) paths->transfer(onward, action, before);
      if (!seen[edge->from].meet(before)) continue;
      visits.push_back({edge, k, std::move(before)});
      if (assignment.kind == Assignment::Kind::declares) return path_from(visits.size() - 1);
    }
  }
  return std::nullopt;
}

Position Witnesses::start_of(Statement s) const {
  while (s != 0 && procedure_.statements[s].kind.empty()) s = procedure_.tree.parent(s);
  return procedure_.statements[s].start;
}

Finding::Note Witnesses::describe_turn(const Edge& arc) const {
  const Effect& test = effects_[arc.test];
  const Term& top = effects_.terms()[test.value];
  const Position where = test.target_position.line != 0 ? test.target_position : top.position;
  if (test.role == Role::condition) {
    return {where, (arc.arm == 0) != is_made_up_negation(top) ? "when this condition holds"
                                                              : "when this condition fails"};
  }
  const auto chosen = std::ranges::equal_range(effects_.cases(test), arc.arm, {}, &Case::arm);
  if (chosen.empty()) return {where, "when this matches no case"};
  return {where, "when this is " + to_string(chosen.front().value, top.type)};
}

// What matters is each jump over an assignment, and the turns that lead to such a jump or whose statement
// holds an assignment. Failing any, the last turn will do.
std::vector<Finding::Note> Witnesses::describe(const Path& path, const PathQuery& query,
                                               const std::string& name) {
  constexpr std::size_t most_turns = 4;
  const Tree& tree = procedure_.tree;
  std::vector<Statement> assigning;
  for (Statement s = 0; !path.empty() && s < tree.size() && budget_.spend(); ++s) {
    if (query.assignment(tree.action(s)).kind == Assignment::Kind::assigns) assigning.push_back(s);
  }
  const auto assigns_in = [&](Statement first, Statement end) {
    return std::ranges::lower_bound(assigning, first) < std::ranges::lower_bound(assigning, end);
  };

  std::vector<Finding::Note> notes;
  const Edge* last_turn = nullptr;
  std::size_t turns = 0;
  bool before_jump = false;
  for (const Edge* edge : path | std::views::reverse) {
    const Statement s = edge->step.statement;
    const Assignment assignment =
        edge->step.action == none ? Assignment{} : query.assignment(edge->step.action);
    if (assignment.kind == Assignment::Kind::declares) {
      if (notes.empty() && last_turn != nullptr)
        notes.push_back(describe_turn(*std::exchange(last_turn, nullptr)));
      notes.push_back(
          {effects_[edge->step.action].target_position, "'" + name + "' is declared here with no value"});
    } else if (assignment.use != nullptr) {
      const Term& call = effects_.terms()[assignment.call];
      const std::string callee = "'" + callees_.of(call)->name + "'";
      notes.push_back({{}, callee + " returns here without assigning it", assignment.use->skipped_at});
      notes.push_back({call.position, "when " + callee + ' ' + outcome(*assignment.use, call.type) +
                                          ", it does not assign '" + name + "'"});
    } else if (s != none && edge->step.action != none && tree.kind(s) == Kind::jump &&
               tree.target(s).statement != none) {
      const Point target = tree.target(s);
      const bool written = !procedure_.statements[s].kind.empty();
      if (written && assigns_in(s, target.side == Side::in ? target.statement : tree.end(target.statement))) {
        notes.push_back({start_of(s), "this jump skips the assignment"});
        before_jump = true;
      }
    }
    if (edge->test == none || effects_[edge->test].value == none ||
        graph_.outflow(edge->from, Direction::forward).size() == 1)
      continue;
    if (last_turn == nullptr) last_turn = edge;
    Statement decided = deciding_[edge->test];
    // The test of a loop may be a statement of its own.
    while (decided != 0 && procedure_.statements[decided].kind.empty()) decided = tree.parent(decided);
    if ((std::exchange(before_jump, false) || assigns_in(decided, tree.end(decided))) &&
        turns++ < most_turns) {
      notes.push_back(describe_turn(*edge));
    }
  }
  if (notes.empty() && last_turn != nullptr) notes.push_back(describe_turn(*last_turn));
  std::ranges::reverse(notes);
  return notes;
}

std::optional<std::vector<Finding::Note>> Witnesses::find(const PathQuery& query, const std::string& name,
                                                          FeasiblePaths* paths) {
  std::optional<Path> path = paths == nullptr ? std::nullopt : search(query, paths);
  if (!path) path = search(query, nullptr);
  if (!path) return std::nullopt;
  return describe(*path, query, name);
}

}  // namespace nestflow::check
