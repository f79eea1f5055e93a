#include "c/toolchain/query.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/FileUtilities.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/Program.h>
#include <unistd.h>

#include <map>
#include <mutex>

#include "nestflow/basics.hpp"
#include "support/glob.hpp"

namespace nestflow::c {
namespace {

constexpr unsigned query_seconds = 30;

struct QueryAnswer {
  std::string failure;
  std::string macros;
  std::string log;
};

QueryAnswer run_query(const Words& command) {
  llvm::SmallString<128> out;
  llvm::SmallString<128> log;
  const bool made = !llvm::sys::fs::createTemporaryFile("nestflow", "out", out) &&
                    !llvm::sys::fs::createTemporaryFile("nestflow", "log", log);
  const llvm::FileRemover remove_out(out);
  const llvm::FileRemover remove_log(log);
  if (!made) return {"cannot make a temporary file", "", ""};

  // GCC translates the lines that are looked for.
  std::vector<llvm::StringRef> environment{"LC_ALL=C"};
  for (char** entry = environ; *entry != nullptr; ++entry) {
    if (!starts_with_one_of(*entry, {"LC_ALL=", "LANGUAGE="})) environment.emplace_back(*entry);
  }
  const std::vector<llvm::StringRef> arguments(command.begin(), command.end());
  QueryAnswer answer;
  const int status = llvm::sys::ExecuteAndWait(command[0], arguments, environment, {{"", out, log}},
                                               query_seconds, 0, &answer.failure);
  const auto text = [](llvm::StringRef path) {
    const auto buffer = llvm::MemoryBuffer::getFile(path);
    return buffer ? (*buffer)->getBuffer().str() : "";
  };
  answer.macros = text(out);
  answer.log = text(log);
  if (status != 0 && answer.failure.empty()) {
    const std::size_t error = answer.log.find("error");
    answer.failure = error == std::string::npos
                         ? "it ended with status " + std::to_string(status)
                         : answer.log.substr(error, answer.log.find('\n', error) - error);
  }
  if (answer.failure.empty() && answer.log.find("End of search list") == std::string::npos) {
    answer.failure = "it does not answer as GCC and Clang do";
  }
  return answer;
}

// A project's files mostly share their flags, so each question is asked once.
const QueryAnswer& ask(const Compiler& compiler, const Words& flags) {
  static std::mutex mutex;
  static std::map<Words, QueryAnswer> answers;
  Words command{compiler.path};
  append(command, flags);
  append(command, {"-E", "-dM", "-v", "-x", "c", "/dev/null"});
  const std::scoped_lock lock(mutex);
  const auto [entry, is_new] = answers.try_emplace(command);
  if (is_new) entry->second = run_query(command);
  if (!entry->second.failure.empty()) {
    throw Error("cannot query '" + compiler.path.string() + "': " + entry->second.failure);
  }
  return entry->second;
}

// Each name, with its parameters, and its replacement.
std::map<std::string, std::string> macros_in(const QueryAnswer& answer) {
  std::map<std::string, std::string> macros;
  for (llvm::StringRef line : llvm::split(answer.macros, '\n')) {
    if (line.consume_front("#define ")) macros.emplace(line.split(' ').first, line.split(' ').second);
  }
  return macros;
}

}  // namespace

bool may_query(const Compiler& compiler, std::span<const std::string> patterns) {
  if (compiler.path.empty() || compiler.family == Family::cl) return false;
  return std::ranges::any_of(patterns, [&](const std::string& pattern) {
    if (pattern.empty()) return false;
    // The compiler's folder has no links, so the pattern's must lose its own.
    const std::filesystem::path whole =
        pattern.starts_with("**") ? std::filesystem::path(pattern) : std::filesystem::absolute(pattern);
    std::error_code failed;
    const auto folder = std::filesystem::weakly_canonical(whole.parent_path(), failed);
    return glob_matches(failed ? whole : folder / whole.filename(), compiler.path);
  });
}

void query_compiler(Compiler& compiler, const Words& flags) {
  const QueryAnswer& answer = ask(compiler, flags);
  compiler.builtin_headers.clear();
  compiler.library_headers.clear();
  compiler.sysroot.clear();
  bool listing = false;
  for (llvm::StringRef line : llvm::split(answer.log, '\n')) {
    if (line.consume_front("Target: ")) {
      compiler.target = clang_triple(line.trim().str());
      compiler.target_is_guessed = false;
    } else if (line.consume_front("gcc version ")) {
      compiler.family = Family::gcc;
      line.consumeInteger(10, compiler.gcc_major);
    } else if (listing && line.starts_with(" ")) {
      std::error_code ignored;
      const auto folder = std::filesystem::canonical(line.trim().str(), ignored);
      if (folder.empty()) continue;
      // A compiler brings stdarg.h, and a C library stdio.h.
      const bool builtin = folder.filename() == "include-fixed" ||
                           (exists(folder / "stdarg.h", ignored) && !exists(folder / "stdio.h", ignored));
      (builtin ? compiler.builtin_headers : compiler.library_headers).push_back(folder);
    } else {
      listing = line.starts_with("#include <...>");
    }
  }
}

Words macro_difference(const Compiler& compiler, const Words& from, const Words& to) {
  const auto before = macros_in(ask(compiler, from));
  const auto after = macros_in(ask(compiler, to));
  Words flags;
  for (const auto& [name, text] : before) {
    const auto kept = after.find(name);
    if (kept == after.end() || kept->second != text) flags.push_back("-U" + name.substr(0, name.find('(')));
  }
  for (const auto& [name, text] : after) {
    const auto known = before.find(name);
    if (known == before.end() || known->second != text) flags.push_back("-D" + name + '=' + text);
  }
  return flags;
}

}  // namespace nestflow::c
