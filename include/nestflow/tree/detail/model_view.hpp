// A caller's tree as the walk reads it. `LayoutView` explains the members.
#pragma once

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "nestflow/tree/detail/key_numbers.hpp"
#include "nestflow/tree/model.hpp"

namespace nestflow::detail {

// What one solve learns of a caller's tree. Labels get slots, and loops numbers, as the walk meets them.
template <class Node>
struct ModelTables {
  KeyNumbers numbers;
  Slot slots = first_exit;
  std::uint32_t loops = 0;
  std::vector<std::size_t> loop_sizes;
  // The first `listed` are the parts that a backward walk has yet to pass, in the statements that it is in.
  boost::container::small_vector<Node, 32> parts;
  std::size_t listed = 0;

  [[gnu::noinline]] void make_room(const Node& filler) {
    parts.resize(std::max(2 * parts.size(), parts.capacity()), filler);
  }
};

template <TreeModel M>
class ModelView {
 public:
  using Ref = typename M::Node;
  static constexpr bool counted = false;
  static constexpr bool shadows = true;
  static constexpr bool has_regions = false;

  ModelView(const M& model, ModelTables<Ref>& tables) : model_(model), tables_(&tables) {
    if constexpr (requires { model.has_gotos(); }) gotos_ = gotos_ && model.has_gotos();
  }

  Kind kind(Ref s) const { return model_.kind(s); }
  bool plain(Ref s) const { return kind(s) == Kind::simple && goto_label(s) == no_label; }
  Action action(Ref s) const { return model_.action(s); }
  Action test(Ref s) const { return test_of(model_, s); }
  Action step(Ref s) const { return step_of(model_, s); }
  bool exhaustive(Ref s) const { return model_.exhaustive(s); }
  const Operator& custom_operator(Ref s) const { return *operator_of(model_, s).first; }
  Action custom_action(Ref s, std::uint32_t k) const { return operator_of(model_, s).second[k]; }

  template <bool Forward, class Visit>
  [[gnu::always_inline]] void parts(Ref s, Visit visit) const {
    if constexpr (Forward) {
      model_.for_each_part(s, visit);
    } else if constexpr (requires { model_.for_each_part_reversed(s, visit); }) {
      model_.for_each_part_reversed(s, visit);
    } else {
      ModelTables<Ref>& tables = *tables_;
      const std::size_t outer = tables.listed;
      std::size_t top = outer;
      model_.for_each_part(s, [&](const Ref& part) {
        if (top == tables.parts.size()) tables.make_room(part);
        tables.parts[top++] = part;
      });
      while (top > outer) {
        tables.listed = --top;
        visit(Ref(tables.parts[top]));
      }
      tables.listed = outer;
    }
  }
  Ref body(Ref s) const {
    Ref last = s;
    std::uint32_t count = 0;
    model_.for_each_part(s, [&](const Ref& part) {
      last = part;
      ++count;
    });
    if (count != 1) check_parts(kind(s), false, nullptr, count);
    return last;
  }

  Slot label(Ref s) const { return slot(Space::goto_label, goto_label(s)); }
  Slot leaving(Ref s) const { return slot(Space::leave_label, model_.leave_label(s)); }
  Slot target(Ref s) const {
    const Jump to = model_.jump(s);
    if (to.way == Jump::Way::raise) return thrown;
    if (to.way == Jump::Way::stop) return nowhere;
    return tables_->numbers.of(to.way == Jump::Way::leave ? Space::leave_label : Space::goto_label, to.label,
                               tables_->slots);
  }
  std::vector<Slot> exits(Ref s) const {
    std::vector<Slot> found;
    std::vector<Slot> labels;
    StackLimit stack;
    find_exits(s, found, labels, stack);
    std::ranges::sort(found);
    found.erase(std::ranges::unique(found).begin(), found.end());
    std::ranges::sort(labels);
    std::erase_if(found,
                  [&](Slot exit) { return exit == nowhere || std::ranges::binary_search(labels, exit); });
    return found;
  }
  static Slot slots() { return first_exit; }

  bool entered(Ref /*s*/) const { return gotos_; }
  static bool escapes(Ref /*s*/) { return true; }
  static bool into_region(Ref /*jump*/) { return false; }

  std::uint32_t loop(Ref s) const { return tables_->numbers.of(Space::loop, identity(s), tables_->loops); }
  static std::size_t loops() { return 0; }
  std::size_t size(Ref s) const {
    StackLimit stack;
    return size(s, stack);
  }
  static Statement number(Ref /*s*/) { return none; }
  static ModelPoint<Ref> point(Ref s, Side side) { return {s, side}; }

  // Whether the walk alone can solve the tree: every goto goes forward and enters no loop and no part of a
  // `try`, and every operator has an expected cover.
  bool is_acyclic() const {
    if (!gotos_ && !HasOperators<M>) return true;
    GotoScan scan;
    check_gotos(model_.root(), 0, scan);
    return scan.acyclic;
  }

 private:
  using Space = KeyNumbers::Space;

  struct GotoScan {
    static constexpr std::uint32_t placed = 0;

    std::uint32_t gotos = 0;
    // By slot: the first goto to it, counted from 1, or `placed`, or `none`.
    boost::container::small_vector<std::uint32_t, 32> first_goto;
    bool acyclic = true;
    StackLimit stack;

    std::uint32_t& of(Slot slot) {
      if (slot >= first_goto.size()) first_goto.resize(std::size_t{2} * slot, none);
      return first_goto[slot];
    }
  };

  static bool has_parts(Kind kind) {
    return kind != Kind::simple && kind != Kind::jump && kind != Kind::may_throw;
  }

  JumpLabel goto_label([[maybe_unused]] Ref s) const {
    if constexpr (HasGotoLabels<M>) {
      if (gotos_) return model_.goto_label(s);
    }
    return no_label;
  }

  Slot slot(Space space, JumpLabel name) const {
    return name == no_label ? none : tables_->numbers.of(space, name, tables_->slots);
  }

  std::uint64_t identity(Ref s) const {
    if constexpr (requires { model_.identity(s); }) {
      return model_.identity(s);
    } else if constexpr (std::is_pointer_v<Ref>) {
      return reinterpret_cast<std::uintptr_t>(s);
    } else {
      static_assert(std::is_integral_v<Ref> || std::is_enum_v<Ref>,
                    "a tree model with this Node needs std::uint64_t identity(Node) const");
      return static_cast<std::uint64_t>(s);
    }
  }

  // `outside` counts the gotos before the innermost loop, or part of a `try`, round `s`.
  [[gnu::always_inline]] void check_gotos(Ref s, std::uint32_t outside, GotoScan& scan) const {
    if (const Slot own = label(s); own != none && std::exchange(scan.of(own), GotoScan::placed) <= outside) {
      scan.acyclic = false;
    }
    if (kind(s) != Kind::simple) check_gotos_in(s, outside, scan);
  }

  void check_gotos_in(Ref s, std::uint32_t outside, GotoScan& scan) const {
    if (scan.stack.reached())
      return scan.stack.extend([=, this, &scan] { check_gotos_in(s, outside, scan); });
    const Kind own = kind(s);
    if (own == Kind::jump && model_.jump(s).way == Jump::Way::go_to) {
      std::uint32_t& first = scan.of(target(s));
      if (first == GotoScan::placed) scan.acyclic = false;
      first = std::min(first, ++scan.gotos);
    }
    if (own == Kind::custom && !custom_operator(s).has_expected_cover()) scan.acyclic = false;
    if (!has_parts(own) || !scan.acyclic) return;
    const bool closed = is_loop(own) || is_try(own);
    model_.for_each_part(s, [&](const Ref& part) { check_gotos(part, closed ? scan.gotos : outside, scan); });
  }

  void find_exits(Ref s, std::vector<Slot>& found, std::vector<Slot>& labels, StackLimit& stack) const {
    if (stack.reached()) return stack.extend([&] { find_exits(s, found, labels, stack); });
    if (label(s) != none) labels.push_back(label(s));
    const Kind own = kind(s);
    if (own == Kind::jump || own == Kind::may_throw) found.push_back(own == Kind::jump ? target(s) : thrown);
    if (!has_parts(own)) return;
    const auto first = static_cast<std::ptrdiff_t>(found.size());
    const auto drop = [&](Slot ended) {
      found.erase(std::remove(found.begin() + first, found.end(), ended), found.end());
    };
    bool catches = own == Kind::try_catch;
    model_.for_each_part(s, [&](const Ref& part) {
      find_exits(part, found, labels, stack);
      if (std::exchange(catches, false)) drop(thrown);
    });
    if (own == Kind::try_catch && !exhaustive(s)) found.push_back(thrown);
    if (leaving(s) != none) drop(leaving(s));
  }

  std::size_t size(Ref s, StackLimit& stack) const {
    std::size_t total = 1;
    if (stack.reached()) {
      stack.extend([&] { total = size(s, stack); });
      return total;
    }
    std::vector<std::size_t>& known = tables_->loop_sizes;
    const std::uint32_t k = is_loop(kind(s)) ? loop(s) : none;
    if (k < known.size() && known[k] != 0) return known[k];
    if (has_parts(kind(s))) model_.for_each_part(s, [&](const Ref& part) { total += size(part, stack); });
    if (k != none) {
      known.resize(tables_->loops);
      known[k] = total;
    }
    return total;
  }

  // A small model is copied, which saves a load at each question.
  std::conditional_t<std::is_trivially_copyable_v<M> && sizeof(M) <= 32, const M, const M&> model_;
  ModelTables<Ref>* tables_;
  bool gotos_ = HasGotoLabels<M>;
};

}  // namespace nestflow::detail
