// What each rewrite does, and what it must leave alone. Every case is also run before and after.
#include <doctest/doctest.h>

#include "behaviour.hpp"

namespace nestflow::test {
namespace {

// With only the named passes, or with all.
struct Passes {
  std::vector<std::string> names{};

  void turn(const std::string& text, const std::string& expected) const {
    CHECK(checked_optimize(text, names) == expected);
  }
  void keep(const std::string& text) const { turn(text, text); }
};

TEST_CASE("constants") {
  const Passes only{{"constants"}};
  only.turn("x := 2 + 3; write x * y", "x := 5; write 5 * y");
  only.turn("write -7 / 2; write -7 % 2; write not 3", "write -3; write -1; write 0");
  only.turn("write not x < y", "write x >= y");
  only.turn("write 9223372036854775807 + 1", "write -9223372036854775808");
  only.turn("write -9223372036854775808 / -1", "write -9223372036854775808");
  only.turn("write x * 1 + 0; write x + 1 - 3; write x * 2 * 3; write x * 0",
            "write x; write x - 2; write x * 6; write 0");
  only.turn("if c then x := 1 else x := 1; write x", "if c then x := 1 else x := 1; write 1");
  only.turn("write 0 and f(x); write 1 and x < y", "write 0; write x < y");
  only.turn("channel c; x := c; send x", "channel c; x := c; send c");
  only.keep("write x");  // an input
  only.keep("if c then x := 1; write x");
  only.keep("write 1 / 0");
  only.keep("write 0 * (1 / x); write f(x) * 0; write f(x) and 0; write 1 and x");
  only.keep("a[1] := 2; write a[1]");
  only.keep("channel c; if y then x := c; write x + 0");
}

TEST_CASE("conditions") {
  const Passes only{{"conditions"}};
  only.turn("x := 1; if x then write 1 else write 2", "x := 1; write 1");
  only.turn("if x > 5 then if x > 3 then write 1 else write 2", "if x > 5 then write 1");
  only.turn("for i from 0 to 9 do if i < 10 then write i", "for i from 0 to 9 do write i");
  only.turn("for i from 0 to 9 do write i >= 0", "for i from 0 to 9 do write 1");
  only.turn("case 2 of when 1 then write 1; when 2 then write 2 end", "write 2");
  only.turn("while 0 do write 1; do write 2 until 1", "write 2");
  only.turn("for i from 5 to 1 do write 0; write i", "i := 5; write i");
  only.keep("while 1 do write 1");
  only.keep("if x + 1 > x then write 1");  // it wraps
  only.keep("if f(x) * 0 then write 1");
  only.keep("if x then goto inside; if 0 then inside: write 1");
}

TEST_CASE("unreachable") {
  const Passes only{{"unreachable"}};
  only.turn("write 1; return; write 2", "write 1; return");
  only.turn("while 1 do write 1; write 2", "while 1 do write 1");
  only.turn("x := 1 / 0; write 2", "x := 1 / 0");
  only.turn("return; a: write 1; goto b; b: goto a", "return");
  only.keep("goto b; a: write 1; return; b: goto a");
}

TEST_CASE("dead-stores") {
  const Passes only{{"dead-stores"}};
  only.turn("x := 1; x := y; write x", "x := y; write x");
  only.turn("a := y; b := a + 1; c := b * 2; write y", "write y");
  only.turn("while y do begin a := b + 1; b := a; read y end", "while y do begin read y end");
  only.turn("while y do begin if n < 9 then n := n + 1; read y end", "while y do begin read y end");
  only.turn("x := f(y); write y", "f(y); write y");
  only.turn("x := y / 2; x := a[y]; write y", "write y");
  only.turn("for i from 1 to 9 do s := s + i; write y", "write y");
  only.turn("while y do x := 1", "while y do skip");
  only.turn("for i from 1 to n do x := 1", "for i from 1 to n do skip");  // endless for the greatest n
  only.keep("x := 1 / y; x := 1 % y; read x; a[1] := 2");
  only.keep("x := 1; while y do begin write x; x := 2; read y end");
  only.keep("while y do begin if n < 9 then n := n + 1 else return; write y end");
  only.keep("channel c; y := c; x := y + 1");
}

TEST_CASE("jumps") {
  const Passes only{{"jumps"}};
  only.turn("goto next; next: write 1", "write 1");
  only.turn("b: begin write 1; leave b end; write 2; return", "begin write 1 end; write 2");
  only.turn("if x then goto a; write 1; a: goto b; write 2; b: write 3",
            "if x then goto b; write 1; goto b; write 2; b: write 3");
  only.keep("again: goto again");
  only.keep("w: while x do begin write 1; leave w end");
  only.keep("proc f() begin return 1 end write f()");
}

TEST_CASE("copies") {
  const Passes only{{"copies"}};
  only.turn("x := y; z := x; write z + x", "x := y; z := y; write y + y");
  only.turn("x := y; y := x; write y", "x := y; write y");
  only.turn("x := y; z := x; read y; write z", "x := y; z := y; read y; write x");
  only.turn("x := y; m[m[x]] := m[m[x]]; send m[x], x", "x := y; m[m[y]] := m[m[y]]; send m[y], y");
  only.keep("x := y; read y; write x");
  only.keep("if c then x := y; write x");
  only.keep("x := y; for y from 1 to 3 do write x");
}

TEST_CASE("available") {
  const Passes only{{"available"}};
  only.turn("x := a + b; write b + a", "x := a + b; write x");
  only.turn("write a * b + 1; write a * b + 2", "t1 := a * b;\nwrite t1 + 1; write t1 + 2");
  only.turn("x := a / b; while y > a / b do begin a := a + 1; x := a / b end",
            "x := a / b; while y > x do begin a := a + 1; x := a / b end");
  only.keep("x := a + b; read a; write a + b");
  only.keep("x := a - b; write b - a");
  only.keep("x := m[i] + 1; m[i] := 0; write m[i] + 1");
  only.keep("write f(a) + 1; write f(a) + 1");
  only.keep("write b and a / b; write a / b");
  only.keep("write f(a) + a / b; write a / b");  // the call comes before the error
}

TEST_CASE("busy") {
  const Passes only{{"busy"}};
  only.turn("if c then write a * b else write a * b + 1",
            "t1 := a * b;\nif c then write t1 else write t1 + 1");
  only.turn("if c then write a * b else if d then write a * b + 1 else write a * b + 2",
            "t1 := a * b;\nif c then write t1 else if d then write t1 + 1 else write t1 + 2");
  only.turn("if c then write a * b else begin read a; if d then write a * b else write a * b end",
            "if c then write a * b else begin read a; t1 := a * b; if d then write t1 else write t1 end");
  only.keep("if c then write a * b");
  only.keep("if c then write a * b else begin read a; write a * b end");
  only.keep("if c then begin write 1; write a / b end else write a / b");
  only.keep("if c then write a * b else begin if d then return; write a * b end");
}

TEST_CASE("invariants") {
  const Passes only{{"invariants"}};
  only.turn("for i from 1 to n - 1 do write i + a * b",
            "t1 := n - 1;\nt2 := a * b;\nfor i from 1 to t1 do write i + t2");
  only.turn("while y do begin x := a * b; write x; read y end",
            "x := a * b;\nwhile y do begin write x; read y end");
  // The loop may run no times, and then x keeps its value.
  only.turn("while y do begin x := a * b; read y end; write x",
            "t1 := a * b;\nwhile y do begin x := t1; read y end; write x");
  only.turn("for i from 1 to n do for j from 1 to n do write a * b + j",
            "t1 := a * b;\nfor i from 1 to n do for j from 1 to n do write t1 + j");
  only.keep("for i from 1 to n do write a / b");
  only.keep("for i from 1 to n do begin write m[a] + 1; m[a] := i end");
  only.keep("for i from 1 to n do begin write a * b; read a end");
  only.keep("for i from 1 to n do if i = 7 then write a * b");
  only.keep("if c then goto inside; while y do begin inside: write a * b; read y end");
}

TEST_CASE("no search stops short of what the analyses prove") {
  std::string arms;
  for (const std::string k : {"1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12"}) {
    arms += "if a" + k + " then begin x := p" + k + "; read p" + k + "; write x; return end; ";
  }
  Passes{{"copies"}}.turn("x := y; " + arms + "write x", "x := y; " + arms + "write y");
  arms.clear();
  for (int k = 0; k < 12; ++k) arms += "if m[" + std::to_string(k) + "] then write a * b; ";
  CHECK(checked_optimize("write a * b + 1; " + arms + "write a * b + 2", {"available"})
            .ends_with("write t1 + 2"));
}

// The procedures stay as they are, so only what follows them is given.
struct WithProcedures {
  std::string procedures;
  Passes passes{};

  void turn(const std::string& text, const std::string& expected) const {
    passes.turn(procedures + "\n" + text, procedures + "\n" + expected);
  }
  void keep(const std::string& text) const { turn(text, text); }
};

TEST_CASE("calls") {
  const WithProcedures only{
      "proc area(w, h) begin return w * h end proc square(x) begin return x * x end "
      "proc ratio(a, b) begin return a / b end proc five(x) begin if x then return 5; return 5 end "
      "proc gap(a, b) begin c := a + 1; d := c - b; return d + a end proc loud(x) begin write x; return 1 "
      "end "
      "proc input() begin return u end proc fact(n) begin if n then return n * fact(n - 1); return 1 end "
      "proc larger(a, b) begin if a < b then return b; return a end proc next(a, b) begin return larger(a, "
      "b) + 1 end",
      {{"calls"}}};
  only.turn("write area(x + 1, m[y])", "write (x + 1) * m[y]");
  only.turn("write square(x) + ratio(x, y)", "write x * x + x / y");
  only.turn("write five(x)", "write 5");
  only.turn("write gap(x, y + z)", "write 2 * x + 1 - (y + z)");
  only.turn("write fact(5); write fact(x); write fact(5000)", "write 120; write fact(x); write fact(5000)");
  only.turn("write next(x, m[y])", "write larger(x, m[y]) + 1");
  only.turn("loud(area(x, y))", "loud(x * y)");
  only.keep("write square(x + 1)");  // it would add twice
  only.keep("write five(1 / x); write area(loud(1), 2); write loud(2); write input()");
  only.keep("write unknown(1)");
}

TEST_CASE("calls that are pure and surely end are removed, reused and hoisted") {
  const WithProcedures all{
      "proc least(a, b) begin if a < b then return a; return b end "
      "proc gcd(a, b) begin while b do begin c := a % b; a := b; b := c end; return a end "
      "proc peek(a) begin if a then return m[a]; return 1 end proc poke(a) begin m[a] := a end"};
  all.turn("z := least(x, y); least(y, x); peek(x); write x", "write x");
  all.turn("z := least(x, y); write z; write least(x, y)", "z := least(x, y); write z; write z");
  all.turn("while z > least(x, y) do read z", "t1 := least(x, y);\nwhile z > t1 do read z");
  // One that may not end is only reused.
  all.turn("write gcd(x, y) + gcd(x, y)", "t1 := gcd(x, y);\nwrite t1 + t1");
  all.turn("z := gcd(x, y)", "gcd(x, y)");
  all.keep("while z do begin write gcd(x, y); read z end");
  all.keep("gcd(x, y); gcd(x, y)");
  all.keep("write peek(x); poke(x); write peek(x)");
}

TEST_CASE("the values of calls are known, also through recursion") {
  const WithProcedures all{
      "proc back(n, k) begin if k <= 0 then return n; return back(n + 1, k - 1) - 1 end "
      "proc stuck() begin while 1 do write 1 end"};
  all.turn("read x; z := back(x, 7); write z - x", "read x; back(x, 7); write 0");
  all.turn("stuck(); write 2", "stuck()");
  // Callers come first here, and each sees what became of its callee.
  Passes{}.turn(
      "proc f(x) begin return g(x, x) end proc g(a, b) begin c := a * b; return a * a end write f(y)",
      "proc f(x) begin return x * x end proc g(a, b) begin return a * a end write y * y");
}

TEST_CASE("equations") {
  const Passes only{{"equations"}};
  const std::string loop = "i := 0; j := 5; while m[i] do begin i := i + 1; j := j + 1 end; ";
  only.turn(loop + "write j - i; write i = j; write i + 5 >= j", loop + "write 5; write 0; write 1");
  only.keep(loop + "write i < j");  // j wraps first
  only.keep(loop + "write j - 1 / i");
  only.turn("write x + y - x - y", "write 0");
  only.keep("channel c; x := c; y := x; write x - y");
  Passes{}.turn(
      "a := 5; b := 8; while m[0] do begin t := a; a := b; b := t; write a end; if a + b <> 13 then write 0",
      "a := 5; b := 8; while m[0] do begin t := a; a := b; b := t; write a end");
}

TEST_CASE("counters") {
  const Passes only{{"counters"}};
  only.turn("j := 0; for i from 0 to n do begin m[j] := 1; j := j + 1 end",
            "j := 0; for i from 0 to n do begin m[i] := 1 end; j := i");
  only.turn("a := 0; b := 0; for i from 0 to n do if m[i] > 0 then a := a + 1 else b := b + 1",
            "a := 0; b := 0; for i from 0 to n do if m[i] > 0 then a := a + 1; b := i - a");
  only.keep("j := 1; for i from 0 to n do begin m[j] := j; j := j + 3 end");  // the reads would cost more
  only.keep("read j; for i from 0 to n do begin m[j] := 1; j := j + 1 end");
  only.keep(
      "j := 0; b: begin for i from 0 to n do begin j := j + 1; if m[i] then leave b end; write i end; write "
      "j");
}

TEST_CASE("final-values") {
  const Passes only{{"final-values"}};
  only.turn("for i from 1 to n do begin write i; s := s + c end",
            "for i from 1 to n do begin write i end;\ns := s + c * (i - 1)");
  only.turn("while m[i] do begin i := i - 1; s := s + 1 end",
            "s := s + i;\nwhile m[i] do begin i := i - 1 end;\ns := s - i");
  only.turn("for i from 0 to n do begin write s; s := s + 1 end",
            "for i from 0 to n do begin write s + i end;\ns := s + i");
  only.turn("for i from 1 to 10 by 4 do skip", "i := 13");
  only.turn("while i < n do i := i + 1", "if i < n then i := n");
  only.turn("for i from a downto n % 9 do skip", "i := a;\nif i >= n % 9 then i := n % 9 - 1");
  only.keep("for i from 1 to n do skip");  // endless for the greatest n
  only.keep("while i < n do i := i + 2");
  only.keep("for i from 1 to n do begin s := s + 1; write s end");
  only.keep("for i from 1 to n do if m[i] then s := s + 1");
  only.keep("for i from 1 to n do begin s := s + m[0]; m[0] := i end");
  only.keep("l: for i from 1 to n do begin s := s + 1; if m[i] then leave l end");
  Passes{}.turn(
      "read n; i := 0; j := 0; while i < n do begin i := i + 1; j := j + 1 end; d := i - j; s := 0; "
      "for k from 1 to 100 do s := s + 2; write d + s",
      "read n; write 200");
}

TEST_CASE("unrolling") {
  const Passes only{{"unrolling"}};
  only.turn("read s; for i from 3 downto 0 by 2 do s := s * i",
            "read s; i := 3; s := s * i; i := 1; s := s * i; i := -1");
  only.keep("for i from 1 to 5 do s := s * i");
  only.keep("for i from 1 to 3 do i := i * 2");
  only.keep("for i from 9223372036854775806 to 9223372036854775807 do s := s * i");
  only.keep("if c then goto inside; for i from 1 to 2 do inside: s := s * i");
}

TEST_CASE("a loop near the end of the range is removed only if it ends") {
  int removed = 0;
  for (const bool down : {false, true}) {
    const auto near_end = [&](int k) { return std::to_string(down ? INT64_MIN + k : INT64_MAX - k); };
    for (int k = 0; k < 2 * 3 * 3; ++k) {
      const std::string limit = near_end(k / 6), stride = std::to_string(1 + (k / 2 % 3));
      std::string loop =
          "for i from " + near_end(6) + (down ? " downto " : " to ") + limit + " by " + stride + " do skip";
      if (k % 2 == 1)
        loop = "i := " + near_end(6) + "; while i " + (down ? "> " : "< ") + limit + " do i := i " +
               (down ? "- " : "+ ") + stride;
      removed += checked_optimize(loop + "; write i").find(" do ") == std::string::npos ? 1 : 0;
    }
  }
  CHECK(removed >= 12);
}

TEST_CASE("what channels carry is known") {
  const Passes all;
  all.turn("channel c process p begin send c, 21 end receive c, x; if x = 21 then write x * 2 else write 0",
           "channel c process p begin send c, 21 end receive c, x; write 42");
  all.turn("channel c process p begin for i from 1 to 3 do send c, i end receive c, x; write x < 4",
           "channel c process p begin for i from 1 to 3 do send c, i end receive c, x; write 1");
  all.keep("channel c process p begin send c, 1; send c, 2 end receive c, x; write x");
}

TEST_CASE("a sharper loop product finds more") {
  const std::string text =
      "a := 2; b := 3; c := 6; l: while m[0] do begin t := a; a := b; b := t; c := a * b end; write c";
  const auto knows = [&](const optimize::Options& options) {
    return checked_run(text, options).text.ends_with("write 6");
  };
  CHECK(!knows({.passes = {"constants"}, .fixpoint = true}));
  CHECK(knows({.passes = {"constants"}, .loop_products = choosing({LoopProduct::orbit})}));
  CHECK(knows({.passes = {"constants"}, .loop_products = choosing({.loops = {{4, LoopProduct::orbit}}})}));
}

TEST_CASE("one rewrite opens the way for the next") {
  const Passes all;
  all.turn("debug := 0; n := 4; read x; y := x; if debug then y := 0; z := y * n; write x * 4 + z",
           "read x; z := x * 4; write z + z");
  all.turn("b := a; p := a * 3; q := b * 3; r := p + c; s := q + c; write r; write s",
           "p := a * 3; r := p + c; write r; write r");
  all.turn("if x then goto done; y := 1; done: write 2", "write 2");
}

}  // namespace
}  // namespace nestflow::test
