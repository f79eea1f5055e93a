#include "random_helpers.hpp"

#include <initializer_list>
#include <random>
#include <string_view>

namespace nestflow::test {
namespace {

// Expands patterns. In them a capital letter stands for something random: see `expand`.
class HelperWriter {
 public:
  explicit HelperWriter(std::uint64_t seed) : random_(seed) {}

  std::string program() {
    std::string text;
    for (const std::uint64_t count = below(5); procedures_ < count; ++procedures_) {
      text += expand("proc R(a, b) begin ");
      text += any({"return E", "return E", "return a * N + b - N", "c := a + N; d := c + b; return d + c",
                   "if E < E then return N; return E", "if a > b then return a - b + N; return N + a - b",
                   "c := 0; for k from 1 to 4 do c := c + a; return c + b", "m[a] := b; return E",
                   "write a; return N", "return a / b", "c := 0; d := b; S; S; return V",
                   "if b <= 0 or b > 5 then return a; return R(a + N, b - 1) - N",
                   "if b <= 0 or b > 5 then return a; return R(a + 1, b - 1) - 1"});
      text += " end\n";
    }
    text += any({"read a; read b;\n", "read a; c := 0; d := 0;\n", "b := N; c := N; d := c; read a;\n"});
    for (std::uint64_t count = 1 + below(4); count > 0; --count) text += expand("S;\n");
    return text + any({"write a; write b; write c; write d", "write c - d; write V", "write E; write C"}) +
           "; write m[0]; write m[1]";
  }

 private:
  std::uint64_t below(std::uint64_t limit) { return random_() % limit; }
  std::string any(std::initializer_list<std::string_view> patterns) {
    return expand(patterns.begin()[below(patterns.size())]);
  }

  std::string expand(std::string_view pattern) {
    ++depth_;
    const std::string label = std::to_string(++labels_);
    const char variable = "abcd"[below(4)];
    std::string text;
    for (const char c : pattern) {
      switch (c) {
        case 'N': text += any({"0", "1", "1", "1", "2", "3", "-1", "7", "9223372036854775807"}); break;
        case 'V': text += "abcd"[below(4)]; break;
        case 'W': text += variable; break;  // the same one throughout the pattern
        case '#': text += label; break;
        case 'R': text += "f" + std::to_string(procedures_); break;
        case 'F': text += "f" + std::to_string(below(procedures_)); break;
        case 'E': text += expression(); break;
        case 'C':
          text += any({"V = V", "V - V = N", "V + V <> V", "V <= V", "E % 2", "E < E", "m[V]"});
          break;
        case 'S': text += statement(); break;
        case 'B': text += any({"S", "begin S; S end", "begin S;\nS;\nS\nend", "skip"}); break;
        default: text += c;
      }
    }
    --depth_;
    return text;
  }

  std::string expression() {
    if (depth_ > 5 || below(2) == 0) return any({"V", "V", "N"});
    if (procedures_ > 0 && below(2) == 0)
      return any({"F(a, b)", "F(V, N)", "F(E, E)", "(F(a, V) + F(a, V))"});
    return any({"(E + E)", "(E - E)", "(E * N)", "(a * b)", "m[E]", "(E / 2)"});
  }

  std::string statement() {
    if (depth_ > 6 || below(5) < (depth_ > 2 ? 3U : 1U)) {
      return any({"W := W + 1", "W := W + 1", "c := c + 1", "d := d + 1", "W := W - 1", "W := W + N",
                  "W := E + W", "W := W - V", "begin c := c + 1; d := d + N end", "V := E", "write E",
                  "m[E] := E", "m[m[V]] := V"});
    }
    return any(
        {"if C then B",
         "if C then B else B",
         "if C then c := c + 1 else d := d + 1",
         "if C then return V",
         "for i# from N % 4 to 5 do B",
         "for i# from V % 3 to V % 7 do begin B; V := W + i# end",
         "for i# from 2 downto N % 2 do V := E + i#",
         "for i# from 6 downto V % 3 do B",
         "for i# from 1 to 8 by 3 do B",
         "begin for i# from 1 to V % 6 do B; write i# end",
         "begin n# := V; for i# from n# to n# + 2 do B end",
         "begin i# := V % 3; n# := V % 8; while i# < n# do begin B; i# := i# + 1 end; write V - i# end",
         "begin i# := 5; do begin i# := i# - 1; B end until i# < 1 end",
         "begin i# := 0; j# := 1; while i# <= 4 do begin i# := i# + 1; S; j# := j# + 2; m[j#] := V end end",
         "l#: for i# from 1 to 6 do begin S; if C then leave l#; S end",
         "for i# from 1 to 6 do l#: begin S; if C then leave l#; S end",
         "l#: begin for i# from 1 to 6 do begin S; if C then leave l#; S end; S end",
         "begin i# := 0; if C then goto l#; while i# < 5 do begin S; l#: S; i# := i# + 1 end end",
         "begin i# := 0; l#: while i# < 6 do begin i# := i# + 1; S; if C then goto l#; S end end",
         "begin i# := 0; l#: begin i# := i# + 1; S; if i# < 3 then goto l#; if C then leave l#; S end end"});
  }

  std::mt19937_64 random_;
  std::uint64_t procedures_ = 0;
  unsigned depth_ = 0, labels_ = 0;
};

}  // namespace

std::string random_helpers(std::uint64_t seed) { return HelperWriter(seed).program(); }

}  // namespace nestflow::test
