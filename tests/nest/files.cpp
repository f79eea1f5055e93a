// Files as people save them, and the limits.
#include <doctest/doctest.h>

#include "describe.hpp"

namespace nestflow::testing {
namespace {

std::string utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit & 0xFF);
    bytes += static_cast<char>(big_endian ? unit & 0xFF : unit >> 8);
  }
  return bytes;
}

std::string repeated(std::string_view piece, std::size_t times) {
  std::string text;
  while (times-- > 0) text += piece;
  return text;
}

TEST_CASE("encodings and line endings do not change a program") {
  const std::string clean = outline("größe := 1; # €\n if œ then skip\n");
  CHECK(clean == "assign 1:1-1:11 1\nif 2:2-2:16 œ\nskip 2:12-2:16 \n");
  CHECK(outline("\xEF\xBB\xBFgröße := 1; # €\r\n if œ then skip\r\n") == clean);
  CHECK(outline("größe := 1; # €\r\tIF œ Then\u00A0SKIP") == clean);
  CHECK(outline("gr\xF6\xDF"
                "e := 1; # \x80\n\xA0if \x9C then skip\n\x1A") == clean);
  for (const bool big_endian : {false, true}) {
    CHECK(outline(utf16(u"\uFEFFgröße := 1; # 😀\r\n if œ then skip", big_endian)) == clean);
    CHECK(outline(utf16(u"größe := 1; # €\n if œ then skip", big_endian)) == clean);
  }
  CHECK(nest::read(utf16(u"\uFEFF# 😀\r\n\r", false), "").text == "# 😀\n\n");
  CHECK(nest::read("# \xC0\x80 \xED\xA0\x80", "").text == "# À€ í\u00A0€");
}

TEST_CASE("symbols from a slide and names in any script") {
  CHECK(outline("write (a ≠ −1) + (变量 ≤ नमस्ते) + (b ≥ 1) + (a == b) + (a != b)") ==
        "write 1:1-1:63 a 1 neg <> 变量 नमस्ते <= + b 1 >= + a b = + a b <> +\n");
}

TEST_CASE("a binary file is called one") {
  using namespace std::string_view_literals;
  CHECK(complaints("\x7F"
                   "ELF\2\1\1\0\0\0\0\0\0\0\0\0\3\0>\0"sv) == "0:0 this is a binary file, not Nest text");
  CHECK(complaints("\x89PNG\r\n\x1A\n\0\0\0\rIHDR"sv) == "0:0 this is a binary file, not Nest text");
}

TEST_CASE("deep nesting is read, up to the limit") {
  constexpr std::size_t deep = 10'000;
  const auto depth = [](const std::string& text) { return nest::read(text, "").procedures[0].tree.depth(); };
  CHECK(depth(repeated("begin ", deep) + repeated("end ", deep)) == deep + 1);
  CHECK(depth(repeated("if a then skip else ", deep) + "skip") == deep + 2);
  CHECK(depth("x := " + repeated("(-", deep) + "1" + repeated(")", deep)) == 2);
  CHECK(depth("x := " + repeated("not ", 20 * deep) + "1" + repeated("+a", 10 * deep)) == 2);
  CHECK(depth(repeated("do ", nest::max_depth) + "x := 1" + repeated(" until a", nest::max_depth)) ==
        nest::max_depth + 2);
  CHECK(complaints(repeated("begin\n", 2'000'000)) ==
        "100003:1 nesting too deep: the limit is 100000 levels");
  CHECK(faults_of("x := " + repeated("(", deep) + "+").size() == 1);
}

}  // namespace
}  // namespace nestflow::testing
