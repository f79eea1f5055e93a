// After `x := y`, reads y in place of x for as long as both are unchanged.
#include "optimize/rewrites/motion.hpp"
#include "optimize/rewrites/rewrites.hpp"
#include "optimize/rewrites/wording.hpp"

namespace nestflow::optimize {

void propagate_copies(Body& body, Batch batch) {
  std::vector<std::pair<Site, Terms>> changes;
  for (const Id id : batch) {
    for (const Site site : body.sites(id)) {
      const TermSpan terms = body.terms(site);
      Terms changed;
      for (std::size_t k = 0; k < terms.size(); ++k) {
        if (terms[k].op != Op::variable || terms[k].hidden) continue;
        const Id copy = find_holder(body, site, body.copies(variable_of(terms[k])));
        if (copy == none) continue;
        if (changed.empty()) changed.assign(terms.begin(), terms.end());
        changed[k] = body.terms({copy}).back();
        body.remark(id, [&] {
          return std::pair(becomes(body, subtree(terms, k), body.terms({copy})),
                           "it is a copy " + made_at(body, copy));
        });
      }
      if (!changed.empty()) changes.emplace_back(site, std::move(changed));
    }
  }
  for (const auto& [site, terms] : changes) body.set_terms(site, terms);

  for (const Id id : batch) {
    if (body[id].form != Form::assign) continue;
    const Term& value = body.terms({id}).back();
    if (value.op != Op::variable || variable_of(value) != body.effect({id}).target) continue;
    body.remark(
        id, [&] { return std::pair(name_of(body, id) + " is removed", "it copies a variable to itself"); });
    body.erase(id);
  }
}

}  // namespace nestflow::optimize
