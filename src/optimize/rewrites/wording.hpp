// Pieces of remarks.
#pragma once

#include <string>

#include "optimize/body.hpp"

namespace nestflow::optimize {

// The written expressions among the terms, in quotes, cut short if they are long.
std::string quoted_terms(const Body& body, TermSpan terms);
// "'a + b' becomes 'x'".
std::string becomes(const Body& body, TermSpan before, TermSpan after);
// "the 'if'", "the assignment to x".
std::string name_of(const Body& body, Id id);
// "since line 7".
std::string made_at(const Body& body, Id id);
// "x is 5 and i is in 0..9", for the first few variables of the terms of which something is known.
std::string known_values(const Body& body, TermSpan terms, const Values& values, bool with_ranges);

}  // namespace nestflow::optimize
