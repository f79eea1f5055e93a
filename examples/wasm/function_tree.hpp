// A valid WebAssembly function, as wabt holds it, described to nestflow. Nothing is copied.
#pragma once

#include <wabt/cast.h>
#include <wabt/ir.h>

#include <cstdint>
#include <nestflow/tree/model.hpp>

namespace wasm {

// Action 0 does nothing. The others read or write a local.
inline nestflow::Action access(wabt::Index local, bool writes) { return (2 * local) + 2 + (writes ? 1 : 0); }
inline wabt::Index local_of(nestflow::Action action) { return (action / 2) - 1; }
inline bool writes(nestflow::Action action) { return action % 2 == 1; }

// A label is its depth, and the function's own is 0. Instructions that neither branch nor name a local are
// left out. A `loop` repeats only when told to, so it becomes: endless { body: { ...; leave the endless } }.
class FunctionTree {
 public:
  using Kind = nestflow::Kind;
  using Type = wabt::ExprType;

  struct Node {
    const void* at;        // the `ExprList` of a sequence, and else the `Expr`
    std::uint32_t number;  // a simple statement's action, a jump's label, or else the depth
    Kind kind;
    bool in_try = false;
    bool loop_body = false;

    const wabt::Expr* expr() const { return static_cast<const wabt::Expr*>(at); }
  };

  explicit FunctionTree(const wabt::Func& function) : function_(&function) {}

  Node root() const { return {&function_->exprs, 0, Kind::sequence}; }
  static Kind kind(Node node) { return node.kind; }
  static std::uint64_t identity(Node loop) { return reinterpret_cast<std::uintptr_t>(loop.at); }
  static nestflow::Action action(Node node) { return node.kind == Kind::simple ? node.number : 0; }
  static nestflow::Action test(Node /*try_catch*/) { return 0; }
  // A `delegate` can pass by even a `catch_all`, so every throw may go further.
  static bool exhaustive(Node node) { return node.kind == Kind::choice && node.expr()->type() != Type::BrIf; }

  static nestflow::JumpLabel leave_label(Node node) {
    if (node.kind == Kind::sequence) return node.number;
    return node.kind == Kind::endless_loop ? loop_end : nestflow::no_label;
  }
  static nestflow::Jump jump(Node node) {
    if (node.number == throws) return nestflow::Jump::raise();
    return node.number == traps ? nestflow::Jump::stop() : nestflow::Jump::leave(node.number);
  }

  static void for_each_part(Node node, auto&& visit) {
    if (node.kind == Kind::sequence) {
      for (const wabt::Expr& e : list(node)) instruction(e, node, visit);
      if (node.loop_body) visit(Node{nullptr, loop_end, Kind::jump});
    } else {
      for (std::size_t k = 0; k < parts(node); ++k) visit(part(node, k));
    }
  }
  static void for_each_part_reversed(Node node, auto&& visit) {
    if (node.kind == Kind::sequence) {
      if (node.loop_body) visit(Node{nullptr, loop_end, Kind::jump});
      for (auto e = list(node).rbegin(); e != list(node).rend(); ++e) instruction(*e, node, visit);
    } else {
      for (std::size_t k = parts(node); k-- > 0;) visit(part(node, k));
    }
  }

 private:
  // Numbers that no depth reaches.
  static constexpr std::uint32_t loop_end = ~0U, throws = ~1U, traps = ~2U;

  static const wabt::ExprList& list(Node node) { return *static_cast<const wabt::ExprList*>(node.at); }
  static Node block(const wabt::ExprList& list, Node outer) {
    return {&list, outer.number + 1, Kind::sequence, outer.in_try, outer.kind == Kind::endless_loop};
  }
  static Node branch(const wabt::Var& up, Node outer) {
    return {nullptr, outer.number - up.index(), Kind::jump};
  }

  static void instruction(const wabt::Expr& e, Node outer, auto& visit) {
    const auto as = [&](Kind kind) { return Node{&e, outer.number, kind, outer.in_try}; };
    const auto jump = [&](std::uint32_t label) { return Node{&e, label, Kind::jump}; };
    const auto local = [&](const wabt::Var& var, bool write) {
      return Node{&e, access(var.index(), write), Kind::simple};
    };
    Node node{};
    switch (e.type()) {
      case Type::LocalGet: node = local(wabt::cast<wabt::LocalGetExpr>(&e)->var, false); break;
      case Type::LocalSet: node = local(wabt::cast<wabt::LocalSetExpr>(&e)->var, true); break;
      case Type::LocalTee: node = local(wabt::cast<wabt::LocalTeeExpr>(&e)->var, true); break;
      case Type::Block: node = block(wabt::cast<wabt::BlockExpr>(&e)->block.exprs, outer); break;
      case Type::Br: node = branch(wabt::cast<wabt::BrExpr>(&e)->var, outer); break;
      case Type::Loop: node = as(Kind::endless_loop); break;
      case Type::Try:
        node = as(Kind::try_catch);
        if (parts(node) == 1) node = part(node, 0);  // it has no handler
        break;
      case Type::If:
      case Type::BrIf:
      case Type::BrTable: node = as(Kind::choice); break;
      case Type::Throw:
      case Type::Rethrow: node = jump(throws); break;
      case Type::Unreachable: node = jump(traps); break;
      case Type::Return:
      case Type::ReturnCall:
      case Type::ReturnCallIndirect: node = jump(0); break;
      case Type::Call:
      case Type::CallIndirect:
      case Type::CallRef:
        if (!outer.in_try) return;
        node = as(Kind::may_throw);
        break;
      default: return;
    }
    visit(node);
  }

  static std::size_t parts(Node node) {
    switch (node.expr()->type()) {
      case Type::If: return 2;
      case Type::BrTable: return wabt::cast<wabt::BrTableExpr>(node.expr())->targets.size() + 1;
      case Type::Try: return wabt::cast<wabt::TryExpr>(node.expr())->catches.size() + 1;
      default: return 1;
    }
  }

  static Node part(Node node, std::size_t k) {
    const wabt::Expr* e = node.expr();
    if (const auto* test = wabt::dyn_cast<wabt::BrIfExpr>(e)) return branch(test->var, node);
    if (const auto* test = wabt::dyn_cast<wabt::IfExpr>(e))
      return block(k == 0 ? test->true_.exprs : test->false_, node);
    if (const auto* loop = wabt::dyn_cast<wabt::LoopExpr>(e)) return block(loop->block.exprs, node);
    if (const auto* table = wabt::dyn_cast<wabt::BrTableExpr>(e)) {
      return branch(k < table->targets.size() ? table->targets[k] : table->default_target, node);
    }
    const auto* attempt = wabt::cast<wabt::TryExpr>(e);
    node.in_try = node.in_try || k == 0;
    return block(k == 0 ? attempt->block.exprs : attempt->catches[k - 1].exprs, node);
  }

  const wabt::Func* function_;
};

}  // namespace wasm
