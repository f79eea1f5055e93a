#include "warnings.hpp"

namespace nestflow::test {

TEST_CASE("check: the rules on Nest") {
  put_file("rules.nest", R"(proc total(n) begin
  for i from 1 to n do s := s + i;  // want: uninitialized s
  return s;  // meant: uninitialized s
  return 0  // meant: unreachable
end
proc late(n) begin
  goto last;
  begin  // want: unreachable
    lost := missing
  end;
  goto inside;
  last: goto inside;
  while n > 0 do begin
    inside: n := n - 1
  end;
  for j from 1 to bound do skip  // want: uninitialized bound
end
while n > 0 do n := n - 1;  // meant: uninitialized n // meant: uninitialized n
read c;
read skipped;  // meant: dead-store skipped
if c > 1 then x := 1;
write x;  // want: uninitialized x
if c > 2 then y := 1;
if c > 3 then write y;  // meant: uninitialized y
write c > 2 and y > 0;  // meant: uninitialized y
z := 0;  // meant: dead-store z
z := 1;  // want: dead-store z
z := 2;  # nestflow: ignore dead-store
# nestflow: ignore
z := 3;
z := 4;  # nestflow: ignore unreachable // want: dead-store z
z := 5;  # nestflow: ignore deadstore // want: dead-store z
write 1)");
  check_marks("rules.nest");
}

TEST_CASE("check: the notes show the way") {
  const Result result = run("check -", "read c;\nif c then x := 1;\ny := x;\ny := 2;\nreturn y;\nwrite 1");
  CHECK(result.status == 1);
  CHECK(result.out == R"(<stdin>:3:1: warning: the value assigned to 'y' is never read [dead-store]
  y := x;
  ^
<stdin>:4:1: note: 'y' is assigned again here
  y := 2;
  ^
<stdin>:3:6: warning: 'x' may be read before it is assigned [uninitialized]
  y := x;
       ^
<stdin>:2:4: note: when this condition fails
  if c then x := 1;
     ^
<stdin>:6:1: warning: this statement is never reached [unreachable]
  write 1
  ^
<stdin>:5:1: note: control never gets past this statement
  return y;
  ^
)");
}

TEST_CASE("check: a bad file does not keep the others from being checked") {
  put_file("bad.nest", "x = ");
  put_file("dead.nest", "x := 1");
  put_file("other.cpp", "");
  const Result result = run("check bad.nest absent.nest other.cpp dead.nest");
  CHECK(result.status == 2);
  CHECK(contains(result.out, "dead.nest:1:1: warning"));
  for (const char* part : {"bad.nest:1:", "absent.nest: error", "C++"}) CHECK(contains(result.err, part));
  CHECK(run("check").status == 2);
  CHECK(run("check -", "").status == 0);
}

TEST_CASE("check: SARIF has paths from the checkout") {
  put_file("project/.git/HEAD", "");
  put_file("project/src/a \"b\".nest", "x := 1;\nx := 2;\nwrite x");
  const auto sarif = [](const std::string& options) {
    return nlohmann::json::parse(
        shell("cd project/src && nestflow check --format sarif \"$PWD\"/a*.nest " + options).out);
  };
  const auto place = [](const nlohmann::json& log) {
    return log["runs"][0]["results"][0]["locations"][0]["physicalLocation"];
  };
  const nlohmann::json log = sarif("");
  const nlohmann::json& only = log["runs"][0];
  CHECK(log["version"] == "2.1.0");
  CHECK(place(log)["artifactLocation"]["uri"] == "src/a%20%22b%22.nest");
  CHECK(place(log)["region"]["startLine"] == 1);
  CHECK(only["tool"]["driver"]["rules"][only["results"][0]["ruleIndex"].get<std::size_t>()]["id"] ==
        "dead-store");
  CHECK(only["results"][0]["relatedLocations"][0]["physicalLocation"]["region"]["startLine"] == 2);
  CHECK(only["invocations"][0]["executionSuccessful"] == true);
  CHECK(place(sarif("--root ."))["artifactLocation"]["uri"] == "a%20%22b%22.nest");
  CHECK(sarif("absent.nest")["runs"][0]["invocations"][0]["executionSuccessful"] == false);
}

}  // namespace nestflow::test
