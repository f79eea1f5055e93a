#include "optimize/outline.hpp"

#include <algorithm>

namespace nestflow::optimize {
namespace {

std::span<const Statement> slice(const Adjacency& lists, Variable v, Statement from, Statement to) {
  if (v >= lists.size()) return {};
  return {std::ranges::lower_bound(lists[v], from), std::ranges::lower_bound(lists[v], to)};
}

}  // namespace

// Fills in the situations, in one walk.
class Outline::Surveyor {
 public:
  explicit Surveyor(Outline& outline)
      : outline_(outline), tree_(outline.tree()), situations_(outline.situations_), gotos_(tree_.size()) {
    for (Statement s = 0; s < tree_.size(); ++s) {
      if (tree_.kind(s) != Kind::jump) continue;
      const auto [target, side] = tree_.target(s);
      (side == Side::in ? situations_[target].goto_target : situations_[target].left) = true;
      if (side == Side::in) gotos_[target].add({s, s});
    }
  }

  // The least and the greatest of some statements.
  struct Bounds {
    Statement low = none, high = 0;
    void add(Bounds other) { *this = {std::min(low, other.low), std::max(high, other.high)}; }
    bool within(Statement from, Statement to) const { return low == none || (from <= low && high < to); }
  };

  // The statements that the jumps in a statement aim at, and the gotos that aim at it or into it.
  struct Jumps {
    Bounds targets{}, sources{};
    bool returns = false;
  };

  Jumps walk(Statement s, std::uint32_t region, Statement owner) {
    Situation& own = situations_[s];
    own.owner = owner;
    own.loop = loops_.empty() ? none : loops_.back().statement;
    own.every_round = owner != none && owner == own.loop && loops_.back().skipped_until <= s;
    own.region = region = own.goto_target ? region_of_arm(s) + 1 : region;
    if (outline_.is_loop(s)) loops_.push_back({s});
    outline_.loop_depth_ = std::max(outline_.loop_depth_, static_cast<std::uint32_t>(loops_.size()));

    const bool sequence = tree_.kind(s) == Kind::sequence;
    Jumps jumps = tree_.kind(s) == Kind::jump ? jump(s) : Jumps{};
    for (Statement part = s + 1; part < tree_.end(s); part = tree_.end(part)) {
      const Jumps inner = walk(part, sequence ? region : region_of_arm(part), sequence ? owner : s);
      region = situations_[part].region_after;
      jumps.targets.add(inner.targets);
      jumps.sources.add(inner.sources);
      jumps.returns |= inner.returns;
    }
    if (outline_.is_loop(s)) loops_.pop_back();

    own.entered = !jumps.sources.within(s, tree_.end(s));
    own.jumps_out = !jumps.targets.within(s, tree_.end(s));
    // A block that nothing leaves counts as its parts do, so that it does not matter whether it is written.
    if (sequence && !own.left) {
      own.region_after = region;
    } else {
      const bool may_restart = own.goto_target && jumps.targets.low == s;
      const bool closed = !own.entered && !own.jumps_out && !jumps.returns && !may_restart;
      own.region_after = closed ? own.region : region_of_arm(s) + 2;
    }
    jumps.sources.add(gotos_[s]);
    return jumps;
  }

 private:
  struct Loop {
    Statement statement;
    // A jump that stays in the loop may pass over the statements before this one.
    Statement skipped_until = 0;
  };

  Jumps jump(Statement s) {
    const Point target = tree_.target(s);
    if (target == procedure_exit) return {.returns = true};
    const auto around = std::find_if(loops_.rbegin(), loops_.rend(), [&](const Loop& loop) {
      return loop.statement < target.statement && target.statement < tree_.end(loop.statement);
    });
    if (around != loops_.rend()) {
      const Statement next = target.side == Side::in ? target.statement : tree_.end(target.statement);
      around->skipped_until = std::max(around->skipped_until, next);
    }
    return {.targets = {target.statement, target.statement}};
  }

  Outline& outline_;
  const Tree& tree_;
  std::vector<Situation>& situations_;
  std::vector<Bounds> gotos_;  // by their target
  std::vector<Loop> loops_;    // that are open
};

Outline::Outline(const EditableTree& editable, const Effects& effects)
    : snapshot_(editable.snapshot()), effects_(effects), situations_(size()) {
  Surveyor(*this).walk(0, 0, none);
  std::vector<Adjacency::Pair> writes, reads;
  for (Statement s = 0; s < size(); ++s) {
    if (const Variable target = effects[tree().action(s)].target; target != none)
      writes.emplace_back(target, s);
    for (const Site site : sites(s)) {
      for (const Term& term : effects.terms(effects[action(site)])) {
        if (term.op == Op::variable) reads.emplace_back(static_cast<Variable>(term.value), s);
      }
    }
  }
  assignments_ = {effects.variables(), writes};
  readers_ = {effects.variables(), reads};
}

boost::container::static_vector<Site, 3> Outline::sites(Statement s) const {
  boost::container::static_vector<Site, 3> found;
  if (!effects_.terms(effects_[tree().action(s)]).empty()) found.push_back({s});
  if (tree().has_test_point(s)) found.push_back({s, Site::Part::test});
  if (tree().kind(s) == Kind::for_loop) found.push_back({s, Site::Part::step});
  return found;
}

Action Outline::action(Site site) const {
  if (site.part == Site::Part::start) return tree().action(site.statement);
  return site.part == Site::Part::test ? tree().test(site.statement) : tree().step(site.statement);
}

Point Outline::before(Site site) const {
  if (site.part == Site::Part::step) return {site.statement + 1, Side::out};
  return {site.statement, site.part == Site::Part::test ? Side::test : Side::in};
}

std::optional<Site> Outline::site_at(Point point) const {
  const Statement s = point.statement;
  if (point.side != Side::out) return Site{s, point.side == Side::in ? Site::Part::start : Site::Part::test};
  if (s == 0 || tree().kind(s - 1) != Kind::for_loop) return std::nullopt;
  return Site{s - 1, Site::Part::step};
}

std::uint32_t Outline::region(Site site) const {
  if (site.part == Site::Part::step) return situations_[site.statement + 1].region_after;
  const bool repeats = site.part == Site::Part::test || tree().kind(site.statement) == Kind::while_loop;
  return repeats ? none : situations_[site.statement].region;
}

std::span<const Statement> Outline::assignments(Variable v, Statement from, Statement to) const {
  return slice(assignments_, v, from, to);
}

std::span<const Statement> Outline::readers(Variable v, Statement from, Statement to) const {
  return slice(readers_, v, from, to);
}

bool Outline::changes(Expression expression, Statement from, Statement to) const {
  return std::ranges::any_of(effects_.terms(expression), [&](const Term& term) {
    return term.op == Op::variable && !assignments(static_cast<Variable>(term.value), from, to).empty();
  });
}

}  // namespace nestflow::optimize
