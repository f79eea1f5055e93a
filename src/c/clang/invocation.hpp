// Has Clang's driver turn a command line into the parser's options.
#pragma once

#include <clang/Basic/Diagnostic.h>
#include <llvm/Support/VirtualFileSystem.h>

#include <memory>
#include <vector>

#include "c/toolchain/flags.hpp"

namespace clang {
class CompilerInvocation;
}

namespace nestflow::c {

class Places;
using FileSystem = llvm::IntrusiveRefCntPtr<llvm::vfs::FileSystem>;

/// Keeps Clang's errors and their notes.
class ErrorCollector final : public clang::DiagnosticConsumer {
 public:
  void HandleDiagnostic(clang::DiagnosticsEngine::Level level, const clang::Diagnostic& diagnostic) override;

  void throw_unless(bool succeeded) const {
    if (!succeeded || !errors.empty()) throw CompileError(errors);
  }

  Places* places = nullptr;
  std::vector<CompileError::Diagnostic> errors;

 private:
  bool keeping_ = false;
};

/// The files as the compilation sees them. Each has a current folder of its own, so that threads do not
/// disturb one another.
FileSystem file_system_for(const Compilation& compilation, const DriverCommand& command);

/// Options that write nothing but the dependency file that the user asks for. Throws `Error`.
std::shared_ptr<clang::CompilerInvocation> invocation_for(DriverCommand& command, const FileSystem& files);

}  // namespace nestflow::c
