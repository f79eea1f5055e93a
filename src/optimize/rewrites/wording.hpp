// Pieces of remarks.
#pragma once

#include <span>
#include <string>

#include "optimize/editor.hpp"

namespace nestflow::optimize {

// In quotes, and cut short if it is long.
std::string quoted(const Editor& editor, Expression e);
// "'a + b' becomes 'x'", for the written expressions of two actions.
std::string becomes(const Editor& editor, Action before, Action after);
// "the 'if'", "the assignment to x".
std::string name_of(const Editor& editor, Statement s);
// "x is 5 and i is in 0..9", for the first few variables of the action of which something is known.
std::string known_values(const Editor& editor, Action action, const Known& known, bool with_ranges);
// "i - j = 0", for the first few equations that speak of these variables.
std::string known_equations(const Editor& editor, const Equations& equations,
                            std::span<const Variable> about);

// Erases a statement, with a remark that gives the reason.
void remove_because(Editor& editor, Statement s, const char* why);

}  // namespace nestflow::optimize
