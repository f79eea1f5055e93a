// What a front end makes of a file: trees, their effects, and where each statement stands in the source.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "nestflow/ir/effects.hpp"
#include "nestflow/tree/tree.hpp"

namespace nestflow {

struct StatementSource {
  /// As in reports, such as "assign"; a string that lives for ever. Empty for a statement that the front
  /// end made up, such as the root: reports leave those out.
  std::string_view kind{};
  /// Its first token after its labels, and the place just after its last token.
  Position start{};
  Position end{};
  /// Its labels, in `Procedure::labels`.
  std::uint32_t first_label = 0;
  std::uint32_t end_label = 0;
};

struct Procedure {
  Tree tree;
  Effects effects;
  /// One for each statement of `tree`.
  std::vector<StatementSource> statements;
  std::vector<std::string> labels;
  std::string name;
  Position position;
  /// The first this many variables are its parameters.
  std::uint32_t parameters = 0;
  /// It runs by itself and may communicate: a `process`, or the `main` of a Nest file.
  bool process = false;

  std::span<const std::string> labels_of(Statement s) const {
    const StatementSource& source = statements[s];
    return std::span(labels).subspan(source.first_label, source.end_label - source.first_label);
  }
};

struct Channel {
  std::string name;
  bool rendezvous = false;
};

struct Program {
  std::string file;
  /// The file's text in UTF-8, with every line ending as "\n".
  std::string text;
  /// In source order.
  std::vector<Procedure> procedures;
  /// `Op::channel` terms index these.
  std::vector<Channel> channels;
  /// `Op::cell` and `Op::call` terms index these.
  std::vector<std::string> names;
  /// The variables that all processes share, by the numbers given to `Effects::share`.
  std::vector<std::string> shared{};
};

}  // namespace nestflow
