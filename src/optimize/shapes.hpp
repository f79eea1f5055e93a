// Numbers the expressions that are worth keeping in a variable, so that equal ones are one shape.
#pragma once

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <cstdint>
#include <deque>
#include <unordered_map>
#include <vector>

#include "optimize/node.hpp"
#include "optimize/terms.hpp"

namespace nestflow::optimize {

using ShapeId = std::uint32_t;

// A variable, an integer, or arithmetic on those in at most 64 terms. `a + b` and `b + a` are one shape.
struct Shape {
  explicit Shape(const std::vector<Node>& nodes) : evaluations(nodes), holders(nodes) {}

  boost::container::small_vector<Variable, 4> variables;
  std::uint32_t operators = 0;
  Statements evaluations;  // of a reusable shape
  Statements holders;      // that assign it, whole, to a variable that it does not mention

  bool reusable() const { return operators > 0 && !variables.empty(); }
  bool mentions(Variable variable) const { return std::ranges::find(variables, variable) != variables.end(); }
};

class Shapes {
 public:
  explicit Shapes(const std::vector<Node>& nodes) : nodes_(nodes) {}

  // Numbers the terms that were added since the last call.
  void catch_up(TermSpan all_terms);
  // None for a term that tops no shape.
  ShapeId of(Expression top) const { return of_term_[top]; }
  Shape& operator[](ShapeId shape) { return shapes_[shape]; }
  const Shape& operator[](ShapeId shape) const { return shapes_[shape]; }

 private:
  struct Key {
    Op op;
    std::int64_t left, right;  // shapes, or a leaf's value
    bool operator==(const Key&) const = default;
  };
  struct Hash {
    std::size_t operator()(const Key& key) const {
      return (static_cast<std::size_t>(key.left) * 0x9E3779B97F4A7C15 + static_cast<std::size_t>(key.right)) *
                 31 +
             static_cast<std::size_t>(key.op);
    }
  };
  ShapeId number(TermSpan terms, std::size_t top);

  const std::vector<Node>& nodes_;
  std::deque<Shape> shapes_;
  std::vector<ShapeId> of_term_;
  std::unordered_map<Key, ShapeId, Hash> numbers_;
};

}  // namespace nestflow::optimize
