#include "optimize/rewrites/substitution.hpp"

#include <algorithm>
#include <unordered_map>

#include "nestflow/analyses/available_assignments.hpp"
#include "nestflow/solver/incremental.hpp"
#include "nestflow/solver/rosen.hpp"

namespace nestflow::optimize {
namespace {

class Substituter final : public Holders {
 public:
  Substituter(Editor& editor, std::span<const Substitution> substitutions, std::uint32_t spare)
      : editor_(editor),
        outline_(editor.outline()),
        substitutions_(substitutions),
        table_(outline_.tree(), editor.effects, editor.expressions().numbers(), spare) {
    for (const Action assignment : table_.assignments()) index(assignment);
  }

  // These two count the assignments that changed, which may open the way for more.
  std::size_t sweep_once() {
    if (copies_.empty() && holders_.empty()) return 0;
    sweep(outline_.tree(), AvailableAssignments(table_), [&](Point point, const FactSet* available) {
      const std::optional<Site> site = outline_.site_at(point);
      if (!site || available == nullptr ||
          editor_.effects.terms(editor_.effects[outline_.action(*site)]).empty())
        return;
      set_ = available;
      visit(*site);
    });
    return changed_;
  }

  // What is made of one assignment is known at the next, so a chain of them is followed in one go.
  std::size_t follow_edits() {
    incremental_.emplace(editor_.tree(), AvailableAssignments(table_));
    for (Statement s = 0; s < outline_.size(); ++s) {
      // Only assignments pass a chain on, and a query after an edit costs its depth.
      if (editor_.effect({s}).target == none || editor_.effect({s}).value == none) continue;
      point_ = outline_.before({s});
      set_ = nullptr;
      visit({s});
    }
    return changed_;
  }

  Variable source_of(Variable copy) override {
    const Action found = available_among(copies_, copy);
    return found == none ? none : variable_of(editor_.term(editor_.effects[found].value));
  }
  Variable holder_of(Expression e) override {
    const Action found = available_among(holders_, editor_.expressions().numbers()[e]);
    return found == none ? none : editor_.effects[found].target;
  }

 private:
  using Index = std::unordered_map<std::uint32_t, boost::container::small_vector<Action, 2>>;

  void visit(Site site) {
    const Action old = outline_.action(site);
    Action action = old;
    for (const Substitution& substitution : substitutions_) {
      editor_.pass = substitution.pass;
      action = substitution.apply(editor_, *this, site.statement, action);
    }
    if (action == old) return;
    changed_ += editor_.effects[action].target != none ? 1U : 0U;
    if (incremental_ && table_.add(action)) index(action);
    editor_.set_action(site, action);
  }

  void index(Action assignment) {
    const Effect& effect = editor_.effects[assignment];
    if (editor_.term(effect.value).op == Op::variable) {
      copies_[effect.target].push_back(assignment);
    } else if (editor_.expressions().is_reusable(effect.value)) {
      holders_[editor_.expressions().numbers()[effect.value]].push_back(assignment);
    }
  }

  Action available_among(const Index& assignments, std::uint32_t key) {
    // For more than this many, one look at the whole set is cheaper than a query for each.
    constexpr std::size_t few = 8;
    const auto candidates = assignments.find(key);
    if (candidates == assignments.end()) return none;
    const Handle statement = outline_.handle(point_.statement);
    if (set_ == nullptr && candidates->second.size() > few) {
      whole_set_ = incremental_->at(statement, point_.side);
      if (!whole_set_) return none;
      set_ = &*whole_set_;
    }
    const auto holds = [&](Fact fact) {
      return set_ != nullptr ? set_->contains(fact) : incremental_->holds(statement, point_.side, fact);
    };
    const auto found = std::ranges::find_if(candidates->second, [&](Action assignment) {
      return std::ranges::all_of(table_.facts(assignment), holds);
    });
    return found == candidates->second.end() ? none : *found;
  }

  Editor& editor_;
  const Outline& outline_;
  std::span<const Substitution> substitutions_;
  AssignmentTable table_;
  Index copies_;   // by target
  Index holders_;  // by value number
  // What is available at the site in hand. Where that is null, the incremental solver is asked about
  // `point_`.
  const FactSet* set_ = nullptr;
  std::optional<Incremental<AvailableAssignments>> incremental_;
  Point point_;
  std::optional<FactSet> whole_set_;
  std::size_t changed_ = 0;
};

}  // namespace

void substitute(Editor& editor, std::span<const Substitution> substitutions) {
  // A sweep stores nothing and is the faster, but follows a chain only by one link. So the facts follow the
  // edits after a few sweeps that each changed little. A chain that uses up the spare facts of a variable
  // goes on with that many times more.
  constexpr std::uint32_t most_lean_sweeps = 5, little = 16, spare = 15;
  for (std::uint32_t lean_sweeps = 0;;) {
    editor.refresh();
    const bool chain = lean_sweeps >= most_lean_sweeps;
    Substituter substituter(editor, substitutions, chain ? spare : 0);
    const std::size_t changed = chain ? substituter.follow_edits() : substituter.sweep_once();
    if (changed == 0) return;
    if (changed < editor.outline().size() / little) ++lean_sweeps;
  }
}

}  // namespace nestflow::optimize
