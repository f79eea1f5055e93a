#include "nestflow/concurrent/routes.hpp"

namespace nestflow::concurrent {
namespace {

bool communicates(const Effect& effect) { return effect.role == Role::send || effect.role == Role::receive; }

[[noreturn]] void refuse(const Procedure& procedure, const char* fault) {
  nestflow::detail::fail("'" + procedure.name + "' " + fault);
}

void check_channel(const Program& program, const Procedure& procedure, const Term& term) {
  if (term.op == Op::channel && static_cast<std::uint64_t>(term.value) >= program.channels.size()) {
    refuse(procedure, "names a channel that the program lacks");
  }
}

}  // namespace

Routes::Routes(const Program& program, std::shared_ptr<const ProcedureSummaries> summaries)
    : program_(&program), summaries_(std::move(summaries)) {
  std::size_t actions = 0;
  for (const Procedure& procedure : program.procedures)
    actions += procedure.process ? procedure.effects.actions() : 0;
  by_action_.reserve(actions);
  sites_.reserve(2 * program.procedures.size());
  for (std::uint32_t process = 0; process < program.procedures.size(); ++process) {
    for (const Effects::Shared& shared : program.procedures[process].effects.shared()) {
      if (!program.procedures[process].process)
        refuse(program.procedures[process], "shares a variable, but is no process");
      if (shared.number >= program.shared.size())
        refuse(program.procedures[process], "shares a variable that the program lacks");
    }
    add_sites(process);
    first_sites_.push_back(static_cast<std::uint32_t>(sites_.size()));
    first_actions_.push_back(by_action_.size());
  }
  if (!dynamic_) return;
  for (const Procedure& procedure : program.procedures) {
    for (const Term& term : procedure.effects.terms()) check_channel(program, procedure, term);
  }
}

void Routes::add_sites(std::uint32_t process) {
  const Procedure& procedure = program_->procedures[process];
  const Effects& effects = procedure.effects;
  std::size_t unplaced = 0;
  for (Action action = 0; action < effects.actions(); ++action) unplaced += communicates(effects[action]);
  if (unplaced == 0) return;
  if (!procedure.process) refuse(procedure, "communicates, but is no process");

  by_action_.resize(by_action_.size() + effects.actions(), none);
  for (Statement s = 0; s < procedure.tree.size(); ++s) {
    const Action action = procedure.tree.action(s);
    const Effect& effect = effects[action];
    if (!communicates(effect)) continue;
    std::uint32_t& number = by_action_[first_actions_.back() + action];
    if (procedure.tree.kind(s) != Kind::simple || number != none || effect.channel == none) {
      refuse(procedure, "has a send or a receive that is not one simple statement with a channel");
    }
    number = static_cast<std::uint32_t>(sites_.size());
    const Term& operand = effects.terms()[effect.channel];
    check_channel(*program_, procedure, operand);
    Site& site =
        sites_.emplace_back(Site{process, s, action, effect.role == Role::send, operand.op != Op::channel});
    if (site.computed) {
      site.channels = ChannelSet::bottom();
      dynamic_ = true;
    } else {
      site.channels.insert(static_cast<std::uint32_t>(operand.value));
    }
    --unplaced;
  }
  if (unplaced != 0) refuse(procedure, "has a send or a receive that is no statement");
}

}  // namespace nestflow::concurrent
