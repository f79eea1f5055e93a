// Control operators that a front end adds.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "nestflow/basics.hpp"

namespace nestflow {

/// An arc of an expected graph. Along it control performs `action`, takes arm `arm` of `test`, and runs
/// `part`, in that order; each may be absent. `action` and `test` index the actions that a statement is
/// built with.
struct ExpectedArc {
  std::uint32_t from = 0;
  std::uint32_t to = 0;
  std::uint32_t action = none;
  std::uint32_t test = none;
  std::uint32_t arm = 0;
  std::uint32_t part = none;
};

/// A control operator, given by its expected graph (Rosen §5). Points are numbered from 0.
///
/// If the graph is acyclic and passes the parts in their order, its cover is derived here, once, and costs
/// as little as a built-in one. Any other graph is eliminated wherever the operator is used.
class Operator {
 public:
  static constexpr std::uint32_t entering = 0;
  static constexpr std::uint32_t leaving = 1;

  /// Throws `Error` unless each part stands on exactly one arc, and arcs leave every point but `leaving`.
  /// O(arcs log arcs).
  Operator(std::string name, std::vector<ExpectedArc> arcs);

  const std::string& name() const { return name_; }
  /// In the order in which the cover takes them.
  std::span<const ExpectedArc> arcs() const { return arcs_; }
  std::uint32_t points() const { return points_; }
  std::uint32_t parts() const { return parts_; }
  std::uint32_t actions() const { return actions_; }
  /// Whether the cover was derived once and for all.
  bool has_expected_cover() const { return ordered_; }

 private:
  bool sort_arcs();

  std::string name_;
  std::vector<ExpectedArc> arcs_;
  std::uint32_t points_ = 2;
  std::uint32_t parts_ = 0;
  std::uint32_t actions_ = 0;
  bool ordered_ = false;
};

}  // namespace nestflow
