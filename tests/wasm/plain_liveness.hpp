// Liveness of a function's locals the textbook way: a node for each instruction, and Kildall's worklist.
#pragma once

#include <wabt/cast.h>
#include <wabt/ir.h>

#include <algorithm>
#include <cstddef>
#include <map>
#include <set>
#include <vector>

namespace nestflow::testing {

class PlainLiveness {
 public:
  using Locals = std::set<wabt::Index>;

  explicit PlainLiveness(const wabt::Func& function) {
    const std::size_t exit = add({});
    block(function.exprs, exit, {exit, exit});
    solve();
  }

  // What is live before each instruction that names a local.
  std::map<const wabt::Expr*, Locals> before() const {
    std::map<const wabt::Expr*, Locals> all;
    for (const Node& node : nodes_) {
      if (node.access != nullptr) all[node.access] = node.live;
    }
    return all;
  }

  std::set<const wabt::Expr*> dead_sets() const {
    std::set<const wabt::Expr*> dead;
    for (const Node& node : nodes_) {
      if (node.writes && !nodes_[node.next[0]].live.contains(node.local)) dead.insert(node.access);
    }
    return dead;
  }

 private:
  struct Node {
    std::vector<std::size_t> next{};
    const wabt::Expr* access = nullptr;
    wabt::Index local = 0;
    bool writes = false;
    Locals live{};
  };
  // Where a branch to a label goes, and where a throw straight inside it does.
  struct Label {
    std::size_t branch, thrown;
  };

  std::size_t add(Node node) {
    nodes_.push_back(std::move(node));
    return nodes_.size() - 1;
  }
  Label label(wabt::Index up) const { return labels_.at(labels_.size() - 1 - up); }

  // These two return the first node, given the one that follows.
  std::size_t block(const wabt::ExprList& list, std::size_t next, Label own) {
    labels_.push_back(own);
    std::for_each(list.rbegin(), list.rend(), [&](const wabt::Expr& e) { next = instruction(e, next); });
    labels_.pop_back();
    return next;
  }

  std::size_t instruction(const wabt::Expr& e, std::size_t next) {
    using namespace wabt;
    const std::size_t thrown = label(0).thrown;
    switch (e.type()) {
      case ExprType::LocalGet: return add({{next}, &e, cast<LocalGetExpr>(&e)->var.index(), false});
      case ExprType::LocalSet: return add({{next}, &e, cast<LocalSetExpr>(&e)->var.index(), true});
      case ExprType::LocalTee: return add({{next}, &e, cast<LocalTeeExpr>(&e)->var.index(), true});
      case ExprType::Block: return block(cast<BlockExpr>(&e)->block.exprs, next, {next, thrown});
      case ExprType::Loop: {
        const std::size_t head = add({});
        const std::size_t first = block(cast<LoopExpr>(&e)->block.exprs, next, {head, thrown});
        nodes_[head].next = {first};
        return head;
      }
      case ExprType::If:
        return add({{block(cast<IfExpr>(&e)->true_.exprs, next, {next, thrown}),
                     block(cast<IfExpr>(&e)->false_, next, {next, thrown})}});
      case ExprType::Br: return label(cast<BrExpr>(&e)->var.index()).branch;
      case ExprType::BrIf: return add({{next, label(cast<BrIfExpr>(&e)->var.index()).branch}});
      case ExprType::BrTable: {
        Node table{{label(cast<BrTableExpr>(&e)->default_target.index()).branch}};
        for (const Var& target : cast<BrTableExpr>(&e)->targets)
          table.next.push_back(label(target.index()).branch);
        return add(table);
      }
      case ExprType::Try: return attempt(*cast<TryExpr>(&e), next);
      case ExprType::Call:
      case ExprType::CallIndirect:
      case ExprType::CallRef: return add({{next, thrown}});
      case ExprType::Throw:
      case ExprType::Rethrow: return thrown;
      case ExprType::Return:
      case ExprType::ReturnCall:
      case ExprType::ReturnCallIndirect:
      case ExprType::Unreachable: return 0;
      default: return next;
    }
  }

  std::size_t attempt(const wabt::TryExpr& e, std::size_t next) {
    const std::size_t outer = label(e.kind == wabt::TryKind::Delegate ? e.delegate_target.index() : 0).thrown;
    Node dispatch;
    for (const wabt::Catch& handler : e.catches)
      dispatch.next.push_back(block(handler.exprs, next, {next, outer}));
    if (e.catches.empty() || !e.catches.back().IsCatchAll()) dispatch.next.push_back(outer);
    return block(e.block.exprs, next, {next, add(dispatch)});
  }

  void solve() {
    std::vector<std::vector<std::size_t>> previous(nodes_.size());
    std::set<std::size_t> work;
    for (std::size_t k = 0; k < nodes_.size(); ++k) {
      for (const std::size_t next : nodes_[k].next) previous[next].push_back(k);
      work.insert(k);
    }
    while (!work.empty()) {
      const std::size_t k = work.extract(work.begin()).value();
      Node& node = nodes_[k];
      Locals live;
      for (const std::size_t next : node.next)
        live.insert(nodes_[next].live.begin(), nodes_[next].live.end());
      if (node.writes) {
        live.erase(node.local);
      } else if (node.access != nullptr) {
        live.insert(node.local);
      }
      if (live != node.live) work.insert(previous[k].begin(), previous[k].end());
      node.live = std::move(live);
    }
  }

  std::vector<Node> nodes_;  // the first is the exit
  std::vector<Label> labels_;
};

}  // namespace nestflow::testing
