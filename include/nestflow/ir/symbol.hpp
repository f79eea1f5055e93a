// What the declarations of a global name say about it.
#pragma once

#include <cstdint>
#include <vector>

#include "nestflow/basics.hpp"

namespace nestflow {

struct Symbol {
  enum class Kind : std::uint8_t {
    external,  ///< other files mean the same by this name
    weak,      ///< likewise, and another definition may replace this file's
    internal,
    text  ///< a string literal, whose characters are the name
  };
  enum class Purity : std::uint8_t {
    impure,
    pure,     ///< changes nothing, and gives the same result until memory changes
    constant  ///< does not even read memory
  };
  /// What a function is declared to do with what a parameter points to.
  enum class Use : std::uint8_t { unknown, nothing, reads, writes, updates };
  enum class Format : std::uint8_t { unformatted, prints, scans };

  Kind kind = Kind::external;
  Purity purity = Purity::impure;
  /// It is declared in a system header, or by the compiler itself.
  bool from_system = false;
  /// It may return, but warnings are to be drawn as if it did not.
  bool ends_analysis = false;
  bool returns_nonnull = false;
  Format format = Format::unformatted;
  /// The numbers, from 0, of the format's argument and of the first that it formats.
  std::uint32_t format_argument = none;
  std::uint32_t first_formatted = none;
  std::vector<Use> parameters{};
};

}  // namespace nestflow
