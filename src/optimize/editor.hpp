// One procedure while it is rewritten: its editable tree, and the edits that keep its text in mind.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "nestflow/ir/builder.hpp"
#include "optimize/context.hpp"
#include "optimize/draft.hpp"
#include "optimize/expressions.hpp"
#include "optimize/outline.hpp"
#include "optimize/values.hpp"

namespace nestflow::optimize {

// Statements and sites are those of the outline. An edit of one statement may remove others: see `exists`.
class Editor {
 public:
  Editor(const Context& whole, Draft& edited);
  Editor(const Editor&) = delete;
  Editor& operator=(const Editor&) = delete;
  // Hands the tree back to the procedure.
  void commit();

  const Context& context;
  const Draft& draft;
  const Effects& effects;
  // Its operands last until the next `rewritten` or `refresh` has ended.
  ExpressionBuilder build;
  // The name of the rewrite that is at work, for its remarks.
  std::string_view pass;

  const EditableTree& tree() const { return tree_; }
  const Outline& outline() const { return *outline_; }
  const Expressions& expressions() const { return expressions_; }
  std::size_t edits() const { return edits_; }
  // Takes a new outline, if there were edits.
  void refresh();
  // They are found at the first call, and kept until they are forgotten.
  const Values& values();
  void forget_values() { values_.reset(); }

  // The statements as they are now.
  bool exists(Statement s) const { return tree_.valid(outline_->handle(s)); }
  Action action(Site site) const;
  Effect effect(Site site) const { return effects[action(site)]; }
  Term term(Expression e) const { return effects.terms()[e]; }
  // An assignment to a shared variable counts as a store.
  std::string_view kind(Statement s) const {
    const std::string_view written = draft.kind(outline_->tree().kind(s), action({s}));
    return written == "assign" && effects[action({s})].place != none ? "store" : written;
  }
  bool is_skip(Handle statement) const;

  // Copies an expression of any procedure. `visit(expression, its copy)` is called bottom-up for each written
  // part, and returns what takes its place.
  template <class Visit>
  Operand copy(const Effects& from, Expression top, Visit visit) {
    for (Expression e = top + 1 - from.terms()[top].size; e <= top; ++e) {
      const Term part = from.terms()[e];
      const Operand made = pop_operands(part);
      const Operand chosen = part.hidden ? made : visit(e, made);
      stack_.push_back({chosen, part.size});
    }
    const Operand whole = stack_.back().operand;
    stack_.pop_back();
    return whole;
  }
  Operand copy(Expression top) {
    return copy(effects, top, [](Expression /*part*/, Operand same) { return same; });
  }
  // A new action that is `old` with such a copy of its expressions, or `old` if no visit replaced anything.
  template <class Visit>
  Action rewritten(Action old, Visit visit) {
    bool changed = false;
    boost::container::static_vector<Operand, 2> tops;
    for (Expression end = effects[old].end_term; end > effects[old].first_term; end -= term(end - 1).size) {
      tops.insert(tops.begin(), copy(effects, end - 1, [&](Expression e, Operand same) {
                    const Operand chosen = visit(e, same);
                    changed |= chosen != same;
                    return chosen;
                  }));
    }
    const Action action = changed ? add_like(old, {tops.data(), tops.size()}) : old;
    build.clear();
    return action;
  }

  Variable new_temporary();
  void set_action(Site site, Action action);
  // These make `target := value`. The gotos to the statement come to aim at what is put before it.
  void insert_before(Statement s, Variable target, Operand value);
  void insert_after(Statement s, Variable target, Operand value);
  // With no target, the value is a call. No goto may aim into a statement that is replaced or erased.
  void replace(Statement s, Variable target, Operand value);
  void replace_by_if(Statement s, Operand condition, Variable target, Operand value);
  // Leaves a `skip` where it is an arm or a goto's target. Blocks that it leaves empty go too.
  void erase(Statement s);
  // Replaces a choice or a loop by one of its parts. No goto may aim at or into the others.
  void lift(Statement whole, Statement part);
  // Makes a goto aim where another does.
  void aim_like(Handle jump, Handle model);

  // `describe` returns what is done and why. Call it before the statement goes.
  template <class Describe>
  void remark(Handle statement, Describe describe) {
    if (!context.options.remarks) return;
    auto [what, why] = std::pair<std::string, std::string>(describe());
    const Position position = draft.written.statements[origin(statement).source].start;
    draft_.remarks.push_back({position, pass, std::move(what), std::move(why)});
  }
  template <class Describe>
  void remark(Statement s, Describe describe) {
    remark(outline_->handle(s), describe);
  }

 private:
  using Placement = Origin::Placement;
  // An operand of `copy`, and the size of the expression that it stands for.
  struct Copied {
    Operand operand;
    std::uint32_t size;
  };

  Origin& origin(Handle statement) { return draft_.origins[tree_.action(statement)]; }
  Operand pop_operands(const Term& top);
  Action add(const Effect& made, Origin from);
  Action add_like(Action old, std::span<const Operand> tops);
  Action add_near(Handle statement, Placement placement, const Effect& made = {});
  Handle wrap(Handle statement);
  void erase(Handle statement);

  Draft& draft_;
  EditableTree tree_;
  Expressions expressions_;
  std::optional<Outline> outline_;
  std::optional<Values> values_;
  std::vector<Copied> stack_;
  std::size_t edits_ = 0, edits_at_outline_ = 0;
};

}  // namespace nestflow::optimize
