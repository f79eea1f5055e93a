#include "analyses/memory/linker.hpp"

#include <algorithm>

#include "nestflow/analyses/link.hpp"
#include "nestflow/support/ordering.hpp"

namespace nestflow {
namespace {

SharedSummary summary_by_declaration(const Program& program, std::size_t name) {
  return std::make_shared<const FunctionSummary>(
      declared_summary(program.names[name], program.symbols[name]));
}

// Summarizes the procedures that are `stale` or call what is, by the number of the name.
void resolve_stale(Program& program, CalleeSummaries& callees, std::vector<bool> stale) {
  std::vector<Procedure*> procedures;
  std::vector<std::uint32_t> defining(program.names.size(), none);
  for (std::vector<Procedure>* list : {&program.procedures, &program.included}) {
    for (Procedure& procedure : *list) {
      defining[procedure.symbol] = static_cast<std::uint32_t>(procedures.size());
      procedures.push_back(&procedure);
    }
  }
  std::vector<Adjacency::Pair> calls;
  for (std::uint32_t k = 0; k < procedures.size(); ++k) {
    for (const Term& term : procedures[k]->effects.terms()) {
      if (term.op != Op::call) continue;
      const auto name = static_cast<std::size_t>(term.value);
      if (defining[name] != none)
        calls.emplace_back(k, defining[name]);
      else if (stale[name])
        stale[procedures[k]->symbol] = true;
    }
  }
  const Adjacency graph(procedures.size(), calls);
  const Adjacency components = strongly_connected_components(graph);
  for (std::uint32_t component = components.size(); component-- > 0;) {
    const std::span<const std::uint32_t> members = components[component];
    const auto is_stale = [&](std::uint32_t k) { return static_cast<bool>(stale[procedures[k]->symbol]); };
    if (std::ranges::none_of(
            members, [&](std::uint32_t k) { return is_stale(k) || std::ranges::any_of(graph[k], is_stale); }))
      continue;
    for (const std::uint32_t k : members)
      callees.by_name[procedures[k]->symbol] = summary_by_declaration(program, procedures[k]->symbol);
    std::vector<SharedSummary> made;
    for (const std::uint32_t k : members) {
      const Touches touches = find_touches(*procedures[k], program, callees);
      add_accesses(*procedures[k], touches);
      made.push_back(std::make_shared<const FunctionSummary>(
          summarize_function(*procedures[k], program, callees, touches)));
    }
    for (std::size_t k = 0; k < members.size(); ++k) {
      const std::uint32_t name = procedures[members[k]]->symbol;
      stale[name] = true;
      if (program.symbols[name].kind != Symbol::Kind::weak) callees.by_name[name] = std::move(made[k]);
    }
  }
}

}  // namespace

CalleeSummaries resolve_calls(Program& program) {
  CalleeSummaries callees;
  callees.by_name.resize(program.names.size());
  for (std::size_t name = 0; name < program.names.size(); ++name) {
    if (program.symbols[name].kind != Symbol::Kind::text)
      callees.by_name[name] = summary_by_declaration(program, name);
  }
  resolve_stale(program, callees, std::vector<bool>(program.names.size(), true));
  return callees;
}

void import_calls(Program& program, CalleeSummaries& callees, const Imports& imports) {
  std::vector<bool> stale(program.names.size());
  for (std::size_t name = 0; name < program.names.size(); ++name) {
    const Symbol& symbol = program.symbols[name];
    if (symbol.kind != Symbol::Kind::external || callees.by_name[name]->defined) continue;
    const SharedSummary imported = imports(program.names[name]);
    if (imported == nullptr) continue;
    // This file's declaration may say more.
    FunctionSummary summary = *imported;
    summary.purity = std::max(summary.purity, symbol.purity);
    summary.can_return &= !symbol.ends_analysis;
    callees.by_name[name] = std::make_shared<const FunctionSummary>(std::move(summary));
    stale[name] = true;
  }
  if (std::ranges::find(stale, true) != stale.end()) resolve_stale(program, callees, std::move(stale));
}

std::vector<SharedSummary> exports_of(const Program& program, const CalleeSummaries& callees) {
  std::vector<SharedSummary> exports;
  for (std::size_t name = 0; name < program.names.size(); ++name) {
    if (program.symbols[name].kind == Symbol::Kind::external && callees.by_name[name]->defined)
      exports.push_back(callees.by_name[name]);
  }
  return exports;
}

void finish_linking(Program& program, CalleeSummaries callees) {
  program.callees = std::make_shared<const CalleeSummaries>(std::move(callees));
  for (Procedure& procedure : program.procedures) procedure.effects.seal();
  for (Procedure& procedure : program.included) procedure.effects.seal();
}

void link(Program& program) { finish_linking(program, resolve_calls(program)); }

}  // namespace nestflow
