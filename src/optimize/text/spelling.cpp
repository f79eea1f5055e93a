#include "optimize/text/spelling.hpp"

#include <string_view>
#include <vector>

#include "optimize/expressions.hpp"

namespace nestflow::optimize {
namespace {

struct Notation {
  std::string_view sign;
  int binding;
};

Notation notation_of(Op op) {
  switch (op) {
    case Op::logical_or: return {" or ", 1};
    case Op::logical_and: return {" and ", 2};
    case Op::logical_not: return {"not ", 3};
    case Op::equal: return {" = ", 4};
    case Op::unequal: return {" <> ", 4};
    case Op::less: return {" < ", 4};
    case Op::less_equal: return {" <= ", 4};
    case Op::greater: return {" > ", 4};
    case Op::greater_equal: return {" >= ", 4};
    case Op::add: return {" + ", 5};
    case Op::subtract: return {" - ", 5};
    case Op::multiply: return {" * ", 6};
    case Op::divide: return {" / ", 6};
    case Op::remainder: return {" % ", 6};
    case Op::negate: return {"-", 7};
    default: return {"", 8};
  }
}

}  // namespace

std::string spell(const Program& program, const Draft& draft, std::span<const Term> expression) {
  // What remains to be written, last first: some text, or an operand that must bind at least so tightly.
  struct Todo {
    std::string_view text{};
    std::size_t top = 0;
    int binding = 0;
  };
  std::vector<Todo> todo{{.top = expression.size() - 1}};
  std::string text;
  while (!todo.empty()) {
    const auto [literal, top, needed] = todo.back();
    todo.pop_back();
    text += literal;
    if (!literal.empty()) continue;
    const Term& term = expression[top];
    const auto index = static_cast<std::uint32_t>(term.value);
    const auto [sign, binding] = notation_of(term.op);
    if (binding < needed) {
      text += '(';
      todo.push_back({.text = ")"});
    }
    if (term.op == Op::integer) {
      text += std::to_string(term.value);
    } else if (term.op == Op::variable || term.op == Op::shared || term.op == Op::channel) {
      text += term.op != Op::channel ? draft.name(index) : program.channels[index].name;
    } else if (term.op == Op::cell || term.op == Op::call) {
      text.append(program.names[index]).append(term.op == Op::cell ? "[" : "(");
      todo.push_back({.text = term.op == Op::cell ? "]" : ")"});
      for (std::size_t end = top; end > top + 1 - term.size; end -= expression[end - 1].size) {
        if (end != top) todo.push_back({.text = ", "});
        todo.push_back({.top = end - 1});
      }
    } else if (is_binary(term.op)) {
      todo.push_back({.top = top - 1, .binding = binding + 1});
      todo.push_back({.text = sign});
      todo.push_back(
          {.top = top - 1 - expression[top - 1].size, .binding = binding + (is_comparison(term.op) ? 1 : 0)});
    } else {
      text += sign;
      todo.push_back({.top = top - 1, .binding = binding});
    }
  }
  return text;
}

}  // namespace nestflow::optimize
