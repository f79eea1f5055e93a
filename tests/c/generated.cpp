// C that a tool wrote.
#include "cli/warnings.hpp"

namespace nestflow::test {
namespace {

std::string positions(const nlohmann::json& found) {
  std::string text;
  for (const auto& warning : found) {
    text += warning.at("file").get<std::string>() + ':' + warning.at("line").dump() + ':' +
            warning.at("column").dump() + ' ';
  }
  return text;
}

TEST_CASE("a warning in a grammar's action stands in the grammar, and the skeleton gets none" *
          doctest::skip(shell("bison --version").status != 0)) {
  put_file("yacc/g.y", R"(%{
int yylex(void); void yyerror(const char *);
%}
%token t
%%
e: t { int t; if ($1) t = 1; $$ = $1 + t; }
 | e '+' t {
	int u, v;
	$$ = $1 + u;
	$$ += v;  // nestflow: ignore
   };
%%
int last(void) { int z; return z; }
)");
  REQUIRE(shell("cd yacc; mkdir out; bison -o out/g.c g.y; bison -l -o plain.c g.y").status == 0);
  put_file("yacc/compile_commands.json",
           R"([{"directory": ".", "file": "out/g.c", "command": "cc -c out/g.c"}])");
  const nlohmann::json found = warnings("-p yacc");
  CHECK(positions(found) == "yacc/g.y:6:40 yacc/g.y:9:12 yacc/g.y:13:32 ");
  CHECK(positions(found.at(0).at("notes")).starts_with("yacc/g.y:6:12 "));
  CHECK(contains(positions(warnings("--all -p yacc")), "yacc/out/g.c:"));
  CHECK(warnings("-p yacc --exclude '*.y'").empty());
  CHECK(warnings("yacc/plain.c").size() == 3);
  // A release may ship the parser without its grammar.
  shell("rm yacc/g.y");
  CHECK(warnings("-p yacc").size() == 3);
}

TEST_CASE("#line that never leads back hides nothing") {
  const std::string fault = "(void) { int x; return x; }\n";
  put_file("lines/real.in", "\n\nint g" + fault);
  put_file("lines/a.c", "int f" + fault + "#line 3 \"real.in\"\nint g" + fault + "#line 900\nint h" + fault +
                            "# 1 \"/dev/zero\"\nint i" + fault);
  CHECK(positions(warnings("lines/a.c")) ==
        "lines/a.c:1:29 lines/a.c:5:29 lines/a.c:7:29 lines/real.in:3:29 ");
}

TEST_CASE("the manual's first steps and its hook stop a commit for a new fault alone" *
          doctest::skip(shell("git --version").status != 0)) {
  const std::string page = file_text(NESTFLOW_ROOT "/docs/projects.md");
  const auto block = [&](const std::string& after) {
    const std::size_t start = page.find("```sh\n", page.find(after)) + 6;
    return page.substr(start, page.find("```", start) - start);
  };
  put_file("adopt/CMakeLists.txt",
           "cmake_minimum_required(VERSION 3.25)\nproject(p C)\nadd_library(p a.c)\n");
  put_file("adopt/a.c", "int f(void) { int x; return x; }\n");
  put_file("adopt/.git/hooks/pre-commit", block("## A pre-commit hook"));
  const std::string commit = "git add a.c; git -c user.name=a -c user.email=a@example.org commit -qm a";
  const Result first =
      shell("set -e; cd adopt; git init -q; chmod +x .git/hooks/pre-commit\n" + block("# check") + commit);
  CHECK_MESSAGE(first.status == 0, first.err);
  const Result second = shell("cd adopt; sed -i '1i int g(void) { int x; return x; }' a.c; " + commit);
  CHECK(second.status == 1);
  CHECK((contains(second.err, "a.c:1:29: warning") && !contains(second.err, "a.c:2:")));
}

}  // namespace
}  // namespace nestflow::test
