#include "c/clang/parse.hpp"

#include <clang/AST/ASTConsumer.h>
#include <clang/AST/ASTContext.h>
#include <clang/Frontend/CompilerInstance.h>
#include <clang/Frontend/FrontendAction.h>
#include <clang/Lex/Preprocessor.h>
#include <clang/Lex/PreprocessorOptions.h>
#include <llvm/ADT/ScopeExit.h>

#include <array>

#include "c/clang/depth_guard.hpp"
#include "c/clang/idioms.hpp"
#include "c/clang/invocation.hpp"
#include "c/clang/places.hpp"
#include "nestflow/support/stack.hpp"

namespace nestflow::c {
namespace {

// A file that is too deep for one stack is read again on the next. Only what is touched takes memory, but
// all of it takes address space, which `ulimit -v` bounds.
constexpr std::array<std::size_t, 3> stack_sizes{std::size_t{32} << 20, std::size_t{128} << 20,
                                                 std::size_t{512} << 20};

bool is_users(const clang::Decl& function) {
  const clang::SourceManager& sources = function.getASTContext().getSourceManager();
  return !sources.isInSystemHeader(sources.getExpansionLoc(function.getLocation()));
}

class ParseAction final : public clang::ASTFrontendAction {
 public:
  explicit ParseAction(std::size_t stack_bytes) : stack_bytes_(stack_bytes) {}

  bool out_of_stack = false;
  std::vector<PragmaText> pragmas;

 private:
  struct Consumer final : clang::ASTConsumer {
    bool shouldSkipFunctionBody(clang::Decl* function) override { return !is_users(*function); }
  };

  std::unique_ptr<clang::ASTConsumer> CreateASTConsumer(clang::CompilerInstance& compiler,
                                                        llvm::StringRef /*file*/) override {
    compiler.getPreprocessor().setTokenWatcher(
        DepthGuard(compiler.getDiagnostics(), stack_bytes_, out_of_stack));
    record_pragmas(compiler.getPreprocessor(), pragmas);
    return std::make_unique<Consumer>();
  }

  std::size_t stack_bytes_;
};

// Code that needs no C library loses nothing by a missing one, and gets no note.
void note_missing_headers(const Compilation& compilation, const DriverCommand& command,
                          const clang::SourceManager& sources, const ErrorCollector& collector) {
  if (!command.lacks_headers()) return;
  const bool read_hosts = std::any_of(sources.fileinfo_begin(), sources.fileinfo_end(), [](const auto& file) {
    return file.first.getName().starts_with("/usr/include/");
  });
  const bool missed = std::ranges::any_of(collector.errors, [](const auto& error) {
    return error.message.find("file not found") != std::string::npos;
  });
  if (!read_hosts && !missed) return;
  const Compiler& compiler = command.compiler();
  compilation.note((compiler.path.empty() ? "cannot find '" : "cannot find the C library of '") +
                   compiler.name + (read_hosts ? "', so this machine's headers are read" : "'") +
                   (compiler.path.empty() ? "; put it in PATH, or give --sysroot after --"
                                          : "; --query-driver would ask it"));
}

// False if it needs a larger stack, and there is one.
bool parse_here(const Compilation& compilation, DriverCommand& command, std::size_t stack_bytes,
                const std::function<void(const Unit&)>& use) {
  const FileSystem files = file_system_for(compilation, command);
  ErrorCollector collector;
  clang::CompilerInstance compiler;
  compiler.setInvocation(invocation_for(command, files));
  compiler.getFrontendOpts().DisableFree = false;
  compiler.getFrontendOpts().SkipFunctionBodies = true;
  if (compilation.bytes) {
    compiler.getPreprocessorOpts().addRemappedFile(
        command.input(), llvm::MemoryBuffer::getMemBuffer(*compilation.bytes, command.input()).release());
  }
  compiler.createDiagnostics(&collector, false);
  compiler.createSourceManager(*compiler.createFileManager(
      clang::createVFSFromCompilerInvocation(compiler.getInvocation(), compiler.getDiagnostics(), files)));
  Places places(compiler.getSourceManager(), compilation);
  collector.places = &places;

  ParseAction action(stack_bytes);
  collector.throw_unless(compiler.createTarget() &&
                         action.BeginSourceFile(compiler, compiler.getFrontendOpts().Inputs[0]));
  {
    const auto end = llvm::make_scope_exit([&] { action.EndSourceFile(); });
    const bool executed = !llvm::errorToBool(action.Execute());
    if (action.out_of_stack && stack_bytes < stack_sizes.back()) return false;
    for (const std::string& note : command.notes()) compilation.note(note);
    note_missing_headers(compilation, command, compiler.getSourceManager(), collector);
    collector.throw_unless(executed && !compiler.getDiagnostics().hasErrorOccurred());
    std::vector<const clang::FunctionDecl*> functions;
    for (const clang::Decl* declared : compiler.getASTContext().getTranslationUnitDecl()->decls()) {
      const auto* function = llvm::dyn_cast<clang::FunctionDecl>(declared);
      if (function != nullptr && function->doesThisDeclarationHaveABody() && is_users(*function)) {
        functions.push_back(function);
      }
    }
    use({compiler.getASTContext(), places, functions, action.pragmas});
  }
  // Writing the dependency file may have failed.
  collector.throw_unless(true);
  return true;
}

}  // namespace

void parse(const Compilation& compilation, const std::function<void(const Unit&)>& use) {
  DriverCommand command(compilation);
  bool done = false;
  for (const std::size_t bytes : stack_sizes) {
    if (!done) with_stack(bytes, [&] { done = parse_here(compilation, command, bytes, use); });
  }
}

}  // namespace nestflow::c
