#include "wasm/liveness.hpp"

#include <doctest/doctest.h>
#include <wabt/wast-parser.h>

#include <fstream>
#include <string>

#include "plain_liveness.hpp"
#include "wasm/read_module.hpp"

namespace nestflow::testing {
namespace {

std::map<const wabt::Expr*, PlainLiveness::Locals> live_before_accesses(const wabt::Func& function) {
  std::map<const wabt::Expr*, PlainLiveness::Locals> all;
  sweep(wasm::FunctionTree(function), wasm::Live{function.GetNumParamsAndLocals()},
        [&](auto point, const FactSet* live) {
          if (point.side != Side::in || point.statement.kind != Kind::simple) return;
          PlainLiveness::Locals& locals = all[point.statement.expr()];
          live->for_each([&](Fact local) { locals.insert(local); });
        });
  return all;
}

TEST_CASE("liveness in olm.wasm is that of a plain worklist") {
  wabt::Module module;
  REQUIRE(wasm::read_module(NESTFLOW_OLM, module));
  std::size_t accesses = 0;
  for (const wabt::Func* function : module.funcs) {
    const PlainLiveness plain(*function);
    const auto expected = plain.before();
    std::set<const wabt::Expr*> dead;
    wasm::find_dead_writes(*function,
                           [&](const wabt::Expr& write, wabt::Index /*local*/) { dead.insert(&write); });
    REQUIRE((dead == plain.dead_sets()));
    REQUIRE((live_before_accesses(*function) == expected));
    accesses += expected.size();
  }
  CHECK(accesses > 10'000);
}

TEST_CASE("the dead writes of small modules are those that are marked, and those of a plain worklist") {
  for (const std::string name : {"branches", "try"}) {
    CAPTURE(name);
    std::string text;
    std::set<int> marked;
    std::ifstream file(NESTFLOW_ROOT "/tests/wasm/modules/" + name + ".wat");
    int number = 0;
    for (std::string line; std::getline(file, line); text += line + "\n") {
      ++number;
      if (line.ends_with(";; dead")) marked.insert(number);
    }
    REQUIRE(!marked.empty());

    wabt::Features features;
    features.EnableAll();
    wabt::WastParseOptions options(features);
    wabt::Errors errors;
    std::unique_ptr<wabt::Module> module;
    const auto lexer = wabt::WastLexer::CreateBufferLexer(name, text.data(), text.size(), &errors);
    REQUIRE(wabt::Succeeded(wabt::ParseWatModule(lexer.get(), &module, &errors, &options)));

    std::set<int> found;
    for (const wabt::Func* function : module->funcs) {
      CAPTURE(function->name);
      const PlainLiveness plain(*function);
      CHECK((live_before_accesses(*function) == plain.before()));
      std::set<const wabt::Expr*> dead;
      wasm::find_dead_writes(*function, [&](const wabt::Expr& write, wabt::Index /*local*/) {
        dead.insert(&write);
        found.insert(write.loc.line);
      });
      CHECK((dead == plain.dead_sets()));
    }
    CHECK(found == marked);
  }
}

}  // namespace
}  // namespace nestflow::testing
