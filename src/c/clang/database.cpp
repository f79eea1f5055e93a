#include "c/clang/database.hpp"

#include <clang/Tooling/JSONCompilationDatabase.h>
#include <llvm/Support/JSON.h>
#include <llvm/Support/VirtualFileSystem.h>

#include "c/paths.hpp"

namespace nestflow::c {
namespace {

// Less the sources, of which there may be several, and the build's own dependency files.
std::vector<std::string> flags_of(const clang::tooling::CompileCommand& command) {
  std::vector<std::string> flags;
  for (std::size_t k = 1; k < command.CommandLine.size(); ++k) {
    const std::string& word = command.CommandLine[k];
    const bool is_source = !word.starts_with('-') && (word == command.Filename || word.ends_with(".c")) &&
                           command.CommandLine[k - 1] != "-include" && command.CommandLine[k - 1] != "-D";
    if (word == "-MF" || word == "-MT" || word == "-MQ" || word == "-MJ") {
      ++k;
    } else if (!is_source && !word.starts_with("-M") && !word.starts_with("-Wp,-M")) {
      flags.push_back(word);
    }
  }
  return flags;
}

}  // namespace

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
  const auto expanded = tooling::expandResponseFiles(std::move(entries), llvm::vfs::getRealFileSystem());
  for (const tooling::CompileCommand& command : expanded->getAllCompileCommands()) {
    if (command.CommandLine.empty()) refuse("the command for '" + command.Filename + "' is empty");
    const auto directory = std::filesystem::absolute(path).parent_path() / command.Directory;
    Compilation compilation{
        shown_path(directory / command.Filename), {}, command.CommandLine[0], directory.string()};
    compilation.flags = flags_of(command);
    compilations.push_back(std::move(compilation));
  }
  return compilations;
}

}  // namespace nestflow::c
