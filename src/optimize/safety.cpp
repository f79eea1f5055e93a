// What may fail at run time: a call, a division, or a channel where an integer is needed.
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
  for (Id id = 0; id < size(); ++id) {
    if (!nodes_[id].alive || nodes_[id].form != Form::assign) continue;
    const bool plain = is_safe(terms({id}));
    if (plain == plain_[action({id})]) continue;
    plain_[action({id})] = plain;
    hand_to_tree({id});
  }
}

}  // namespace nestflow::optimize
