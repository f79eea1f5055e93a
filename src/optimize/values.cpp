#include "optimize/values.hpp"

#include <algorithm>

#include "nestflow/concurrent/value_flow.hpp"
#include "nestflow/graph/iterative.hpp"
#include "nestflow/solver/rosen.hpp"

namespace nestflow::optimize {
namespace {

const Constant& part_of(const Message& message, const Constants& /*analysis*/) { return message.constant; }
const Range& part_of(const Message& message, const Ranges& /*analysis*/) { return message.range; }

// An analysis of values in which a `receive` assigns what its channel carries.
template <class Analysis>
struct Receiving {
  using Value = typename Analysis::Value;
  static constexpr Direction direction = Direction::forward;

  const Analysis& analysis;
  const Effects& effects;
  const Messages& messages;

  Value boundary() const { return analysis.boundary(); }
  bool assume(Action test, std::uint32_t arm, Value& state) const {
    return analysis.assume(test, arm, state);
  }
  bool transfer(Action action, Value& state) const {
    if (!analysis.transfer(action, state)) return false;
    if (const Effect& effect = effects[action]; effect.role == Role::receive) {
      const auto found = messages.find(effect.start);
      if (found != messages.end()) state.set(effect.target, part_of(found->second, analysis));
    }
    return true;
  }
};

template <class Flow, class Element>
void note_messages(const concurrent::Routes& routes, Element Message::* part, Messages& messages) {
  const auto solution = concurrent::solve_directly<Flow>(routes);
  for (const concurrent::Site& site : solution.mail.routes().sites()) {
    const Effect& effect = routes.program().procedures[site.process].effects[site.action];
    if (site.sends || effect.target == none) continue;
    if (const auto message = solution.mail.outcome(site, site.channels))
      messages[effect.start].*part = *message;
  }
}

LoopProducts products_of(const Draft& draft, const Tree& tree) {
  LoopProducts products{draft.products.everywhere};
  for (Statement s = 0; s < tree.size() && !draft.products.loops.empty(); ++s) {
    const LoopProduct own = draft.products.at(draft.origins[tree.action(s)].source);
    if (own != products.everywhere) products.loops.emplace_back(s, own);
  }
  return products;
}

}  // namespace

Messages messages_of(const Program& program, const ProcedureSummaries& summaries) {
  Messages messages;
  const auto may_be_too_deep = [](const Procedure& p) { return p.tree.depth() > 2 * Outline::deepest_loops; };
  if (program.channels.empty() || std::ranges::any_of(program.procedures, may_be_too_deep)) return messages;
  // The pointer owns nothing: the routes go before the summaries do.
  const concurrent::Routes routes =
      concurrent::resolve_routes(program, {std::shared_ptr<void>(), &summaries});
  note_messages<concurrent::ConstantFlow>(routes, &Message::constant, messages);
  note_messages<concurrent::RangeFlow>(routes, &Message::range, messages);
  return messages;
}

Values::Values(const Context& context, const Draft& draft, const Outline& outline)
    : constants(draft.procedure.effects, context.summaries.results<ConstantDomain>()),
      ranges(draft.procedure.effects, context.summaries.results<RangeDomain>()),
      draft_(draft),
      unreached_(draft.origins.size()) {
  if (outline.loops_too_deep()) return;
  solve(context, outline, constants, constants_);
  solve(context, outline, ranges, ranges_);
}

template <class Analysis, class Element>
void Values::solve(const Context& context, const Outline& outline, const Analysis& analysis,
                   Operands<Element>& kept) {
  const Effects& effects = draft_.procedure.effects;
  kept.slices.resize(unreached_.size());
  const auto keep = [&](Point point, const typename Analysis::Value* state) {
    const std::optional<Site> site = outline.site_at(point);
    if (!site) return;
    const Action action = outline.action(*site);
    const Action key = draft_.origins[action].first;
    if (state == nullptr) {
      unreached_[key] = true;
      return;
    }
    kept.slices[key].first = static_cast<std::uint32_t>(kept.values.size());
    for (const Term& term : effects.terms(effects[action])) {
      const auto v = static_cast<Variable>(term.value);
      if (term.op == Op::variable && (*state)[v] != Element::bottom())
        kept.values.emplace_back(v, (*state)[v]);
    }
    kept.slices[key].second = static_cast<std::uint32_t>(kept.values.size());
  };
  const Receiving<Analysis> receiving{analysis, effects, context.messages};
  try {
    if (context.options.fixpoint) {
      sweep(Worklist{}, outline.tree(), receiving, keep);
    } else {
      sweep(outline.tree(), receiving, keep, {.products = products_of(draft_, outline.tree())});
    }
  } catch (const NoConvergence&) {
    kept = {};
  }
}

bool Values::is_reached(Action action) const {
  const Action key = draft_.origins[action].first;
  return key >= unreached_.size() || !unreached_[key];
}

Known Values::before(Action action) const {
  const Action key = draft_.origins[action].first;
  const auto restore = [&](const auto& kept, auto& state) {
    if (key >= kept.slices.size()) return;
    for (std::uint32_t k = kept.slices[key].first; k < kept.slices[key].second; ++k)
      state.set(kept.values[k].first, kept.values[k].second);
  };
  Known known;
  restore(constants_, known.constants);
  restore(ranges_, known.ranges);
  return known;
}

}  // namespace nestflow::optimize
