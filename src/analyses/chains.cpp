#include "nestflow/analyses/chains.hpp"

#include <algorithm>
#include <utility>

#include "nestflow/solver/detail/gen_kill_solver.hpp"

namespace nestflow {

using detail::CellId;
using detail::Site;
using detail::SparseSet;

// Reaching definitions going forward, and reachable uses going backward. A fact is a write or a read of one
// variable at one site. When that is gone, its number serves the same variable again.
class Chains::Links final : public detail::GenKillProblem, public detail::EditListener {
 public:
  Links(const std::shared_ptr<detail::Cells>& tree, const Effects& effects, Direction direction)
      : GenKillProblem(direction, Confluence::some_path, true),
        EditListener(tree),
        effects_(effects),
        solver_(tree, *this) {
    for (CellId cell = 0; cell < cells().capacity(); ++cell) touch(cell);
  }

  void touch(CellId cell) override {
    if (cell >= by_cell_.size()) by_cell_.resize(cells().capacity());
    if (!std::exchange(by_cell_[cell].touched, true)) touched_.push_back(cell);
  }
  void touch_gap(CellId /*sequence*/, std::uint32_t /*place*/) override {}
  void forget(CellId cell) override { touch(cell); }

  Fact size() const override { return static_cast<Fact>(facts_.size()); }
  SparseSet boundary() const override { return entry_definitions_; }
  SparseSet keys(Fact fact) const override { return SparseSet::of(facts_[fact].variable); }
  detail::GenKill effect(Site site) const override {
    detail::GenKill result{.killed = effects_.kills(site.action).to_set()};
    for (const Fact fact : by_cell_[site.cell].facts) {
      if (facts_[fact].action == site.action) result.generated = result.generated | SparseSet::of(fact);
    }
    return result;
  }

  // Numbers what the edits have added.
  void refresh() {
    effects_.index();
    cells().require_actions_below(effects_.actions());
    for (auto v = static_cast<Variable>(by_variable_.size()); v < effects_.variables(); ++v) {
      by_variable_.emplace_back();
      if (forward) entry_definitions_ = entry_definitions_ | SparseSet::of(number({none, none, v}));
    }
    for (const CellId cell : touched_) renumber(cell);
    touched_.clear();
  }

  bool reached(Site site) {
    std::vector<Fact> nothing;
    return solver_.select(site, {}, nothing);
  }

  // What the other ends of a cell's chains are. `counts(site)` may rule out one of its actions.
  template <class Counts>
  std::vector<Occurrence> follow(CellId cell, Variable variable, Action only, Counts counts) {
    if (variable >= effects_.variables()) detail::fail("the effects have no such variable");
    std::vector<Fact> found;
    cells().for_each_action(cell, [&](Action action) {
      bool mentions = false;
      for_each_variable(action, !forward, [&](Variable v) { mentions = mentions || v == variable; });
      if (!mentions || (only != none && action != only) || !counts(Site{cell, action})) return;
      solver_.select({cell, action}, by_variable_[variable].all, found);
    });
    std::vector<Occurrence> ends;
    ends.reserve(found.size());
    for (const Fact fact : found) ends.push_back({cells().handle(facts_[fact].cell), facts_[fact].action});
    std::ranges::sort(ends);
    ends.erase(std::unique(ends.begin(), ends.end()), ends.end());
    return ends;
  }

 private:
  struct Mention {
    CellId cell;
    Action action;
    Variable variable;
    auto operator<=>(const Mention&) const = default;
  };
  struct CellFacts {
    std::vector<Fact> facts;  // in the order of their mentions
    bool touched = false;
  };
  struct VariableFacts {
    std::vector<Fact> all, free;
  };

  template <class Visit>
  void for_each_variable(Action action, bool written, Visit visit) const {
    written ? effects_.for_each_changed(effects_[action], visit) : effects_.uses(action).for_each(visit);
  }

  Fact number(Mention mention) {
    VariableFacts& own = by_variable_[mention.variable];
    if (own.free.empty()) {
      own.all.push_back(size());
      facts_.push_back(mention);
      return own.all.back();
    }
    const Fact fact = own.free.back();
    own.free.pop_back();
    facts_[fact] = mention;
    return fact;
  }

  void renumber(CellId cell) {
    std::vector<Mention> mentions;
    cells().for_each_action(cell, [&](Action action) {
      for_each_variable(action, forward, [&](Variable v) { mentions.push_back({cell, action, v}); });
    });
    std::ranges::sort(mentions);
    mentions.erase(std::unique(mentions.begin(), mentions.end()), mentions.end());
    CellFacts& own = by_cell_[cell];
    own.touched = false;
    if (std::ranges::equal(own.facts, mentions, {}, [&](Fact fact) { return facts_[fact]; })) return;
    for (const Fact fact : own.facts) by_variable_[facts_[fact].variable].free.push_back(fact);
    own.facts.resize(mentions.size());
    std::ranges::transform(mentions, own.facts.begin(), [&](Mention mention) { return number(mention); });
  }

  const Effects& effects_;
  std::vector<Mention> facts_;
  std::vector<CellFacts> by_cell_;
  std::vector<VariableFacts> by_variable_;
  std::vector<CellId> touched_;
  SparseSet entry_definitions_;
  detail::GenKillSolver solver_;
};

Chains::Chains(const EditableTree& tree, const Effects& effects) : cells_(tree.cells()), effects_(&effects) {}
Chains::Chains(Chains&&) noexcept = default;
Chains& Chains::operator=(Chains&&) noexcept = default;
Chains::~Chains() = default;

Chains::Links& Chains::links(bool forward) {
  std::unique_ptr<Links>& made = forward ? reaching_definitions_ : reachable_uses_;
  if (!made)
    made = std::make_unique<Links>(cells_, *effects_, forward ? Direction::forward : Direction::backward);
  made->refresh();
  return *made;
}

std::vector<Occurrence> Chains::definitions(Handle use, Variable variable, Action action) {
  return links(true).follow(cells_->checked(use), variable, action, [](Site /*site*/) { return true; });
}

std::vector<Occurrence> Chains::uses(Handle definition, Variable variable, Action action) {
  const auto reached = [&](Site site) { return links(true).reached(site); };
  return links(false).follow(cells_->checked(definition), variable, action, reached);
}

}  // namespace nestflow
