// The answers of `affine`, for reports.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "nestflow/analyses/affine.hpp"
#include "nestflow/driver/facts.hpp"

namespace nestflow::driver {

class EquationFacts final : public Facts {
 public:
  EquationFacts(const Effects& effects, Affine analysis, Solution<Affine::Value> solution)
      : effects_(effects), analysis_(std::move(analysis)), solution_(std::move(solution)) {}

  bool reached(Point point) const override { return equations(point).has_value(); }
  std::span<const std::string_view> list(Point point) override;
  Data data(Point point) override;
  std::any value(Point point) const override { return *solution_.at(point); }

  /// Valid until the next call.
  const std::optional<Equations>& equations(Point point) const;

 private:
  const Effects& effects_;
  Affine analysis_;
  Solution<Affine::Value> solution_;
  // Reports ask several times about each point.
  mutable Point last_{none};
  mutable std::optional<Equations> equations_;
  // Most points have the equations of the one before.
  Equations listed_ = Equations::bottom();
  std::vector<std::string> texts_;
  std::vector<std::string_view> views_;
};

}  // namespace nestflow::driver
