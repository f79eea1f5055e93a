// Takes apart the command line that a compilation database records.
#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "c/toolchain/words.hpp"

namespace nestflow::c {

struct RecordedCommand {
  std::string compiler;
  Words flags;
};

/// Finds the compiler behind wrappers such as `ccache` and `env`. Throws `Error` for what needs a shell.
RecordedCommand split_command(std::span<const std::string> command);

/// Puts the words of each `@file` in its place. Names are relative to `directory`. Throws `Error`.
Words expand_response_files(const Words& flags, const std::filesystem::path& directory, bool windows_quoting);

/// The words of one of Clang's configuration files. Throws `Error`.
Words read_clang_configuration(const std::filesystem::path& file);

}  // namespace nestflow::c
