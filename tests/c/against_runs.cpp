// The search for contradictions against real runs: it must not hide a read that some run makes with no value.
#include <random>

#include "c/samples.hpp"
#include "cli/warnings.hpp"

namespace nestflow::test {
namespace {

// Functions whose tests, on a few small integers, often decide one another. Nothing wraps, as the search
// assumes.
class GuardedC {
 public:
  explicit GuardedC(unsigned seed) : random_(seed) {}

  /// Function 7 may read `x7` before it assigns it.
  std::string function(int number) {
    variable_ = 'x' + std::to_string(number);
    return "void f" + std::to_string(number) + "(int a, int b, long u, struct S *s) {\n" +
           fill("int V UNSET;\nif (C) V = 1;\nS\nif (C) V = 1;\nS\nif (C) if (C) USE(V);\n}\n", 3);
  }

 private:
  std::string_view pick(std::initializer_list<std::string_view> choices, std::size_t count) {
    return choices.begin()[random_() % std::min(count, choices.size())];
  }

  // A capital that stands alone is a Statement, Condition, Operand, Name, Integer, Relation or the Variable.
  std::string fill(std::string_view pattern, int depth) {
    const auto is_capital = [&](std::size_t k) {
      return k < pattern.size() && std::isupper(pattern[k]) != 0;
    };
    std::string text;
    for (std::size_t k = 0; k < pattern.size(); ++k) {
      const bool alone = is_capital(k) && !is_capital(k - 1) && !is_capital(k + 1);
      text += alone ? fill(expand(pattern[k], depth), depth - 1) : std::string(1, pattern[k]);
    }
    return text;
  }

  std::string_view expand(char symbol, int depth) {
    constexpr std::size_t all = 100;
    switch (symbol) {
      case 'S':
        return pick(
            {";", "N = I;", "N = O;", "N++;", "V = 1;", "if (C) return;", "if (C) { S S }",
             "if (C) { S } else { S }", "for (int i = I; i < 2; i++) { S }",
             "while (C) { S if (get()) break; }", "if (C && USE(V)) { S }",
             "do { S if (get()) break; } while (C);", "switch (O) { case 0: S case 2: S break; case -1: S }",
             "switch (O) { case 1 ... 2: S break; default: S case 0: S }"},
            depth > 0 ? all : 5);
      case 'C':
        return pick({"O", "!O", "O R I", "O R I", "O R O", "(C && C)", "(C || C)", "!(C)", "(N = O)", "N--",
                     "(C) R I", "(C ? O : O)"},
                    depth > 0 ? all : 5);
      case 'O':
        return pick({"a", "a", "a", "b", "b", "u", "s->m", "(a & 1)", "(a + b)", "(-a)", "(char)b", "get()"},
                    all);
      case 'N': return pick({"a", "b", "u", "s->m"}, all);
      case 'I': return pick({"0", "0", "1", "2", "-1"}, all);
      case 'R': return pick({"==", "!=", "<", "<=", ">", ">="}, all);
      default: return variable_;
    }
  }

  std::mt19937 random_;
  std::string variable_;
};

const std::string to_check = R"(struct S { int m; };
int get(void), use(int);
#define UNSET
#define USE(x) use(x)
#include "guarded.h"
)";

const std::string to_run = R"(#include <stdio.h>
#include <stdlib.h>
struct S { int m; };
static int get(void) { return rand() % 3; }
static const char *unset;
#define UNSET = 0
#define USE(x) (x || (unset = #x), get())
#include "guarded.h"
static void run(void f(int, int, long, struct S *)) {
  unset = NULL;
  for (int k = 0; k < 5000; ++k) f(k % 5 - 2, k / 5 % 5 - 2, k / 25 % 5 - 2, &(struct S){k / 125 % 5 - 2});
  if (unset) puts(unset);
}
)";

}  // namespace

TEST_CASE("no read that a run makes with no value is taken for noise" *
          doctest::skip(lacks_tool("clang-19"))) {
  constexpr int count = sanitized ? 250 : 1000;
  GuardedC generator(1);
  std::string functions;
  for (int k = 0; k < count; ++k) functions += generator.function(k);
  put_file("guarded.h", functions);
  put_file("checked.c", to_check);
  put_file("ran.c", to_run + "int main(void) {\n" + numbered(count, "run(f#);\n") + "}\n");
  const Result ran = shell("clang-19 -w ran.c -o ran && ./ran");
  REQUIRE_MESSAGE(ran.status == 0, ran.err);

  const auto warned = [](const std::string& arguments) {
    std::set<std::string> names;
    for (const auto& warning : warnings(arguments)) {
      if (warning.at("rule") == "uninitialized") names.insert(warning.at("name"));
    }
    return names;
  };
  const std::set<std::string> shown = warned("checked.c");
  std::istringstream lines(ran.out);
  std::size_t faults = 0;
  std::string hidden;
  for (std::string name; std::getline(lines, name); ++faults)
    hidden += shown.contains(name) ? "" : name + ' ';
  CHECK(hidden == "");
  CHECK(faults > count / 10);
  // The search had much to decide.
  CHECK(shown.size() + (count / 20) < warned("--all checked.c").size());
}

}  // namespace nestflow::test
