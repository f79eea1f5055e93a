#include "driver/equation_facts.hpp"

#include <algorithm>

namespace nestflow::driver {

const std::optional<Equations>& EquationFacts::equations(Point point) const {
  if (point == last_) return equations_;
  const Affine::Value* const value = solution_.at(point);
  // A trace shows a value from the midst of solving as a solution with no start. No point's ranges apply to
  // it.
  const bool lone = value != nullptr && solution_.in(0) == nullptr;
  equations_ = lone ? analysis_.equations(*value) : analysis_.equations(point, value);
  last_ = point;
  return equations_;
}

std::span<const std::string_view> EquationFacts::list(Point point) {
  const std::optional<Equations>& here = equations(point);
  if (!here) return {};
  if (*here == listed_) return views_;
  listed_ = *here;
  texts_.clear();
  for (const Equation& equation : listed_.list()) texts_.push_back(to_string(equation, effects_));
  views_.assign(texts_.begin(), texts_.end());
  std::ranges::sort(views_);
  return views_;
}

Data EquationFacts::data(Point point) {
  Data::List items;
  for (Equation& listed : equations(point)->list()) {
    const Equation equation = in_types(std::move(listed), effects_);
    Bindings terms;
    terms.reserve(equation.terms.size());
    for (const auto& [variable, factor] : equation.terms)
      terms.push_back({effects_.name(variable), {factor}});
    std::ranges::sort(terms, {}, &Binding::name);
    items.push_back({Bindings{{"terms", {std::move(terms)}}, {"constant", {equation.constant}}}});
  }
  return {std::move(items)};
}

}  // namespace nestflow::driver
