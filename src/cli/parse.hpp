// The one door to CLI11.
#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"

namespace nestflow::cli {

/// Fills in the options' targets from the words after the command's name. Throws `Error`.
void parse(const Arguments& arguments, std::vector<std::string> words);

/// A decimal number. Throws `Error`, naming `option`.
std::uint64_t parse_number(const std::string& option, const std::string& text);

}  // namespace nestflow::cli
