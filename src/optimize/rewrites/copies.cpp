// After `x := y`, reads y in place of x for as long as both are unchanged.
#include <unordered_map>

#include "optimize/rewrites/holder.hpp"
#include "optimize/rewrites/rewrites.hpp"
#include "optimize/rewrites/wording.hpp"

namespace nestflow::optimize {
namespace {

// Whether `source` keeps the value that it has at a copy, wherever that copy holds. If nothing else assigns
// its target, the copy dominates those points. So no way from it to them passes a statement that control can
// reach without it, as it can those that stand before it and that no goto is needed for.
bool outlasts(const Body& body, Variable source, Id copy) {
  if (body.assignments(body.effect({copy}).target).size() > 1) return false;
  if (body.assignments(source).empty()) return true;
  const Order last = body[*body.assignments(source).rbegin()].order;
  return last < body[copy].order && (body.goto_targets().empty() || !body.jumps().any_in(0, last));
}

}  // namespace

void propagate_copies(Body& body, Batch batch) {
  std::vector<std::pair<Site, Terms>> changes;
  // What copies are about to read instead. Their readers go straight there, or a chain would only be halved.
  std::unordered_map<Id, Term> shortcuts;
  for (const Id id : batch) {
    for (const Site site : body.sites(id)) {
      const TermSpan terms = body.terms(site);
      Terms changed;
      for (std::size_t k = 0; k < terms.size(); ++k) {
        if (terms[k].op != Op::variable || terms[k].hidden) continue;
        const Id copy = find_holder(body, site, body.copies(variable_of(terms[k])));
        if (copy == none) continue;
        if (changed.empty()) changed.assign(terms.begin(), terms.end());
        const auto shortcut = shortcuts.find(copy);
        changed[k] = shortcut != shortcuts.end() ? shortcut->second : body.terms({copy}).back();
        body.remark(id, [&] {
          return std::pair(becomes(body, subtree(terms, k), subtree(changed, k)),
                           "it is a copy " + made_at(body, copy));
        });
      }
      if (changed.empty()) continue;
      if (body[id].form == Form::assign && changed.size() == 1 && outlasts(body, variable_of(changed[0]), id))
        shortcuts.emplace(id, changed[0]);
      changes.emplace_back(site, std::move(changed));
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
