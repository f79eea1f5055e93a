// Which flags bear on what the source means.
#pragma once

#include <cstdint>
#include <string_view>

#include "c/toolchain/words.hpp"

namespace llvm::opt {
class Option;
}

namespace nestflow::c {

/// Whether a flag that Clang knows is withheld from it: it would write files, print, load code or run a
/// program, or it concerns only warnings, code generation or linking.
bool is_withheld(const llvm::opt::Option& option, std::string_view flag);

/// What Clang calls one of GCC's flags, if that differs. Otherwise empty.
Words clang_spelling(std::string_view flag);

/// What is lost by leaving out a flag that Clang cannot honour.
enum class Loss : std::uint8_t {
  nothing,
  /// At most some predefined macros, or the value of a character beyond ASCII.
  details,
  /// Types or syntax would differ, or nobody knows what it does.
  meaning
};

Loss loss_without(std::string_view flag);

/// Whether its value names a processor, or a set of instructions.
bool names_processor(std::string_view flag);

}  // namespace nestflow::c
