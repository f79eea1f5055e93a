// What `Effects::seal` works out, in the form in which set analyses read it fastest.
#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "nestflow/algebra/detail/sparse_set.hpp"
#include "nestflow/ir/term.hpp"

namespace nestflow {
namespace detail {

// A list for each action. It takes no room while all are empty.
template <class Item>
class ListsByAction {
 public:
  bool empty() const { return items_.empty(); }
  std::span<const Item> operator[](Action action) const {
    if (action >= lists_.size()) return {};
    return {items_.data() + lists_[action].first, lists_[action].size};
  }
  // An action's items come one after another.
  void add(Action action, const Item& item) {
    if (action >= lists_.size()) lists_.resize(action + 1);
    if (lists_[action].size++ == 0) lists_[action].first = static_cast<std::uint32_t>(items_.size());
    items_.push_back(item);
  }
  // Amortized O(1) for each item.
  void clear(Action action) {
    if (action >= lists_.size()) return;
    unused_ += std::exchange(lists_[action], {}).size;
    if (2 * unused_ <= items_.size() + lists_.size()) return;
    ListsByAction packed;
    for (Action k = 0; k < lists_.size(); ++k) {
      for (const Item& item : (*this)[k]) packed.add(k, item);
    }
    *this = std::move(packed);
  }

 private:
  struct List {
    std::uint32_t first = 0, size = 0;
  };

  std::vector<List> lists_;
  std::vector<Item> items_;
  std::size_t unused_ = 0;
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

// What lets `Effects::reuse` use memory and numbers again.
struct EffectReuse {
  struct Room {
    std::uint32_t first = 0, size = 0;
  };
  std::vector<Room> rooms;                                   // by action: the terms that it was given
  std::vector<std::vector<std::uint32_t>> free_definitions;  // by variable
  std::vector<std::uint32_t> sharers;  // by definition: the further actions that make it
  std::vector<Action> recent;          // the last actions that were reused
  std::uint64_t count = 0;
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
  /// Not part of the promised interface.
  detail::SparseSet to_set() const {
    detail::SparseSet set(0, low_);
    for (const auto [first, end] : (*high_)[action_]) set = set | detail::SparseSet::range(first, end);
    return set;
  }

 private:
  detail::Word low_;
  const detail::ListsByAction<detail::VariableRun>* high_;
  Action action_;
};

}  // namespace nestflow
