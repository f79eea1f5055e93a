// Follows edits where maps have a closed form: a query applies the kept summaries beside its path.
#pragma once

#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

#include "nestflow/solver/detail/kept_summaries.hpp"
#include "nestflow/solver/detail/top_down.hpp"
#include "nestflow/solver/solution.hpp"

namespace nestflow::detail {

template <class Domain>
class SummaryFollower final : public PathSweep<Domain> {
  using Base = PathSweep<Domain>;
  using Base::cells_;
  using Base::values_;

 public:
  using Value = typename Domain::Value;

  SummaryFollower(std::shared_ptr<Cells> cells, Domain domain, LoopProduct /*exact anyway*/)
      : Base(std::move(cells), std::move(domain)), summaries_(cells_, this->domain_) {}

  void touch(CellId cell) override {
    this->lose_trail();
    summaries_.touch(cell);
  }
  void forget(CellId cell) override {
    summaries_.forget(cell);
    drop_graph(cell);
  }

  MaybeReachable<Value> at(CellId target, Side side) {
    // New facts can change these with no edit.
    if (std::pair ends(this->domain_.boundary(), this->domain_.top()); ends != ends_) {
      ends_ = std::move(ends);
      this->lose_trail();
    }
    auto [path, x, unused] = this->start_query(target);
    summaries_.catch_up(path, [&](CellId cell) { drop_graph(cell); });
    for (std::size_t k = path.size() - 1; x;) {
      const CellId id = path[k];
      const Cell& cell = cells_[id];
      this->leave_trail(id, x);
      if (Summaries::needs_graph(cell)) {
        const SolvedGraph& graph = solved(id, x);
        while (k > 0 && cells_[path[k - 1]].has(Cell::entered)) --k;
        if (k == 0) return graph.at(target, side);
        x = enter_closed_part(graph, path[--k]);
      } else if (k == 0) {
        return own_point(id, side, x);
      } else if (cell.is_loop()) {
        x = loop_points(id, x).entering_body;
        --k;
      } else {
        this->enter_part(id, path[--k], x, [&](CellId part, MaybeReachable<Value>& y) { through(part, y); });
      }
    }
    return x;
  }

 private:
  using Summaries = KeptSummaries<Domain>;

  // The values at all points of an induced graph, kept until it or the values round it change.
  struct SolvedGraph {
    typename Summaries::Induced induced;
    std::unordered_map<CellId, Statement> statements;
    std::vector<Value> given;  // as `sweep_excerpt` takes them
    Solution<Value> solution;

    MaybeReachable<Value> at(CellId cell, Side side) const {
      const Value* value = solution.at({statements.at(cell), side});
      return value == nullptr ? MaybeReachable<Value>() : *value;
    }
  };

  struct LoopSweep : ValueFlows<Domain>, LoopView {
    SummaryFollower& owner;
    CellId body;
    MaybeReachable<Value> entering_body{}, testing{};

    template <bool, class Cycle>
    OneHead<Value> heads(Statement /*loop*/, MaybeReachable<Value>& x, Cycle cycle) {
      return this->idempotent_head(x, cycle);
    }
    void through_body(Statement /*loop*/, MaybeReachable<Value>& x) { owner.through(body, x); }
    template <bool, bool Wanted>
    void into_body(Statement loop, MaybeReachable<Value>& x) {
      entering_body = x;
      if (Wanted && x) through_body(loop, x);
    }
    void report(Point /*testing*/, const MaybeReachable<Value>& x) { testing = x; }
  };

  void drop_graph(CellId cell) {
    if (!graphs_.empty()) graphs_.erase(cell);
  }

  void through(CellId part, MaybeReachable<Value>& x) {
    values_.apply_summary(summaries_[part], x, [&](Target target) { return this->at_exit(target); });
  }

  LoopSweep loop_points(CellId id, MaybeReachable<Value> x) {
    this->note_end(id, x);
    LoopSweep sweep{values_, {cells_, id}, *this, cells_[id].parts[0]};
    Walk<LoopSweep, true>::any_loop(sweep, 0, x);
    return sweep;
  }

  MaybeReachable<Value> own_point(CellId id, Side side, MaybeReachable<Value>& x) {
    const bool at_head = Domain::forward && side == Side::in && entered_at_head(cells_[id].kind);
    if (side == Side::test || at_head) return loop_points(id, x).testing;
    if (side == Base::near_side) return x;
    if (id == Cells::root) summaries_.renew_root();
    through(id, x);
    return x;
  }

  const SolvedGraph& solved(CellId top, const MaybeReachable<Value>& x) {
    auto found = graphs_.find(top);
    if (found == graphs_.end()) {
      // A graph is dropped when its summary is renewed, so it must have one.
      if (top != Cells::root) summaries_[top];
      SolvedGraph fresh{summaries_.induced(top), {}, {}, {}};
      const std::vector<CellId>& cells = fresh.induced.excerpt.cells;
      for (Statement s = 0; s < cells.size(); ++s) fresh.statements.emplace(cells[s], s);
      found = graphs_.emplace(top, std::move(fresh)).first;
    }
    SolvedGraph& graph = found->second;
    const Excerpt& excerpt = graph.induced.excerpt;
    std::vector<Value> given{*x};
    if constexpr (!Domain::forward) {
      for (const Target target : excerpt.outer) given.push_back(this->at_exit(target));
      // A cycle with no way out reads ⊤, which grows with the facts.
      given.push_back(this->domain_.top());
    }
    if (given != graph.given) {
      using Wrapped = ExcerptDomain<Domain, std::vector<typename Domain::Map>>;
      const Wrapped domain(this->domain_, &graph.induced.maps);
      const LoopProducts products;
      graph.given.clear();
      graph.solution = Solution<Value>(excerpt.tree);
      TopDown<Wrapped, Solution<Value>> sweep(excerpt.tree.layout(), domain, graph.solution, products);
      sweep_excerpt(sweep, excerpt, given);
      graph.given = std::move(given);
    }
    return graph;
  }

  MaybeReachable<Value> enter_closed_part(const SolvedGraph& graph, CellId part) {
    if constexpr (!Domain::forward) {
      for (const CellDetails::Escape& escape : cells_.details(part).escapes) {
        if (!graph.statements.contains(cell_of(escape.target))) continue;
        const Side side = is_start(escape.target) ? Side::in : Side::out;
        this->note_exit(escape.target, graph.at(cell_of(escape.target), side));
      }
    }
    return graph.at(part, Base::near_side);
  }

  Summaries summaries_;
  std::optional<std::pair<Value, Value>> ends_;  // the boundary and the top
  std::unordered_map<CellId, SolvedGraph> graphs_;
};

}  // namespace nestflow::detail
