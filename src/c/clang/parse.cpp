#include "c/clang/parse.hpp"

#include <clang/AST/ASTConsumer.h>
#include <clang/AST/ASTContext.h>
#include <clang/Basic/TargetInfo.h>
#include <clang/Frontend/CompilerInstance.h>
#include <clang/Frontend/FrontendAction.h>
#include <clang/Lex/Preprocessor.h>
#include <clang/Lex/PreprocessorOptions.h>
#include <llvm/ADT/ScopeExit.h>
#include <llvm/Support/VirtualFileSystem.h>

#include <filesystem>

#include "c/clang/places.hpp"
#include "c/flags.hpp"
#include "nestflow/tree/stack.hpp"

namespace nestflow::c {
namespace {

// Clang recurses on nested statements and on chains of operators. Only what is touched takes memory.
constexpr std::size_t stack_bytes = std::size_t{512} << 20;
constexpr std::size_t parser_stack_bytes = stack_bytes / 4;
constexpr std::size_t most_operators = 500'000;

class ErrorCollector final : public clang::DiagnosticConsumer {
 public:
  void HandleDiagnostic(clang::DiagnosticsEngine::Level level, const clang::Diagnostic& diagnostic) override {
    llvm::SmallString<128> message;
    diagnostic.FormatDiagnostic(message);
    const bool located = places != nullptr && diagnostic.getLocation().isValid();
    const bool is_note = level == clang::DiagnosticsEngine::Note;
    if (!is_note) {
      keeping_ =
          level >= clang::DiagnosticsEngine::Error && (located || !concerns_foreign_flag(message.str()));
    }
    if (!keeping_) return;
    errors.push_back(
        {located ? places->place(diagnostic.getLocation()) : Location{}, is_note, message.str().str()});
  }

  void throw_unless(bool succeeded) const {
    if (!succeeded || !errors.empty()) throw CompileError(errors);
  }

  Places* places = nullptr;
  std::vector<CompileError::Diagnostic> errors;

 private:
  bool keeping_ = false;
};

bool is_users(const clang::Decl& function) {
  const clang::SourceManager& sources = function.getASTContext().getSourceManager();
  return !sources.isInSystemHeader(sources.getExpansionLoc(function.getLocation()));
}

// Ends the input where it is nested so deeply that Clang would overflow its stack.
class DepthGuard {
 public:
  explicit DepthGuard(clang::DiagnosticsEngine& diagnostics) : diagnostics_(diagnostics) {}

  void operator()(const clang::Token& token) {
    if (token.isOneOf(clang::tok::semi, clang::tok::l_brace)) {
      operators_ = 0;
      in_list_ = token.is(clang::tok::l_brace) && !after_statement_;
    }
    after_statement_ = token.isOneOf(clang::tok::semi, clang::tok::r_paren) ||
                       (after_statement_ && token.is(clang::tok::l_brace));
    if (!in_list_ && clang::tok::getPunctuatorSpelling(token.getKind()) != nullptr) ++operators_;
    if (!stopped_ && (base_ - frame() > parser_stack_bytes || operators_ > most_operators)) {
      stopped_ = true;
      diagnostics_.Report(
          token.getLocation(),
          diagnostics_.getCustomDiagID(clang::DiagnosticsEngine::Fatal,
                                       "this code is nested too deeply, or is too long a statement"));
    }
    if (stopped_ && !token.isAnnotation()) const_cast<clang::Token&>(token).setKind(clang::tok::eof);
  }

 private:
  static std::uintptr_t frame() { return reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)); }

  clang::DiagnosticsEngine& diagnostics_;
  std::uintptr_t base_ = frame() + 65536;
  std::size_t operators_ = 0;
  // The commas of an initializer list make no chain.
  bool in_list_ = false;
  bool after_statement_ = false;
  bool stopped_ = false;
};

class ParseAction final : public clang::ASTFrontendAction {
  struct Consumer final : clang::ASTConsumer {
    bool shouldSkipFunctionBody(clang::Decl* function) override { return !is_users(*function); }
  };

  std::unique_ptr<clang::ASTConsumer> CreateASTConsumer(clang::CompilerInstance& compiler,
                                                        llvm::StringRef /*file*/) override {
    compiler.getPreprocessor().setTokenWatcher(DepthGuard(compiler.getDiagnostics()));
    return std::make_unique<Consumer>();
  }
};

using FileSystem = llvm::IntrusiveRefCntPtr<llvm::vfs::FileSystem>;

std::shared_ptr<clang::CompilerInvocation> invocation_for(const Compilation& compilation,
                                                          const FileSystem& files) {
  const bool recorded = !compilation.directory.empty();
  const std::string path = recorded || compilation.file.starts_with('-')
                               ? std::filesystem::absolute(compilation.file).string()
                               : compilation.file;
  const std::vector<std::string> arguments = driver_arguments(compilation, path);
  std::vector<const char*> pointers;
  pointers.reserve(arguments.size());
  for (const std::string& argument : arguments) pointers.push_back(argument.c_str());

  ErrorCollector collector;
  clang::CreateInvocationOptions options;
  options.Diags = clang::CompilerInstance::createDiagnostics(new clang::DiagnosticOptions, &collector, false);
  options.VFS = files;
  options.RecoverOnError = true;
  std::shared_ptr<clang::CompilerInvocation> invocation = clang::createInvocation(pointers, options);
  collector.throw_unless(invocation != nullptr);
  if (invocation->getFrontendOpts().Inputs.size() != 1 ||
      invocation->getFrontendOpts().Inputs[0].getFile() != path) {
    throw Error("the compiler flags name another file to compile");
  }

  clang::FrontendOptions& frontend = invocation->getFrontendOpts();
  frontend.DisableFree = false;
  frontend.SkipFunctionBodies = true;
  frontend.AddPluginActions.clear();
  invocation->getPreprocessorOpts().ImplicitPCHInclude.clear();
  invocation->getDiagnosticOpts().DiagnosticSerializationFile.clear();
  if (compilation.bytes) {
    invocation->getPreprocessorOpts().addRemappedFile(
        path, llvm::MemoryBuffer::getMemBuffer(*compilation.bytes, path).release());
  }
  return invocation;
}

void parse_here(const Compilation& compilation, const std::function<void(const Unit&)>& use) {
  // Each file system has a current folder of its own, so threads do not disturb one another.
  const FileSystem files = llvm::vfs::createPhysicalFileSystem();
  if (!compilation.directory.empty() && files->setCurrentWorkingDirectory(compilation.directory)) {
    throw Error("cannot enter the folder '" + compilation.directory + "' that it is compiled in");
  }
  ErrorCollector collector;
  clang::CompilerInstance compiler;
  compiler.setInvocation(invocation_for(compilation, files));
  compiler.createDiagnostics(&collector, false);
  compiler.createSourceManager(*compiler.createFileManager(files));
  Places places(compiler.getSourceManager(), compilation);
  collector.places = &places;

  ParseAction action;
  collector.throw_unless(compiler.createTarget() &&
                         action.BeginSourceFile(compiler, compiler.getFrontendOpts().Inputs[0]));
  {
    const auto end = llvm::make_scope_exit([&] { action.EndSourceFile(); });
    collector.throw_unless(!llvm::errorToBool(action.Execute()) &&
                           !compiler.getDiagnostics().hasErrorOccurred());
    std::vector<const clang::FunctionDecl*> functions;
    for (const clang::Decl* declared : compiler.getASTContext().getTranslationUnitDecl()->decls()) {
      const auto* function = llvm::dyn_cast<clang::FunctionDecl>(declared);
      if (function != nullptr && function->doesThisDeclarationHaveABody() && is_users(*function)) {
        functions.push_back(function);
      }
    }
    use({compiler.getASTContext(), places, functions});
  }
  // Writing the dependency file may have failed.
  collector.throw_unless(true);
}

}  // namespace

void parse(const Compilation& compilation, const std::function<void(const Unit&)>& use) {
  with_stack(stack_bytes, [&] { parse_here(compilation, use); });
}

}  // namespace nestflow::c
