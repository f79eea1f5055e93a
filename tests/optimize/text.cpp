// How the output reads.
#include <doctest/doctest.h>

#include "behaviour.hpp"
#include "cli/shell.hpp"
#include "nestflow/optimize/optimize.hpp"

namespace nestflow::test {
namespace {

TEST_CASE("untouched statements and all comments keep their text") {
  CHECK(checked_optimize(R"(# head
PROC f( a ) BEGIN  RETURN (u)≥a  END   // odd

unused := 1;  # goes
Write   f( x )+(0007) ;

# before
k := 2;
write k *  # inside
  y
# tail)") == R"(# head
PROC f( a ) BEGIN  RETURN (u)≥a  END   // odd

# goes
Write   f( x )+(0007) ;

# before
write 2 * y  # inside
# tail)");
}

TEST_CASE("new statements are indented like their neighbours") {
  CHECK(checked_optimize("for i from 1 to n do\n\tfor j from 1 to n do  # row\n\t\twrite i * n + j\n") ==
        "for i from 1 to n do begin\n\tt1 := i * n;\n\tfor j from 1 to n do  # row\n\t\twrite t1 + j\nend\n");
  CHECK(checked_optimize("if 1 then begin\n  write 1;\n  if x then\n    write 2\nend else\n  write 3\n") ==
        "write 1;\nif x then\n  write 2\n");
}

TEST_CASE("an arm that loses its statements leaves no stump") {
  CHECK(checked_optimize("if a < b then x := 1 else write 2") == "if a >= b then write 2");
  CHECK(checked_optimize("if a then write 1 else x := 1") == "if a then write 1");
  CHECK(checked_optimize("case a of when 1 then x := 1; when 2 then write 2 end") ==
        "case a of when 2 then write 2 end");
  CHECK(checked_optimize("case a of when 1 then x := 1; otherwise write 2 end") ==
        "case a of when 1 then skip; otherwise write 2 end");
  CHECK(checked_optimize("if a then if b then write 1 else x := 1 else write 2") ==
        "if a then begin if b then write 1 end else write 2");
}

TEST_CASE("new names clash with none, and rise through the text") {
  CHECK(checked_optimize("channel t1; proc t2(t4) begin end write t3[a * b] + a * b") ==
        "channel t1; proc t2(t4) begin end t5 := a * b; write t3[t5] + t5");
  const optimize::Result result =
      optimize::run("write a * b + a * b; while y > c * d do read y", "names", {.remarks = true});
  CHECK(result.text == "t1 := a * b;\nwrite t1 + t1; t2 := c * d; while y > t2 do read y");
  REQUIRE(result.remarks.size() == 2);
  CHECK(result.remarks[0].what == "'a * b' is saved in t1");
  CHECK(result.remarks[1].what == "'c * d' is hoisted out of the loop into t2");
}

std::string optimized(std::string_view bytes) { return optimize::run(bytes, "saved").text; }

std::string in_utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

TEST_CASE("line endings are kept, also on new lines") {
  for (const std::string end : {"\n", "\r\n", "\r"}) {
    CHECK(optimized("x := 1;" + end + "while y > a * b do" + end + "  read y" + end) ==
          "t1 := a * b;" + end + "while y > t1 do" + end + "  read y" + end);
  }
  CHECK(optimized("write 1;\r\nwrite 2;\r\nwrite 3\n") == "write 1;\r\nwrite 2;\r\nwrite 3\r\n");
  CHECK(optimized("write 1 + 1") == "write 2");
  CHECK(optimized("").empty());
}

TEST_CASE("every encoding comes out as UTF-8") {
  CHECK(optimized("\xEF\xBB\xBFwrite 1 + 1\n") == "\xEF\xBB\xBFwrite 2\n");
  CHECK(optimized("\xE9 := 1; write\xA0\xE9 + x # caf\xE9\r\n") == "write\u00A01 + x # café\r\n");
  for (const bool big_endian : {false, true}) {
    // Each of these letters has the byte of a line feed.
    CHECK(optimized(in_utf16(u"\uFEFFwrite 1 + 1 # ગુજરાતી\r\n", big_endian)) == "write 2 # ગુજરાતી\r\n");
  }
}

}  // namespace
}  // namespace nestflow::test
