// What the rewrites share that read a variable which holds the value of an expression.
#pragma once

#include <span>
#include <string_view>

#include "optimize/editor.hpp"

namespace nestflow::optimize {

// The assignments that are available at one site.
class Holders {
 public:
  virtual ~Holders() = default;
  // The variable that this one is a copy of, or none.
  virtual Variable source_of(Variable copy) = 0;
  // A variable that holds the value of a reusable expression, or none.
  virtual Variable holder_of(Expression e) = 0;
};

// Returns the action that is to take the place of `action` in a statement, or `action` itself.
using Substitute = Action(Editor& editor, Holders& holders, Statement s, Action action);

struct Substitution {
  std::string_view pass;
  Substitute* apply;
};

// Applies the substitutions to every site, and again for as long as they change assignments.
void substitute(Editor& editor, std::span<const Substitution> substitutions);

}  // namespace nestflow::optimize
