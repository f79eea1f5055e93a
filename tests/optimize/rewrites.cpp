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
