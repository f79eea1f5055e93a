// What `Effects::seal` works out, in the form in which set analyses read it fastest.
#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "nestflow/algebra/detail/word_set.hpp"
#include "nestflow/ir/term.hpp"

namespace nestflow {
namespace detail {

// A list for each action. It takes no room while all are empty.
template <class Item>
class ListsByAction {
 public:
  bool empty() const { return items_.empty(); }
  std::span<const Item> operator[](Action action) const {
    if (action + 1 >= starts_.size()) return {};
    return {items_.data() + starts_[action], items_.data() + starts_[action + 1]};
  }
  // Actions come in rising order.
  void add(Action action, const Item& item) {
    starts_.resize(action + 2, static_cast<std::uint32_t>(items_.size()));
    items_.push_back(item);
    ++starts_.back();
  }

 private:
  std::vector<std::uint32_t> starts_;
  std::vector<Item> items_;
};

struct VariableRun {
  Variable first = 0, end = 0;
};
// The definitions that an action ends, and the one that it makes: two ranges, which may be empty.
struct Redefinition {
  std::uint32_t first_ended = 0, last_ended = 0, first_made = 0, last_made = 0;
};
// `action` is `none` for a variable's value on entry.
struct Definition {
  Variable variable = 0;
  Action action = none;
};

struct EffectIndex {
  // For the first 64 variables. The others are in the lists.
  struct Masks {
    Word uses = 0, kills = 0;
  };
  std::vector<Masks> masks;
  ListsByAction<VariableRun> high_uses, high_kills;

  // A variable's definitions are numbered together, its entry one first.
  std::vector<Redefinition> redefinitions;  // of each action's target
  ListsByAction<Redefinition> access_redefinitions;
  std::vector<std::uint32_t> entry_definitions;
  std::vector<Definition> definitions;
  std::uint32_t grouped = 0;  // those of the first seal; later ones follow in any order
};

}  // namespace detail

/// A view of some variables, for an analysis whose facts are variables.
class VariableSet {
 public:
  VariableSet(detail::Word low, const detail::ListsByAction<detail::VariableRun>& high, Action action)
      : low_(low), high_(&high), action_(action) {}

  template <class Set>
  void insert_into(Set& facts) const {
    facts.insert_word(low_);
    if constexpr (!requires { requires Set::one_word; }) {
      for (const auto [first, end] : (*high_)[action_]) facts.insert(first, end);
    }
  }
  template <class Set>
  void erase_from(Set& facts) const {
    facts.erase_word(low_);
    if constexpr (!requires { requires Set::one_word; }) {
      for (const auto [first, end] : (*high_)[action_]) facts.erase(first, end);
    }
  }
  /// Calls `visit(Variable)` at least once for each.
  template <class Visit>
  void for_each(Visit visit) const {
    for (detail::Word bits = low_; bits != 0; bits &= bits - 1)
      visit(static_cast<Variable>(std::countr_zero(bits)));
    for (const auto [first, end] : (*high_)[action_]) {
      for (Variable v = first; v < end; ++v) visit(v);
    }
  }

 private:
  detail::Word low_;
  const detail::ListsByAction<detail::VariableRun>* high_;
  Action action_;
};

}  // namespace nestflow
