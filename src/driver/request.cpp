#include <algorithm>
#include <set>

#include "driver/suggest.hpp"
#include "nestflow/driver/catalog.hpp"
#include "nestflow/driver/load.hpp"

namespace nestflow::driver {
namespace {

struct ProductChoice {
  LoopProduct product;
  // Empty for the whole run.
  std::string_view label;
};

ProductChoice parse_product(std::string_view text) {
  // In the order of `LoopProduct`.
  static const std::vector<std::string> names{"closure", "graham-wegman", "orbit", "widening"};
  const std::string_view name = text.substr(0, text.find(':'));
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) throw_unknown("loop product", name, names);
  if (text.size() == name.size() + 1) throw Error("a label must follow '" + std::string(text) + "'");
  return {static_cast<LoopProduct>(found - names.begin()),
          text.substr(std::min(name.size() + 1, text.size()))};
}

Statement labelled(const Procedure& procedure, std::string_view label) {
  if (procedure.labels.empty()) return none;
  for (Statement s = 0; s < procedure.tree.size(); ++s) {
    const auto labels = procedure.labels_of(s);
    if (std::ranges::find(labels, label) != labels.end()) return s;
  }
  return none;
}

bool may_head_cycle(const Tree& tree, Statement s) {
  const Kind kind = tree.kind(s);
  if (kind == Kind::while_loop || kind == Kind::custom || kind == Kind::endless_loop ||
      tree.has_test_point(s))
    return true;
  for (Statement jump = 0; jump < tree.size(); ++jump) {
    if (tree.kind(jump) == Kind::jump && tree.target(jump) == Point{s, Side::in}) return true;
  }
  return false;
}

void check_loop_label(const Program& program, std::string_view label) {
  std::set<std::string> known;
  Position other;
  for (const Procedure& procedure : program.procedures) {
    if (const Statement s = labelled(procedure, label); s != none) {
      if (may_head_cycle(procedure.tree, s)) return;
      other = procedure.statements[s].start;
    }
    known.insert(procedure.labels.begin(), procedure.labels.end());
  }
  if (other.line == 0) throw_unknown("label", label, std::vector(known.begin(), known.end()));
  throw InputError(locate(program, other), "--loop-product names '" + std::string(label) +
                                               "', which is neither a loop nor the target of a goto");
}

bool only(const std::vector<std::string>& names, std::string_view word) {
  return names.size() == 1 && names[0] == word;
}

}  // namespace

void Request::check(const Program& program) const {
  for (const std::string& text : loop_products) {
    if (const std::string_view label = parse_product(text).label; !label.empty())
      check_loop_label(program, label);
  }
  if (live_at_exit.empty() || only(live_at_exit, "none") || only(live_at_exit, "all")) return;
  std::set<std::string> known;
  for (const Procedure& procedure : program.procedures) {
    for (Variable v = 0; v < procedure.effects.variables(); ++v) known.insert(procedure.effects.name(v));
  }
  for (const std::string& name : live_at_exit) {
    if (!known.contains(name))
      throw_unknown("variable in --live-at-exit", name, std::vector(known.begin(), known.end()));
  }
}

LoopProducts Request::products(const Procedure& procedure) const {
  LoopProducts chosen{LoopProduct::graham_wegman};
  for (const std::string& text : loop_products) {
    const auto [product, label] = parse_product(text);
    if (label.empty()) {
      chosen.everywhere = product;
    } else if (const Statement loop = labelled(procedure, label); loop != none) {
      // The first exception for a loop counts, and the last option should.
      chosen.loops.insert(chosen.loops.begin(), {loop, product});
    }
  }
  return chosen;
}

std::vector<Variable> Request::variables_live_at_exit(const Procedure& procedure) const {
  std::vector<Variable> variables;
  if (live_at_exit.empty() || only(live_at_exit, "none")) return variables;
  const bool all = only(live_at_exit, "all");
  for (Variable v = 0; v < procedure.effects.variables(); ++v) {
    if (all || std::ranges::find(live_at_exit, procedure.effects.name(v)) != live_at_exit.end())
      variables.push_back(v);
  }
  return variables;
}

}  // namespace nestflow::driver
