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
        table_(outline_.tree(), editor.effects, editor.expressions().numbers(), spare),
        places_(AvailableAssignments(table_).size()) {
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
  // For more than this many assignments, one look at the whole set is cheaper than a query for each.
  static constexpr std::size_t few = 8;

  struct Candidates {
    boost::container::small_vector<Action, 2> assignments;
    FactSet key_facts;  // one of each assignment, once they are more than a few
  };
  using Index = std::unordered_map<std::uint32_t, Candidates>;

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
      add(assignment, copies_[effect.target]);
    } else if (editor_.expressions().is_reusable(effect.value)) {
      add(assignment, holders_[editor_.expressions().numbers()[effect.value]]);
    }
  }

  // The fact of a variable that all like candidates have, so that their key facts lie close together: a
  // copy's target, or else the lowest operand. An assignment's facts are in the order of their variables.
  Fact key_fact(Action assignment) const {
    const Effect& effect = editor_.effects[assignment];
    const std::span<const Fact> facts = table_.facts(assignment);
    const bool target_first = std::ranges::none_of(
        editor_.effects.terms(effect.value),
        [&](const Term& term) { return term.op == Op::variable && variable_of(term) < effect.target; });
    const bool copies = editor_.term(effect.value).op == Op::variable;
    return facts[facts.size() > 1 && copies != target_first ? 1 : 0];
  }

  void add(Action assignment, Candidates& candidates) {
    auto& all = candidates.assignments;
    all.push_back(assignment);
    if (all.size() <= few) return;
    const bool begins = all.size() == few + 1;
    if (begins) candidates.key_facts = FactSet(places_.size());
    for (std::size_t place = begins ? 0 : all.size() - 1; place < all.size(); ++place) {
      const Fact key = key_fact(all[place]);
      candidates.key_facts.insert(key);
      places_[key] = static_cast<std::uint32_t>(place);
    }
  }

  // The first that is available.
  Action available_among(const Index& index, std::uint32_t key) {
    const auto candidates = index.find(key);
    if (candidates == index.end()) return none;
    const auto& all = candidates->second.assignments;
    const Handle statement = outline_.handle(point_.statement);
    const auto is_available = [&](Action assignment) {
      return std::ranges::all_of(table_.facts(assignment), [&](Fact fact) {
        return set_ != nullptr ? set_->contains(fact) : incremental_->holds(statement, point_.side, fact);
      });
    };
    if (all.size() <= few) {
      const auto found = std::ranges::find_if(all, is_available);
      return found == all.end() ? none : *found;
    }
    if (set_ == nullptr) {
      whole_set_ = incremental_->at(statement, point_.side);
      if (!whole_set_) return none;
      set_ = &*whole_set_;
    }
    FactSet holding = candidates->second.key_facts;
    holding.intersect(*set_);
    std::uint32_t place = none;
    holding.for_each([&](Fact fact) {
      if (places_[fact] < place && is_available(all[places_[fact]])) place = places_[fact];
    });
    return place == none ? none : all[place];
  }

  Editor& editor_;
  const Outline& outline_;
  std::span<const Substitution> substitutions_;
  AssignmentTable table_;
  std::vector<std::uint32_t> places_;  // by key fact: where its assignment stands among its `Candidates`
  Index copies_;                       // by target
  Index holders_;                      // by value number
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
