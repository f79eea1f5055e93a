#include <charconv>

#include "nest/program_builder.hpp"

namespace nestflow::nest {
namespace {

Op binary_operator(Type type) {
  switch (type) {
    case Type::plus: return Op::add;
    case Type::minus: return Op::subtract;
    case Type::times: return Op::multiply;
    case Type::divide: return Op::divide;
    case Type::remainder: return Op::remainder;
    case Type::equal: return Op::equal;
    case Type::unequal: return Op::unequal;
    case Type::less: return Op::less;
    case Type::less_equal: return Op::less_equal;
    case Type::greater: return Op::greater;
    case Type::greater_equal: return Op::greater_equal;
    case Type::and_: return Op::logical_and;
    default: return Op::logical_or;
  }
}

}  // namespace

std::optional<std::uint64_t> ProgramBuilder::literal(bool negated) {
  const std::string_view digits = scanner_.text(token());
  std::uint64_t number = 0;
  const bool fits = std::from_chars(digits.data(), digits.data() + digits.size(), number).ec == std::errc{};
  if (fits && number <= (std::uint64_t{1} << 63) - (negated ? 0 : 1)) return number;
  faults_.add({.position = token().position,
               .message = "integer too large for 64 bits: " + in_quotes(digits),
               .hint = "integers run from -9223372036854775808 to 9223372036854775807"});
  return std::nullopt;
}

void ProgramBuilder::integer() {
  const std::uint64_t number = literal(!held_.empty() && held_.back().prefix).value_or(0);
  effects_.add_term({.value = static_cast<std::int64_t>(number), .position = token().position});
}

Variable ProgramBuilder::variable_of(Symbol symbol) {
  Meaning& name = meaning(symbol);
  if (name.variable == none) {
    name.variable = effects_.add_variable(std::string(scanner_.word(symbol)));
    name.was_variable = true;
    if (is_shared(name)) effects_.share(name.shared);
  }
  return name.variable;
}

// A name that is still held had neither an index nor arguments.
void ProgramBuilder::variable() {
  if (held_.empty() || held_.back().first_term != terms()) return;
  const Held held = take_held();
  const Meaning& name = meaning(held.symbol);
  if (name.variable == none && name.channel != none) {
    effects_.add_term({.value = name.channel, .position = held.position, .op = Op::channel});
  } else {
    effects_.add_term({.value = variable_of(held.symbol),
                       .position = held.position,
                       .op = is_shared(name) ? Op::shared : Op::variable});
  }
}

std::uint32_t ProgramBuilder::name_of(Symbol symbol) {
  std::uint32_t& name = meaning(symbol).name;
  if (name == none) {
    name = static_cast<std::uint32_t>(program_.names.size());
    program_.names.emplace_back(scanner_.word(symbol));
  }
  return name;
}

// Tops all the terms that came after the held token.
void ProgramBuilder::apply(Op op, std::int64_t value) {
  const Held held = take_held();
  effects_.add_term(
      {.value = value, .position = held.position, .size = terms() - held.first_term + 1, .op = op});
}

void ProgramBuilder::cell() { apply(Op::cell, name_of(held_.back().symbol)); }

void ProgramBuilder::call() {
  const Held& callee = held_.back();
  std::uint32_t arguments = 0;
  for (std::uint32_t end = terms(); end > callee.first_term; end -= effects_.terms()[end - 1].size)
    ++arguments;
  calls_.push_back({callee.symbol, arguments, callee.position});
  apply(Op::call, name_of(callee.symbol));
}

void ProgramBuilder::add_binary(Op op, Position position, bool hidden) {
  const std::span<const Term> all = effects_.terms();
  const std::uint32_t right = all.back().size;
  const std::uint32_t left = all[all.size() - 1 - right].size;
  effects_.add_term({.position = position, .size = left + right + 1, .op = op, .hidden = hidden});
}

void ProgramBuilder::binary() {
  const Held sign = take_held();
  add_binary(binary_operator(sign.type), sign.position, false);
}

}  // namespace nestflow::nest
