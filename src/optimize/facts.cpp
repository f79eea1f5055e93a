#include "optimize/facts.hpp"

#include <algorithm>

#include "nestflow/analyses/live.hpp"
#include "nestflow/solver/incremental.hpp"

namespace nestflow::optimize {

// An assignment makes its operands needed only if its target is. That is not gen/kill.
struct StronglyLive {
  using Need = Flat<bool>;
  using Value = MapLattice<Need>;
  static constexpr Direction direction = Direction::backward;

  static Value boundary() { return Value::top(); }
  void transfer(Action action, Value& needed) const {
    const Effect& effect = (*effects)[action];
    if (effect.target != none) {
      if ((*plain)[action] && needed[effect.target] == Need::top()) return;
      needed.set(effect.target, Need::top());
    }
    for (const Term& term : effects->terms(effect)) {
      if (term.op == Op::variable) needed.set(variable_of(term), Need::bottom());
    }
  }

  const Effects* effects;
  const IsPlainAssignment* plain;
};

// Knows nothing once its loops have failed to converge.
template <class A>
class Follower {
 public:
  Follower(const EditableTree& tree, A analysis) : incremental_(std::in_place, tree, std::move(analysis)) {}

  std::optional<typename A::Value> at(Where where) {
    try {
      if (incremental_) return incremental_->at(where.statement, where.side);
    } catch (const NoConvergence&) {
      incremental_.reset();
    }
    return A::Value::bottom();
  }

 private:
  std::optional<Incremental<A>> incremental_;
};

struct Facts::Followers {
  Effects& effects;
  const HoldsTable& table;
  Follower<Constants> constants;
  Follower<Ranges> ranges;
  Follower<StronglyLive> needed;
  Incremental<Live> live;
  Incremental<Holds> holds;
};

Facts::Facts(const Tree& start, Effects& effects, const HoldsTable& holds, const IsPlainAssignment& plain)
    : tree(start),
      followers_(new Followers{effects,
                               holds,
                               {tree, Constants(effects)},
                               {tree, Ranges(effects)},
                               {tree, {&effects, &plain}},
                               {tree, Live(effects)},
                               {tree, Holds(holds)}}) {}

Facts::~Facts() = default;

std::optional<Values> Facts::values(Where where) {
  std::optional<Constants::Value> constants = followers_->constants.at(where);
  if (!constants) return std::nullopt;
  std::optional<Ranges::Value> ranges = followers_->ranges.at(where);
  if (!ranges) return std::nullopt;
  return Values{std::move(*constants), std::move(*ranges)};
}

bool Facts::live(Where where, Variable variable) {
  followers_->effects.seal();
  return followers_->live.holds(where.statement, where.side, variable);
}

bool Facts::needed(Where where, Variable variable) {
  const auto needed = followers_->needed.at(where);
  return !needed || (*needed)[variable] != StronglyLive::Need::top();
}

bool Facts::holds(Where where, Action assignment) {
  return std::ranges::all_of(followers_->table.facts(assignment), [&](Fact fact) {
    return followers_->holds.holds(where.statement, where.side, fact);
  });
}

}  // namespace nestflow::optimize
