#include <map>
#include <optional>

#include "c/clang/database.hpp"
#include "c/clang/excuses.hpp"
#include "c/clang/parse.hpp"
#include "c/clang/translator.hpp"
#include "check/rules.hpp"

namespace nestflow::c {
namespace {

// The functions of a file from which no path returns, though nothing declares it.
class DeadEnds {
 public:
  explicit DeadEnds(const clang::ASTContext& context) : context_(context) {}

  bool operator()(const clang::FunctionDecl& callee) {
    constexpr int deepest = 16;
    const clang::FunctionDecl* function = nullptr;
    if (callee.getBody(function) == nullptr || function->isWeak() || depth_ == deepest) return false;
    const auto [known, is_new] = known_.try_emplace(function, false);
    if (!is_new) return known->second;
    ++depth_;
    const Procedure procedure =
        Translator(context_, {.terse = true, .never_returns = std::ref(*this)}).translate(*function);
    --depth_;
    return known->second = !check::find_unassigned(procedure, none).reaches_exit;
  }

 private:
  const clang::ASTContext& context_;
  std::map<const clang::FunctionDecl*, bool> known_;
  int depth_ = 0;
};

class FunctionSource final : public check::Source {
 public:
  FunctionSource(const Unit& unit, DeadEnds& dead_ends, const clang::FunctionDecl& function,
                 const Procedure& procedure, Action second_return)
      : unit_(unit),
        dead_ends_(dead_ends),
        function_(function),
        procedure_(procedure),
        second_return_(second_return) {}

  Location locate(Position position) override { return unit_.places.place(decoded(position)); }
  const std::string& name(Variable variable) override { return in_full()->effects.name(variable); }
  Action second_return() const override { return second_return_; }

  const Procedure* in_full() override {
    if (!in_full_) in_full_ = Translator(unit_.context).translate(function_);
    return &*in_full_;
  }
  const Procedure& spelt_out(bool sharp) override {
    Reading reading{.spell_out = true, .sharp = sharp};
    if (sharp) reading.never_returns = std::ref(dead_ends_);
    return spelt_out_.emplace(Translator(unit_.context, std::move(reading)).translate(function_));
  }
  const Procedure* reconfigured() override {
    if (!reconfigured_) reconfigured_ = Translator(unit_.context, {.fold = false}).translate(function_);
    return &*reconfigured_;
  }

  bool excuses_read(const Term& read) override { return excuses().read(decoded(read.position)); }
  bool excuses_store(Action store) override {
    const Effect& effect = procedure_.effects[store];
    return excuses().store(decoded(effect.target_position), name(effect.target));
  }
  bool excuses_unreachable(Statement s) override { return excuses().unreachable(start(s)); }
  bool is_code(Statement s) override { return !excuses().is_punctuation(start(s)); }

 private:
  clang::SourceLocation start(Statement s) const { return decoded(in_full_->statements[s].start); }
  const Excuses& excuses() { return excuses_ ? *excuses_ : excuses_.emplace(unit_.context, function_); }

  const Unit& unit_;
  DeadEnds& dead_ends_;
  const clang::FunctionDecl& function_;
  const Procedure& procedure_;
  Action second_return_;
  std::optional<Procedure> in_full_, spelt_out_, reconfigured_;
  std::optional<Excuses> excuses_;
};

class ClangFrontEnd final : public FrontEnd {
 public:
  std::vector<Compilation> database(const std::string& path) const override { return read_database(path); }

  Program read(const Compilation& compilation) const override {
    Program program;
    parse(compilation, [&](const Unit& unit) {
      const clang::SourceManager& sources = unit.context.getSourceManager();
      program.file = compilation.file;
      program.text = compilation.decode(sources.getBufferData(sources.getMainFileID()));
      Translator translator(unit.context, {.places = &unit.places});
      for (const clang::FunctionDecl* function : unit.functions) {
        if (sources.isWrittenInMainFile(sources.getExpansionLoc(function->getLocation()))) {
          program.procedures.push_back(translator.translate(*function));
        }
      }
    });
    return program;
  }

  void each_function(const Compilation& compilation, const VisitFunction& visit) const override {
    parse(compilation, [&](const Unit& unit) {
      Translator translator(unit.context, {.terse = true});
      DeadEnds dead_ends(unit.context);
      for (const clang::FunctionDecl* function : unit.functions) {
        const Procedure procedure = translator.translate(*function);
        FunctionSource source(unit, dead_ends, *function, procedure, translator.second_return());
        visit(procedure, source);
      }
    });
  }
};

}  // namespace
}  // namespace nestflow::c

const nestflow::c::FrontEnd* nestflow_c_front_end(const char* version) {
  static const nestflow::c::ClangFrontEnd front_end;
  return std::string_view(version) == NESTFLOW_VERSION ? &front_end : nullptr;
}
