// What may fail at run time: a call, a division, or a channel where an integer is needed.
// That decides which actions matter for their own sake.
#include <algorithm>

#include "optimize/body.hpp"

namespace nestflow::optimize {

bool Body::may_be_channel(const Term& top) const {
  if (top.op == Op::variable) return variables_[variable_of(top)].may_be_channel;
  return top.op == Op::channel || ((top.op == Op::cell || top.op == Op::call) && !program_.channels.empty());
}

bool Body::is_safe(TermSpan terms) const {
  for (std::size_t k = 0; k < terms.size(); ++k) {
    const Op op = terms[k].op;
    if (op == Op::call) return false;
    if (terms[k].size == 1 || op == Op::equal || op == Op::unequal) continue;
    const Term& right = terms[k - 1];
    if ((op == Op::divide || op == Op::remainder) && (right.op != Op::integer || right.value == 0))
      return false;
    if (may_be_channel(right) || (is_binary(op) && may_be_channel(terms[left_of(terms, k)]))) return false;
  }
  return true;
}

// Whatever the order of statements: a channel comes from outside or from its name, and spreads by copies.
void Body::find_channel_variables() {
  if (program_.channels.empty()) return;
  std::vector<Variable> found;
  const auto suspect = [&](Variable variable) {
    if (!std::exchange(variables_[variable].may_be_channel, true)) found.push_back(variable);
  };
  const auto assigns_channel = [&](Id id) {
    const Effect& assignment = effect({id});
    return assignment.role == Role::receive ||
           (assignment.target != none && assignment.value != none && may_be_channel(terms({id}).back()));
  };
  for (VariableIndex& variable : variables_) variable.may_be_channel = false;
  for (Variable v = 0; v < variables_.size(); ++v) {
    if (v < written_.parameters || std::ranges::any_of(assignments(v), assigns_channel)) suspect(v);
  }
  while (!found.empty()) {
    const Variable source = found.back();
    found.pop_back();
    for (const Id reader : variables_[source].readers) {
      if (effect({reader}).target != none && assigns_channel(reader)) suspect(effect({reader}).target);
    }
  }
}

void Body::note_purposes(Id id) {
  const Node& node = nodes_[id];
  Purpose::Kind kind = node.form == Form::skip ? Purpose::nothing : Purpose::effect;
  if (node.form == Form::assign && is_safe(terms({id}))) kind = Purpose::assignment;
  if (node.is_choice() && is_safe_integer(terms({id}))) kind = Purpose::test;
  for (const Action action : node.actions) {
    if (action != none) purposes_[action] = {kind, node.level};
  }
}

// Returns how deeply loops nest in it.
std::uint32_t Body::note_levels(Id id, std::uint32_t level) {
  nodes_[id].level = level;
  if (!nodes_[id].is_sequence()) {
    note_purposes(id);
    ++level;
  }
  std::uint32_t loops = 0;
  for (Id part = nodes_[id].first; part != none; part = nodes_[part].next) {
    loops = std::max(loops, note_levels(part, level));
  }
  return loops + (nodes_[id].is_loop() ? 1 : 0);
}

void Body::begin_round() {
  find_channel_variables();
  facts_->loop_depth = note_levels(root, 0);
  facts_->purposes_changed();
}

}  // namespace nestflow::optimize
