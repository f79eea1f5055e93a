// The linear equations between variables (Karr; Müller-Olm and Seidl for wrapping integers).
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "nestflow/algebra/map_lattice.hpp"
#include "nestflow/analyses/detail/matrix_span.hpp"
#include "nestflow/analyses/equations.hpp"
#include "nestflow/analyses/ranges.hpp"
#include "nestflow/solver/solution.hpp"

namespace nestflow {

class ProcedureSummaries;
namespace detail {
struct AffineActions;
}

/// No equation links more variables than this. A group's maps have up to its square as their dimension.
inline constexpr std::size_t most_affine_variables = 16;

/// The value of an expression of Nest, if it is affine in at most `most_affine_variables`. A form does not
/// rule out a call or a run-time error on the way, as in `0 * f(1 / x)`. O(terms).
std::optional<AffineForm> affine_form(const Effects& effects, Expression expression,
                                      const ProcedureSummaries* summaries = nullptr);

/// A distributive `ClosedFormAnalysis`, so every solver and loop product gives the same answer.
///
/// It works on groups of variables: those that stand in one affine assignment or comparison, or that one loop
/// steps together. Within a group it knows at least the meet over all paths, with conditions ignored. An
/// assignment that would make a group too large gives an unknown value, as any does that is not affine.
///
/// It keeps references to the effects and the summaries. Without summaries, the result of a call is unknown.
class Affine {
 public:
  /// The equations of each group. Read it through `equations`.
  using Value = MapLattice<Equations>;
  using Map = MapLattice<detail::MatrixSpan>;
  static constexpr Direction direction = Direction::forward;

  /// Ignores all conditions, and so holds for any tree of these actions: the one to use with `Incremental`.
  explicit Affine(const Effects& effects, const ProcedureSummaries* summaries = nullptr);
  /// For this tree alone. It solves `Ranges`, and takes its constants and the arms that it rules out.
  Affine(const Tree& tree, const Effects& effects, const ProcedureSummaries* summaries = nullptr);
  /// The same with ranges that the caller has, such as those that follow messages.
  Affine(const Tree& tree, const Effects& effects, const ProcedureSummaries* summaries,
         Solution<Ranges::Value> ranges);
  explicit Affine(Effects&&, const ProcedureSummaries* = nullptr) = delete;

  /// What a value says. Nothing if it is the top, which stands for a point where nothing arrives.
  std::optional<Equations> equations(const Value& value) const;
  /// The same for a solver's value at a point, with the constants that ranges have there.
  std::optional<Equations> equations(Point point, const Value* value) const;
  /// Only as far as the groups of some variables go, which takes no time for the others.
  std::optional<Equations> equations(Point point, const Value* value, std::span<const Variable> about) const;
  /// Null if it was made without a tree.
  const Solution<Ranges::Value>* ranges() const;

  /// Takes in the actions that were added since. True if that changed the groups, so that older values are of
  /// no use. O(effects) if there are any, since it forms the groups as a new analysis would.
  bool catch_up();
  std::size_t known_actions() const;

  static Value boundary() { return Value::bottom(); }
  void transfer(Action action, Value& value) const;
  bool assume(Action test, std::uint32_t arm, Value& value) const;

  static Map identity() { return Map(detail::MatrixSpan()); }
  Map map(Action action) const;
  Map map(Action test, std::uint32_t arm) const;
  static Map compose(const Map& g, const Map& f);
  static void apply(const Map& f, Value& value);

 private:
  std::shared_ptr<detail::AffineActions> actions_;
  std::shared_ptr<const Solution<Ranges::Value>> ranges_;
};

/// `Affine` by the default solver, which it spares the caller from compiling.
class AffineSolution {
 public:
  AffineSolution(const Tree& tree, Affine analysis);
  AffineSolution(const Tree& tree, const Effects& effects, const ProcedureSummaries* summaries = nullptr)
      : AffineSolution(tree, Affine(tree, effects, summaries)) {}

  /// Nothing where nothing arrives.
  std::optional<Equations> at(Point point) const { return analysis_.equations(point, values_.at(point)); }
  std::optional<Equations> at(Point point, std::span<const Variable> about) const {
    return analysis_.equations(point, values_.at(point), about);
  }
  const Affine& analysis() const { return analysis_; }

 private:
  Affine analysis_;
  Solution<Affine::Value> values_;
};

}  // namespace nestflow
