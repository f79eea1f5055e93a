// The expected covers of the statements that throw and catch, after or before their first action.
//
// Every throw aims at the one slot `thrown`, which a `try_catch` takes over for its body. So a summary does
// not depend on which handlers stand round its statement.
#pragma once

#include <boost/container/small_vector.hpp>
#include <cstdint>
#include <utility>
#include <vector>

#include "nestflow/solver/detail/slots.hpp"

namespace nestflow::detail {

template <class Walk, class Sweep, bool Report>
class TryCovers {
 public:
  using X = typename Walk::X;
  using Ref = typename Walk::Ref;

  static void may_throw(Sweep& sweep, X& x) {
    if constexpr (Sweep::forward) {
      deposit(sweep, thrown, x);
    } else {
      X caught = sweep.slots.at(thrown);
      sweep.meet(x, caught);
    }
  }

  // Leaving: q of the body, met with each handler's q∘b after the body's throws.
  [[gnu::noinline, gnu::cold]] static void try_catch(Sweep& sweep, Ref s, X& x) {
    const Parts parts = parts_of(sweep, s);
    const auto handlers = static_cast<std::uint32_t>(parts.size() - 1);
    const auto test = sweep.tree.test(s);
    X caught;
    if constexpr (Sweep::forward) {
      X outer = sweep.slots.take(thrown);
      Walk::part(sweep, parts[0], x);
      caught = std::exchange(sweep.slots[thrown], std::move(outer));
      Walk::show(sweep, s, Side::test, caught);
      Walk::act(sweep, test, caught);
      for (std::uint32_t arm = 0; arm < handlers; ++arm) {
        X y = caught;
        sweep.guard(test, arm, y);
        Walk::part(sweep, parts[arm + 1], y);
        sweep.meet(x, y);
      }
      if (sweep.tree.exhaustive(s)) return;
      sweep.guard(test, handlers, caught);
      deposit(sweep, thrown, caught);
    } else {
      if (!sweep.tree.exhaustive(s)) {
        caught = sweep.slots.at(thrown);
        sweep.guard(test, handlers, caught);
      }
      for (std::uint32_t arm = handlers; arm-- > 0;) {
        X y = x;
        Walk::part(sweep, parts[arm + 1], y);
        sweep.guard(test, arm, y);
        sweep.meet(caught, y);
      }
      Walk::act(sweep, test, caught);
      Walk::show(sweep, s, Side::test, caught);
      X outer = std::exchange(sweep.slots[thrown], std::move(caught));
      Walk::part(sweep, parts[0], x);
      sweep.slots[thrown] = std::move(outer);
    }
  }

  // Each exit of the first part goes through the summary of the second to that same exit, so exits do not
  // mix. The second part is then passed once, for its own points and jumps, with the meet of all of them.
  [[gnu::noinline, gnu::cold]] static void try_finally(Sweep& sweep, Ref s, X& x) {
    const Parts parts = parts_of(sweep, s);
    Exits<typename Sweep::Carrier> exits;
    if constexpr (Sweep::forward) {
      const auto frame = sweep.slots.open_frame();
      Walk::part(sweep, parts[0], x);
      sweep.slots.close_frame(frame, exits);
    } else {
      for (const Slot slot : sweep.tree.exits(parts[0])) exits.push_back({slot, *sweep.slots.at(slot)});
    }
    std::vector<X> passed;  // going backward, what the first part finds at its exits
    X all = x;
    if (x) sweep.through_body(s, x);
    for (const auto& [slot, value] : exits) {
      X y = value;
      if (slot != nowhere) {
        X copy = y;
        sweep.meet(all, copy);
        sweep.through_body(s, y);
      }
      if constexpr (Sweep::forward) {
        deposit(sweep, slot, std::move(y));
      } else {
        passed.push_back(std::move(y));
      }
    }
    sweep.template into_body<Report, false>(s, all);
    if constexpr (!Sweep::forward) {
      for (std::size_t k = 0; k < exits.size(); ++k) sweep.slots[exits[k].slot] = std::move(passed[k]);
      Walk::part(sweep, parts[0], x);
      for (auto& [slot, value] : exits) sweep.slots[slot] = std::move(value);
    }
  }

 private:
  using Parts = boost::container::small_vector<Ref, 4>;

  static Parts parts_of(Sweep& sweep, Ref s) {
    Parts parts;
    sweep.tree.template parts<true>(s, [&](Ref part) { parts.push_back(part); });
    check_parts(sweep.tree.kind(s), false, nullptr, static_cast<std::uint32_t>(parts.size()));
    return parts;
  }

  static void deposit(Sweep& sweep, Slot slot, X x) {
    if (x) sweep.meet(sweep.slots[slot], x);
  }
};

}  // namespace nestflow::detail
