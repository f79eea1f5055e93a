#include "random_system.hpp"

#include <initializer_list>
#include <random>
#include <vector>

namespace nestflow::test {
namespace {

// Templates are filled from left to right, so a seed means the same to every compiler.
class SystemWriter {
 public:
  SystemWriter(std::uint64_t seed, bool dynamic, bool closed, bool shares)
      : random_(seed), dynamic_(dynamic), closed_(closed), shares_(shares), channels_(1 + below(3)) {}

  std::string write() && {
    for (std::size_t k = 0; k < channels_; ++k) {
      text_.append(below(3) == 0 ? "rendezvous c" : "channel c").append(std::to_string(k)) += '\n';
    }
    if (shares_) text_ += "shared v, w\n";
    text_ += "proc same(v) begin return v end\n";
    for (std::size_t k = 2 + below(shares_ ? 2 : 3); k-- > 0;) {
      text_.append("process p").append(std::to_string(k)) += " begin\n";
      if (closed_ || below(4) != 0) expand("x := N; y := N;\n");
      if (dynamic_ && below(6) != 0) expand("u := K;\n");
      // Without a first word, most systems would block at once.
      if (below(2) == 0) expand("send K, N;\n");
      const std::size_t count = 2 + below(3);
      const std::size_t labelled = below(count);
      for (std::size_t s = 0; s < count; ++s) expand(s == labelled ? "top: S;\n" : "S;\n");
      text_ += closed_ ? "write x\nend\n" : "end\n";
    }
    return std::move(text_);
  }

 private:
  std::size_t below(std::size_t bound) { return random_() % bound; }
  void one_of(std::initializer_list<const char*> templates) {
    expand(templates.begin()[below(templates.size())]);
  }

  // A capital stands for a statement, a condition, an expression, a variable, a number, a channel's name or
  // a channel operand.
  void expand(std::string_view pattern) {
    for (const char c : pattern) {
      switch (c) {
        case 'S': statement(); break;
        case 'B': one_of({"V < N", "V = N", "V <> N", "V", "V > N and V < N", "not V >= V"}); break;
        case 'E': one_of({"N", "N", "V", "V", "V + 1", "V + V", "V * N", "N - V", "V % 3", "6 / V"}); break;
        case 'V': shares_ ? one_of({"x", "x", "y", "v", "v", "w"}) : one_of({"x", "y"}); break;
        case 'N': text_ += std::to_string(below(5)); break;
        case 'K': text_.append("c") += std::to_string(below(channels_)); break;
        case 'C': expand(dynamic_ && below(3) == 0 ? "u" : "K"); break;
        default: text_ += c;
      }
    }
  }

  void statement() {
    ++depth_;
    const std::size_t kind = below(depth_ > 3 ? 14 : 20);
    if (closed_ && depth_ < 3 && below(6) == 0) {
      one_of({"begin receive c0; S; send c0 end", "begin receive c0; V := E; send c0 end",
              "for i from 1 to N do S", "for i from N downto 1 do begin S; S end",
              "begin j := N; while j < 4 do begin S; j := j + 1 end end",
              "for i from 1 to N do begin V := E; send K end", "for i from 1 to N do receive K"});
    } else if (kind < 8) {
      one_of({"send C, E", "send C, E", "send C, E", "send C", "receive C, V", "receive C, V", "receive C"});
    } else if (kind < 11 && dynamic_) {
      one_of({"send C, K", "send C, K", "send C, u", "receive C, u", "receive C, u", "u := K", "u := same(K)",
              "begin a[0] := K; u := a[0] end", "if u = K then V := N", "if u <> K then send u, E",
              "send same(u), E"});
    } else if (kind < 14) {
      one_of({"V := E", "V := E", "V := E", "V := E", closed_ ? "V := E" : "read V", "V := same(E)",
              "if B then goto top", "if B then return", "begin x := x + y; y := x - y; x := x - y end"});
    } else {
      one_of({"if B then S", "if B then S else S", "while B do begin S; S end", "while 1 do begin S; S end",
              "for V from N to N do S", "do begin S; S end until B", "begin S;\nS end",
              "case V of when 0, 2 then S; when 1 then S end"});
    }
    --depth_;
  }

  std::mt19937_64 random_;
  bool dynamic_, closed_, shares_;
  std::size_t channels_;
  int depth_ = 0;
  std::string text_;
};

}  // namespace

std::string random_system(std::uint64_t seed, bool dynamic, bool shares) {
  return SystemWriter(seed, dynamic, false, shares).write();
}

std::string closed_system(std::uint64_t seed, bool shares) {
  return SystemWriter(seed, false, true, shares).write();
}

}  // namespace nestflow::test
