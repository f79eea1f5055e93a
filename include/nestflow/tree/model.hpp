// A caller's own syntax tree, described so that it can be solved where it lies.
#pragma once

#include <boost/container/flat_map.hpp>
#include <concepts>
#include <cstdint>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

#include "nestflow/support/stack.hpp"
#include "nestflow/tree/builder.hpp"
#include "nestflow/tree/detail/key_numbers.hpp"

namespace nestflow {

/// Describes a statement tree. `Node` is a small handle, such as a pointer. The root is a sequence, and
/// kinds, parts, actions and arms mean what `TreeBuilder` says. `jump` is asked only of a `Kind::jump`, and
/// `exhaustive` only of a choice or a `try_catch`.
///
/// `leave_label` is `no_label` for a statement that no jump leaves. An inner label hides an outer one that is
/// equal, so all loops can share one label for `break`, and the root can have another for `return`.
///
/// These members are needed only by trees that have the like:
/// - `Action test(Node)` for `until`, `for` and `try_catch`, and `Action step(Node)` for `for`. A `while`
///   tests its `action`.
/// - `JumpLabel goto_label(Node)`. With it, gotos are looked through before each solve, unless
///   `bool has_gotos()` is there too and returns false.
/// - `const Operator* custom_operator(Node)` and `std::span<const Action> custom_actions(Node)`.
/// - `std::uint64_t identity(Node)`, which tells loops and `try_finally`s apart, if `Node` is neither a
///   pointer nor an integer.
/// - `for_each_part_reversed(Node, visit)`, which spares a backward analysis listing the parts.
template <class M>
concept TreeModel = std::copyable<typename M::Node> &&
                    requires(const M model, const typename M::Node node, void (*visit)(typename M::Node)) {
                      { model.root() } -> std::convertible_to<typename M::Node>;
                      { model.kind(node) } -> std::same_as<Kind>;
                      { model.action(node) } -> std::convertible_to<Action>;
                      model.for_each_part(node, visit);
                      { model.exhaustive(node) } -> std::convertible_to<bool>;
                      { model.jump(node) } -> std::same_as<Jump>;
                      { model.leave_label(node) } -> std::convertible_to<JumpLabel>;
                    };

/// A point of a `TreeModel`.
template <class Node>
struct ModelPoint {
  Node statement;
  Side side = Side::in;
};

template <class Node>
struct ModelCopy {
  Tree tree;
  /// For each statement of `tree`.
  std::vector<Node> nodes;
};

namespace detail {

template <class M>
concept HasGotoLabels = requires(const M model, typename M::Node node) { model.goto_label(node); };
template <class M>
concept HasOperators = requires(const M model, typename M::Node node) { model.custom_operator(node); };

template <TreeModel M>
Action test_of(const M& model, const typename M::Node& node) {
  if (model.kind(node) == Kind::while_loop) return model.action(node);
  if constexpr (requires { model.test(node); }) return model.test(node);
  fail("a tree model with until, for or try_catch needs Action test(Node) const");
}

template <TreeModel M>
Action step_of(const M& model, const typename M::Node& node) {
  if constexpr (requires { model.step(node); }) return model.step(node);
  fail("a tree model with for needs Action step(Node) const");
}

template <TreeModel M>
std::pair<const Operator*, std::span<const Action>> operator_of(const M& model,
                                                                const typename M::Node& node) {
  if constexpr (HasOperators<M>) {
    const Operator* op = model.custom_operator(node);
    const std::span<const Action> actions = model.custom_actions(node);
    if (op != nullptr && actions.size() >= op->actions()) return {op, actions};
  }
  fail("a custom statement needs an operator and its actions, from custom_operator and custom_actions");
}

template <TreeModel M>
typename M::Node root_of(const M& model) {
  typename M::Node root = model.root();
  if (model.kind(root) != Kind::sequence) fail("the root of a tree model must be a sequence");
  return root;
}

template <TreeModel M>
class ModelCopier {
 public:
  using Node = typename M::Node;

  explicit ModelCopier(const M& model) : model_(model), builder_(model.action(root_of(model))) {}

  ModelCopy<Node> run() {
    nodes_.push_back(model_.root());
    parts(model_.root(), 0);
    return {builder_.finish(), std::move(nodes_)};
  }

 private:
  Label label(JumpLabel name) {
    auto count = static_cast<std::uint32_t>(labels_.size());
    const std::uint32_t k = numbers_.of(KeyNumbers::Space::goto_label, name, count);
    if (k == labels_.size()) labels_.push_back(builder_.label());
    return labels_[k];
  }

  // The innermost statement that has this leave label.
  Statement& left(JumpLabel name) {
    auto count = static_cast<std::uint32_t>(left_.size());
    const std::uint32_t k = numbers_.of(KeyNumbers::Space::leave_label, name, count);
    if (k == left_.size()) left_.push_back(none);
    return left_[k];
  }

  void parts(const Node& node, Statement s) {
    const JumpLabel name = model_.leave_label(node);
    const Statement outer = name == no_label ? none : std::exchange(left(name), s);
    model_.for_each_part(node, [&](const Node& part) { add(part); });
    if (name != no_label) left(name) = outer;
  }

  void add(const Node& node) {
    if (stack_.reached()) return stack_.extend([&] { add(node); });
    if constexpr (HasGotoLabels<M>) {
      if (const JumpLabel name = model_.goto_label(node); name != no_label) builder_.place(label(name));
    }
    const auto s = static_cast<Statement>(nodes_.size());
    nodes_.push_back(node);
    const Kind kind = model_.kind(node);
    begin(node, kind, model_.action(node));
    if (kind == Kind::simple || kind == Kind::jump || kind == Kind::may_throw) return;
    if ((kind == Kind::choice || kind == Kind::try_catch) && model_.exhaustive(node))
      builder_.make_exhaustive();
    parts(node, s);
    builder_.end();
  }

  Statement begin(const Node& node, Kind kind, Action action) {
    switch (kind) {
      case Kind::simple: return builder_.simple(action);
      case Kind::jump: return jump(model_.jump(node), action);
      case Kind::sequence: return builder_.begin_sequence(action);
      case Kind::choice: return builder_.begin_choice(action);
      case Kind::while_loop: return builder_.begin_while(action);
      case Kind::until_loop: return builder_.begin_until(action, test_of(model_, node));
      case Kind::for_loop: return builder_.begin_for(action, test_of(model_, node), step_of(model_, node));
      case Kind::endless_loop: return builder_.begin_endless(action);
      case Kind::may_throw: return builder_.may_throw(action);
      case Kind::try_catch: return builder_.begin_try_catch(action, test_of(model_, node));
      case Kind::try_finally: return builder_.begin_try_finally(action);
      case Kind::custom: break;
    }
    const auto [op, actions] = operator_of(model_, node);
    std::shared_ptr<const Operator>& copy = operators_[op];
    if constexpr (requires { model_.shared_operator(node); }) copy = model_.shared_operator(node);
    if (copy == nullptr) copy = std::make_shared<const Operator>(*op);
    return builder_.begin_custom(action, copy, actions);
  }

  Statement jump(Jump to, Action action) {
    if (to.way == Jump::Way::go_to) return builder_.go_to(action, label(to.label));
    if (to.way == Jump::Way::leave) return builder_.leave(action, left(to.label));
    return to.way == Jump::Way::raise ? builder_.raise(action) : builder_.stop(action);
  }

  const M& model_;
  TreeBuilder builder_;
  std::vector<Node> nodes_;
  KeyNumbers numbers_;
  std::vector<Label> labels_;
  std::vector<Statement> left_;
  boost::container::flat_map<const Operator*, std::shared_ptr<const Operator>> operators_;
  StackLimit stack_;
};

}  // namespace detail

/// The same statements as a `Tree`, for what takes nothing else: the solvers on graphs, and editing. O(size).
template <TreeModel M>
ModelCopy<typename M::Node> to_tree(const M& model) {
  return detail::ModelCopier<M>(model).run();
}

}  // namespace nestflow
