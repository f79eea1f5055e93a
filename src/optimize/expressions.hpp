// Which expressions may be dropped, and which may be evaluated at another time.
#pragma once

#include <boost/container/small_vector.hpp>
#include <cstdint>
#include <vector>

#include "nestflow/ir/value_numbers.hpp"
#include "optimize/context.hpp"

namespace nestflow::optimize {

inline Variable variable_of(const Term& term) { return static_cast<Variable>(term.value); }
inline bool is_binary(Op op) { return op >= Op::add && op <= Op::logical_or; }
inline bool is_shortcut(Op op) { return op == Op::logical_and || op == Op::logical_or; }

// The operands of an expression, from left to right.
boost::container::small_vector<Expression, 4> operands_of(const Effects& effects, Expression top);
// The expressions of an action that stand in the text, from left to right.
boost::container::small_vector<Expression, 4> written_expressions(const Effects& effects, Action action);

class Expressions {
 public:
  // A larger expression is not kept in a variable, solved for or inlined, but its parts are. That keeps the
  // time linear.
  static constexpr std::uint32_t most_terms = 64;

  Expressions(const Context& context, const Procedure& procedure)
      : context_(context), procedure_(procedure) {}

  // Looks at the terms that were added since the last call.
  void catch_up();
  // Works out which variables may hold a channel somewhere in a tree.
  void find_channels(const Tree& tree);

  // By term: none, but for variables, integers, arithmetic and pure calls. `a + b` and `b + a` have one.
  const std::vector<ValueNumber>& numbers() const { return numbers_; }
  // Whether it has a number, and keeping its value in a variable would save work.
  bool is_reusable(Expression e) const;

  bool may_be_channel(Expression e) const;
  bool variable_may_be_channel(Variable v) const;
  // Whether evaluating it surely ends, cannot fail, and changes nothing.
  bool is_safe(Expression e) const { return safe_[e]; }
  bool is_safe_integer(Expression e) const { return safe_[e] && !may_be_channel(e); }

 private:
  ValueNumber number(Expression e);
  bool safety(Expression e) const;

  const Context& context_;
  const Procedure& procedure_;
  const Effects& effects_ = procedure_.effects;
  ValueNumbers table_;
  std::vector<ValueNumber> numbers_;
  std::vector<bool> safe_;
  std::vector<bool> channels_;  // by variable
};

}  // namespace nestflow::optimize
