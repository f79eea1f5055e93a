// What the rewrites share that compute an expression once and use it elsewhere.
#pragma once

#include <vector>

#include "optimize/body.hpp"

namespace nestflow::optimize {

// The reusable expressions that a site surely evaluates, by their top terms: from left to right, and each
// before those inside it. None for a site of more than 1,000 terms, which would be copied again for each of
// them.
std::vector<std::size_t> sure_expressions(const Body& body, Site site);
// How often a site surely evaluates a shape.
std::uint32_t sure_evaluations(const Body& body, Site site, ShapeId shape);

// Whether a statement's first action runs once each time that control comes to it.
inline bool starts_once(const Node& node) { return node.form != Form::while_; }
// Whether a variable of the shape is assigned in [from, to).
bool is_changed(const Body& body, ShapeId shape, Order from, Order to);
// Whether a jump in [from, to) may leave that stretch for a place in (low, high).
bool may_jump_past(const Body& body, Order from, Order to, Order low, Order high);
// Whether `later` runs once after each time that control passes the place `from` in `owner`, and at no other
// time, with the shape's variables unchanged.
bool surely_follows(const Body& body, Order from, Id owner, Id later, ShapeId shape);
// The statements that surely evaluate a shape again after `id`.
std::vector<Id> later_evaluations(const Body& body, Id id, ShapeId shape);

// Whether a shape is the same in all rounds of a loop, each of which evaluates it at the site, and can be
// computed before the loop with profit (invariants.cpp).
bool can_leave_loop(const Body& body, Site site, Id loop, ShapeId shape);

// Puts `t := e` before `anchor`, for the expression at `top`, and t in place of e in the users. The remark
// reads e, `done`, t.
void save_in_temporary(Body& body, Site site, std::size_t top, Id anchor, const std::vector<Site>& users,
                       const char* done, const char* why);

}  // namespace nestflow::optimize
