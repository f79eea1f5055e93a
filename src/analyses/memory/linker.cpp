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

// The file's own, and then those of its headers.
void for_each_procedure(auto& program, auto visit) {
  for (auto& procedure : program.procedures) visit(procedure);
  for (auto& procedure : program.included) visit(procedure);
}

std::vector<std::uint32_t> imported_names(const Program& program) {
  std::vector<bool> called(program.names.size());
  std::vector<bool> defined(program.names.size());
  for_each_procedure(program, [&](const Procedure& procedure) {
    defined[procedure.symbol] = true;
    for (const Term& term : procedure.effects.terms()) {
      if (term.op == Op::call) called[static_cast<std::size_t>(term.value)] = true;
    }
  });
  std::vector<std::uint32_t> names;
  for (std::uint32_t name = 0; name < called.size(); ++name) {
    if (called[name] && !defined[name] && program.symbols[name].kind == Symbol::Kind::external)
      names.push_back(name);
  }
  return names;
}

// Summarizes the procedures that are `stale` or call what is, by the number of the name. One whose summary
// stays the same is stale no more.
void resolve_stale(Program& program, CalleeSummaries& callees, std::vector<bool> stale) {
  std::vector<Procedure*> procedures;
  std::vector<std::uint32_t> defining(program.names.size(), none);
  for_each_procedure(program, [&](Procedure& procedure) {
    defining[procedure.symbol] = static_cast<std::uint32_t>(procedures.size());
    procedures.push_back(&procedure);
  });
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
    std::vector<SharedSummary> before;
    for (const std::uint32_t k : members) {
      const std::uint32_t name = procedures[k]->symbol;
      before.push_back(std::exchange(callees.by_name[name], summary_by_declaration(program, name)));
    }
    std::vector<SharedSummary> made;
    for (const std::uint32_t k : members) {
      const Touches touches = find_touches(*procedures[k], program, callees);
      add_accesses(*procedures[k], touches);
      made.push_back(std::make_shared<const FunctionSummary>(
          summarize_function(*procedures[k], program, callees, touches)));
    }
    for (std::size_t k = 0; k < members.size(); ++k) {
      const std::uint32_t name = procedures[members[k]]->symbol;
      if (program.symbols[name].kind != Symbol::Kind::weak) callees.by_name[name] = std::move(made[k]);
      stale[name] = *callees.by_name[name] != *before[k];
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
  for (const std::uint32_t name : imported_names(program)) {
    const Symbol& symbol = program.symbols[name];
    const SharedSummary imported = imports(program.names[name]);
    if (imported == nullptr && !callees.by_name[name]->defined) continue;
    // This file's declaration may say more.
    FunctionSummary summary = imported == nullptr ? declared_summary(program.names[name], symbol) : *imported;
    summary.purity = std::max(summary.purity, symbol.purity);
    summary.can_return &= !symbol.ends_analysis;
    stale[name] = summary != *callees.by_name[name];
    callees.by_name[name] = std::make_shared<const FunctionSummary>(std::move(summary));
  }
  if (std::ranges::find(stale, true) != stale.end()) resolve_stale(program, callees, std::move(stale));
}

std::vector<std::string> imports_of(const Program& program) {
  std::vector<std::string> names;
  for (const std::uint32_t name : imported_names(program)) names.push_back(program.names[name]);
  return names;
}

std::vector<SharedSummary> exports_of(const Program& program, const CalleeSummaries& callees) {
  std::vector<SharedSummary> exports;
  for_each_procedure(program, [&](const Procedure& procedure) {
    if (program.symbols[procedure.symbol].kind == Symbol::Kind::external)
      exports.push_back(callees.by_name[procedure.symbol]);
  });
  return exports;
}

void drop_unused(Program& program, CalleeSummaries& callees,
                 const std::function<bool(const Procedure&)>& wanted) {
  std::vector<const Procedure*> unused(program.names.size());
  for (const Procedure& procedure : program.included) unused[procedure.symbol] = &procedure;
  std::vector<bool> used(program.names.size());
  const auto keep = [&](const Procedure& root) {
    for (std::vector<const Procedure*> pending{&root}; !pending.empty();) {
      const Procedure& procedure = *pending.back();
      pending.pop_back();
      used[procedure.symbol] = true;
      for (const Term& term : procedure.effects.terms()) {
        if (term.op != Op::call && term.op != Op::call_indirect && term.op != Op::symbol) continue;
        const auto name = static_cast<std::size_t>(term.value);
        used[name] = true;
        if (unused[name] != nullptr) pending.push_back(std::exchange(unused[name], nullptr));
      }
    }
  };
  for (const Procedure& procedure : program.procedures) keep(procedure);
  for (const Procedure& procedure : program.included) {
    if (!used[procedure.symbol] &&
        (program.symbols[procedure.symbol].kind != Symbol::Kind::internal || wanted(procedure))) {
      keep(procedure);
    }
  }
  std::erase_if(program.included, [&](const Procedure& procedure) { return !used[procedure.symbol]; });
  program.included.shrink_to_fit();
  for (std::size_t name = 0; name < used.size(); ++name) {
    if (used[name]) continue;
    callees.by_name[name] = nullptr;
    program.symbols[name] = {};
    std::string().swap(program.names[name]);
  }
}

void finish_linking(Program& program, CalleeSummaries callees) {
  program.callees = std::make_shared<const CalleeSummaries>(std::move(callees));
  for (Procedure& procedure : program.procedures) procedure.effects.seal();
  for (Procedure& procedure : program.included) procedure.effects.seal();
}

void link(Program& program) { finish_linking(program, resolve_calls(program)); }

}  // namespace nestflow
