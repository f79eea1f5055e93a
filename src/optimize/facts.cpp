#include "optimize/facts.hpp"

#include <algorithm>

#include "nestflow/analyses/live.hpp"
#include "nestflow/solver/incremental.hpp"

namespace nestflow::optimize {

constexpr std::uint32_t deepest_loops = 200;

// Falls back on a value that claims nothing, once its loops have failed to converge.
template <class A>
class Follower {
 public:
  using Value = typename A::Value;

  Follower(const EditableTree& tree, A analysis, Value unknown)
      : tree_(tree), analysis_(std::move(analysis)), unknown_(std::move(unknown)) {}

  std::optional<Value> at(Where where) {
    // Until it is asked, edits need not tell it anything.
    if (analysis_) incremental_.emplace(tree_, *std::exchange(analysis_, std::nullopt));
    try {
      if (incremental_) return incremental_->at(where.statement, where.side);
    } catch (const NoConvergence&) {
      incremental_.reset();
    }
    return unknown_;
  }

 private:
  const EditableTree& tree_;
  std::optional<A> analysis_;
  std::optional<Incremental<A>> incremental_;
  Value unknown_;
};

struct Facts::Followers {
  Effects& effects;
  const HoldsTable& table;
  const std::vector<Purpose>& purposes;
  Follower<Constants> constants;
  Follower<Ranges> ranges;
  Incremental<Live> live;
  Incremental<Holds> holds;
  std::optional<Follower<Needed>> needed{};
};

Facts::Facts(const Tree& start, Effects& effects, const HoldsTable& holds,
             const std::vector<Purpose>& purposes)
    : tree(start),
      followers_(new Followers{effects,
                               holds,
                               purposes,
                               {tree, Constants(effects), Constants::Value::bottom()},
                               {tree, Ranges(effects), Ranges::Value::bottom()},
                               {tree, Live(effects)},
                               {tree, Holds(holds)}}) {}

Facts::~Facts() = default;

std::optional<Values> Facts::values(Where where) {
  if (loop_depth > deepest_loops) return Values{Constants::Value::bottom(), Ranges::Value::bottom()};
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
  if (loop_depth > deepest_loops) return true;
  if (!followers_->needed) {
    followers_->needed.emplace(tree, Needed(followers_->effects, followers_->purposes),
                               Needed::Value{MapLattice<Needed::Need>::bottom()});
  }
  const auto value = followers_->needed->at(where);
  return !value || value->needs(variable);
}

void Facts::purposes_changed() { followers_->needed.reset(); }

bool Facts::holds(Where where, Action assignment) {
  return std::ranges::all_of(followers_->table.facts(assignment), [&](Fact fact) {
    return followers_->holds.holds(where.statement, where.side, fact);
  });
}

}  // namespace nestflow::optimize
