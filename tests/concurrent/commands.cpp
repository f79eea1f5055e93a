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
  for (const std::string origin : {"u", "same(a)", "cells[0]"}) {
    const std::string text = "channel a, b proc same(v) begin return v end process p begin send b, 1; send " +
                             origin + ", 2 end receive a, x; receive b, y";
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
  for (const char* name : {"pipeline", "server", "ring", "cycle"}) {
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
  // Messages that run out are not counted.
  CHECK(checked("channel c send c; receive c; receive c").empty());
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
