#include "nestflow/nest/interpreter.hpp"

#include <doctest/doctest.h>

#include <set>

#include "nestflow/nest/reader.hpp"
#include "running.hpp"

namespace nestflow::testing {
namespace {

using Cause = nest::RunFault::Cause;

// What a program writes, then where it fails.
std::string transcript(const std::string& text, const std::vector<std::int64_t>& input = {},
                       nest::RunOptions options = {}) {
  std::string out;
  options.read = reading(input);
  options.write = [&](std::int64_t number) { out += std::to_string(number) + " "; };
  if (const auto fault = nest::run(nest::read(text, "test"), options).fault) {
    out += std::to_string(fault->position.line) + ":" + std::to_string(fault->position.column) + " " +
           fault->message;
  }
  return out;
}

TEST_CASE("arithmetic wraps and truncates") {
  CHECK(transcript("write 7 / 2; write -7 / 2; write 7 % -2; write -7 % 2; write 2 - 3 - 4") ==
        "3 -3 1 -1 -5 ");
  CHECK(transcript("m := 9223372036854775807; n := m + 1; write n; write n / -1; write n % -1; write -n = n; "
                   "write m * m") == "-9223372036854775808 -9223372036854775808 0 1 1 ");
  CHECK(transcript("write 1 < 2; write 2 <= 1; write 2 > 2; write 2 >= 2; write 1 <> 1; write not 5") ==
        "1 0 0 1 0 0 ");
}

TEST_CASE("evaluation goes left to right and skips what it need not") {
  CHECK(transcript("proc f(x) begin write x; return x end\n"
                   "write f(0) and f(1); write f(2) or f(3); write f(0) or f(4) and f(5); a[f(6)] := f(7) - "
                   "f(8); write a[6]") == "0 0 2 1 0 4 5 1 6 7 8 -1 ");
}

TEST_CASE("each control operator runs as defined") {
  CHECK(transcript("n := 5; for i from 1 to n by i do begin write i; n := 8 end; write i") == "1 2 4 8 16 ");
  CHECK(transcript("for i from 2 downto 1 do write i; for i from 3 to 2 do write 9; write i") == "2 1 3 ");
  CHECK(transcript("do write i until true; while i < 2 do i := i + 1; write i") == "0 2 ");
  CHECK(transcript("for i from -1 to 2 do case i of when 1, -1 then write 1; when 0 then write 0; otherwise "
                   "write 7 end;"
                   "case 5 of when 1 then write 1 end") == "1 0 1 7 ");
  CHECK(transcript("a: for i from 1 to 9 do b: begin if i = 2 then leave b; if i = 4 then leave a; write i "
                   "end; write i") == "1 3 4 ");
  CHECK(
      transcript(
          "i := 7; goto in; for i from 1 to 8 do if false then in: write i else write 0; return; write 1") ==
      "7 0 ");
}

TEST_CASE("calls pass by value and share the arrays") {
  CHECK(transcript("proc f(x) begin write y; x := 5; y := 6; a[1] := x end x := 1; write f(x); f(x); write "
                   "x; write a[1]; write a[2]") == "0 0 0 1 5 0 ");
  CHECK(transcript("proc sum(n) begin if n = 0 then return 0; return n + sum(n - 1) end write sum(100000)") ==
        "5000050000 ");
  CHECK(transcript("read a; write a + x", {4}, {.variables = {{"x", 3}, {"absent", 1}}}) == "7 ");
}

TEST_CASE("a run-time error has a position, and follows the output so far") {
  CHECK(transcript("write 1;\nwrite 1 % x") == "1 2:9 division by zero");
  CHECK(transcript("read x; read y", {1}) == "1:9 end of input: there is no integer left to read");
  CHECK(transcript("x := 1 + g(2)") == "1:10 cannot run the external call: no procedure 'g' is declared");
  CHECK(transcript("write 1; l: goto l", {}, {.max_steps = 50}) == "1 1:13 too many steps: the limit is 50");
  CHECK(transcript("skip; skip", {}, {.max_steps = 2}) == "");
  CHECK(transcript("proc f() begin f() end f()", {}, {.max_calls = 99}) ==
        "1:16 recursion too deep: 99 calls are open");
  CHECK(transcript("channel c; x := c; write x = c; write x <> 0; write x + 1") ==
        "1 1 1:55 channel 'c' is used as an integer");
  CHECK(transcript("send 3, 4") == "1:1 the integer 3 is used as a channel");
  for (const char* use : {"write c", "x := -c", "x := not c", "x := 1 and c", "x := c or 1", "x := c < c",
                          "x := a[c]", "a[c] := 1", "if c then skip", "case c of when 0 then skip end"}) {
    CAPTURE(use);
    CHECK(transcript(std::string("channel c; ") + use).ends_with("is used as an integer"));
  }
}

TEST_CASE("operations are the operators and assignments evaluated") {
  const auto operations = [](const char* text) { return nest::run(nest::read(text, "test")).operations; };
  CHECK(operations("x := -5; write x") == 1);
  CHECK(operations("a[1 + x] := -x * 2") == 4);
  CHECK(operations("write 0 and 1 + 1") == 1);
  CHECK(operations("for i from 1 to 10 do skip") == 1 + 11 + (2 * 10));
}

TEST_CASE("deep nesting and long expressions run") {
  CHECK(transcript(repeated("if 1 then begin ", 10'000) + "write " + repeated("1 + (", 10'000) + "1" +
                   repeated(")", 10'000) + repeated(" end", 10'000)) == "10001 ");
  CHECK(transcript("write 0" + repeated(" or 0", 100'000)) == "0 ");
}

TEST_CASE("the seed picks the interleaving, and each sender's order is kept") {
  const std::string text =
      "channel c process p begin send c, 1; send c, 2 end process q begin send c, 3 end "
      "for i from 1 to 3 do begin receive c, x; write x end";
  std::set<std::string> seen;
  for (std::uint64_t seed = 0; seed < 60; ++seed) seen.insert(transcript(text, {}, {.seed = seed}));
  CHECK(seen == std::set<std::string>{"1 2 3 ", "1 3 2 ", "3 1 2 "});
  CHECK(transcript(text, {}, {.seed = 5}) == transcript(text, {}, {.seed = 5}));
}

TEST_CASE("only a rendezvous makes the sender wait") {
  const auto orders = [](const std::string& kind) {
    std::set<std::string> seen;
    for (std::uint64_t seed = 0; seed < 60; ++seed) {
      seen.insert(
          transcript(kind + " c process p begin send c; write 2 end write 1; receive c", {}, {.seed = seed}));
    }
    return seen;
  };
  CHECK(orders("rendezvous") == std::set<std::string>{"1 2 "});
  CHECK(orders("channel") == std::set<std::string>{"1 2 ", "2 1 "});
}

TEST_CASE("channels travel as messages, and arrays stay with their process") {
  CHECK(transcript("channel requests; rendezvous reply process server begin a[0] := 1; receive requests, r; "
                   "send r, 20 + a[0] end "
                   "send requests, reply; receive reply, x; write x; write a[0]") == "21 0 ");
}

TEST_CASE("a deadlock says who waits where, and on what") {
  const Program program = nest::read(
      "channel a; rendezvous b\nprocess p begin receive a end\nprocess done begin skip end\nsend b, 1",
      "test");
  const auto fault = nest::run(program).fault;
  REQUIRE(fault);
  CHECK(fault->cause == Cause::deadlock);
  CHECK(fault->message == "deadlock: process 'p' waits to receive on 'a'");
  CHECK(fault->position == Position{2, 17});
  REQUIRE(fault->waits.size() == 2);
  CHECK(describe(program, fault->waits[1]) == "process 'main' waits to send on 'b'");
  CHECK(fault->waits[1].position == Position{4, 1});
}

}  // namespace
}  // namespace nestflow::testing
