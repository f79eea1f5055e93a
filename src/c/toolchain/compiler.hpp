// What is known of a build's compiler without running it: from its name, and from where it lies.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "c/toolchain/words.hpp"

namespace nestflow::c {

enum class Family : std::uint8_t { unknown, cc, gcc, clang, cl };

/// The parts of a name such as `aarch64-linux-gnu-gcc-12`.
struct CompilerName {
  std::string prefix;
  Family family = Family::unknown;
  std::string version;
  bool is_cxx = false;
};

CompilerName parse_compiler_name(const std::filesystem::path& program);

/// Whether the program runs a compiler that is named after it, as `ccache` does.
bool is_compiler_wrapper(const std::filesystem::path& program);

struct Compiler {
  /// As the command has it.
  std::string name;
  Family family = Family::unknown;
  /// Empty if it is not on this machine. Its folder has no links, but it may be one.
  std::filesystem::path path{};
  /// A triple for Clang, or empty for this machine.
  std::string target{};
  /// Neither its name nor its place tells the target.
  bool target_is_guessed = false;
  /// 0 if it is unknown, or no GCC.
  unsigned gcc_major = 0;
  /// The headers that come with GCC, such as `omp.h`.
  std::vector<std::filesystem::path> builtin_headers{};
  /// Those of its C library, if they are not this machine's.
  std::vector<std::filesystem::path> library_headers{};
  std::filesystem::path sysroot{};
  /// Where it looks for spec files.
  std::vector<std::filesystem::path> spec_folders{};
};

/// `name` is looked up in `PATH`, or else is relative to `directory`.
Compiler find_compiler(const std::string& name, const std::filesystem::path& directory);

/// Clang's spelling of one of GCC's triples.
std::string clang_triple(std::string triple);

struct SpecFlags {
  Words flags{};
  /// False if the file is missing, or has conditions on what it passes to the preprocessor.
  bool complete = true;
  /// Where it was looked for.
  std::vector<std::filesystem::path> paths{};
};

/// The preprocessor's flags in the file that `-specs=` names.
SpecFlags read_specs(const Compiler& compiler, const std::string& name,
                     const std::filesystem::path& directory);

}  // namespace nestflow::c
