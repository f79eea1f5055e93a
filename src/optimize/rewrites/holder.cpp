// The text nearby settles most questions as the analysis would, and at far less cost.
#include "optimize/rewrites/holder.hpp"

#include <algorithm>

namespace nestflow::optimize {
namespace {

constexpr int most_levels = 32;

class Question {
 public:
  // A loop's test and step come after its body.
  Question(const Body& body, Site site)
      : body_(body), id_(site.id), place_(site.part == Part::start ? body[id_].order : body[id_].end) {}

  Order place() const { return place_; }

  // Whether one of its variables is assigned on a way from the assignment to the site.
  bool is_overtaken(Id assignment) const {
    return any_variable(assignment, [&](const Statements& changes) {
      const auto after = changes.lower_bound(place_);
      if (after == changes.begin()) return false;
      const Id last = *std::prev(after);
      return body_[last].order > body_[assignment].order && falls_here(last);
    });
  }

  // Whether every way to the site passes the assignment, and then assigns none of its variables.
  bool is_intact(Id assignment) const {
    const Node& made = body_[assignment];
    if (made.order >= body_[id_].order) return false;
    Order limit = body_[id_].form == Form::while_ ? body_[id_].end : place_;
    Id common = body_[id_].parent;
    for (int budget = most_levels; body_[common].order > made.order; common = body_[common].parent) {
      if (budget-- == 0) return false;
      if (body_[common].is_loop()) limit = body_[common].end;
    }
    int budget = most_levels;
    for (Id around = made.parent; around != common; around = body_[around].parent) {
      if (budget-- == 0 || !body_[around].is_sequence() || body_[around].leaves > 0) return false;
    }
    return body_[common].is_sequence() && !body_.goto_targets().any_in(made.end, limit) &&
           !any_variable(assignment,
                         [&](const Statements& changes) { return changes.any_in(made.end, limit); });
  }

 private:
  // `test` takes the assignments to the target, and to each variable of the expression.
  template <class Test>
  bool any_variable(Id assignment, Test test) const {
    const ShapeId shape = body_.shape_at({assignment}, body_.terms({assignment}).size() - 1);
    return test(body_.assignments(body_.effect({assignment}).target)) ||
           std::ranges::any_of(body_.shape(shape).variables,
                               [&](Variable v) { return test(body_.assignments(v)); });
  }

  bool falls_here(Id earlier) const {
    if (body_.jumps().any_in(body_[earlier].order, place_)) return false;
    Id around = id_;
    for (int budget = most_levels; budget > 0; --budget, around = body_[around].parent) {
      if (body_[around].order <= body_[earlier].order) return !body_[around].is_choice();
    }
    return false;
  }

  const Body& body_;
  Id id_;
  Order place_;
};

}  // namespace

Id find_holder(Body& body, Site site, const Statements& assignments) {
  if (assignments.empty()) return none;
  const Question question(body, site);
  // An equal assignment that overtakes one is nearer, and so was asked about first.
  const auto holds = [&](Id assignment) {
    return !question.is_overtaken(assignment) &&
           (question.is_intact(assignment) ||
            body.facts().holds(body.before(site), body.action({assignment})));
  };
  // Only a goto can bring control back from further on.
  return assignments.find_near(question.place(), 3, body.goto_targets().empty() ? 0 : 2, holds);
}

}  // namespace nestflow::optimize
