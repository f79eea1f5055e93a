#include "analyses/memory/pointers.hpp"

#include <algorithm>
#include <string_view>

namespace nestflow {
namespace {

// The letter of the conversion for each argument of a `printf`, or nothing if they are not taken in order. A
// string with a precision gets `S`, since that may be 0.
std::string printf_conversions(std::string_view format) {
  std::string letters;
  for (std::size_t k = format.find('%'); k < format.size(); k = format.find('%', k + 1)) {
    const std::size_t end = format.find_first_not_of("0123456789$#-+ '.*hlLqjztI", k + 1);
    if (end == std::string_view::npos) break;
    const std::string_view options = format.substr(k, end - k);
    if (options.find('$') != std::string_view::npos) return {};
    letters.append(static_cast<std::size_t>(std::ranges::count(options, '*')), 'd');
    if (format[end] != '%' && format[end] != 'm') {
      letters += format[end] == 's' && options.find('.') != std::string_view::npos ? 'S' : format[end];
    }
    k = end;
  }
  return letters;
}

class TouchFinder {
 public:
  TouchFinder(const Procedure& procedure, const Program& program, const CalleeSummaries& callees)
      : procedure_(procedure),
        effects_(procedure.effects),
        terms_(effects_.terms()),
        program_(program),
        callees_(callees) {}

  Touches find() {
    follow_local_pointers();
    touches_.reach.resize(effects_.actions());
    for (action_ = 0; action_ < effects_.actions(); ++action_) visit(effects_[action_]);
    return std::move(touches_);
  }

 private:
  using Kind = Access::Kind;
  // The object of a pointer that is not followed.
  static constexpr std::uint32_t anything = none - 1;
  // Longer chains of copies between pointers, against the order of the text, are not followed.
  static constexpr int most_rounds = 6;

  bool is_followed(Variable v) const { return pointers_[v].object < anything; }

  Pointee pointee(Expression e) const {
    // Addresses are made from the left operand, and the walk down ends at once for most expressions.
    boost::container::small_vector<Expression, 8> steps;
    for (; terms_[e].op == Op::field || terms_[e].op == Op::element;
         e = terms_[e].op == Op::field ? e - 1 : effects_.left(e)) {
      steps.push_back(e);
    }
    const auto v = static_cast<Variable>(terms_[e].value);
    Pointee at{anything};
    if (terms_[e].op == Op::address) at = {v};
    if (terms_[e].op == Op::variable || terms_[e].op == Op::assigned) at = pointers_[v];
    for (auto step = steps.rbegin(); step != steps.rend() && at.object < anything; ++step) {
      const Term& term = terms_[*step];
      if (term.op == Op::field) {
        if (at.precision == Pointee::Precision::exact) at.offset += static_cast<std::uint64_t>(term.value);
      } else {
        at.precision = std::max(
            at.precision, term.value != 0 ? Pointee::Precision::in_variable : Pointee::Precision::in_object);
      }
    }
    return at;
  }

  static bool merge(Pointee& known, const Pointee& more) {
    const Pointee before = known;
    if (known.object == none) {
      known = more;
    } else if (more.object != none && more.object != known.object) {
      known.object = anything;
    } else if (more.object != none) {
      known.precision = more.offset == known.offset ? std::max(known.precision, more.precision)
                                                    : Pointee::Precision::in_object;
    }
    known.may_be_null = before.may_be_null || more.may_be_null;
    return known != before;
  }

  void follow_local_pointers() {
    const std::vector<Storage>& storage = procedure_.storage;
    pointers_.resize(effects_.variables());
    std::vector<bool> addressed(effects_.variables());
    for (const Term& term : terms_) {
      if (term.op == Op::address) addressed[static_cast<Variable>(term.value)] = true;
    }
    for (Variable v = 0; v < effects_.variables(); ++v) {
      const bool hidden = addressed[storage[v].first] || storage[v].exposed;
      if (effects_.type(v).kind() != Type::Kind::pointer || hidden ||
          storage[v].end != storage[v].first + 1) {
        pointers_[v].object = anything;
      } else if (storage[v].parameter != none) {
        pointers_[v].object = effects_.variables() + storage[v].parameter;
      }
    }
    bool changed = true;
    for (int round = 0; round < most_rounds && std::exchange(changed, false); ++round) {
      for (Action action = 0; action < effects_.actions(); ++action) {
        const Effect& effect = effects_[action];
        if (effect.target == none || effect.value == none || pointers_[effect.target].object == anything)
          continue;
        const bool null = terms_[effect.value].op == Op::integer && terms_[effect.value].value == 0;
        changed |=
            merge(pointers_[effect.target], null ? Pointee{.may_be_null = true} : pointee(effect.value));
      }
    }
    for (Variable v = 0; v < effects_.variables(); ++v) {
      if (changed) pointers_[v].object = anything;
      if (v < procedure_.parameters && !is_followed(v) && effects_.type(v).kind() == Type::Kind::pointer) {
        touches_.list.push_back({.action = 0, .at = {effects_.variables() + storage[v].parameter}});
      }
    }
  }

  void reach(Touches::Reach more) {
    Touches::Reach& so_far = touches_.reach[action_];
    so_far = so_far == Touches::Reach::nothing || so_far == more ? more : Touches::Reach::both;
  }

  void escape(Expression e) {
    if (terms_[e].type.kind() != Type::Kind::pointer) return;
    if (const Pointee at = pointee(e); at.object < anything)
      touches_.list.push_back({.action = action_, .at = at});
  }

  void touch(Kind kind, Pointee at, Extent extent, Position position, Expression by) {
    if (at.precision == Pointee::Precision::exact) at.offset += extent.offset;
    if (at.may_be_null && kind == Kind::read) kind = Kind::possible_read;
    touches_.list.push_back({action_, kind, at, extent.size, position, by});
  }

  // The use of an argument that a format describes.
  const PointerUse& formatted_use(const Symbol& symbol, const CallArguments& arguments, std::size_t k) const {
    static const PointerUse anything_at_all;
    static const PointerUse scanned{.escapes = false, .assigns = false};
    static const PointerUse looked_at{.escapes = false, .only_reads = true, .assigns = false, .writes = {}};
    static const PointerUse printed{
        .escapes = false, .only_reads = true, .assigns = false, .reads = {Extent{}}, .writes = {}};
    if (symbol.format == Symbol::Format::unformatted || k < symbol.first_formatted ||
        symbol.format_argument >= arguments.size()) {
      return anything_at_all;
    }
    if (symbol.format == Symbol::Format::scans) return scanned;
    const Term& format = terms_[arguments[symbol.format_argument]];
    const auto name = static_cast<std::size_t>(format.value);
    if (format.op != Op::symbol || program_.symbols[name].kind != Symbol::Kind::text) return scanned;
    const std::string letters = printf_conversions(program_.names[name]);
    const std::size_t index = k - symbol.first_formatted;
    if (index >= letters.size() || letters[index] == 'n') return scanned;
    return letters[index] == 's' ? printed : letters[index] == 'S' ? looked_at : anything_at_all;
  }

  // An integer after a pointer may be its length, and 0. So may one just before it, outside the C library.
  bool has_length(Expression call, const CallArguments& arguments, std::size_t k) const {
    const bool may_lead = k > 0 &&
                          !program_.symbols[static_cast<std::size_t>(terms_[call].value)].from_system &&
                          is_array(pointee(arguments[k]).object);
    return std::any_of(arguments.begin() + static_cast<std::ptrdiff_t>(may_lead ? k - 1 : k), arguments.end(),
                       [&](Expression other) {
                         const Term& term = terms_[other];
                         return term.type.is_integral() && term.type.kind() != Type::Kind::pointer &&
                                (term.op != Op::integer || term.value == 0);
                       });
  }

  bool is_array(std::uint32_t object) const {
    return object < effects_.variables() && effects_.type(object) == Type::opaque();
  }

  void visit_call(Expression call, bool result_is_used) {
    const FunctionSummary& callee = *callees_.of(terms_[call]);
    if (callee.purity != Symbol::Purity::constant) {
      reach(callee.purity == Symbol::Purity::pure ? Touches::Reach::reads : Touches::Reach::both);
    }
    const CallArguments arguments = arguments_of(effects_, call);
    for (std::size_t k = 0; k < arguments.size(); ++k) {
      const Expression e = arguments[k];
      const Pointee at = pointee(e);
      if (at.object >= anything) continue;
      const bool declared = k < callee.parameters.size();
      const PointerUse& use =
          declared
              ? callee.parameters[k]
              : formatted_use(program_.symbols[static_cast<std::size_t>(terms_[call].value)], arguments, k);
      const bool measured = declared && !callee.defined && has_length(call, arguments, k);
      const Position position = terms_[e + 1 - terms_[e].size].position;
      for (const Extent& extent : use.reads)
        touch(measured ? Kind::possible_read : Kind::read, at, extent, position, e);
      if (use.may_read) touch(Kind::possible_read, at, {}, position, e);
      for (const Extent& extent : use.writes) {
        touch(use.assigns && !at.may_be_null ? Kind::write : Kind::possible_write, at, extent, position, e);
      }
      if (use.escapes || (use.returned && result_is_used && terms_[call].type.kind() == Type::Kind::pointer))
        escape(e);
    }
  }

  void visit(const Effect& effect) {
    for (Expression e = effect.first_term; e < effect.end_term; ++e) {
      const Term& term = terms_[e];
      if (term.op == Op::load) {
        const bool stores = e == effect.place;
        if (const Pointee at = pointee(e - 1); at.object < anything) {
          touch(stores ? Kind::write : Kind::read, at, {0, static_cast<std::uint64_t>(term.value)},
                term.position, e);
        } else if (terms_[e - 1].op != Op::symbol) {
          reach(stores ? Touches::Reach::writes : Touches::Reach::reads);
        }
      } else if (term.op == Op::call || term.op == Op::call_indirect) {
        visit_call(e, effect.value != none || e + 1 != effect.end_term);
      } else if (term.op == Op::convert || term.op == Op::select || term.op == Op::unknown) {
        for (Expression end = e; end > e + 1 - term.size; end -= terms_[end - 1].size) escape(end - 1);
      }
    }
    const bool kept = effect.target != none && is_followed(effect.target);
    if (effect.value != none && effect.role == Role::plain && !kept) escape(effect.value);
  }

  const Procedure& procedure_;
  const Effects& effects_;
  std::span<const Term> terms_;
  const Program& program_;
  const CalleeSummaries& callees_;
  std::vector<Pointee> pointers_;  // by variable
  Touches touches_;
  Action action_ = 0;
};

}  // namespace

Touches find_touches(const Procedure& procedure, const Program& program, const CalleeSummaries& callees) {
  return TouchFinder(procedure, program, callees).find();
}

}  // namespace nestflow
