// The commands on files with processes.
#include <doctest/doctest.h>

#include "cli/warnings.hpp"

namespace nestflow::test {
namespace {

using Json = nlohmann::json;

Json analyzed(const std::string& options, std::string_view text) {
  const Result result = run("analyze - --format json --analysis " + options, text);
  REQUIRE_MESSAGE(result.status == 0, result.err);
  return Json::parse(result.out);
}

// At the exit of the last procedure.
std::string at_exit(const std::string& options, std::string_view text) {
  return analyzed(options, text).at("procedures").back().at("exit").dump();
}

Json checked(std::string_view text) {
  put_file("system.nest", text);
  return warnings("system.nest");
}

constexpr std::string_view handed_on =
    "channel a, b, idle\nprocess first begin send a, b end\n"
    "process second begin receive a, c; send c, 20 + 1 end\nreceive b, x";

TEST_CASE("every solver follows a channel that is sent as a message") {
  for (const std::string solver :
       {"rosen", "graham-wegman", "worklist", "round-robin", "kam-ullman", "reif-b", "reif-c"}) {
    INFO(solver);
    CHECK(at_exit("constants --solver " + solver, handed_on) == R"({"x":21})");
    CHECK(at_exit("ranges --solver " + solver, handed_on) == R"({"x":[21,21]})");
    CHECK(at_exit("values --solver " + solver, handed_on) == R"({"x":[21]})");
  }
  CHECK(analyzed("constants", handed_on).at("channels").dump() == R"({"a":"b","b":21,"idle":null})");
  CHECK(analyzed("ranges", handed_on).at("channels").dump() == R"({"b":[21,21],"idle":null})");
  CHECK(contains(run("analyze - -a values", handed_on).out,
                 "channels\n  a: [\"b\"]\n  b: [21]\n  idle: (nothing)\n"));
}

TEST_CASE("values keeps up to eight, with or without channels") {
  CHECK(at_exit("values", "if n then x := 1 else x := 5; y := x * x; z := n < 3") ==
        R"({"x":[1,5],"y":[1,5,25],"z":[0,1]})");
  CHECK(at_exit("values", "for i from 1 to 7 do x := i; y := i") == R"({"i":[8],"y":[8]})");
  CHECK(at_exit("values", "for i from 1 to 8 do x := i; y := i") == "{}");
}

TEST_CASE("a channel of unknown origin may be any") {
  for (const std::string origin : {"u", "external(a)", "cells[0]"}) {
    const std::string text =
        "channel a, b process p begin send b, 1; send " + origin + ", 2 end receive a, x; receive b, y";
    CHECK(at_exit("values", text) == R"({"x":[2],"y":[1,2]})");
    CHECK(checked(text).empty());
  }
}

TEST_CASE("precedence crosses a channel one way, and a rendezvous both ways") {
  const std::string rest = " c\nprocess p begin\nskip;\nreceive c end\nskip;\nsend c";
  const auto receiver = [&](const std::string& kind) {
    return analyzed("precedence", kind + rest).at("procedures").front().at("exit").dump();
  };
  const std::string all = R"(["2:11","3:1","4:1","5:1","6:1"])";
  CHECK(receiver("channel") == all);
  CHECK(receiver("rendezvous") == all);
  CHECK(at_exit("precedence", "channel" + rest) == R"(["5:1","6:1"])");
  for (const std::string solver : {"rosen", "graham-wegman", "worklist", "round-robin", "kam-ullman"}) {
    CHECK(at_exit("precedence --solver " + solver, "rendezvous" + rest) == all);
  }
  CHECK(analyzed("precedence", "channel" + rest).at("solver") == "worklist");
}

TEST_CASE("of several possible partners, only what holds for all counts") {
  CHECK(
      at_exit("precedence",
              "channel go, c\nprocess boss begin\nsend go;\nsend go end\n"
              "process p begin receive go; send c end\nprocess q begin receive go; send c end\nreceive c") ==
      R"(["2:14","3:1","7:1"])");
  // A process is no partner of its own on a rendezvous.
  CHECK(at_exit("precedence", "rendezvous r\nprocess p begin\nreceive r;\nsend r end\nsend r;\nreceive r") ==
        R"(["2:11","3:1","4:1","5:1","6:1"])");
  const std::string alone = "if x then skip; while y do skip";
  CHECK(at_exit("precedence", alone) == at_exit("dominators", alone));
}

TEST_CASE("the corpus has the warnings that its comments want") {
  for (const char* name : {"pipeline", "server", "ring", "cycle", "fork-join", "lock"}) {
    check_marks(std::string(NESTFLOW_ROOT "/corpus/processes/").append(name).append(".nest"));
  }
}

TEST_CASE("a blocked warning names the rest of its blocking set, and no bystander") {
  const Json found = checked(
      "channel a, b, c\nprocess p begin\nreceive a; send b end\nprocess q begin\nreceive b; send a "
      "end\nreceive c");
  REQUIRE(marks_of(found) ==
          Marks{"3 blocked a", "3 unreachable", "5 blocked b", "5 unreachable", "6 blocked c"});
  CHECK(found[0].at("message") ==
        "this receive can never complete: no process gets as far as a send on 'a'; its blocking set also "
        "holds 5:1");
  REQUIRE(found[0].at("notes").size() == 1);
  CHECK(found[0].at("notes")[0].at("message") == "process 'q' waits here to receive on 'b'");
  CHECK(found[4].at("message") == "this receive can never complete: no process sends on 'c'");
  CHECK(contains(run("check --format sarif system.nest").out, "waits here to receive on 'b'"));
}

TEST_CASE("what blocks, and what does not") {
  CHECK(marks_of(checked("rendezvous r if x then send r else receive r")) ==
        Marks{"1 blocked r", "1 blocked r"});
  CHECK(marks_of(checked("channel c process p begin x := 0; if x then send c end\nreceive c")) ==
        Marks{"2 blocked c"});
  CHECK(marks_of(checked("channel a, b process p begin send a, a end\nreceive a, u; send u; receive b")) ==
        Marks{"2 blocked b"});
  CHECK(marks_of(checked("channel c x := 3; send x")) == Marks{"1 blocked"});
  CHECK(checked("channel c send c; receive c").empty());
}

std::string case_text(const std::string& name) {
  return file_text(NESTFLOW_ROOT "/tests/concurrent/cases/" + name + ".nest");
}

TEST_CASE("a receive that needs more messages than can come is blocked") {
  const Json starved = checked(case_text("starves"));
  REQUIRE(marks_of(starved) == Marks{"5 blocked c"});
  CHECK(starved[0].at("message") ==
        "this receive can never complete: it needs more sends on 'c' than can come");
  CHECK(marks_of(checked(case_text("crossed"))) ==
        Marks{"3 blocked b", "3 unreachable", "4 blocked a", "4 unreachable"});
  const auto after_loops = [](const std::string& sends, int receives) {
    return marks_of(checked("channel c process p begin " + sends + " end\nfor i from 1 to " +
                            std::to_string(receives) + " do receive c;\nreceive c"));
  };
  for (const char* sends : {"for i from 1 to 1000 do send c", "for i from 1999 downto 0 by 2 do send c",
                            "for i from 1 to 10 do for j from 1 to 100 do send c",
                            "n := 0; while n < 1000 do begin send c; n := n + 1 end",
                            "for i from 1 to 500 do if t[i] then begin send c; send c end else send c"}) {
    INFO(sends);
    CHECK(after_loops(sends, 999).empty());
    CHECK(after_loops(sends, 1000) == Marks{"3 blocked c"});
  }
  for (const char* sends :
       {"for i from 1 to 3 do begin send c; i := t[i] end", "while t[0] do send c",
        "n := 0; while n < 3 do round: begin send c; if t[n] then leave round; n := n + 1 end",
        "for i from 1 to 3 do again: begin send c; if t[i] then goto again end"}) {
    INFO(sends);
    CHECK(after_loops(sends, 1000).empty());
  }
}

TEST_CASE("a channel that a procedure returns hides no deadlock") {
  CHECK(marks_of(checked(
            "channel a, b proc pick() begin return a end process p begin send pick() end\nreceive b")) ==
        Marks{"2 blocked b"});
}

TEST_CASE("waiting for all senders orders all") {
  const std::string begun = at_exit("precedence", case_text("join"));
  CHECK((contains(begun, R"("4:3")") && contains(begun, R"("8:3")")));
  const std::string workers =
      "shared x, y channel d process p begin x := 1; send d end process q begin y := 2; send d end\n";
  CHECK(checked(workers + "receive d; receive d; write x + y").empty());
  CHECK(at_exit("constants", workers + "receive d; receive d; z := x + y") == R"({"x":1,"y":2,"z":3})");
  CHECK(marks_of(checked(workers + "receive d; write x")) == Marks{"1 race x", "2 race x"});
}

TEST_CASE("a definition is killed across processes") {
  const std::string text = case_text("killed-across-processes");
  CHECK(checked(text).empty());
  const auto at_write = [&](const std::string& options) {
    return analyzed(options + " --at 8", text)
        .at("procedures")
        .front()
        .at("statements")
        .front()
        .at("in")
        .dump();
  };
  for (const std::string solver : {" --solver rosen", " --solver graham-wegman", " --solver worklist"}) {
    CHECK(at_write("reaching" + solver) == R"(["v@11:1"])");
    CHECK(at_write("ranges" + solver) == R"({"v":[2,2]})");
  }
  CHECK(at_write("constants --solver reif-c") == R"({"v":2})");
  CHECK(run("run -", text).out == "2\n");
  CHECK(contains(run("explain - -a reaching --at 8 v@5", text).out, "11:1 in 'main'"));
  CHECK(contains(run("explain - -a constants --at 8 v", text).out, "v=2 holds"));
  for (const char* command :
       {"compare - -a reaching", "compare - -a constants", "report - -o -", "graph - --view flow"})
    CHECK(run(command, text).status == 0);
  for (const std::string kind : {"rendezvous", "channel"}) {
    const std::string dialogue = "shared v " + kind +
                                 " r, s process p begin while 1 do begin receive r;\nv := 2; send s end end\n"
                                 "while 1 do begin v := 1; send r; receive s;\nwrite v end";
    CHECK(checked(dialogue).empty());
    CHECK(analyzed("reaching --at 4", dialogue)
              .at("procedures")
              .back()
              .at("statements")
              .front()
              .at("in")
              .dump() == R"(["v@2:1"])");
  }
}

TEST_CASE("a definition that reads a shared variable's first value is known") {
  CHECK(at_exit("constants", "shared v process p begin skip end\nv := v + 1; write v") == R"({"v":1})");
}

TEST_CASE("a shared variable is followed down a long pipeline") {
  std::string text = "shared v channel c0\n";
  for (int k = 100; k > 0; --k) {
    const std::string own = std::to_string(k);
    text.append("channel c").append(own).append(" process p").append(own);
    text.append(" begin receive c").append(std::to_string(k - 1));
    text.append("; v := v + 1; v := v + 2; send c").append(own).append(" end\n");
  }
  text += "send c0; receive c100; write v";
  CHECK(checked(text).empty());
  CHECK(at_exit("constants", text) == R"({"v":300})");
  CHECK(at_exit("ranges", text) == R"({"v":[300,300]})");
}

TEST_CASE("no analysis of one process takes a shared variable for its own") {
  const std::string text =
      "shared v process p begin v := 7 end\nv := 1; x := v; y := v + 1; z := v - v; if v <> 1 then return";
  CHECK(at_exit("copies", text) == "[]");
  CHECK(at_exit("available", text) == "[]");
  CHECK(at_exit("constants", text) == "{}");
  CHECK(at_exit("live", text) == R"(["v"])");
  CHECK(at_exit("values", text) == R"({"v":[1,7],"x":[1,7],"y":[2,8],"z":[-6,0,6]})");
  const Json found = checked("shared v, w process p begin v := 1; v := 2 end\nwrite v + w");
  REQUIRE(marks_of(found) == Marks{"1 race v", "1 race v", "2 race v"});
  CHECK(found[2].at("message") == "this read of 'v' races with an assignment in process 'p'");
  CHECK(found[2].at("notes")[0].at("line") == 1);
}

TEST_CASE("run interleaves the reads and assignments of shared variables") {
  const char* const text =
      "shared v channel d process p begin v := v + 1; send d end v := v + 1; receive d; write v";
  std::set<std::string> outputs;
  for (int seed = 0; seed < 30; ++seed) outputs.insert(run("run - --seed " + std::to_string(seed), text).out);
  CHECK(outputs == std::set<std::string>{"1\n", "2\n"});
  CHECK(run("run -",
            "process p begin for v from 1 to 3 do skip; send c, v end SHARED v, w channel c receive c, w; "
            "write v + w")
            .out == "8\n");
  CHECK(run("run -", "shared v proc f() begin v := v + 5; return v end v := 1; write f() + v").out == "6\n");
  CHECK(contains(run("run - --set v=1", text).err, "'v' is shared"));
}

TEST_CASE("shared is a keyword only where a declaration may start and a name follows") {
  CHECK(run("run -", "shared := 2; shared: write shared").out == "2\n");
  CHECK(run("run -", "channel shared\nx := 3; send shared, x; receive shared, y; write y").out == "3\n");
  CHECK(run("run -", "proc shared(shared) begin write shared end shared(4)").out == "4\n");
  CHECK(run("run -", "shared shared shared := 5; write shared").out == "5\n");
  CHECK(contains(run("run -", "shared v, v").err, "1:11: error: duplicate shared variable 'v'"));
  CHECK(contains(run("run -", "channel v shared v").err, "1:18: error: duplicate declaration of 'v'"));
  CHECK(contains(run("run -", "skip;\nshared v").err,
                 "2:1: error: a declaration cannot stand among statements"));
}

TEST_CASE("a long cycle of receives gets short warnings") {
  std::string text;
  for (int k = 0; k < 40; ++k) {
    const std::string own = std::to_string(k);
    text.append("channel c")
        .append(own)
        .append(" process p")
        .append(own)
        .append(" begin receive c")
        .append(own);
    text.append("; send c").append(std::to_string((k + 1) % 40)).append(" end\n");
  }
  const Json found = checked(text);
  REQUIRE(found.size() == 80);
  CHECK(found[0].at("notes").size() == 16);
  CHECK(found[0].at("message").get<std::string>().ends_with(" and more"));
}

TEST_CASE("graph draws the message links, or the blocking set") {
  const Result linked = run("graph - --view events", handed_on);
  CHECK(contains(linked.out, "Event spanning graph"));
  CHECK(contains(linked.out, R"([label=" a", color)"));
  CHECK(contains(linked.out, R"([label=" b", color)"));
  CHECK(!contains(run("graph - --view events --procedure first", handed_on).out, "dashed"));
  const Result blocked =
      run(R"(graph "$ROOT"/corpus/processes/cycle.nest --view events | grep -c '#ffb3b3')");
  CHECK(blocked.out == "3\n");
}

TEST_CASE("compare, explain and report take a file with processes, or say why not") {
  put_file("three.nest", handed_on);
  for (const std::string analysis : {"constants", "ranges", "values", "precedence"}) {
    const Result result = run(R"(compare "$ROOT"/corpus/processes/server.nest --analysis )" + analysis);
    CHECK_MESSAGE(result.status == 0, result.out, result.err);
    CHECK(contains(result.out, "reif-c") == (analysis != "precedence"));
  }
  CHECK(contains(run("explain three.nest -a constants --at 4 --side out x").out, "x is 21"));
  CHECK(contains(run("explain three.nest -a precedence --at 4 2:21").err, "within one process"));
  CHECK(contains(run("explain three.nest -a values --at 4 x").err, "does not take 'values'"));
  CHECK(contains(run("explain - -a precedence --at 2 1:1", "skip;\nskip").out, "1:1 is surely begun"));
  CHECK(contains(run("analyze three.nest -a constants --trace").err, "crosses processes"));
  const Result page = run("report three.nest -o -");
  CHECK(page.status == 0);
  CHECK(contains(page.out, "x=[21]"));
}

}  // namespace
}  // namespace nestflow::test
