#include "c/clang/database.hpp"

#include <clang/Tooling/JSONCompilationDatabase.h>
#include <llvm/Support/JSON.h>
#include <llvm/Support/MemoryBuffer.h>

#include "c/paths.hpp"

namespace nestflow::c {

std::vector<Compilation> read_database(const std::string& path) {
  namespace tooling = clang::tooling;
  const auto refuse = [&](const std::string& why) { throw Error("cannot read '" + path + "': " + why); };
  const auto bytes = llvm::MemoryBuffer::getFile(path);
  if (!bytes) refuse(bytes.getError().message());
  llvm::StringRef text = (*bytes)->getBuffer();
  text.consume_front("\xEF\xBB\xBF");
  // Clang's reader prints its errors, and takes a file that was cut short for a shorter one.
  if (auto json = llvm::json::parse(llvm::json::fixUTF8(text)); !json) refuse(toString(json.takeError()));
  std::string why;
  auto entries =
      tooling::JSONCompilationDatabase::loadFromBuffer(text, why, tooling::JSONCommandLineSyntax::Gnu);
  if (entries == nullptr) refuse(why);

  std::vector<Compilation> compilations;
  for (tooling::CompileCommand& command : entries->getAllCompileCommands()) {
    if (command.CommandLine.empty()) refuse("the command for '" + command.Filename + "' is empty");
    const auto directory = std::filesystem::absolute(path).parent_path() / command.Directory;
    compilations.push_back({.file = shown_path(directory / command.Filename),
                            .command = std::move(command.CommandLine),
                            .directory = directory,
                            .input = directory / command.Filename});
  }
  return compilations;
}

}  // namespace nestflow::c
