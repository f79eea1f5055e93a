// What the actions of one procedure do, in terms that any front end can supply.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "nestflow/ir/detail/effect_index.hpp"
#include "nestflow/ir/range.hpp"
#include "nestflow/ir/term.hpp"

namespace nestflow {

/// One value that selects an arm of a `case`.
struct Case {
  std::int64_t value = 0;
  std::uint32_t arm = 0;
  /// So many values after `value` select the arm too.
  std::uint64_t further = 0;

  /// The bottom if they run from the greatest `std::int64_t` on to the least.
  Range values() const {
    const auto last = static_cast<std::int64_t>(static_cast<std::uint64_t>(value) + further);
    return last < value ? Range::bottom() : Range(value, last);
  }
};

/// What an action does to variables beyond reading its `variable` terms and assigning its `target`: through a
/// pointer, in a callee, or to several at once. All of an action's reads come before its writes.
struct Access {
  enum class Kind : std::uint8_t {
    read,            ///< uses one of them at least, as copying a structure does
    possible_read,   ///< may use them
    possible_write,  ///< may change them, or changes a part
    write            ///< replaces their values
  };
  Kind kind = Kind::write;
  /// The variables from `first` up to `end`.
  Variable first = 0;
  Variable end = 0;
  Position position{};
  /// The term that makes the access, such as a load or a call, if there is one.
  Expression by = none;

  bool changes() const { return kind >= Kind::possible_write; }
};

enum class Role : std::uint8_t {
  plain,
  condition,   ///< arm 0 is taken when `value` is not 0, arm 1 when it is
  selection,   ///< `value` picks an arm by the cases; the arm after the last of theirs takes the rest
  send,        ///< sends `value`, or 0, on `channel`
  receive,     ///< takes a message from `channel`, into `target` if there is one
  declaration  ///< makes what it writes unassigned again
};

/// What one action does: it evaluates its terms in order, makes its accesses, and assigns `target` or
/// `place`. `ExpressionBuilder` makes them.
struct Effect {
  Role role = Role::plain;
  /// If this range is empty, `Effects` makes it that of `value`, `channel` and `place`.
  std::uint32_t first_term = 0;
  std::uint32_t end_term = 0;
  /// What is assigned, tested or sent. A `target` with no `value` gets an unknown one.
  Expression value = none;
  Expression channel = none;
  Variable target = none;
  /// Where the assigned name stands, or where a tested expression starts.
  Position target_position{};
  /// An earlier action that makes the same definition, as the start of a `for` does for its step.
  Action same_definition = none;
  /// The position of the statement that this action begins, if it begins one.
  Position start{};
  /// A selection's cases, sorted by arm.
  std::uint32_t first_case = 0;
  std::uint32_t end_case = 0;
  /// A `load`, a `temporary` or a `shared` that is assigned as a `target` would be, instead of being read.
  Expression place = none;
  std::uint32_t first_access = 0;
  std::uint32_t end_access = 0;
};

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
  Variable add_variable(std::string name, Type type = {});
  /// Makes the variable that was added last stand for one of `Program::shared`. That is memory, and so
  /// unknown to an analysis of one process: an `Op::shared` term reads it, or assigns it as a `place`. It is
  /// no `target`.
  void share(std::uint32_t number) { shared_.push_back({variables() - 1, number}); }
  Expression add_term(const Term& term) {
    terms_.push_back(term);
    return static_cast<Expression>(terms_.size() - 1);
  }
  void add_case(Case selector) { cases_.push_back(selector); }
  void add_access(const Access& access) { accesses_.push_back(access); }
  /// Takes every access back. Only before the first `seal`.
  void clear_accesses();
  Action add(const Effect& effect = {}) {
    effects_.push_back(effect);
    if (effect.first_term == effect.end_term) cover_expressions(effects_.back());
    return static_cast<Action>(effects_.size() - 1);
  }
  /// For filling in an action after it was added.
  Effect& operator[](Action action) { return effects_[action]; }

  /// Call it before making an analysis, and again after adding more. It fixes what the actions so far do,
  /// and numbers their definitions. It is an error if one names a term or a variable that is not there.
  /// O(what was added).
  void seal();

  /// Seals, and gives a new meaning to an action that is in no tree any more, so that a long series of edits
  /// takes no more memory. `Incremental` and `Chains` follow; any other analysis must be made anew.
  ///
  /// If there are `terms`, the effect's expressions index them, and not `terms()`. They are copied to room
  /// that belongs to the action until it is reused again. Amortized O(terms).
  void reuse(Action action, Effect effect, std::span<const Term> terms = {});
  /// How often `reuse` was called.
  std::uint64_t reuses() const { return reuse_.count; }
  /// For an analysis that keeps a table by action: calls `visit(Action)` at least for each that was reused
  /// since `reuses()` was `since`.
  template <class Visit>
  void for_each_reused(std::uint64_t since, Visit visit) const {
    if (reuse_.count - since > reuse_.recent.size()) {
      for (Action action = 0; action < actions(); ++action) visit(action);
    } else {
      for (const Action action : std::span(reuse_.recent).last(reuse_.count - since)) visit(action);
    }
  }

  std::uint32_t variables() const { return static_cast<std::uint32_t>(names_.size()); }
  const std::string& name(Variable variable) const { return names_[variable]; }
  Type type(Variable variable) const { return variable < types_.size() ? types_[variable] : Type{}; }
  struct Shared {
    Variable variable;
    std::uint32_t number;
  };
  /// In ascending order.
  std::span<const Shared> shared() const { return shared_; }
  /// `none` for a variable that is not shared. O(log shared).
  std::uint32_t shared_number(Variable variable) const {
    const auto found = std::ranges::lower_bound(shared_, variable, {}, &Shared::variable);
    return found != shared_.end() && found->variable == variable ? found->number : none;
  }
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

  std::span<const Access> accesses() const { return accesses_; }
  std::span<const Access> accesses(const Effect& effect) const {
    return accesses().subspan(effect.first_access, effect.end_access - effect.first_access);
  }
  /// Calls `visit(Variable)` for each variable that the action may change.
  template <class Visit>
  void for_each_changed(const Effect& effect, Visit visit) const {
    for (const Access& access : accesses(effect)) {
      for (Variable v = access.first; access.changes() && v < access.end; ++v) visit(v);
    }
    if (effect.target != none) visit(effect.target);
  }

  /// The variables that a sealed action may read, and those whose values it surely replaces.
  VariableSet uses(Action action) const { return {index_.masks[action].uses, index_.high_uses, action}; }
  VariableSet kills(Action action) const { return {index_.masks[action].kills, index_.high_kills, action}; }
  /// The number of actions at the last `seal`.
  std::uint32_t sealed_actions() const { return static_cast<std::uint32_t>(index_.masks.size()); }

  /// Not part of the promised interface. It is an error if something was added after `seal`.
  const detail::EffectIndex& index() const {
    if (sealed_actions() != actions() || index_.entry_definitions.size() != names_.size()) {
      detail::fail("call Effects::seal after adding variables or actions");
    }
    return index_;
  }

 private:
  void cover_expressions(Effect& effect) const;
  void validate(Action action) const;
  std::vector<std::uint32_t> group_definitions();
  void index_variables(Action action);
  void index_definitions(Action action, std::span<std::uint32_t> next);

  void place_terms(Action action, Effect& effect, std::span<const Term> terms);
  void free_definition(const detail::Redefinition& change);

  detail::EffectIndex index_;
  detail::EffectReuse reuse_;
  std::vector<std::string> names_;
  std::vector<Effect> effects_;
  std::vector<Term> terms_;
  std::vector<Case> cases_;
  std::vector<Access> accesses_;
  std::vector<Shared> shared_;
  std::vector<Type> types_;  // ends with the last that is not the default
};

/// Marks the constructor that makes an analysis from a temporary.
#define NESTFLOW_TEMPORARY_EFFECTS \
  [[deprecated("the analysis refers to these Effects, which are gone at the end of the expression")]]

}  // namespace nestflow
