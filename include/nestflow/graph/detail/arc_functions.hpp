// The functions on the arcs of a reduced graph: maps where they have a closed form, else expressions.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "nestflow/graph/detail/blocks.hpp"
#include "nestflow/graph/detail/reduction.hpp"
#include "nestflow/support/stack.hpp"

namespace nestflow::detail {

template <class Domain>
class ArcMaps {
  using Map = typename Domain::Map;

 public:
  ArcMaps(const Blocks<Domain>& blocks, const Reduction& reduction) : domain_(blocks.domain()) {
    const Network& network = blocks.network();
    maps_->assign(reduction.registers(), domain_.identity());
    for (Rank v = 0; v < network.size(); ++v) {
      if (reduction.summarized(v)) maps_[network.size() + v] = blocks.summary(blocks.steps(v));
    }
    for (const Move& move : reduction.moves()) {
      Map& target = maps_[move.target];
      const Map& source = maps_[move.source];
      switch (move.op) {
        case Move::prepend: target = then(source, target); break;
        case Move::pass_loop: target = then(target, source); break;
        case Move::set_arc: target = guard(blocks, source, move.link); break;
        case Move::meet_arc: domain_.meet_maps(target, guard(blocks, source, move.link)); break;
        case Move::copy: target = source; break;
        case Move::star:
          if (!domain_.star(target)) detail::fail_with(NoConvergence(blocks.loop(move.root)));
          break;
      }
    }
  }

  bool apply(Register r, typename Domain::Value& x) const {
    domain_.apply(maps_[r], x);
    return true;
  }

  template <class Job>
  static void with_room(const Job& job) {
    job();
  }

 private:
  // Control passes f first.
  Map then(const Map& f, const Map& g) const {
    Map path = f;
    domain_.append(path, g);
    return path;
  }

  decltype(auto) guard(const Blocks<Domain>& blocks, const Map& f, std::uint32_t link) const {
    if constexpr (Domain::guarded) {
      const Arc& arc = blocks.graph().arcs[blocks.network().links[link].label];
      if (arc.test == none) return Map(f);
      Map g = domain_.identity();
      domain_.extend(g, arc.test, arc.arm);
      return then(f, g);
    } else {
      return (f);
    }
  }

  const Domain& domain_;
  Reused<std::vector<Map>> maps_;
};

// A shared term remembers its last argument, so one application of an expression evaluates it once.
template <class Domain>
class ArcExpressions {
  using Value = typename Domain::Value;
  using Term = Expressions::Term;

 public:
  ArcExpressions(const Blocks<Domain>& blocks, const Reduction& reduction) : blocks_(blocks) {
    terms_->assign(blocks.graph(), blocks.order(), reduction, Domain::guarded);
    memos_->resize(terms_->memos());
    loops_->resize(terms_->stars());
  }

  bool apply(Register r, Value& x) {
    MaybeReachable<Value> y = std::move(x);
    evaluate(terms_->in_register(r), y, true);
    if (y) x = std::move(*y);
    return y.has_value();
  }

  // Only a star within a star recurses.
  template <class Job>
  void with_room(const Job& job) const {
    with_stack(terms_->depth() * (std::size_t{8192} + (64 * sizeof(Value))), job);
  }

 private:
  struct Memo {
    MaybeReachable<Value> argument, result;
    bool final = false;
  };
  // What is left to do when a term has its value.
  struct Pending {
    enum Kind : std::uint8_t { remember, go_on, other_side, meet };

    Kind kind;
    std::uint32_t term;
    MaybeReachable<Value> saved;
  };

  // `final` is false while an enclosing star is being applied.
  void evaluate(std::uint32_t term, MaybeReachable<Value>& x, bool final) {
    const std::size_t base = pending_->size();
    descend(term, x, final);
    while (pending_->size() > base) {
      Pending& next = pending_->back();
      term = next.term;
      if (next.kind == Pending::other_side) {
        next.kind = Pending::meet;
        std::swap(x, next.saved);
        descend(term, x, final);
        continue;
      }
      const bool goes_on = next.kind == Pending::go_on;
      if (next.kind == Pending::remember) memos_[terms_[term].memo].result = x;
      if (next.saved) meet_into(blocks_.domain(), x, *next.saved);
      pending_->pop_back();
      if (goes_on) descend(term, x, final);
    }
  }

  // Goes down the first operands, and applies the term at the bottom.
  void descend(std::uint32_t k, MaybeReachable<Value>& x, bool final) {
    for (; x; k = terms_[k].first) {
      const Term& term = terms_[k];
      if (term.memo != none) {
        Memo& memo = memos_[term.memo];
        if ((memo.final || !final) && memo.argument == x) {
          x = memo.result;
          return;
        }
        memo.argument = x;
        memo.final = final || !term.has_star;
        pending_->push_back({Pending::remember, k, {}});
      }
      switch (term.op) {
        case Term::then: pending_->push_back({Pending::go_on, term.second, {}}); continue;
        case Term::meet: pending_->push_back({Pending::other_side, term.second, x}); continue;
        case Term::star: return star(term, x, final);
        case Term::block:
          if (!blocks_.pass(blocks_.steps(term.first), *x)) x.reset();
          return;
        case Term::guard:
          if (!blocks_.along(blocks_.network().links[term.first], *x)) x.reset();
          return;
      }
    }
  }

  void star(const Term& term, MaybeReachable<Value>& x, bool final) {
    const Domain& domain = blocks_.domain();
    if constexpr (requires { domain.count_loop_product(); }) domain.count_loop_product();
    const Application how{.product = LoopProduct::graham_wegman,
                          .loop = blocks_.loop(term.second),
                          .statements = blocks_.graph().size(),
                          .final = final,
                          .pure = true};
    const auto round = [&](MaybeReachable<Value>& y) { evaluate(term.first, y, false); };
    x = loops_[term.loop].apply(domain, how, std::move(*x), round).front();
  }

  const Blocks<Domain>& blocks_;
  Reused<Expressions> terms_;
  Reused<std::vector<Memo>> memos_;
  Reused<std::vector<Pending>> pending_;
  Reused<std::vector<LoopHeads<Domain>>> loops_;
};

}  // namespace nestflow::detail
