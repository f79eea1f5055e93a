// Seeded C functions with every kind of jump, one read or assignment to a line.
#pragma once

#include <random>
#include <string>

namespace nestflow::test {

class RandomC {
 public:
  explicit RandomC(unsigned seed) : random_(seed) {}

  /// The variables of function 7 are `a7`, `b7` and `c7`.
  std::string functions(int count) {
    std::string text = "int get(void);\nvoid put(int);\n_Noreturn void quit(void);\n";
    for (number_ = 0; number_ < count; ++number_) {
      labels_ = cases_ = 0;
      text += fill("void f%(void) {\nint a%, b%, c%;\n", [&] { return std::to_string(number_); }) +
              statements(4, {});
      while (labels_ < most_labels) text += label() + ";\n";
      text += "}\n";
    }
    return text;
  }

 private:
  struct Within {
    bool loop = false;
    bool selection = false;
  };
  static constexpr unsigned most_labels = 3;

  unsigned below(unsigned count) { return static_cast<unsigned>(random_() % count); }
  std::string variable() { return std::string("\n") + "abc"[below(3)] + std::to_string(number_); }
  std::string label() { return 'L' + std::to_string(labels_++) + ": "; }

  // `%` in a pattern stands for `part()`. The parts are made in order, whatever the compiler.
  static std::string fill(std::string_view pattern, const auto& part) {
    std::string text;
    for (const char c : pattern) text += c == '%' ? part() : std::string(1, c);
    return text;
  }

  std::string expression(int depth) {
    const auto inner = [&] { return expression(depth - 1); };
    switch (below(depth == 0 ? 3 : 7)) {
      case 0: return "get()";
      case 1: return "(get() + " + variable() + ')';
      case 2: return '(' + variable() + " = get())";
      case 3:
      case 4: return fill("(% && %)", inner);
      default: return fill("(% || %)", inner);
    }
  }

  std::string statements(int depth, Within within) {
    std::string text = "{\n";
    for (unsigned count = 1 + below(3); count > 0; --count) {
      if (labels_ < most_labels && below(8) == 0) text += label();
      if (within.selection && below(2) == 0) text += "case " + std::to_string(cases_++) + ": ";
      text += statement(depth, within) + '\n';
    }
    return text + "}\n";
  }

  std::string statement(int depth, Within within) {
    const Within looping{true, within.selection && below(4) == 0};
    const Within nested{within.loop, within.selection && below(4) == 0};
    const std::string condition = expression(2);
    const auto parts = [&](const std::string& pattern, Within inner) {
      return fill(pattern, [&] { return statements(depth - 1, inner); });
    };
    switch (below(depth == 0 ? 8 : 17)) {
      case 0:
      case 1:
      case 2: return variable() + " = get();";
      case 3: return "put(" + variable() + ");";
      case 4: return "put(" + condition + ");";
      case 5: return "if (get()) goto L" + std::to_string(below(most_labels)) + ';';
      case 6:
        return within.loop && below(2) == 0 ? "continue;" : within.loop || within.selection ? "break;" : ";";
      case 7: return below(2) == 0 ? "if (get()) quit();" : "return;";
      case 8: return parts("if (" + condition + ") %", nested);
      case 9: return parts("if (" + condition + ") % else %", nested);
      case 10: return parts("while (" + condition + ") %", looping);
      case 11: return parts("do % while (" + condition + ");", looping);
      case 12: return parts("for (; " + condition + "; " + variable() + " = get()) %", looping);
      case 13: return parts(below(2) == 0 ? "for (;;) %" : "do % while (0);", looping);
      case 14: return parts(below(2) == 0 ? "if (0) % else %" : "if (1) %", nested);
      case 15: return parts("switch (get()) %", {within.loop, true});
      default: return parts("switch (get()) { default: % }", {within.loop, true});
    }
  }

  std::mt19937 random_;
  int number_ = 0;
  unsigned labels_ = 0;
  unsigned cases_ = 0;
};

}  // namespace nestflow::test
