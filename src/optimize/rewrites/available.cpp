// Reuses the value of an expression that was evaluated before.
#include <algorithm>

#include "optimize/rewrites/holder.hpp"
#include "optimize/rewrites/motion.hpp"
#include "optimize/rewrites/rewrites.hpp"
#include "optimize/rewrites/wording.hpp"

namespace nestflow::optimize {
namespace {

// A temporary costs one assignment, so it is made only where a second evaluation is sure to repay that.
bool save_one_repeated(Body& body, Id id) {
  const Site site{id};
  for (const std::size_t top : sure_expressions(body, site)) {
    const TermSpan terms = body.terms(site);
    const ShapeId shape = body.shape_at(site, top);
    const std::vector<Id> later = later_evaluations(body, id, shape);
    if (later.empty() && sure_evaluations(body, site, shape) < 2) continue;
    // What may fail must still be the first thing to fail.
    if (!body.is_safe(subtree(terms, top)) && !body.is_safe(terms.first(top + 1 - terms[top].size))) continue;
    // The statement's own target may serve.
    if (body.shape(shape).holders.contains(id) &&
        !body.assignments(body.effect(site).target).any_in(body[id].end, body[later.front()].order)) {
      continue;
    }
    std::vector<Site> users{site};
    for (const Id user : later) users.push_back({user});
    save_in_temporary(body, site, top, id, users, " is saved in ", "it is sure to be evaluated again");
    return true;
  }
  return false;
}

}  // namespace

void reuse_held_expressions(Body& body, Batch batch) {
  std::vector<std::pair<Site, Terms>> changes;
  for (const Id id : batch) {
    for (const Site site : body.sites(id)) {
      const TermSpan terms = body.terms(site);
      std::vector<Variable> holders;  // by term
      for (std::size_t end = terms.size(); end > 0;) {
        const std::size_t top = --end;
        const ShapeId shape = body.shape_at(site, top);
        const Id holder = shape == none ? none : find_holder(body, site, body.shape(shape).holders);
        if (holder == none) continue;
        holders.resize(terms.size(), none);
        holders[top] = body.effect({holder}).target;
        body.remark(id, [&] {
          const Term variable = variable_term(holders[top]);
          return std::pair(becomes(body, subtree(terms, top), {&variable, 1}),
                           "it is available there " + made_at(body, holder));
        });
        end -= terms[top].size - 1;
      }
      if (holders.empty()) continue;
      changes.emplace_back(site, rebuild(terms, [&](std::size_t k, Terms& copy) {
                             if (holders[k] != none) replace_last(copy, variable_term(holders[k]));
                           }));
    }
  }
  for (const auto& [site, terms] : changes) body.set_terms(site, terms);
}

void save_repeated_expressions(Body& body, Batch batch) {
  for (const Id id : batch) {
    while (starts_once(body[id]) && save_one_repeated(body, id)) {
    }
  }
}

}  // namespace nestflow::optimize
