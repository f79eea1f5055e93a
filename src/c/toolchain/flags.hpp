// From the flags that a file is compiled with, by any compiler, to those that Clang parses it with.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "c/toolchain/compiler.hpp"
#include "nestflow/c/front_end.hpp"

namespace llvm::opt {
class Arg;
}

namespace nestflow::c {

/// A command line for Clang's driver that reads one file and compiles nothing. Each of the build's flags is
/// honoured, is known to change nothing, is named in a note, or is refused with an `Error`.
class DriverCommand {
 public:
  /// Throws `NotC` too.
  explicit DriverCommand(const Compilation& compilation);

  /// The file to read, as `arguments` names it.
  const std::string& input() const { return input_; }
  Words arguments() const;
  /// Simplifies or leaves out the flag that one of the driver's errors is about. False if it is about none.
  bool work_around(std::string_view error);

  /// Where the command falls short of the build's.
  Words notes() const;
  const Compiler& compiler() const { return compiler_; }
  /// The folders of another compiler's own headers that `arguments` has Clang search.
  std::vector<std::filesystem::path> builtin_headers() const;
  /// Whether the build's compiler is for another machine, and nothing tells where its headers are.
  bool lacks_headers() const;
  /// Whether the user's own flags ask for a dependency file.
  bool writes_dependencies() const { return writes_dependencies_; }

 private:
  enum class Origin : std::uint8_t { build, user };
  struct Flag {
    /// As it was given, and what Clang gets, which may be nothing.
    std::string given;
    Words words;
    /// In the syntax of `cl`, and not of GCC.
    bool is_cl = false;
    Origin origin = Origin::build;
  };

  void read(Words words, Origin origin, bool is_cl);
  void take(const llvm::opt::Arg& parsed, Flag flag, Words& later);
  void precede_gcc_headers(const std::string& option, const std::string& folder);
  void take_precompiled_header(const std::string& file);
  void refuse_lost_meaning() const;
  bool has_flag(std::string_view start) const;
  /// The flags that choose the processor and the sysroot: those given, or those that Clang gets.
  Words machine_flags(bool as_given) const;
  Words dialect_flags() const;
  Words header_flags() const;

  std::filesystem::path directory_;
  std::string input_;
  Compiler compiler_;
  bool is_cl_ = false;
  bool queried_ = false;
  bool writes_dependencies_ = false;
  bool openmp_ = false;
  bool openacc_ = false;
  std::optional<Origin> target_named_by_;
  std::string sysroot_;
  std::vector<Flag> flags_;
  Words specs_, precompiled_headers_, notes_;
  /// The spec and configuration files that were looked for.
  std::vector<std::filesystem::path> consulted_;
  int configurations_ = 0;
};

}  // namespace nestflow::c
