// What a solver asks of an analysis. More information is higher in the lattice.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "nestflow/algebra/detail/set_view.hpp"
#include "nestflow/algebra/fact_set.hpp"
#include "nestflow/basics.hpp"

namespace nestflow {

enum class Direction : std::uint8_t { forward, backward };

/// Where paths join, a fact holds if it does on some of them (union) or on all of them (intersection).
enum class Confluence : std::uint8_t { some_path, all_paths };

/// A meet semilattice with a top. Solvers copy values freely, so large ones should share structure.
template <class V>
concept Semilattice = std::copyable<V> && std::equality_comparable<V> && requires(V x, const V y) {
  { V::top() } -> std::same_as<V>;
  // Lowers x to x ∧ y, and tells whether x changed.
  { x.meet(y) } -> std::same_as<bool>;
};

/// A semilattice of no useful height. `x.widen(y)`, for y below x, lowers x to y or further, in such a way
/// that any series of calls comes to rest.
template <class V>
concept Widenable = Semilattice<V> && requires(V x, const V y) { x.widen(y); };

/// Any monotone analysis.
///
/// `transfer` turns the value before an action into the value after it, in the direction of the analysis.
/// If it returns `bool`, false means that nothing gets past.
///
/// Optionally, `bool assume(Action test, std::uint32_t arm, Value&) const` refines the value on one arc
/// out of a test, and returns false if the arc cannot be taken. `TreeBuilder` says how arms are numbered.
///
/// Any analysis may have `std::size_t known_actions() const`. An action that is not below it is then an
/// error.
template <class A>
concept MonotoneAnalysis =
    Semilattice<typename A::Value> && requires(const A analysis, Action action, typename A::Value value) {
      { A::direction } -> std::convertible_to<Direction>;
      // The value at the procedure's entry, or at its exit for a backward analysis.
      { analysis.boundary() } -> std::same_as<typename A::Value>;
      analysis.transfer(action, value);
    };

/// A monotone analysis whose maps have a closed form, so that a statement is summarized once.
///
/// With `assume`, it also gives `Map map(Action test, std::uint32_t arm) const`. If f∘f = f for every map
/// and all maps are distributive, `static constexpr bool idempotent = true` saves the squaring.
template <class A>
concept ClosedFormAnalysis =
    MonotoneAnalysis<A> && std::copyable<typename A::Map> && std::equality_comparable<typename A::Map> &&
    requires(const A analysis, Action action, typename A::Map f, const typename A::Map g,
             typename A::Value value) {
      { analysis.identity() } -> std::same_as<typename A::Map>;
      { analysis.map(action) } -> std::same_as<typename A::Map>;
      // g∘f: the value passes f first.
      { analysis.compose(g, f) } -> std::same_as<typename A::Map>;
      // Pointwise, as for values.
      { f.meet(g) } -> std::same_as<bool>;
      analysis.apply(g, value);
    };

/// A set problem over the facts below `size()`. Solvers pick the representation, so `transfer` takes
/// `auto& facts` and only calls its `insert` and `erase` functions, which are those of `FactSet`.
///
/// With `static constexpr bool reads_facts = true` it may also call `contains`. It must then be monotone: a
/// larger set before gives no smaller set after. The result of `transfer`, and the optional
/// `assume(Action test, std::uint32_t arm, auto& facts)`, are as in a `MonotoneAnalysis`. A function that
/// takes `FactSet&` may call anything, but is slower with few facts.
template <class A>
concept SetAnalysis = requires(const A analysis, Action action, FactSet facts) {
  { A::direction } -> std::convertible_to<Direction>;
  { A::confluence } -> std::convertible_to<Confluence>;
  // The number of facts.
  { analysis.size() } -> std::convertible_to<std::size_t>;
  // Inserts the facts that hold at the entry, or at the exit, into an empty set. Also takes `auto&`.
  analysis.boundary(facts);
  analysis.transfer(action, facts);
};

namespace detail {

struct WithAssume {
  int assume;
};
template <class A>
struct AssumeProbe : A, WithAssume {};
// Whether `A` has a member of this name, be it a template or overloaded: in the probe it is then ambiguous.
template <class A>
concept NamesAssume = requires { &A::assume; } ||
                      (std::is_class_v<A> && !std::is_final_v<A> && !requires { &AssumeProbe<A>::assume; });

template <class A, class Facts>
concept Assumes =
    requires(const A analysis, Facts facts) { analysis.assume(Action{}, std::uint32_t{}, facts); };

template <class A>
inline constexpr bool reads_facts = false;
template <class A>
  requires requires { std::bool_constant<A::reads_facts>{}; }
inline constexpr bool reads_facts<A> = A::reads_facts;

// Whether all its functions can work on a single word.
template <class A>
concept TakesAnySet = requires(const A analysis, SetView<WordSet, true> facts) {
  analysis.boundary(facts);
  analysis.transfer(Action{}, facts);
} && (!Assumes<A, FactSet> || Assumes<A, SetView<WordSet, true>>);

}  // namespace detail

/// A set problem in which each action adds and removes fixed facts, and no more, so that two sets summarize a
/// statement. Any other `SetAnalysis` is solved by taking its values round the loops.
template <class A>
concept GenKillAnalysis = SetAnalysis<A> && !detail::reads_facts<A> && detail::TakesAnySet<A> &&
                          !detail::Assumes<A, FactSet> && requires(const A analysis, FactSet facts) {
                            { analysis.transfer(Action{}, facts) } -> std::same_as<void>;
                          };

template <class A>
concept Analysis = SetAnalysis<A> || MonotoneAnalysis<A>;

namespace detail {
template <class A>
struct ValueOf {
  using type = FactSet;
};
template <class A>
  requires requires { typename A::Value; }
struct ValueOf<A> {
  using type = typename A::Value;
};
}  // namespace detail

/// The type of a point's value: `FactSet` for a set analysis.
template <class A>
using ValueOf = typename detail::ValueOf<A>::type;

}  // namespace nestflow
