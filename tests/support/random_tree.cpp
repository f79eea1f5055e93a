#include "support/random_tree.hpp"

#include <array>
#include <memory>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "nestflow/tree/builder.hpp"

namespace nestflow::testing {
namespace {

std::shared_ptr<const Operator> sample_operator(std::uint32_t k) {
  static const std::array operators{
      // A switch whose first arm falls through.
      std::make_shared<const Operator>(
          "fall-through",
          std::vector<ExpectedArc>{
              {0, 2, 0, 0, 0}, {0, 3, 0, 0, 1}, {2, 3, none, none, 0, 0}, {3, 1, 1, none, 0, 1}}),
      // A loop that tests in the middle.
      std::make_shared<const Operator>(
          "middle-exit",
          std::vector<ExpectedArc>{{0, 2, none, none, 0, 0}, {2, 1, 0, 0, 0}, {2, 0, 0, 0, 1, 1}}),
      // Its parts run in the other order.
      std::make_shared<const Operator>(
          "reversed", std::vector<ExpectedArc>{{0, 2, 0, none, 0, 1}, {2, 1, 1, none, 0, 0}})};
  return operators.at(k);
}

class ProcedureMaker {
 public:
  ProcedureMaker(std::uint32_t seed, const TreeShape& shape) : random_(seed), shape_(shape) {}

  RandomProcedure make() {
    for (Variable v = 0; v < shape_.variables; ++v) effects_.add_variable("v" + std::to_string(v));
    for (std::uint32_t k = shape_.gotos ? 1 + below(1 + (shape_.statements / 6)) : 0; k > 0; --k) {
      unplaced_.push_back(builder_.label());
      if (shape_.doors && below(3) == 0) builder_.add_entry(unplaced_.back());
    }
    labels_ = unplaced_;
    if (shape_.doors) labels_.push_back(builder_.outer_label());
    open_.push_back(0);
    while (made_ < shape_.statements || !unplaced_.empty()) statement();
    effects_.seal();
    return {builder_.finish(), std::move(effects_)};
  }

 private:
  std::uint32_t below(std::size_t bound) { return static_cast<std::uint32_t>(random_() % bound); }

  Expression expression(std::uint32_t depth) {
    if (depth == 0 || below(3) == 0) {
      return below(3) == 0 ? effects_.add_term({.value = below(4)})
                           : effects_.add_term({.value = below(shape_.variables), .op = Op::variable});
    }
    constexpr std::array ops{Op::add,  Op::add,   Op::subtract,   Op::multiply,
                             Op::less, Op::equal, Op::logical_and};
    const auto first = static_cast<std::uint32_t>(effects_.terms().size());
    expression(depth - 1);
    const Expression right = expression(depth - 1);
    return effects_.add_term({.size = right + 2 - first, .op = ops.at(below(ops.size()))});
  }

  enum class Does { nothing, test, assign };

  Action action(Does does, bool begins = true) {
    Effect effect;
    effect.first_term = static_cast<std::uint32_t>(effects_.terms().size());
    if (does != Does::nothing) effect.value = expression(below(3));
    effect.end_term = static_cast<std::uint32_t>(effects_.terms().size());
    if (does == Does::test) effect.role = Role::condition;
    if (does == Does::assign) effect.target = below(shape_.variables);
    effect.target_position = {made_, effects_.actions()};
    if (begins) effect.start = {made_, 1};
    return effects_.add(effect);
  }

  void parts(Statement s, std::uint32_t count) {
    open_.push_back(s);
    for (; count > 0; --count) statement();
    open_.pop_back();
    builder_.end();
  }

  void statement() {
    ++made_;
    if (!unplaced_.empty() && below(made_ < shape_.statements ? 6 : 2) == 0) {
      builder_.place(unplaced_.back());
      unplaced_.pop_back();
    }
    const std::uint32_t pick = below(made_ < shape_.statements && open_.size() < 8 ? 24 : 12);
    if (pick == 0 && shape_.escapes && open_.size() > 1) {
      const Action leaving = action(Does::nothing);
      below(8) == 0 ? builder_.stop(leaving) : builder_.leave(leaving, open_[below(open_.size())]);
    } else if ((pick == 1 || pick == 2) && !labels_.empty() && (open_.size() > 1 || below(4) == 0)) {
      const Action jumping = action(Does::nothing);
      builder_.go_to(jumping, labels_[below(labels_.size())]);
    } else if (shape_.exceptions && (pick == 3 || pick == 4)) {
      below(4) == 0 ? builder_.raise(action(Does::nothing)) : builder_.may_throw(action(Does::assign));
    } else if (shape_.exceptions && pick >= 21) {
      try_statement();
    } else if (pick < 12) {
      builder_.simple(action(Does::assign));
    } else {
      compound(pick - 12);
    }
  }

  // No goto may enter a `try`, so it has no label itself, and each part has labels of its own.
  void try_statement() {
    builder_.begin_sequence(action(Does::nothing));
    const Action start = action(Does::assign);
    const bool finally = below(2) == 0;
    open_.push_back(finally ? builder_.begin_try_finally(start)
                            : builder_.begin_try_catch(start, action(Does::test, false)));
    if (!finally && below(2) == 0) builder_.make_exhaustive();
    const std::vector<Label> outer = std::exchange(unplaced_, {});
    for (std::uint32_t k = finally ? 2 : 2 + below(2); k > 0; --k) {
      const std::size_t visible = labels_.size();
      if (shape_.gotos && below(3) == 0) labels_.push_back(unplaced_.emplace_back(builder_.label()));
      builder_.begin_sequence(action(Does::nothing));
      for (std::uint32_t count = below(4); count > 0; --count) statement();
      while (!unplaced_.empty()) statement();
      builder_.end();
      labels_.resize(visible);
    }
    unplaced_ = outer;
    open_.pop_back();
    builder_.end();
    builder_.end();
  }

  void compound(std::uint32_t pick) {
    if (pick < 4) {
      const Statement s = builder_.begin_choice(action(Does::test));
      const bool two_armed = below(2) == 0;
      if (two_armed) builder_.make_exhaustive();
      parts(s, two_armed ? 2 : 1);
    } else if (pick == 4) {
      parts(builder_.begin_while(action(Does::test)), 1);
    } else if (pick == 5) {
      const Action start = action(Does::nothing);
      const bool endless = shape_.escapes && below(4) == 0;
      parts(endless ? builder_.begin_endless(start) : builder_.begin_until(start, action(Does::test, false)),
            1);
    } else if (pick == 6) {
      const Action start = action(Does::assign);
      const Action test = action(Does::test, false);
      parts(builder_.begin_for(start, test, action(Does::assign, false)), 1);
    } else if (pick == 7 && shape_.operators) {
      const Action start = action(Does::nothing);
      const std::array actions{action(Does::test, false), action(Does::assign, false)};
      parts(builder_.begin_custom(start, sample_operator(below(3)), actions), 2);
    } else {
      const Statement s = builder_.begin_sequence(action(Does::nothing));
      parts(s, below(5));
    }
  }

  std::mt19937 random_;
  TreeShape shape_;
  TreeBuilder builder_;
  Effects effects_;
  std::vector<Label> labels_, unplaced_;
  std::vector<Statement> open_;
  std::uint32_t made_ = 0;
};

}  // namespace

RandomProcedure random_procedure(std::uint32_t seed, const TreeShape& shape) {
  return ProcedureMaker(seed, shape).make();
}

}  // namespace nestflow::testing
