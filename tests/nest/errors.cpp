// Each fault is reported once, at its place, with its cause.
#include <doctest/doctest.h>

#include "describe.hpp"

namespace nestflow::testing {
namespace {

TEST_CASE("common slips get a hint") {
  CHECK(complaints("x = 1") == "1:3 expected ':=', found '=' (write ':=' to assign; '=' compares)");
  CHECK(complaints("m[1] = 1") == "1:6 expected ':=', found '=' (write ':=' to assign; '=' compares)");
  CHECK(complaints("if a then skip; else skip") ==
        "1:15 unexpected ';' before 'else' (remove this ';': it ends the whole 'if')");
  CHECK(complaints("do skip; until a") == "1:8 expected 'until', found ';' (remove this ';')");
  CHECK(complaints("x := 1\ny := 2") == "1:7 expected ';', found 'y' (a ';' separates statements)");
  CHECK(complaints("if a := 1 then skip else skip") ==
        "1:6 expected 'then', found ':=' (write '=' to compare; ':=' assigns)");
  CHECK(complaints("whlie a do begin skip end") == "1:7 expected ':=', found 'a' (did you mean 'while'?)");
  CHECK(complaints("if a than x := 1 else x := 2") ==
        "1:6 expected 'then', found 'than' (did you mean 'then'?)");
  CHECK(complaints("for i := 1 to 2 do skip") ==
        "1:7 expected 'from', found ':=' (write 'for i from 1 to n')");
  CHECK(complaints("write a < b < c") ==
        "1:13 expected ';', found '<' (comparisons do not chain: join them with 'and')");
  CHECK(complaints("if a && b then skip") == "1:6 unexpected character '&' (write 'and')");
  CHECK(complaints("x := a – b") == "1:8 unexpected character '–' (U+2013) (write '-')");
  CHECK(complaints("read to") == "1:6 expected a name, found 'to' ('to' is a keyword, and cannot be a name)");
  CHECK(complaints("again: goto agian") == "1:13 unknown label 'agian' (did you mean 'again'?)");
  CHECK(complaints("x := \x1B[0m") == "1:6 unexpected character U+001B");
}

TEST_CASE("a missing end points at its begin") {
  CHECK(complaints("begin skip\n") == "1:11 missing 'end' for the 'begin' on line 1 [1:1]");
  CHECK(complaints("begin begin begin skip") == "1:23 missing 'end' for the 'begin' on line 1 [1:13]");
  CHECK(complaints("proc f() begin\n  while a do begin\n    skip\nend\nproc g() begin end") ==
        "5:1 missing 'end' for the 'begin' on line 2 [2:14]");
  CHECK(complaints("if a then begin\n  skip\nelse skip") ==
        "3:1 missing 'end' for the 'begin' on line 1 [1:11]");
  CHECK(complaints("case a of\n  when 1 then skip;\nwrite a") ==
        "3:1 missing 'end' for the 'case' on line 1 [1:1]");
  CHECK(complaints("skip end; skip") == "1:6 'end' without its 'begin'");
}

TEST_CASE("names and values are checked") {
  const auto starts = [](const char* text, const char* fault) {
    INFO(complaints(text));
    CHECK(faults_of(text).size() == 1);
    CHECK(complaints(text).starts_with(fault));
  };
  starts("a: skip; a: skip", "1:10 duplicate label 'a' [1:1]");
  starts("a: begin end; leave a", "1:21 cannot leave 'a' from outside");
  starts("leave a; a: begin end", "1:7 cannot leave 'a' from outside");
  starts("a: leave a", "1:10 cannot leave 'a' from outside");
  starts("proc f() begin a: skip end goto a; goto a", "1:33 unknown label 'a'");
  starts("case a of when 0, 1 then skip; when -0 then skip end", "1:37 duplicate case value 0 [1:16]");
  starts("case a of otherwise skip; when 1 then skip end", "1:27 'otherwise' must be the last arm");
  starts("x := 9223372036854775808", "1:6 integer too large");
  starts("x := 1 - 9223372036854775808", "1:10 integer too large");
  starts("x := -(9223372036854775808)", "1:8 integer too large");
  starts("case a of when -9223372036854775809 then skip end", "1:17 integer too large");
  starts("proc f() begin end proc f(a) begin end f(1)", "1:25 duplicate procedure 'f' [1:6]");
  starts("proc main() begin end skip", "1:6 duplicate procedure 'main'");
  starts("proc f(a, a) begin end", "1:11 duplicate parameter 'a'");
  starts("channel c rendezvous c", "1:22 duplicate channel 'c' [1:9]");
  starts("proc g() begin f(1, m[2]) end proc f(a) begin end", "1:16 'f' takes 1 argument, not 2 [1:36]");
  starts("process p begin end p()", "1:21 'p' is a process");
  starts("process p begin read c end channel c", "1:22 cannot assign to 'c'");
  starts("proc f(c) begin send c end", "1:17 'send' cannot stand in a procedure");
  starts("skip; proc f() begin a: goto a end skip", "1:7 a declaration cannot follow");
}

TEST_CASE("several errors are reported in one run, with no cascade") {
  std::string lines;
  for (const nest::Diagnostic& fault : faults_of("proc f(a b) begin\n"
                                                 "  x = 1;\n"
                                                 "  return (x\n"
                                                 "end\n"
                                                 "while a + do begin\n"
                                                 "  if a then skip;\n"
                                                 "  else y := * 2;\n"
                                                 "  z := 99999999999999999999;\n"
                                                 "  write z\n"
                                                 "end;\n"
                                                 "write 1 +")) {
    lines += std::to_string(fault.position.line) + " ";
  }
  CHECK(lines == "1 2 4 5 6 7 8 11 ");
  CHECK(faults_of("x = 1;\ngoto nowhere").size() == 2);

  std::string many;
  for (int k = 0; k < 100; ++k) many += "x = 1;\n";
  CHECK(faults_of(many).size() == 20);
}

TEST_CASE("the error names its file and first fault") {
  CHECK_THROWS_WITH_AS(nest::read("\n goto a", "f.nest"), "f.nest:2:7: unknown label 'a'", Error);
}

}  // namespace
}  // namespace nestflow::testing
