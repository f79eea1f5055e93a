#include "c/flags.hpp"

#include <llvm/TargetParser/Triple.h>

#include <algorithm>
#include <filesystem>
#include <initializer_list>

namespace nestflow::c {
namespace {

using Words = std::initializer_list<std::string_view>;

bool is_one_of(std::string_view flag, Words words) { return std::ranges::find(words, flag) != words.end(); }

bool starts_with_one_of(std::string_view flag, Words words) {
  return std::ranges::any_of(words, [&](std::string_view word) { return flag.starts_with(word); });
}

// These would write files, load code, change what the statements mean, or be refused by Clang though they
// do not bear on the source. Without OpenMP its pragmas are ignored.
bool is_unwanted(std::string_view flag) {
  return is_one_of(flag, {"-c", "-S", "-E", "-C", "-P", "-M", "-MM", "-H", "-v", "-###", "-pass-exit-codes",
                          "-mabi=lp64", "-pedantic-errors", "--coverage", "--"}) ||
         starts_with_one_of(flag, {"-save-temps", "--save-temps", "-fplugin", "-fpass-plugin", "-fopenmp",
                                   "-fopenacc", "-fmodules", "-ftime-", "-fprofile", "-fsanitize-", "-specs",
                                   "--specs", "-MJ", "-mfpmath", "-mtune=", "-iplugindir="}) ||
         (flag.starts_with("-W") && !starts_with_one_of(flag, {"-Wp,", "-Wno-"}));
}

// What a compiler's name says: `aarch64-linux-gnu-gcc-12`, `g++`.
void add_compiler_flags(const std::string& path, std::vector<std::string>& arguments) {
  const std::string compiler = std::filesystem::path(path).filename().string();
  if (compiler.find("++") != std::string::npos) throw NotC("it is compiled as C++, by " + compiler);
  const std::string target = compiler.substr(0, std::min(compiler.find("-gcc"), compiler.find("-clang")));
  if (target != compiler && llvm::Triple(target).getArch() != llvm::Triple::UnknownArch) {
    arguments.push_back("--target=" + target);
  }
  if (compiler.find("clang") != std::string::npos) return;
  // GCC before 14 only warns of these.
  for (const char* fault : {"implicit-function-declaration", "implicit-int", "int-conversion",
                            "incompatible-function-pointer-types", "return-type"}) {
    arguments.push_back(std::string("-Wno-") + fault);
  }
}

}  // namespace

std::vector<std::string> driver_arguments(const Compilation& compilation, const std::string& path) {
  std::vector<std::string> arguments{"clang",         "-fsyntax-only",         "-w", "-fbracket-depth=30000",
                                     "-resource-dir", NESTFLOW_CLANG_RESOURCES};
  if (!compilation.compiler.empty()) add_compiler_flags(compilation.compiler, arguments);
  const std::vector<std::string>& flags = compilation.flags;
  for (std::size_t k = 0; k < flags.size(); ++k) {
    const std::string& flag = flags[k];
    const bool has_next = k + 1 < flags.size();
    if (is_one_of(flag, {"-o", "-MJ", "--param", "-aux-info", "-dumpbase", "-dumpbase-ext", "-dumpdir",
                         "-include-pch", "-wrapper", "-Xassembler", "-Xlinker"})) {
      ++k;
    } else if (flag.starts_with("-x")) {
      const std::string language = flag == "-x" && has_next ? flags[++k] : flag.substr(2);
      if (!is_one_of(language, {"c", "c-header", "cpp-output", "none"})) {
        throw NotC("it is compiled as " + (language == "c++" ? "C++" : language));
      }
    } else if (flag == "-Xclang" && has_next) {
      arguments.insert(arguments.end(), {flag, flags[++k]});
    } else if (flag == "-include" && has_next) {
      // The driver would look for a precompiled header, and find GCC's.
      arguments.insert(arguments.end(), {"-Xclang", flag, "-Xclang", flags[++k]});
    } else if (!is_unwanted(flag)) {
      arguments.push_back(flag);
    }
  }
  arguments.insert(arguments.end(), {"-x", "c", path});
  return arguments;
}

bool concerns_foreign_flag(std::string_view error) {
  return std::ranges::any_of(Words{"'-f", "'-m", "'-g", "'-W", "'-O", "'-pg"}, [&](std::string_view start) {
    return error.find(start) != std::string_view::npos;
  });
}

}  // namespace nestflow::c
