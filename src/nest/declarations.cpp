#include <algorithm>
#include <utility>

#include "nest/program_builder.hpp"

namespace nestflow::nest {

// In statements plus terms.
constexpr std::size_t large_procedure = 1 << 14;

ProgramBuilder::ProgramBuilder(const Scanner& scanner, Faults& faults, Program& program, Globals globals)
    : scanner_(scanner), faults_(faults), program_(program), globals_(std::move(globals)) {
  for (std::uint32_t k = 0; k < globals_.channels.size(); ++k) meaning(globals_.channels[k]).channel = k;
  for (std::uint32_t k = 0; k < globals_.shared.size(); ++k) meaning(globals_.shared[k]).shared = k;
  begin_scope("", {}, true);
}

void ProgramBuilder::twice(const std::string& what, Position again, Position first) {
  faults_.add({.position = again,
               .message = "duplicate " + what,
               .note = "the first is here",
               .note_position = first});
}

void ProgramBuilder::begin_scope(std::string_view name, Position position, bool process) {
  ++scope_;
  scope_offset_ = token().offset;
  room_ = large_procedure / 4;
  procedure_.name = name;
  procedure_.position = position;
  procedure_.process = process;
  procedure_.parameters = 0;
  procedure_.labels.clear();
  static const Effects empty;
  effects_ = empty;  // a copy, unlike a move, keeps the buffers
  sources_.assign(1, {});
  labels_.clear();
  labels_given_ = 0;
  doubtful_jumps_.clear();
  open_.clear();
  selectors_.clear();
  held_.clear();
}

// Buffers that double are copied often and leave holes. So a large procedure gets what it would need if it
// went on like this to the end of the file, within a bound; pages that stay untouched cost nothing.
void ProgramBuilder::make_room() {
  const double whole =
      static_cast<double>(program_.text.size() - scope_offset_) / (token().offset - scope_offset_ + 1);
  const auto grown = [factor = std::clamp(whole * 1.1, 1.2, 16.0)](std::size_t size) {
    return static_cast<std::size_t>(static_cast<double>(size) * factor);
  };
  room_ = grown(sources_.size());
  sources_.reserve(room_);
  effects_.reserve(0, grown(effects_.actions()), grown(terms()));
}

void ProgramBuilder::begin_procedure(bool process) {
  begin_scope(scanner_.text(token()), token().position, process);
  std::uint32_t& procedure = meaning(token().symbol).procedure;
  if (procedure != none) {
    twice((process ? "process " : "procedure ") + quote(token().symbol), token().position,
          declared_[procedure].position);
    declared_[procedure].parameters = none;  // a call may mean either
  } else {
    procedure = static_cast<std::uint32_t>(declared_.size());
  }
  declared_.push_back({.position = token().position, .process = process});
  if (procedure_.name == "main") declared_main_ = token().position;
}

// A parameter hides a channel of the same name.
void ProgramBuilder::parameter() {
  Variable& variable = meaning(token().symbol).variable;
  if (variable != none) {
    faults_.add({.position = token().position, .message = "duplicate parameter " + quote(token().symbol)});
  }
  variable = effects_.add_variable(std::string(scanner_.text(token())));
  ++procedure_.parameters;
}

void ProgramBuilder::end_procedure() {
  declared_.back().parameters = procedure_.parameters;
  end_scope();
}

void ProgramBuilder::end_scope() {
  check_jumps();
  if (!sound()) return;
  procedure_.tree = tree_.finish();
  // A small procedure gets copies of the exact size. A large one takes the buffers, lest it be held twice.
  if (sources_.size() + terms() < large_procedure) {
    procedure_.effects = effects_;
    procedure_.statements = sources_;
  } else {
    tree_ = TreeBuilder();
    procedure_.effects = std::exchange(effects_, {});
    procedure_.statements = std::exchange(sources_, {});
  }
  procedure_.effects.seal();
  program_.procedures.push_back(std::move(procedure_));
}

// False for a duplicate.
bool ProgramBuilder::declare_global(std::uint32_t Meaning::* kind, std::vector<Symbol>& symbols) {
  Meaning& name = meaning(token().symbol);
  if (name.declared.line != 0) {
    const char* const what = name.*kind == none          ? "declaration of "
                             : kind == &Meaning::channel ? "channel "
                                                         : "shared variable ";
    twice(what + quote(token().symbol), token().position, name.declared);
    return false;
  }
  name.declared = token().position;
  if (name.*kind == none) {
    name.*kind = static_cast<std::uint32_t>(symbols.size());
    symbols.push_back(token().symbol);
    global_came_late_ |= name.was_variable;
  }
  return true;
}

void ProgramBuilder::channel(bool rendezvous) {
  if (declare_global(&Meaning::channel, globals_.channels))
    program_.channels.push_back({std::string(scanner_.text(token())), rendezvous});
}

void ProgramBuilder::shared() {
  if (declare_global(&Meaning::shared, globals_.shared)) program_.shared.emplace_back(scanner_.text(token()));
}

void ProgramBuilder::begin_main() { begin_scope("main", scanner_.current().position, true); }

void ProgramBuilder::end_main() {
  const bool written = sources_.size() > 1;
  if (written && declared_main_.line != 0 && !faults_.unsure) {
    faults_.add({.position = declared_main_,
                 .message = "duplicate procedure 'main'",
                 .hint = "give this one another name",
                 .note = "the statements at the top of a file are 'main'",
                 .note_position = procedure_.position});
  }
  if (written || declared_.empty()) end_scope();
  check_calls();
}

void ProgramBuilder::check_jumps() {
  if (faults_.unsure) return;
  for (const Jump& jump : doubtful_jumps_) {
    LabelUse& aim = labels_[jump.label];
    if (aim.statement == none) {
      if (std::exchange(aim.reported, true)) continue;
      Speller speller(scanner_.word(aim.symbol));
      for (const std::string& label : procedure_.labels) speller.consider(label);
      faults_.add({.position = jump.position,
                   .message = "unknown label " + quote(aim.symbol),
                   .hint = speller.hint()});
    } else if (jump.leaves) {
      faults_.add({.position = jump.position,
                   .message = "cannot leave " + quote(aim.symbol) +
                              " from outside: that statement does not enclose this 'leave'",
                   .hint = "'goto' jumps to the start of any statement",
                   .note = "the label is here",
                   .note_position = aim.position});
    }
  }
}

void ProgramBuilder::check_calls() {
  for (const Call& call : calls_) {
    const std::uint32_t index = meaning(call.callee).procedure;
    if (index == none) continue;
    const Declared& callee = declared_[index];
    if (callee.parameters == none || (!callee.process && callee.parameters == call.arguments)) continue;
    const std::string fault = callee.process ? " is a process, and cannot be called"
                                             : " takes " + std::to_string(callee.parameters) +
                                                   (callee.parameters == 1 ? " argument" : " arguments") +
                                                   ", not " + std::to_string(call.arguments);
    faults_.add({.position = call.position,
                 .message = quote(call.callee) + fault,
                 .note = "it is declared here",
                 .note_position = callee.position});
  }
}

}  // namespace nestflow::nest
