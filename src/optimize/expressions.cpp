#include "optimize/expressions.hpp"

#include <algorithm>
#include <numeric>

#include "nestflow/support/adjacency.hpp"

namespace nestflow::optimize {

boost::container::small_vector<Expression, 4> operands_of(const Effects& effects, Expression top) {
  const auto terms = effects.terms();
  boost::container::small_vector<Expression, 4> found;
  for (Expression end = top; end > top + 1 - terms[top].size; end -= terms[end - 1].size)
    found.push_back(end - 1);
  std::ranges::reverse(found);
  return found;
}

boost::container::small_vector<Expression, 4> written_expressions(const Effects& effects, Action action) {
  const Effect& effect = effects[action];
  boost::container::small_vector<Expression, 4> found;
  for (Expression end = effect.end_term; end > effect.first_term;) {
    const Term& top = effects.terms()[end - 1];
    // Of the cell that a store assigns, only the index is an expression.
    const bool stored = top.op == Op::cell && effect.channel == none && effect.value != none &&
                        end - 1 == effect.value - effects.terms()[effect.value].size;
    if (!top.hidden && !stored && end - 1 != effect.place) found.push_back(end - 1);
    end -= top.hidden || stored ? 1 : top.size;
  }
  std::ranges::reverse(found);
  return found;
}

void Expressions::catch_up() {
  const std::size_t terms = effects_.terms().size();
  while (numbers_.size() < terms) numbers_.push_back(number(static_cast<Expression>(numbers_.size())));
  while (safe_.size() < terms) safe_.push_back(safety(static_cast<Expression>(safe_.size())));
}

ValueNumber Expressions::number(Expression e) {
  const Term& term = effects_.terms()[e];
  if (term.hidden || term.size > most_terms) return none;
  if (term.op == Op::call) {
    const ProcedureSummary* callee = context_.summaries.of_call(effects_, e);
    if (callee == nullptr || !callee->pure()) return none;
  } else if (term.op != Op::integer && term.op != Op::variable && term.op != Op::negate &&
             !is_arithmetic(term.op)) {
    return none;
  }
  auto operands = operands_of(effects_, e);
  for (std::uint32_t& operand : operands) operand = numbers_[operand];
  if (std::ranges::count(operands, none) > 0) return none;
  if (term.op == Op::add || term.op == Op::multiply) std::ranges::sort(operands);
  return table_.number({.op = term.op, .value = term.value}, {operands.data(), operands.size()});
}

bool Expressions::is_reusable(Expression e) const {
  if (numbers_[e] == none || effects_.terms()[e].op == Op::variable) return false;
  return std::ranges::any_of(effects_.terms(e),
                             [](const Term& term) { return term.op == Op::variable || term.op == Op::call; });
}

bool Expressions::variable_may_be_channel(Variable v) const {
  return v < channels_.size() ? channels_[v] : !context_.program.channels.empty();
}

bool Expressions::may_be_channel(Expression e) const {
  const Term& top = effects_.terms()[e];
  if (top.op == Op::variable) return variable_may_be_channel(variable_of(top));
  return (top.op == Op::channel || top.op == Op::cell || top.op == Op::call || top.op == Op::shared) &&
         !context_.program.channels.empty();
}

// What may fail is a call, a division, or a channel where an integer is needed.
bool Expressions::safety(Expression e) const {
  const auto terms = effects_.terms();
  const Op op = terms[e].op;
  // Other processes see when it is read, so it is neither moved, repeated nor dropped.
  if (op == Op::shared) return false;
  if (op == Op::call) {
    const ProcedureSummary* callee = context_.summaries.of_call(effects_, e);
    if (callee == nullptr || callee->can_fail || !callee->surely_ends || callee->writes_memory ||
        callee->reads_input || callee->writes_output) {
      return false;
    }
  }
  if ((op == Op::divide || op == Op::remainder) &&
      (terms[e - 1].op != Op::integer || terms[e - 1].value == 0))
    return false;
  return std::ranges::all_of(operands_of(effects_, e), [&](Expression operand) {
    return op == Op::equal || op == Op::unequal ? is_safe(operand) : is_safe_integer(operand);
  });
}

// Whatever the order of statements: a channel comes from outside or from its name, and spreads by copies.
void Expressions::find_channels(const Tree& tree) {
  if (context_.program.channels.empty()) return;
  channels_.assign(effects_.variables(), false);
  std::vector<Variable> found(procedure_.parameters);
  std::iota(found.begin(), found.end(), 0);
  std::vector<Adjacency::Pair> copies;
  for (Statement s = 0; s < tree.size(); ++s) {
    const Effect& effect = effects_[tree.action(s)];
    if (effect.target == none) continue;
    const auto message =
        effect.role == Role::receive ? context_.messages.find(effect.start) : context_.messages.end();
    // Only integers have a range.
    if (message != context_.messages.end() && message->second.range != Range::bottom()) continue;
    if (effect.role == Role::receive || (effect.value != none && may_be_channel(effect.value))) {
      found.push_back(effect.target);
    } else if (effect.value != none && effects_.terms()[effect.value].op == Op::variable) {
      copies.emplace_back(variable_of(effects_.terms()[effect.value]), effect.target);
    }
  }
  for (const Adjacency targets(effects_.variables(), copies); !found.empty();) {
    const Variable v = found.back();
    found.pop_back();
    if (!channels_[v]) found.insert(found.end(), targets[v].begin(), targets[v].end());
    channels_[v] = true;
  }
  safe_.clear();
  catch_up();
}

}  // namespace nestflow::optimize
