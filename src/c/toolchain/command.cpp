#include "c/toolchain/command.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/CommandLine.h>
#include <llvm/Support/Error.h>
#include <llvm/Support/VirtualFileSystem.h>

#include "c/toolchain/compiler.hpp"
#include "nestflow/basics.hpp"

namespace nestflow::c {
namespace {

// The flags that do what `CPATH=a:b` does before a command.
void add_environment_flags(llvm::StringRef assignment, Words& flags) {
  const auto [variable, folders] = assignment.split('=');
  if (variable != "CPATH" && variable != "C_INCLUDE_PATH") return;
  for (const llvm::StringRef folder : llvm::split(folders, ':')) {
    append(flags, {variable == "CPATH" ? "-I" : "-isystem", folder.empty() ? "." : folder.str()});
  }
}

[[noreturn]] void throw_needs_shell(const std::string& word) {
  throw Error("its command needs a shell, for '" + word + "'");
}

}  // namespace

RecordedCommand split_command(std::span<const std::string> command) {
  const auto is_operator = [](const std::string& word) { return is_one_of(word, {"&&", "||", ";", "|"}); };
  const auto compiles = [](const std::string& word) {
    return is_one_of(word, {"-c", "-o"}) ||
           (starts_with_one_of(word, {"-D", "-I", "-i", "-B", "-L", "--sysroot", "@"}) && word != "-i");
  };
  const auto is_compiler = [](const std::string& word) {
    return !word.starts_with('-') && word.find('=') == std::string::npos &&
           parse_compiler_name(word).family != Family::unknown;
  };
  const auto first_flag = std::ranges::find_if(command, compiles);
  auto compiler = std::find_if(command.begin(), first_flag, is_compiler);
  if (compiler == first_flag) {
    compiler = std::ranges::find_if(command, [](const std::string& word) {
      return !is_compiler_wrapper(word) && (word.starts_with('-') || word.find('=') == std::string::npos);
    });
  }

  // `distcc -c a.c` runs `cc`.
  const bool implied = compiler == command.end() || compiler->starts_with('-');
  RecordedCommand split{implied ? "cc" : *compiler, {}};
  const auto flags = implied ? compiler : compiler + 1;
  split.flags.assign(flags, std::find_if(flags, command.end(), is_operator));
  Words environment;
  for (const std::string& word : std::span(command.begin(), compiler)) {
    if (is_operator(word)) throw_needs_shell(word);
    add_environment_flags(word, environment);
  }
  for (const std::string& word : split.flags) {
    if (starts_with_one_of(word, {"`", "$"}) && !word.starts_with("$ORIGIN")) throw_needs_shell(word);
  }
  split.flags.insert(std::ranges::find(split.flags, "--"), environment.begin(), environment.end());
  return split;
}

Words expand_response_files(const Words& flags, const std::filesystem::path& directory,
                            bool windows_quoting) {
  llvm::SmallVector<const char*, 64> words;
  for (const std::string& flag : flags) words.push_back(flag.c_str());
  llvm::BumpPtrAllocator memory;
  llvm::cl::ExpansionContext expansion(
      memory, windows_quoting ? llvm::cl::TokenizeWindowsCommandLine : llvm::cl::TokenizeGNUCommandLine);
  if (llvm::Error failed = expansion.setCurrentDir(directory.native()).expandResponseFiles(words)) {
    throw Error("cannot read a response file: " + toString(std::move(failed)));
  }
  // LLVM leaves the name of a missing file in place. Those of the macOS linker name no file.
  for (const std::string_view word : words) {
    if (word.starts_with('@') && !starts_with_one_of(word, {"@rpath", "@loader_path", "@executable_path"})) {
      throw Error("cannot find the response file '" + std::string(word.substr(1)) + "'");
    }
  }
  return {words.begin(), words.end()};
}

Words read_clang_configuration(const std::filesystem::path& file) {
  llvm::SmallVector<const char*, 64> words;
  llvm::BumpPtrAllocator memory;
  llvm::cl::ExpansionContext expansion(memory, llvm::cl::tokenizeConfigFile);
  if (llvm::Error failed = expansion.readConfigFile(file.native(), words)) {
    throw Error("cannot read '" + file.string() + "': " + toString(std::move(failed)));
  }
  return {words.begin(), words.end()};
}

}  // namespace nestflow::c
