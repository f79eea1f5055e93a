#include "nestflow/tree/detail/excerpt.hpp"

#include <unordered_map>
#include <utility>

#include "nestflow/tree/builder.hpp"

namespace nestflow::detail {
namespace {

class ExcerptMaker {
 public:
  ExcerptMaker(const Cells& cells, CellId top)
      : cells_(cells), top_(top), builder_(top == Cells::root ? cells[top].action : idle_action) {}

  Excerpt make(const std::function<bool(CellId, std::vector<Way>&)>& opaque) {
    const bool whole = top_ == Cells::root;
    result_.top = whole ? 0 : 1;
    result_.cells.push_back(whole ? top_ : none);
    opened_[Cells::root] = 0;
    for (const CellDetails::Escape& escape : cells_.details(top_).escapes) {
      labels_[escape.target] = builder_.outer_label();
      result_.outer.push_back(escape.target);
    }
    // `none` stands for the end of a statement.
    std::vector<CellId> work{top_};
    std::vector<Way> ways;
    while (!work.empty()) {
      const CellId id = work.back();
      work.pop_back();
      if (id == none) {
        builder_.end();
        continue;
      }
      const Cell& cell = cells_[id];
      if (cells_.details(id).gotos > 0) builder_.place(label(id));
      ways.clear();
      if (id != top_ && opaque && opaque(id, ways)) {
        add_closed(id, ways);
        continue;
      }
      const bool dissolved = id == top_ ? whole : cell.is_group();
      if (!dissolved && add_open(id)) work.push_back(none);
      work.insert(work.end(), cell.parts.rbegin(), cell.parts.rend());
    }
    result_.tree = builder_.finish();
    return std::move(result_);
  }

 private:
  Label label(CellId cell) {
    const auto [found, fresh] = labels_.try_emplace(start_of(cell));
    if (fresh) found->second = builder_.label();
    return found->second;
  }

  void add_way(Way way) {
    if (way.target == Way::falls_through) {
      builder_.simple(way.action);
    } else if (way.target == no_target) {
      builder_.stop(way.action);
    } else if (const auto known = labels_.find(way.target); known != labels_.end()) {
      builder_.go_to(way.action, known->second);
    } else if (is_start(way.target)) {
      builder_.go_to(way.action, label(cell_of(way.target)));
    } else {
      builder_.leave(way.action, opened_.at(cell_of(way.target)));
    }
  }

  // Always a choice, even of one way, so that the cell's end is a point with a value.
  void add_closed(CellId id, const std::vector<Way>& ways) {
    result_.cells.push_back(id);
    if (ways.size() == 1 && ways[0].target == Way::falls_through) return add_way(ways[0]);
    builder_.begin_choice(idle_action);
    builder_.make_exhaustive();
    for (const Way way : ways) add_way(way);
    if (ways.empty()) builder_.stop(idle_action);
    builder_.end();
    result_.cells.insert(result_.cells.end(), std::max<std::size_t>(ways.size(), 1), none);
  }

  // Tells whether the statement has to be ended.
  bool add_open(CellId id) {
    const Cell& cell = cells_[id];
    const CellDetails& details = cells_.details(id);
    if (cell.has(Cell::aimed_at)) opened_[id] = static_cast<Statement>(result_.cells.size());
    result_.cells.push_back(id);
    switch (cell.kind) {
      case Kind::simple: builder_.simple(cell.action); return false;
      case Kind::jump: add_way({details.target, cell.action}); return false;
      case Kind::sequence: builder_.begin_sequence(cell.action); break;
      case Kind::choice: builder_.begin_choice(cell.action); break;
      case Kind::while_loop: builder_.begin_while(cell.action); break;
      case Kind::until_loop: builder_.begin_until(cell.action, details.loop.test); break;
      case Kind::for_loop: builder_.begin_for(cell.action, details.loop.test, details.loop.step); break;
      case Kind::endless_loop: builder_.begin_endless(cell.action); break;
      case Kind::custom:
        builder_.begin_custom(cell.action, details.custom->op, details.custom->actions);
        break;
      default: fail("an editable tree cannot hold a try");
    }
    if (cell.has(Cell::exhaustive)) builder_.make_exhaustive();
    return true;
  }

  const Cells& cells_;
  CellId top_;
  TreeBuilder builder_;
  Excerpt result_;
  std::unordered_map<Target, Label> labels_;
  std::unordered_map<CellId, Statement> opened_;
};

}  // namespace

Excerpt excerpt(const Cells& cells, CellId top,
                const std::function<bool(CellId, std::vector<Way>&)>& opaque) {
  return ExcerptMaker(cells, top).make(opaque);
}

}  // namespace nestflow::detail
