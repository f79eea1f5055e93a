// The conventions that reader.hpp promises.
#include <doctest/doctest.h>

#include "describe.hpp"

namespace nestflow::testing {
namespace {

std::string terms_of(const std::string& expression) {
  const Program program = nest::read("write " + expression, "test.nest");
  return postfix(program, program.procedures[0], program.procedures[0].tree.action(1));
}

TEST_CASE("operators bind as the language says") {
  CHECK(terms_of("a or b and not c < d + e * -f") == "a b c d e f neg * + < not and or");
  CHECK(terms_of("a - b - c / d % e") == "a b - c d / e % -");
  CHECK(terms_of("not not (a) and - -b") == "a not not b neg neg and");
  CHECK(terms_of("not (a or b) = c") == "a b or c = not");
  CHECK(terms_of("-(a - b) * -m[-c] - f(-1, not g())") == "a b - neg c neg m[] neg * 1 neg g() not f() -");
  CHECK(terms_of("true + FALSE + 007") == "1 0 + 7 +");
  CHECK(terms_of("-9223372036854775808") == "-9223372036854775808 neg");
}

TEST_CASE("statements have their kinds, labels and extents") {
  CHECK(outline("a: b: while x do\n  begin m[i] := 2; leave a; end;\nreturn 1;") ==
        "a: b: while 1:7-2:32 x\nblock 2:3-2:32 \nstore 2:9-2:18 i m[] 2\nleave 2:20-2:27 \nreturn 3:1-3:9 "
        "1\n");
}

TEST_CASE("else belongs to the nearest if") {
  const Tree tree = nest::read("if a then if b then skip else skip", "").procedures[0].tree;
  CHECK(tree.parent(4) == 2);
  CHECK(tree.exhaustive(2));
  CHECK(!tree.exhaustive(1));
}

TEST_CASE("a for has a start, a test and a step") {
  const Program program = nest::read("for i from a to b do for j from 9 downto 0 by c + 1 do skip", "");
  const Procedure& main = program.procedures[0];
  CHECK(postfix(program, main, main.tree.test(1)) == "~i b ~<=");
  CHECK(postfix(program, main, main.tree.step(1)) == "~i ~1 ~+");
  CHECK(postfix(program, main, main.tree.test(2)) == "~j 0 ~>=");
  CHECK(postfix(program, main, main.tree.step(2)) == "~j c 1 + ~-");
  CHECK(main.effects[main.tree.step(2)].same_definition == main.tree.action(2));
  CHECK(main.effects[main.tree.test(2)].role == Role::condition);
}

TEST_CASE("nested cases keep their own values") {
  const Program program = nest::read(
      "case a of when 5, -2 then case b of when 5 then skip end; when 1 then skip; otherwise skip; end", "");
  const Procedure& main = program.procedures[0];
  std::string found;
  for (const Case& c : main.effects.cases(main.effects[main.tree.test(1)])) {
    found += std::to_string(c.value) + ">" + std::to_string(c.arm) + " ";
  }
  CHECK(found == "5>0 -2>0 1>1 ");
  CHECK(main.tree.exhaustive(1));
  CHECK(!main.tree.exhaustive(2));
}

TEST_CASE("main is listed if it has statements or stands alone") {
  const auto names = [](const char* text) {
    std::string all;
    for (const Procedure& procedure : nest::read(text, "").procedures)
      all += procedure.name + (procedure.process ? "! " : " ");
    return all;
  };
  CHECK(names("") == "main! ");
  CHECK(names("channel c # only this") == "main! ");
  CHECK(names("proc f() begin end; process p begin end") == "f p! ");
  CHECK(names("proc f() begin end skip") == "f main! ");
  CHECK(names("proc main() begin end") == "main ");
}

TEST_CASE("a channel is known before its declaration, unless a parameter hides it") {
  const char* text = "process p begin send d, c end proc f(c) begin c := c end rendezvous c channel d";
  CHECK(outline(text) == "block 1:11-1:30 \nsend 1:17-1:26 @d @c\nblock 1:41-1:57 \nassign 1:47-1:53 c\n");
  const Program program = nest::read(text, "");
  CHECK(program.procedures[0].effects.variables() == 0);
  CHECK(program.channels[0].rendezvous);
  CHECK(!program.channels[1].rendezvous);
}

}  // namespace
}  // namespace nestflow::testing
