#include "support/shaped_trees.hpp"

#include <algorithm>
#include <random>
#include <string>
#include <vector>

#include "nestflow/tree/builder.hpp"

namespace nestflow::testing {
namespace {

class ShapeMaker {
 public:
  static constexpr std::uint32_t variables = 20;

  ShapeMaker() {
    for (Variable v = 0; v < variables; ++v) effects_.add_variable("v" + std::to_string(v));
  }

  std::uint32_t below(std::uint32_t bound) { return static_cast<std::uint32_t>(random_() % bound); }
  Action test() { return action(none); }
  void assign() { builder.simple(action(below(variables))); }

  RandomProcedure finish() {
    effects_.seal();
    return {builder.finish(), std::move(effects_)};
  }

  TreeBuilder builder;

 private:
  Action action(Variable target) {
    const Expression read = effects_.add_term({.value = below(variables), .op = Op::variable});
    const Position position{effects_.actions(), 1};
    return effects_.add({.first_term = read,
                         .end_term = read + 1,
                         .value = read,
                         .target = target,
                         .target_position = position,
                         .start = position});
  }

  std::mt19937 random_{1};
  Effects effects_;
};

}  // namespace

RandomProcedure state_machine(std::uint32_t states, std::uint32_t reach) {
  ShapeMaker maker;
  std::vector<Label> labels(states);
  std::ranges::generate(labels, [&] { return maker.builder.label(); });
  for (std::uint32_t k = 0; k < states; ++k) {
    maker.builder.place(labels[k]);
    maker.assign();
    maker.builder.begin_choice(maker.test());
    const std::uint32_t first = k - std::min(k, reach);
    for (int arm = 0; arm < 2; ++arm) {
      maker.builder.go_to(0, labels[first + maker.below(std::min(states, k + reach + 1) - first)]);
    }
    maker.builder.end();
  }
  return maker.finish();
}

RandomProcedure nested(Nesting nesting, std::uint32_t depth) {
  ShapeMaker maker;
  TreeBuilder& builder = maker.builder;
  std::vector<Label> labels;
  for (std::uint32_t level = 0; level < depth; ++level) {
    if (nesting == Nesting::whiles) {
      builder.begin_while(maker.test());
    } else if (nesting == Nesting::untils) {
      builder.begin_until(0, maker.test());
    } else if (nesting == Nesting::choices) {
      builder.begin_choice(maker.test());
    } else {
      builder.begin_sequence(0);
    }
    builder.begin_sequence(0);
    builder.place(labels.emplace_back(builder.label()));
    maker.assign();
  }
  for (; !labels.empty(); labels.pop_back()) {
    maker.assign();
    if (nesting == Nesting::gotos) {
      builder.begin_choice(maker.test());
      builder.go_to(0, labels.back());
      builder.end();
    }
    builder.end();
    builder.end();
  }
  return maker.finish();
}

}  // namespace nestflow::testing
