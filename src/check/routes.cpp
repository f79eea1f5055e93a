#include "check/routes.hpp"

#include <algorithm>
#include <functional>
#include <utility>

namespace nestflow::check {

Routes::Routes(const Procedure& procedure, bool prune)
    : effects_(procedure.effects),
      prune_(prune),
      graph_(procedure.tree),
      allowance_(graph_.size()),
      guards_(effects_),
      declarations_(effects_.variables()),
      always_(effects_.variables()),
      states_(graph_.size()) {
  std::vector<Node> declaring(effects_.variables(), entry_);
  for (const Arc& arc : graph_.edges()) {
    if (arc.step.action == none) continue;
    const Effect& effect = effects_[arc.step.action];
    if (effect.role == Role::declaration) {
      declarations_[effect.target] = effect.target_position;
      declaring[effect.target] = arc.from;
    }
    for (Expression e = effect.first_term; e < effect.end_term; ++e) {
      const Term& term = effects_.terms()[e];
      if (term.op == Op::variable) reads_.try_emplace(term.position, Read{&arc, e});
    }
  }
  if (!prune) return;
  mark_region(declaring);
  states_[entry_].arrived = search_;
  waiting_ = {entry_};
  propagate();
  for (Variable v = 0; complete_ && v < always_.size(); ++v) always_[v] = states_[declaring[v]].claims;
  allowance_ = Allowance(graph_.size());
}

bool Routes::assigns(const Arc& arc) const {
  return variable_ != none && arc.step.action != none && effects_[arc.step.action].target == variable_;
}

// Marks the nodes from which one of these is reached with no assignment. Returns the declarations at their
// edge.
std::vector<const PointGraph::Edge*> Routes::mark_region(std::vector<Node> open) {
  std::vector<const Arc*> declarations;
  std::vector<Node> assigning;
  while (!open.empty() && allowance_.spend()) {
    const Node n = open.back();
    open.pop_back();
    if (std::exchange(states_[n].leads_on, search_) == search_) continue;
    for (const Arc* arc : graph_.inflow(n, Direction::forward)) {
      if (!assigns(*arc)) {
        open.push_back(arc->from);
      } else if (effects_[arc->step.action].role == Role::declaration) {
        declarations.push_back(arc);
      } else {
        assigning.push_back(arc->from);
      }
    }
  }
  while (!assigning.empty() && allowance_.spend()) {
    const Node n = assigning.back();
    assigning.pop_back();
    if (states_[n].leads_on == search_ || std::exchange(states_[n].assigns_first, search_) == search_)
      continue;
    for (const Arc* arc : graph_.inflow(n, Direction::forward)) assigning.push_back(arc->from);
  }
  return declarations;
}

void Routes::arrive(const Arc& arc, Claims claims) {
  if (prune_ && arc.step.action != none) guards_.perform(arc.step.action, claims);
  if (prune_ && arc.test != none && !guards_.assume(arc.test, arc.arm, claims)) return;
  State& state = states_[arc.to];
  if (std::exchange(state.arrived, search_) != search_) {
    state.by = &arc;
    state.claims = std::move(claims);
  } else if (!weaken(state.claims, claims)) {
    return;
  }
  waiting_.push_back(arc.to);
  std::ranges::push_heap(waiting_, std::greater{});
}

void Routes::propagate() {
  while (!waiting_.empty() && allowance_.spend()) {
    const Node n = waiting_.front();
    while (!waiting_.empty() && waiting_.front() == n) {
      std::ranges::pop_heap(waiting_, std::greater{});
      waiting_.pop_back();
    }
    for (const Arc* arc : graph_.outflow(n, Direction::forward)) {
      const std::size_t claims = states_[n].claims.size();
      allowance_.spend(1 + (claims / 4) + (claims * claims / 64));
      if (states_[arc->to].leads_on == search_ && !assigns(*arc)) arrive(*arc, states_[n].claims);
    }
  }
  complete_ = allowance_.spend();
}

void Routes::search(std::span<const Position> reads) {
  ++search_;
  std::vector<Node> open;
  for (const Position position : reads) {
    const auto read = reads_.find(position);
    if (read == reads_.end()) continue;
    variable_ = static_cast<Variable>(effects_.terms()[read->second.term].value);
    open.push_back(read->second.arc->from);
  }
  const std::vector<const Arc*> declarations = mark_region(std::move(open));
  states_[entry_] = {search_, 0, search_, nullptr, {}};
  waiting_ = {entry_};
  for (const Arc* arc : declarations) arrive(*arc, always_[variable_]);
  propagate();
}

Finding::Note Routes::describe(const Arc& arc) const {
  const Effect& test = effects_[arc.test];
  const Position where = effects_.terms()[test.value].position;
  if (test.role == Role::condition) {
    return {where, arc.arm == 0 ? "when this condition holds" : "when this condition fails"};
  }
  const auto chosen = std::ranges::equal_range(effects_.cases(test), arc.arm, {}, &Case::arm);
  if (chosen.empty()) return {where, "when this matches no case"};
  return {where, "when this is " + std::to_string(chosen.front().value)};
}

std::optional<std::vector<Finding::Note>> Routes::route(Position position) {
  constexpr std::size_t most_turns = 4;
  std::vector<Finding::Note> notes;
  const auto found = reads_.find(position);
  if (found == reads_.end()) return notes;
  const auto [read, term] = found->second;
  const State& state = states_[read->from];
  const bool arrived = state.arrived == search_;
  if (complete_ && prune_ && !(arrived && guards_.evaluates(read->step.action, term, state.claims)))
    return {};

  // The turns that matter are those whose other way assigns the variable. Failing any, the last will do.
  const Arc* last_turn = nullptr;
  for (const Arc* arc = arrived ? state.by : nullptr; arc != nullptr && !assigns(*arc) && allowance_.spend();
       arc = states_[arc->from].by) {
    if (arc->test == none || effects_[arc->test].value == none) continue;
    const auto others = graph_.outflow(arc->from, Direction::forward);
    if (others.size() == 1) continue;
    if (last_turn == nullptr) last_turn = arc;
    allowance_.spend(others.size());
    if (std::ranges::any_of(others,
                            [&](const Arc* other) { return states_[other->to].assigns_first == search_; })) {
      notes.push_back(describe(*arc));
      if (notes.size() == most_turns) break;
    }
  }
  if (notes.empty() && last_turn != nullptr) notes.push_back(describe(*last_turn));
  notes.push_back(
      {declarations_[variable_], "'" + effects_.name(variable_) + "' is declared here with no value"});
  std::ranges::reverse(notes);
  return notes;
}

}  // namespace nestflow::check
