#include "programs.hpp"

#include <array>
#include <limits>
#include <random>

namespace nestflow::testing {
namespace {

// It appends piece by piece, since compilers evaluate the operands of `+` in different orders.
class AffineWriter {
 public:
  AffineWriter(std::uint64_t seed, const AffineShape& shape) : random_(seed), shape_(shape) {}

  std::string body(unsigned statements, bool returns) {
    text_.clear();
    returns_ = returns;
    left_ = statements;
    labels_ = static_cast<unsigned>(below(3));
    placed_ = 0;
    // Values that are known at the start give the rest something to keep.
    for (unsigned v = returns ? 2 : 0; v < shape_.variables; ++v) {
      if (below(3) != 0) put("v" + std::to_string(v) + " := ").number().put("; ");
    }
    while (left_ > 0) statement(0).put(";\n");
    while (placed_ < labels_) put("L" + std::to_string(placed_++) + ": skip; ");
    if (returns && below(8) != 0) put("return ").sum();
    return text_;
  }

 private:
  std::uint64_t below(std::uint64_t bound) { return random_() % bound; }
  AffineWriter& put(const std::string& piece) {
    text_ += piece;
    return *this;
  }
  AffineWriter& variable() { return put("v" + std::to_string(below(shape_.variables))); }
  AffineWriter& number() {
    return put(
        "(" +
        std::to_string(below(6) == 0 ? awkward_integer(random_()) : static_cast<std::int64_t>(below(7)) - 2) +
        ")");
  }

  AffineWriter& sum(unsigned depth = 0) {
    const std::uint64_t choice = below(depth < 2 ? 16 : 6);
    if (choice < 4) return variable();
    if (choice < 6) return number();
    if (choice < 10) return put("(").sum(depth + 1).put(choice < 9 ? " + " : " - ").sum(depth + 1).put(")");
    if (choice < 12) return number().put(" * ").sum(depth + 1);
    if (choice < 15 && shape_.procedures > 0) {
      return put("f" + std::to_string(below(shape_.procedures)) + "(")
          .sum(depth + 1)
          .put(", ")
          .sum(depth + 1)
          .put(")");
    }
    if (choice < 15 || !shape_.conditions) return variable();
    const std::array operators{" * ", " / ", " % ", " < ", " and "};
    return put("(").variable().put(operators[below(operators.size())]).sum(depth + 1).put(")");
  }

  AffineWriter& test() {
    if (!shape_.conditions || below(8) == 0) return put("m[0]");
    const std::array comparisons{" = ", " <> ", " < ", " > ", " <= "};
    return variable().put(comparisons[below(comparisons.size())]).sum(1);
  }

  AffineWriter& block(unsigned depth, const std::string& last = "") {
    put("begin ");
    for (std::uint64_t k = below(3); k < 3; ++k) statement(depth + 1).put("; ");
    return put(last + " end");
  }

  AffineWriter& loop(unsigned depth) {
    const std::string v = "v" + std::to_string(below(shape_.variables));
    switch (below(shape_.conditions ? 7 : 2)) {
      case 0: return put("while ").test().put(" do ").block(depth);
      case 1: return put("do ").block(depth).put(" until ").test();
      case 2: return put("while " + v + " < ").sum(2).put(" do ").block(depth, v + " := " + v + " + 1");
      case 3: return put("do ").block(depth, v + " := " + v + " - 1").put(" until " + v + " = ").sum(2);
      case 4: return put("for " + v + " from 3 downto ").sum(2).put(" do ").block(depth);
      default: return put("for " + v + " from 1 to " + std::to_string(below(6)) + " do ").block(depth);
    }
  }

  AffineWriter& statement(unsigned depth) {
    if (placed_ < labels_ && below(5) == 0) put("L" + std::to_string(placed_++) + ": ");
    const std::uint64_t choice = below(left_ > 0 && depth < 3 ? 20 : 11);
    left_ -= left_ > 0 ? 1 : 0;
    const std::string v = "v" + std::to_string(below(shape_.variables));
    if (choice < 4) return put(v + " := " + v + " + ").number();
    if (choice < 10) return put(v + " := ").sum();
    if (choice == 10) {
      const std::array<std::string, 4> others{v + " := m[1]", "read " + v, "m[1] := " + v, "write " + v};
      return put(others[below(others.size())]);
    }
    if (choice < 13) return put("if ").test().put(" then ").block(depth).put(" else ").block(depth);
    if (choice < 16) return loop(depth);
    put("if ").test().put(" then ");
    if (choice < 18 && labels_ > 0) return put("goto L" + std::to_string(below(labels_)));
    return returns_ ? put("return ").sum() : block(depth);
  }

  std::mt19937_64 random_;
  AffineShape shape_;
  std::string text_;
  bool returns_ = false;
  unsigned left_ = 0, labels_ = 0, placed_ = 0;
};

}  // namespace

std::int64_t awkward_integer(std::uint64_t random) {
  using Limits = std::numeric_limits<std::int64_t>;
  const auto near = static_cast<std::int64_t>(random / 8 % 4);
  if (random % 8 == 0) return Limits::max() - near;
  if (random % 8 == 1) return Limits::min() + near;
  return random % 8 == 2 ? (std::int64_t{1} << 62) + near
                         : (near * 2) - static_cast<std::int64_t>(random % 4);
}

std::string affine_procedures(std::uint64_t seed, const AffineShape& shape) {
  std::string text;
  for (unsigned k = 0; k < shape.procedures; ++k) {
    // Most call only earlier ones, so that not all results are lost in recursion.
    AffineShape own = shape;
    if ((seed + k) % 3 != 0) own.procedures = k;
    text += "proc f" + std::to_string(k) + "(v0, v1) begin\n" +
            AffineWriter((seed * 31) + k + 1, own).body(static_cast<unsigned>((seed / 3 + k) % 5), true) +
            "\nend\n";
  }
  return text;
}

std::string affine_statements(std::uint64_t seed, const AffineShape& shape) {
  return AffineWriter(seed * 31, shape).body(shape.statements, false);
}

std::vector<Point> all_points(const Tree& tree) {
  std::vector<Point> points;
  for (Statement s = 0; s < tree.size(); ++s) {
    points.insert(points.end(), {{s, Side::in}, {s, Side::out}});
    if (tree.has_test_point(s)) points.push_back({s, Side::test});
  }
  return points;
}

std::string equations_text(const std::optional<Equations>& equations, const Effects& effects) {
  if (!equations) return "null";
  std::string text;
  for (const Equation& equation : equations->list())
    text += (text.empty() ? "" : ", ") + to_string(equation, effects);
  return text;
}

}  // namespace nestflow::testing
