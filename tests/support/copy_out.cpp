#include "support/copy_out.hpp"

#include <map>
#include <memory>
#include <ranges>

#include "nestflow/tree/builder.hpp"

namespace nestflow::testing {
namespace {

class FinallyCopier {
 public:
  explicit FinallyCopier(const Tree& tree) : tree_(tree), builder_(tree.action(0)), copies_(tree.size()) {}

  CopiedOut run() {
    uncaught_ = builder_.outer_label();
    new_labels(0);
    note(0, 0);
    tree_.for_each_part(0, [&](Statement part) { copy(part); });
    return {builder_.finish(), std::move(points_)};
  }

 private:
  static constexpr Point thrown{none, Side::test};

  struct Open {
    Statement statement;
    std::map<Point, Label> exits{};
  };

  void new_labels(Statement top) {
    for (Statement s = top; s < tree_.end(top); ++s) labels_[s] = builder_.label();
  }

  void note(Statement copy, Statement s) {
    copies_[s] = copy;
    points_.push_back({{copy, Side::in}, {s, Side::in}});
    points_.push_back({{copy, Side::out}, {s, Side::out}});
  }

  Statement jump(Action action, Point to) {
    if (to.statement == none && to.side == Side::out) return builder_.stop(action);
    for (Open& open : std::views::reverse(open_)) {
      if (to.statement > open.statement && to.statement < tree_.end(open.statement)) break;
      if (tree_.kind(open.statement) == Kind::try_finally || to == thrown) {
        return builder_.go_to(action, open.exits.try_emplace(to, builder_.label()).first->second);
      }
    }
    if (to == thrown) return builder_.go_to(action, uncaught_);
    return to.side == Side::in ? builder_.go_to(action, labels_[to.statement])
                               : builder_.leave(action, copies_[to.statement]);
  }

  Open first_part(Statement s) {
    open_.push_back({s});
    copy(s + 1);
    Open open = std::move(open_.back());
    open_.pop_back();
    return open;
  }

  void try_catch(Statement s) {
    const Open open = first_part(s);
    builder_.leave(0, copies_[s]);
    if (!open.exits.empty()) builder_.place(open.exits.at(thrown));
    points_.push_back({{builder_.begin_choice(tree_.test(s)), Side::in}, {s, Side::test}});
    builder_.make_exhaustive();
    for (Statement part = tree_.end(s + 1); part < tree_.end(s); part = tree_.end(part)) copy(part);
    if (!tree_.exhaustive(s)) jump(0, thrown);
    builder_.end();
  }

  void try_finally(Statement s) {
    const Open open = first_part(s);
    const Statement finally = tree_.end(s + 1);
    new_labels(finally);
    copy(finally);
    builder_.leave(0, copies_[s]);
    for (const auto& [to, label] : open.exits) {
      builder_.place(label);
      builder_.simple(0);
      new_labels(finally);
      copy(finally);
      jump(0, to);
    }
  }

  Statement begin(Statement s) {
    const Action action = tree_.action(s);
    switch (tree_.kind(s)) {
      case Kind::choice: return builder_.begin_choice(action);
      case Kind::while_loop: return builder_.begin_while(action);
      case Kind::until_loop: return builder_.begin_until(action, tree_.test(s));
      case Kind::for_loop: return builder_.begin_for(action, tree_.test(s), tree_.step(s));
      case Kind::endless_loop: return builder_.begin_endless(action);
      case Kind::custom:
        return builder_.begin_custom(action, std::make_shared<Operator>(*tree_.custom_operator(s)),
                                     tree_.custom_actions(s));
      default: return builder_.begin_sequence(action);
    }
  }

  void copy(Statement s) {
    builder_.place(labels_[s]);
    const Kind kind = tree_.kind(s);
    if (kind == Kind::simple) return note(builder_.simple(tree_.action(s)), s);
    if (kind == Kind::jump) return note(jump(tree_.action(s), tree_.target(s)), s);
    note(begin(s), s);
    if (kind == Kind::may_throw) {
      builder_.begin_choice(0);
      jump(0, thrown);
      builder_.end();
    } else if (kind == Kind::try_catch) {
      try_catch(s);
    } else if (kind == Kind::try_finally) {
      try_finally(s);
    } else {
      if (tree_.has_test_point(s)) points_.push_back({{copies_[s], Side::test}, {s, Side::test}});
      if (tree_.exhaustive(s)) builder_.make_exhaustive();
      tree_.for_each_part(s, [&](Statement part) { copy(part); });
    }
    builder_.end();
  }

  const Tree& tree_;
  TreeBuilder builder_;
  std::vector<Statement> copies_;  // the latest of each statement
  std::map<Statement, Label> labels_;
  std::vector<Open> open_;
  std::vector<std::pair<Point, Point>> points_;
  Label uncaught_{};
};

}  // namespace

CopiedOut copy_out(const Tree& tree) { return FinallyCopier(tree).run(); }

}  // namespace nestflow::testing
