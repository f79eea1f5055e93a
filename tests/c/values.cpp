// What the analyses of values say of C, against compiled runs.
#include <map>
#include <random>

#include "c/samples.hpp"
#include "cli/warnings.hpp"

namespace nestflow::test {
namespace {

// Functions over integers of every width, with a `PROBE` line after each statement.
class TypedC {
 public:
  explicit TypedC(unsigned seed) : random_(seed) {}

  std::string function(int number) {
    return "void f" + std::to_string(number) + "(int i, unsigned long ul) {\n" +
           fill(
               "signed char c = #; unsigned char uc = #; short h = #; unsigned u = #; long l = #; _Bool b = "
               "#;\n"
               "int j = #, kept = #, *to = &j; struct Bits s; s.x = #; s.y = #; s.z = #;\nkept = "
               "i;\nPROBE;\n@@@@@@}\n",
               3);
  }

 private:
  std::string_view pick(std::initializer_list<std::string_view> choices, std::size_t count = 100) {
    return choices.begin()[random_() % std::min(count, choices.size())];
  }

  // @ is a statement, $ an expression, ` a variable and # a constant.
  std::string fill(std::string_view pattern, int depth) {
    std::string text;
    for (const char c : pattern) {
      if (c == '@')
        text += fill(statement(depth), depth - 1) + "\nPROBE;\n";
      else if (c == '$')
        text += '(' + fill(expression(depth), depth - 1) + ')';
      else if (c == '`')
        text += pick({"c", "uc", "h", "u", "l", "b", "i", "ul", "j", "kept", "s.x", "s.y", "s.z"});
      else if (c == '#')
        text += pick({"0", "1", "2", "3", "7", "(-1)", "(-5)", "127", "255", "40000", "2147483647",
                      "4294967295u", "9223372036854775807", "18446744073709551615ul"});
      else
        text += c;
    }
    return text;
  }

  std::string_view statement(int depth) {
    return pick({"` = $;",
                 "` = #;",
                 "` = `;",
                 "` += $;",
                 "` &= $;",
                 "` >>= 1;",
                 "`++;",
                 "--`;",
                 "*to = $;",
                 "set(&j);",
                 "keep(&kept);",
                 "bump();",
                 "look(&j);",
                 "if ($) {\n@@}",
                 "if (` < #) {\n@} else {\n@}",
                 "if (` == # || (` = #) > 2) {\n@}",
                 "if (`-- > 1 && $) {\n@}",
                 "for (int k = 0; k < 3 && $; k++) {\n@@}",
                 "{\nint k = 0;\ndo {\nk++;\n@} while (k < 3 && $);\n}",
                 "switch (`) {\ncase 0:\n@case 1 ... 3:\n@break;\ncase -1:\n@default:\n@}"},
                depth > 0 ? 100 : 13);
  }

  std::string_view expression(int depth) {
    return pick({"`",
                 "`",
                 "#",
                 "$ + $",
                 "$ - $",
                 "$ * $",
                 "$ / (($ & 7) + 1)",
                 "$ % 5",
                 "$ & $",
                 "$ | $",
                 "$ ^ $",
                 "$ << 3",
                 "$ >> ($ & 7)",
                 "-$",
                 "~$",
                 "!$",
                 "$ < $",
                 "$ >= #",
                 "$ != $",
                 "$ && $",
                 "$ ? $ : $",
                 "(unsigned char)$",
                 "(short)$",
                 "(unsigned long)$"},
                depth > 0 ? 100 : 3);
  }

  std::mt19937 random_;
};

const std::string helpers = R"(struct Bits { int x : 3; unsigned y : 5, z : 1; };
static int *saved, spare;
static void set(int *p) { *p = 77; }
static void look(const int *p) { spare = *p; }
static void keep(int *p) { saved = p; }
static void bump(void) { *saved ^= 1; }
)";

// One line, so that both versions of the file number theirs alike.
const std::string printing_probe =
    R"(#define PROBE printf("%d c %d uc %d h %d u %u l %ld b %d i %d ul %lu j %d kept %d s.x %d s.y %d s.z %d\n", )"
    R"(__LINE__, c, uc, h, u, l, b, i, ul, j, kept, s.x, s.y, s.z))";

bool at_most(const nlohmann::json& a, const nlohmann::json& b) {
  if (a.is_number_unsigned() != b.is_number_unsigned()) return b.is_number_unsigned();
  return a <= b;
}

// It holds modulo 2 to the width of its widest variable. One about a variable that is not printed passes.
bool equation_holds(const nlohmann::json& equation, const std::map<std::string, std::string>& held) {
  static const std::map<std::string, unsigned> widths{
      {"b", 1},  {"s.z", 1}, {"s.x", 3}, {"s.y", 5},   {"c", 8},  {"uc", 8}, {"h", 16},
      {"i", 32}, {"j", 32},  {"u", 32},  {"kept", 32}, {"l", 64}, {"ul", 64}};
  std::uint64_t sum = 0 - equation.at("constant").get<std::uint64_t>();
  unsigned width = 1;
  for (const auto& term : equation.at("terms").items()) {
    if (!held.contains(term.key())) return true;
    sum += term.value().get<std::uint64_t>() * std::stoull(held.at(term.key()));
    width = std::max(width, widths.at(term.key()));
  }
  return sum << (64 - width) == 0;
}

}  // namespace

TEST_CASE("no run of random C contradicts its constants, ranges, copies or equations") {
  constexpr int count = sanitized ? 30 : 120;
  TypedC generator(1);
  std::string functions = helpers;
  for (int k = 0; k < count; ++k) functions += generator.function(k);
  put_file("typed.c", "#define PROBE\n" + functions);
  put_file("typed_run.c", printing_probe + '\n' + functions +
                              "int main(void) {\nfor (int k = -2; k < 4; k++) {\n" +
                              numbered(count, "saved = &spare; f#(k * k * k, k);\n") + "}\n}\n");
  const Result ran = shell("clang-19 -w -fwrapv -include stdio.h typed_run.c -o typed_run && ./typed_run");
  REQUIRE_MESSAGE(ran.status == 0, ran.err);

  for (const std::string analysis : {"constants", "ranges", "ranges --solver worklist", "copies", "affine"}) {
    const Result solved = run("analyze typed.c --format json --analysis " + analysis);
    REQUIRE_MESSAGE(solved.status == 0, solved.err);
    std::map<int, nlohmann::json> facts;
    const nlohmann::json report = nlohmann::json::parse(solved.out);
    for (const auto& procedure : report.at("procedures")) {
      for (const auto& statement : procedure.at("statements"))
        facts[statement.at("line")] = statement.at("in");
    }
    std::size_t confirmed = 0;
    std::set<std::string> contradicted;
    std::istringstream probes(ran.out);
    for (std::string probe; std::getline(probes, probe);) {
      std::istringstream words(probe);
      int line = 0;
      words >> line;
      std::map<std::string, std::string> held;
      for (std::string name; words >> name;) words >> held[name];
      const auto expect = [&](bool holds, const std::string& name) {
        ++confirmed;
        if (!holds) contradicted.insert(std::to_string(line) + ' ' + name);
      };
      const nlohmann::json& known = facts.at(line);
      if (known.is_null()) expect(false, "is reached");
      for (const auto& fact : known.items()) {
        if (analysis == "affine") {
          expect(equation_holds(fact.value(), held), fact.value().dump());
        } else if (known.is_array()) {
          const std::string copy = fact.value();
          expect(held[copy.substr(0, copy.find('='))] == held[copy.substr(copy.find('=') + 1)], copy);
        } else if (held.contains(fact.key())) {
          const nlohmann::json value = nlohmann::json::parse(held[fact.key()]);
          expect(at_most(fact.value().front(), value) && at_most(value, fact.value().back()), fact.key());
        }
      }
    }
    INFO(analysis);
    CHECK(difference({}, contradicted) == "");
    CHECK(confirmed > count);
  }
}

TEST_CASE("values follow C's types") {
  put_file("types.c", R"(struct pair { int from; unsigned to : 3; };
int f(int n, char c) {
  unsigned u = -1;
  unsigned long wide = 0; wide--;
  unsigned char wraps = 255; wraps++;
  int overflows = 2147483647; overflows++;
  struct pair s; s.from = 1 << 4; s.to = 9;
  int masked = n & 12, copy = n, sum = c + n * 2, through = 0, *p = &through;
  *p = 5;
  return sum;
}
)");
  const auto at_return = [](const std::string& analysis) {
    return nlohmann::json::parse(run("analyze types.c --at 10 --format json --analysis " + analysis)
                                     .out)["procedures"][0]["statements"][0]["in"]
        .dump();
  };
  CHECK(at_return("constants") ==
        R"({"s.from":16,"s.to":1,"through":5,"u":4294967295,"wide":18446744073709551615,"wraps":0})");
  CHECK(contains(at_return("ranges"), R"("masked":[0,12])"));
  CHECK(at_return("copies") == R"(["copy=n"])");
  CHECK(at_return("available") == R"(["c+n*2","n*2"])");
  CHECK(contains(run("analyze types.c --at 8 --analysis busy").out, "c+n*2"));
  CHECK(
      contains(run("explain types.c --analysis constants --at 10 wide").out, "wide is 18446744073709551615"));
  CHECK(contains(run("explain types.c --analysis constants --at 10 through").out, "through becomes 5"));
  CHECK(run("report types.c -o types.html").status == 0);
}

TEST_CASE("a structure's initializer gives its fields their constants") {
  put_file("fields.c", R"(struct inner { char c; int : 2; unsigned bits : 3; };
struct outer { int given; struct inner in; union { int i; char d; } either; _Bool flag; long rest; };
int f(int n, struct inner other) {
  struct outer s = {n, {257, 9}, {.d = 1}, 4}, t = {.in = other, .in.c = 2, .rest = -1};
  return s.given + t.given;
}
)");
  const std::string report = run("analyze fields.c --at 5 --format json --analysis constants").out;
  CHECK(nlohmann::json::parse(report)["procedures"][0]["statements"][0]["in"].dump() ==
        R"({"s.flag":1,"s.in.bits":1,"s.in.c":1,"s.rest":0,"t.flag":0,"t.given":0,"t.rest":-1})");
}

}  // namespace nestflow::test
