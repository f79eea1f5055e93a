// C against Clang's own analyses: from its finished syntax tree to the answers, and as whole commands.
#include <clang/AST/ASTContext.h>
#include <clang/Analysis/Analyses/LiveVariables.h>
#include <clang/Analysis/Analyses/UninitializedValues.h>
#include <clang/Analysis/AnalysisDeclContext.h>

#include <ctime>
#include <fstream>

#include "../tests/c/samples.hpp"
#include "c/clang/parse.hpp"
#include "c/clang/translator.hpp"
#include "check/rules.hpp"
#include "harness.hpp"
#include "nestflow/analyses/link.hpp"

namespace nestflow::bench {
namespace {

using Files = std::vector<std::string>;
using Job = void (*)(const c::Unit&);

// Ours include all that the front end does for `check`: values, positions, idioms and the summaries of calls.
void our_liveness(const c::Unit& unit) {
  Program program = c::translate(unit);
  link(program);
  for (const std::vector<Procedure>* procedures : {&program.procedures, &program.included}) {
    for (const Procedure& procedure : *procedures) {
      benchmark::DoNotOptimize(check::find_dead_stores(procedure.effects, procedure.tree));
    }
  }
}

void our_uninitialized(const c::Unit& unit) {
  Program program = c::translate(unit);
  link(program);
  for (const std::vector<Procedure>* procedures : {&program.procedures, &program.included}) {
    for (const Procedure& procedure : *procedures) {
      benchmark::DoNotOptimize(check::find_unassigned(procedure, procedure.tree, *program.callees));
    }
  }
}

// Each of Clang's graphs is built as Clang's own client of that analysis builds it. A graph with only the
// reads and assignments would slow `LiveVariables` down, since expressions that it lacks stay live.
void clang_liveness(const c::Unit& unit) {
  for (const clang::FunctionDecl* function : unit.functions) {
    clang::AnalysisDeclContext context(nullptr, function);
    context.getCFGBuildOptions().setAllAlwaysAdd();
    benchmark::DoNotOptimize(clang::LiveVariables::create(context));
  }
}

void clang_uninitialized(const c::Unit& unit) {
  using clang::Stmt;
  for (const clang::FunctionDecl* function : unit.functions) {
    clang::AnalysisDeclContext context(nullptr, function);
    for (const auto kind : {Stmt::BinaryOperatorClass, Stmt::CompoundAssignOperatorClass,
                            Stmt::BlockExprClass, Stmt::CStyleCastExprClass, Stmt::DeclRefExprClass,
                            Stmt::ImplicitCastExprClass, Stmt::UnaryOperatorClass}) {
      context.getCFGBuildOptions().setAlwaysAdd(kind);
    }
    clang::UninitVariablesHandler handler;
    clang::UninitVariablesAnalysisStats stats{};
    runUninitializedVariablesAnalysis(*function, *context.getCFG(), context, handler, stats);
  }
}

// Keeps all the syntax trees while `use` runs.
void with_units(std::span<const std::string> files, std::vector<const c::Unit*>& units,
                const std::function<void()>& use) {
  if (files.empty()) return use();
  c::parse({files.front(), {test::stb_flag}}, [&](const c::Unit& unit) {
    units.push_back(&unit);
    with_units(files.subspan(1), units, use);
  });
}

// In processor time.
void race_analyses(benchmark::State& state, const Files& files, Job ours, Job theirs) {
  std::vector<const c::Unit*> units;
  const auto over_units = [&](Job job) {
    return [&units, job] {
      const std::clock_t start = std::clock();
      for (const c::Unit* unit : units) job(*unit);
      return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    };
  };
  with_units(files, units,
             [&] { race(state, 15, {{"nestflow", over_units(ours)}, {"clang", over_units(theirs)}}); });
}

// One process for each file. The shell gives Clang the stack that long chains need, and warnings exit with 1.
void race_commands(benchmark::State& state, const Files& files) {
  const auto over_files = [&](const std::string& command) {
    const std::string script =
        "ulimit -s $(ulimit -Hs); " + command + " " + test::stb_flag + "; test $? -le 1";
    return [&files, script] {
      const std::string program = NESTFLOW_BUILD "/nestflow";
      double seconds = 0;
      for (const std::string& file : files) {
        seconds += run_process({"/bin/sh", "-c", script, file, program}).seconds;
      }
      return seconds;
    };
  };
  race(state, 11,
       {{"syntax_only", over_files(R"(clang-19 -fsyntax-only -w "$0")")},
        {"check", over_files(R"("$1" check "$0" --)")}});
}

void add_real_cases(const std::string& name, Files (*find)()) {
  const auto add = [&](const std::string& topic, auto body) {
    add_case("c/" + topic + '/' + name, [=](benchmark::State& state) {
      const Files files = find();
      files.empty() ? state.SkipWithError("its Debian package is not installed") : body(state, files);
    });
  };
  add("live",
      [](auto& state, const Files& files) { race_analyses(state, files, our_liveness, clang_liveness); });
  add("uninitialized", [](auto& state, const Files& files) {
    race_analyses(state, files, our_uninitialized, clang_uninitialized);
  });
  add("command", race_commands);
}

void add_generated_case(const std::string& name, std::string (*generate)(int), int size) {
  add_case("c/command/" + name, [=](benchmark::State& state) {
    const std::string file = NESTFLOW_BUILD "/bench/" + name + ".c";
    std::ofstream(file) << generate(size);
    race_commands(state, {file});
  });
}

const bool c_cases = [] {
  add_real_cases("stb", test::stb_files);
  add_real_cases("zlib", test::zlib_files);
  add_generated_case("else_if_5000", test::else_if_chain, 5000);
  add_generated_case("operands_5000", test::long_condition, 5000);
  add_generated_case("plain_operands_5000", test::long_plain_condition, 5000);
  add_generated_case("switch_2000", test::wide_switch, 2000);
  return true;
}();

}  // namespace
}  // namespace nestflow::bench
