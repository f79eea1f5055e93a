#include "nestflow/concurrent/routes.hpp"

namespace nestflow::concurrent {
namespace {

bool communicates(const Effect& effect) { return effect.role == Role::send || effect.role == Role::receive; }

}  // namespace

Routes::Routes(const Program& program) : program_(&program) {
  for (std::uint32_t process = 0; process < program.procedures.size(); ++process) {
    add_sites(process);
    first_sites_.push_back(static_cast<std::uint32_t>(sites_.size()));
    first_actions_.push_back(by_action_.size());
  }
}

void Routes::add_sites(std::uint32_t process) {
  const Procedure& procedure = program_->procedures[process];
  const Effects& effects = procedure.effects;
  const auto refuse = [&](const char* fault) { throw Error("'" + procedure.name + "' " + fault); };
  for (const Term& term : effects.terms()) {
    if (term.op == Op::channel && static_cast<std::uint64_t>(term.value) >= program_->channels.size()) {
      refuse("names a channel that the program lacks");
    }
  }
  std::size_t unplaced = 0;
  for (Action action = 0; action < effects.actions(); ++action) unplaced += communicates(effects[action]);
  if (unplaced == 0) return;
  if (!procedure.process) refuse("communicates, but is no process");

  by_action_.resize(by_action_.size() + effects.actions(), none);
  for (Statement s = 0; s < procedure.tree.size(); ++s) {
    const Action action = procedure.tree.action(s);
    const Effect& effect = effects[action];
    if (!communicates(effect)) continue;
    std::uint32_t& number = by_action_[first_actions_.back() + action];
    if (procedure.tree.kind(s) != Kind::simple || number != none || effect.channel == none) {
      refuse("has a send or a receive that is not one simple statement with a channel");
    }
    number = static_cast<std::uint32_t>(sites_.size());
    const Term& operand = effects.terms()[effect.channel];
    const bool computed = operand.op != Op::channel;
    sites_.push_back(
        {process, s, action, effect.role == Role::send, computed,
         computed ? ChannelSet::bottom() : ChannelSet{static_cast<std::uint32_t>(operand.value)}});
    dynamic_ = dynamic_ || computed;
    --unplaced;
  }
  if (unplaced != 0) refuse("has a send or a receive that is no statement");
}

}  // namespace nestflow::concurrent
