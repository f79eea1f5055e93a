// What `check` tells its user.
#pragma once

#include <string>
#include <vector>

#include "nestflow/ir/diagnostic.hpp"

namespace nestflow::check {

/// What a rule finds in a procedure.
struct Finding {
  struct Note {
    Position where;
    std::string message;
    /// If it has a file, the note stands there instead.
    Location elsewhere{};
  };

  Position where{};
  /// The variable or channel, or empty.
  std::string name{};
  std::string message{};
  /// The way to the fault, in the order in which control takes it.
  std::vector<Note> notes{};
};

/// A finding, placed in its file.
struct Warning {
  struct Note {
    Location where;
    std::string message;
  };

  std::string rule;
  /// The procedure that it stands in.
  std::string function;
  Location where{};
  std::string name{};
  std::string message{};
  std::vector<Note> notes{};
};

}  // namespace nestflow::check
