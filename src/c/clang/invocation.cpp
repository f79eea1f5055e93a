#include "c/clang/invocation.hpp"

#include <clang/Basic/TargetInfo.h>
#include <clang/Frontend/CompilerInstance.h>
#include <clang/Frontend/Utils.h>
#include <clang/Lex/PreprocessorOptions.h>
#include <llvm/Support/FileSystem.h>

#include "c/clang/places.hpp"

namespace nestflow::c {
namespace {

// Hides those of another compiler's own headers that Clang has too. Clang's stdatomic.h and stdint.h pass
// on to the next header of their name, which must be the C library's: GCC's needs GCC's built-in functions.
class ForeignHeaderFilter final : public llvm::vfs::ProxyFileSystem {
 public:
  explicit ForeignHeaderFilter(std::vector<std::filesystem::path> folders)
      : ProxyFileSystem(llvm::vfs::createPhysicalFileSystem()), folders_(std::move(folders)) {}

  llvm::ErrorOr<llvm::vfs::Status> status(const llvm::Twine& path) override {
    if (hides(path.str())) return std::make_error_code(std::errc::no_such_file_or_directory);
    return ProxyFileSystem::status(path);
  }
  llvm::ErrorOr<std::unique_ptr<llvm::vfs::File>> openFileForRead(const llvm::Twine& path) override {
    if (hides(path.str())) return std::make_error_code(std::errc::no_such_file_or_directory);
    return ProxyFileSystem::openFileForRead(path);
  }

 private:
  bool hides(llvm::StringRef path) const {
    const auto [folder, name] = path.rsplit('/');
    return std::ranges::count(folders_, std::string_view(folder), &std::filesystem::path::native) > 0 &&
           llvm::sys::fs::exists(NESTFLOW_CLANG_RESOURCES "/include/" + name);
  }

  std::vector<std::filesystem::path> folders_;
};

class LookupRecorder final : public llvm::vfs::ProxyFileSystem {
 public:
  LookupRecorder(c::FileSystem files, const Compilation& compilation)
      : ProxyFileSystem(std::move(files)), compilation_(compilation) {}

  llvm::ErrorOr<llvm::vfs::Status> status(const llvm::Twine& path) override {
    record(path);
    return ProxyFileSystem::status(path);
  }
  bool exists(const llvm::Twine& path) override {
    record(path);
    return ProxyFileSystem::exists(path);
  }
  llvm::ErrorOr<std::unique_ptr<llvm::vfs::File>> openFileForRead(const llvm::Twine& path) override {
    record(path);
    return ProxyFileSystem::openFileForRead(path);
  }

 private:
  void record(const llvm::Twine& path) const {
    compilation_.looked_at((std::filesystem::path(compilation_.directory) / path.str()).string());
  }

  const Compilation& compilation_;
};

// Flags that are passed on with -Xclang have got past `DriverCommand`.
void remove_side_effects(clang::CompilerInvocation& invocation, bool writes_dependencies) {
  clang::DependencyOutputOptions& dependencies = invocation.getDependencyOutputOpts();
  if (!writes_dependencies) dependencies = clang::DependencyOutputOptions();
  invocation.getFrontendOpts().AddPluginActions.clear();
  invocation.getPreprocessorOpts().ImplicitPCHInclude.clear();
  invocation.getDiagnosticOpts().DiagnosticSerializationFile.clear();
  invocation.getDiagnosticOpts().DiagnosticLogFile.clear();
  invocation.getHeaderSearchOpts().Verbose = false;
  invocation.getLangOpts().OpenMP = 0;
}

}  // namespace

void ErrorCollector::HandleDiagnostic(clang::DiagnosticsEngine::Level level,
                                      const clang::Diagnostic& diagnostic) {
  const bool is_note = level == clang::DiagnosticsEngine::Note;
  if (!is_note) keeping_ = level >= clang::DiagnosticsEngine::Error;
  if (!keeping_) return;
  llvm::SmallString<128> message;
  diagnostic.FormatDiagnostic(message);
  const bool located = places != nullptr && diagnostic.getLocation().isValid();
  errors.push_back(
      {located ? places->place(diagnostic.getLocation()) : Location{}, is_note, message.str().str()});
}

FileSystem file_system_for(const Compilation& compilation, const DriverCommand& command) {
  const FileSystem files = llvm::makeIntrusiveRefCnt<ForeignHeaderFilter>(command.builtin_headers());
  if (!compilation.directory.empty() && files->setCurrentWorkingDirectory(compilation.directory)) {
    throw Error("cannot enter the folder '" + compilation.directory + "' that it is compiled in");
  }
  return compilation.looked_at ? FileSystem(llvm::makeIntrusiveRefCnt<LookupRecorder>(files, compilation))
                               : files;
}

std::shared_ptr<clang::CompilerInvocation> invocation_for(DriverCommand& command, const FileSystem& files) {
  while (true) {
    const Words arguments = command.arguments();
    std::vector<const char*> pointers;
    pointers.reserve(arguments.size());
    for (const std::string& argument : arguments) pointers.push_back(argument.c_str());

    ErrorCollector collector;
    clang::CreateInvocationOptions options;
    options.Diags =
        clang::CompilerInstance::createDiagnostics(new clang::DiagnosticOptions, &collector, false);
    options.VFS = files;
    options.RecoverOnError = true;
    std::shared_ptr<clang::CompilerInvocation> invocation = clang::createInvocation(pointers, options);
    if (invocation != nullptr && collector.errors.empty()) {
      // Only the target knows its processors.
      const llvm::IntrusiveRefCntPtr<clang::TargetInfo> target = clang::TargetInfo::CreateTargetInfo(
          *options.Diags, std::make_shared<clang::TargetOptions>(invocation->getTargetOpts()));
    }
    if (!collector.errors.empty() && command.work_around(collector.errors[0].message)) continue;
    collector.throw_unless(invocation != nullptr);
    const auto& inputs = invocation->getFrontendOpts().Inputs;
    if (inputs.size() != 1 || inputs[0].getFile() != command.input()) {
      throw Error("the compiler flags name another file to compile");
    }
    remove_side_effects(*invocation, command.writes_dependencies());
    return invocation;
  }
}

}  // namespace nestflow::c
