#include "nest/run/code.hpp"

#include <algorithm>
#include <span>
#include <string_view>

#include "nestflow/analyses/datum.hpp"

namespace nestflow::nest {
namespace {

// Jumps between statements name a point until `finish` turns the points into places.
class CodeWriter {
 public:
  CodeWriter(const Procedure& procedure, bool observed)
      : procedure_(procedure),
        tree_(procedure.tree),
        effects_(procedure.effects),
        observed_(observed),
        places_(std::size_t{3} * tree_.size()) {}

  Code finish() && {
    Statement open = none;
    for (Statement s = 0; s < tree_.size(); ++s) {
      enter(s);
      for (open = s; open != none && tree_.end(open) == s + 1; open = tree_.parent(open)) leave(open);
    }
    emit({Opcode::finish});
    for (Instruction& next : code_.instructions) {
      if (next.opcode == Opcode::jump || next.opcode == Opcode::jump_if_zero ||
          next.opcode == Opcode::select) {
        next.target = places_[next.target];
      }
    }
    for (Code::Table& table : code_.tables) {
      for (auto& entry : table) entry.second = places_[entry.second];
    }
    return std::move(code_);
  }

 private:
  std::uint32_t here() const { return static_cast<std::uint32_t>(code_.instructions.size()); }
  void emit(const Instruction& instruction) { code_.instructions.push_back(instruction); }
  void emit(Opcode opcode, std::int64_t operand, Position position) {
    emit({.opcode = opcode, .operand = operand, .position = position});
  }
  void jump(Point to) { emit({.opcode = Opcode::jump, .target = point_number(to)}); }
  Position start(Statement s) const { return procedure_.statements[s].start; }

  void place(Point point) {
    places_[point_number(point)] = here();
    if (observed_) emit(Opcode::observe, point_number(point), {});
    if (point.side != Side::out && point.statement != 0) emit(Opcode::step, 0, start(point.statement));
  }

  void enter(Statement s) {
    place({s, Side::in});
    switch (tree_.kind(s)) {
      case Kind::simple: return simple(s);
      case Kind::jump:
        if (const Effect& effect = effects_[tree_.action(s)]; effect.value != none) {
          evaluate(effect.value);
          emit({Opcode::result});
        }
        return jump(tree_.target(s));
      case Kind::choice: return choose(s);
      case Kind::while_loop: return test(s, {s, Side::out});
      case Kind::for_loop:
        assign(effects_[tree_.action(s)]);
        place({s, Side::test});
        return test(s, {s, Side::out});
      case Kind::sequence:
      case Kind::until_loop: return;
      default: throw Error("only a Nest program can be run");
    }
  }

  void leave(Statement s) {
    switch (tree_.kind(s)) {
      case Kind::while_loop: jump({s, Side::in}); break;
      case Kind::for_loop:
        assign(effects_[tree_.step(s)]);
        jump({s, Side::test});
        break;
      case Kind::until_loop:
        place({s, Side::test});
        test(s, {s + 1, Side::in});
        break;
      default: break;
    }
    place({s, Side::out});
    const Statement parent = tree_.parent(s);
    if (parent != none && tree_.kind(parent) == Kind::choice && tree_.end(s) != tree_.end(parent)) {
      jump({parent, Side::out});
    }
  }

  void test(Statement s, Point if_zero) {
    const Expression condition = effects_[tree_.test(s)].value;
    evaluate(condition);
    emit({.opcode = Opcode::jump_if_zero,
          .target = point_number(if_zero),
          .position = effects_.terms()[condition].position});
  }

  void choose(Statement s) {
    std::vector<Point> arms;
    for (Statement part = s + 1; part < tree_.end(s); part = tree_.end(part))
      arms.push_back({part, Side::in});
    const Point otherwise = tree_.exhaustive(s) ? arms.back() : Point{s, Side::out};
    const Effect& effect = effects_[tree_.test(s)];
    if (effect.role != Role::selection) return test(s, otherwise);
    Code::Table table;
    for (const Case& next : effects_.cases(effect))
      table.emplace_back(next.value, point_number(arms[next.arm]));
    std::ranges::sort(table);
    evaluate(effect.value);
    emit({.opcode = Opcode::select,
          .target = point_number(otherwise),
          .operand = static_cast<std::int64_t>(code_.tables.size()),
          .position = effects_.terms()[effect.value].position});
    code_.tables.push_back(std::move(table));
  }

  void assign(const Effect& effect) {
    evaluate(effect.value);
    write_to(effect, Opcode::assign, {});
  }

  // A shared variable is first written to its place among the variables, as any other is.
  void write_to(const Effect& effect, Opcode opcode, Position position) {
    if (effect.place == none) return emit(opcode, effect.target, position);
    const auto variable = static_cast<Variable>(effects_.terms()[effect.place].value);
    emit(opcode, variable, position);
    emit({Opcode::yield});
    emit({.opcode = Opcode::publish, .target = variable, .operand = effects_.shared_number(variable)});
  }

  void simple(Statement s) {
    const Effect& effect = effects_[tree_.action(s)];
    const std::string_view kind = procedure_.statements[s].kind;
    if (kind == "assign") {
      assign(effect);
    } else if (kind == "read") {
      write_to(effect, Opcode::read, start(s));
    } else if (kind == "write" || kind == "call") {
      evaluate(effect.value);
      emit(kind == "write" ? Opcode::write : Opcode::discard, 0, start(s));
    } else if (kind == "store") {
      const Expression cell = effect.value - effects_.terms()[effect.value].size;
      evaluate(Effects::right(cell));
      evaluate(effect.value);
      emit(Opcode::store, effects_.terms()[cell].value, start(s));
    } else if (effect.role == Role::send) {
      evaluate(effect.channel);
      effect.value != none ? evaluate(effect.value) : emit(Opcode::integer, 0, {});
      emit(Opcode::send, 0, start(s));
    } else if (effect.role == Role::receive) {
      evaluate(effect.channel);
      write_to(effect, Opcode::receive, start(s));
    }
  }

  void evaluate(Expression top) {
    const std::span<const Term> terms = effects_.terms(top);
    // For the left side of an `and` or `or`, that operator.
    connectives_.assign(terms.size(), nullptr);
    for (std::size_t k = 0; k < terms.size(); ++k) {
      if (terms[k].op == Op::logical_and || terms[k].op == Op::logical_or) {
        connectives_[k - 1 - terms[k - 1].size] = &terms[k];
      }
    }
    for (std::size_t k = 0; k < terms.size(); ++k) {
      operate(terms.first(k + 1));
      if (const Term* const connective = connectives_[k]) {
        shortcuts_.push_back(here());
        emit({.opcode = Opcode::shortcut, .op = connective->op, .position = connective->position});
      }
    }
  }

  // Writes the last of these terms.
  void operate(std::span<const Term> terms) {
    const Term& term = terms.back();
    Instruction next{.op = term.op, .operand = term.value, .position = term.position};
    switch (term.op) {
      case Op::integer: next.opcode = Opcode::integer; break;
      case Op::channel: next.opcode = Opcode::channel; break;
      case Op::variable: next.opcode = Opcode::variable; break;
      case Op::shared:
        emit({Opcode::yield});
        next.opcode = Opcode::fetch;
        next.operand = effects_.shared_number(static_cast<Variable>(term.value));
        break;
      case Op::cell: next.opcode = Opcode::cell; break;
      case Op::logical_not: next.opcode = Opcode::logical_not; break;
      case Op::negate:
        if (terms[terms.size() - 2].op == Op::integer) {
          std::int64_t& literal = code_.instructions.back().operand;
          literal = *compute(Op::subtract, {0}, {literal});
          return;
        }
        next.opcode = Opcode::negate;
        break;
      case Op::logical_and:
      case Op::logical_or:
        next.opcode = Opcode::truth;
        code_.instructions[shortcuts_.back()].target = here() + 1;
        shortcuts_.pop_back();
        break;
      case Op::call:
        next.opcode = Opcode::call;
        for (std::size_t seen = 1; seen < term.size; seen += terms[terms.size() - 1 - seen].size)
          ++next.target;
        break;
      default: next.opcode = Opcode::binary;
    }
    emit(next);
  }

  const Procedure& procedure_;
  const Tree& tree_;
  const Effects& effects_;
  bool observed_;
  Code code_;
  std::vector<std::uint32_t> places_;
  std::vector<const Term*> connectives_;
  std::vector<std::uint32_t> shortcuts_;
};

}  // namespace

Code compile(const Procedure& procedure, bool observed) { return CodeWriter(procedure, observed).finish(); }

}  // namespace nestflow::nest
