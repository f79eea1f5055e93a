// What the actions of one procedure do, in terms that any front end can supply.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "nestflow/basics.hpp"

namespace nestflow {

/// Lines and columns count from 1, columns in code points. Line 0 means no position.
struct Position {
  std::uint32_t line = 0;
  std::uint32_t column = 0;
  auto operator<=>(const Position&) const = default;
};

/// As "line:column".
inline std::string to_string(Position position) {
  return std::to_string(position.line) + ":" + std::to_string(position.column);
}

using Variable = std::uint32_t;
/// The index of an expression's last term, which is its top operator.
using Expression = std::uint32_t;

/// Arithmetic wraps at 64 bits. `logical_and` and `logical_or` may skip their right side. `cell` reads
/// memory and `call` computes anything from any number of operands; neither changes a variable.
enum class Op : std::uint8_t {
  integer,
  variable,
  channel,
  negate,
  logical_not,
  add,
  subtract,
  multiply,
  divide,
  remainder,
  equal,
  unequal,
  less,
  less_equal,
  greater,
  greater_equal,
  logical_and,
  logical_or,
  cell,
  call
};

/// One node of an expression. Terms are stored in postorder, so a loop over them needs no recursion.
struct Term {
  /// The integer, the `Variable`, the channel's number, or the number of the array's or callee's name.
  std::int64_t value = 0;
  Position position{};
  /// The number of terms in the expression that this one tops, itself included.
  std::uint32_t size = 1;
  Op op = Op::integer;
  /// The front end made this term up, as the `v + c` of a `for`.
  bool hidden = false;
};

/// One value that selects an arm of a `case`.
struct Case {
  std::int64_t value = 0;
  std::uint32_t arm = 0;
};

enum class Role : std::uint8_t {
  plain,
  condition,   ///< arm 0 is taken when `value` is not 0, arm 1 when it is
  selection,   ///< `value` picks an arm by the cases; the arm after the last of theirs takes the rest
  send,        ///< sends `value`, or 0, on `channel`
  receive,     ///< takes a message from `channel`, into `target` if there is one
  declaration  ///< makes `target` unassigned again
};

/// What one action does: it evaluates its terms in order, then assigns `target`.
struct Effect {
  Role role = Role::plain;
  std::uint32_t first_term = 0;
  std::uint32_t end_term = 0;
  /// What is assigned, tested or sent. A `target` with no `value` gets an unknown one.
  Expression value = none;
  Expression channel = none;
  Variable target = none;
  /// Where the assigned name stands.
  Position target_position{};
  /// An earlier action that makes the same definition, as the start of a `for` does for its step.
  Action same_definition = none;
  /// The position of the statement that this action begins, if it begins one.
  Position start{};
  /// A selection's cases, sorted by arm.
  std::uint32_t first_case = 0;
  std::uint32_t end_case = 0;
};

namespace detail {
// An action's reads and write among the first 64 variables.
struct Access {
  std::uint64_t reads = 0;
  std::uint64_t writes = 0;
};
// The same among the other variables. Its reads are a range of `EffectIndex::high_reads`.
struct HighAccess {
  std::uint32_t first_read = 0, end_read = 0;
  Variable write = none;
};
// The definitions that an action ends, and the one that it makes: two ranges, which may be empty.
struct Redefinition {
  std::uint32_t first_ended = 0, last_ended = 0, first_made = 0, last_made = 0;
};
// `action` is `none` for a variable's value on entry.
struct Definition {
  Variable variable = 0;
  Action action = none;
};
// What `Effects::seal` works out. A variable's definitions are numbered together, its entry one first.
struct EffectIndex {
  std::vector<Access> accesses;
  std::vector<Redefinition> redefinitions;
  std::vector<HighAccess> high_accesses;  // empty unless there are such variables
  std::vector<Variable> high_reads;
  std::vector<std::uint32_t> entry_definitions;
  std::vector<Definition> definitions;
  std::uint32_t grouped = 0;  // those of the first seal; later ones follow in any order
};
}  // namespace detail

/// The variables, expressions and actions of a procedure. Action 0 does nothing. Adding is amortized O(1)
/// and looking up is O(1).
class Effects {
 public:
  Effects() : effects_(1) {}

  void reserve(std::size_t variables, std::size_t actions, std::size_t terms) {
    names_.reserve(variables);
    effects_.reserve(actions);
    terms_.reserve(terms);
  }
  Variable add_variable(std::string name);
  Expression add_term(const Term& term) {
    terms_.push_back(term);
    return static_cast<Expression>(terms_.size() - 1);
  }
  void add_case(Case selector) { cases_.push_back(selector); }
  Action add(const Effect& effect = {}) {
    effects_.push_back(effect);
    return static_cast<Action>(effects_.size() - 1);
  }
  /// For filling in an action after it was added.
  Effect& operator[](Action action) { return effects_[action]; }

  /// Call it before making an analysis, and again after adding more. It fixes what the actions so far do,
  /// and numbers their definitions. O(what was added).
  void seal();

  std::uint32_t variables() const { return static_cast<std::uint32_t>(names_.size()); }
  const std::string& name(Variable variable) const { return names_[variable]; }
  std::uint32_t actions() const { return static_cast<std::uint32_t>(effects_.size()); }
  const Effect& operator[](Action action) const { return effects_[action]; }

  std::span<const Term> terms() const { return terms_; }
  std::span<const Term> terms(const Effect& effect) const {
    return terms().subspan(effect.first_term, effect.end_term - effect.first_term);
  }
  std::span<const Term> terms(Expression top) const {
    return terms().subspan(top + 1 - terms_[top].size, terms_[top].size);
  }
  /// The operands of a binary operator. A unary one has only `right`.
  static Expression right(Expression top) { return top - 1; }
  Expression left(Expression top) const { return top - 1 - terms_[top - 1].size; }

  std::span<const Case> cases() const { return cases_; }
  std::span<const Case> cases(const Effect& effect) const {
    return cases().subspan(effect.first_case, effect.end_case - effect.first_case);
  }

  /// Not part of the promised interface. Throws `Error` if something was added after `seal`.
  const detail::EffectIndex& index() const {
    if (index_.accesses.size() != effects_.size() || index_.entry_definitions.size() != names_.size()) {
      detail::fail("call Effects::seal after adding variables or actions");
    }
    return index_;
  }

 private:
  std::vector<std::uint32_t> group_definitions();
  void index_high_access(Action action);

  detail::EffectIndex index_;
  std::vector<std::string> names_;
  std::vector<Effect> effects_;
  std::vector<Term> terms_;
  std::vector<Case> cases_;
};

}  // namespace nestflow
