// What a front end makes of a file: trees, their effects, and where each statement stands in the source.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "nestflow/ir/effects.hpp"
#include "nestflow/ir/source_map.hpp"
#include "nestflow/ir/symbol.hpp"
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

/// Where a variable lies. An object is what was declared: one variable, or one for each field of a structure.
struct Storage {
  /// The variables of its object, in the order of their offsets.
  Variable first = 0;
  Variable end = 0;
  /// In bits, within the object. A size of 0 is not known before the program runs.
  std::uint64_t offset = 0;
  std::uint64_t size = 0;
  /// Which of the function's parameters the object is, or `none`.
  std::uint32_t parameter = none;
  /// Code that the procedure does not show has its address from the start, as a `cleanup` function does.
  bool exposed = false;
};

/// What the programmer plainly means, though a rule's definition names it. Each list is sorted.
struct Idioms {
  /// Their reads only quieten a compiler, as in `(void)x`.
  std::vector<Action> idle_reads{};
  std::vector<Action> meant_stores{};
  /// Selections that name every value which the programmer reckons with, such as every enumerator.
  std::vector<Action> complete_selections{};
  /// They report that an assertion has failed, and may return.
  std::vector<Action> failed_assertions{};
  /// Operands of tests whose type is an enumeration without gaps, and the values of its enumerators.
  std::vector<std::pair<Expression, Range>> enumerated{};
  /// They stand where they do in case control comes there after all.
  std::vector<Statement> defensive{};
  /// They do nothing themselves, as a block or a `;`.
  std::vector<Statement> punctuation{};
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

  /// One for each variable, or none in a language without addresses.
  std::vector<Storage> storage{};
  /// The number of its name, where `Program::symbols` describes it.
  std::uint32_t symbol = none;
  /// The action on the way to a second return from `setjmp`, or `none`. It leaves no variable unassigned
  /// that was not so at the first.
  Action second_return = none;
  /// If a constant condition decides a branch: the same statements with every branch open, as they might be
  /// in another configuration.
  std::optional<Tree> unfolded{};
  Idioms idioms{};

  std::span<const std::string> labels_of(Statement s) const {
    const StatementSource& source = statements[s];
    return std::span(labels).subspan(source.first_label, source.end_label - source.first_label);
  }
};

struct Channel {
  std::string name;
  bool rendezvous = false;
};

struct CalleeSummaries;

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
  /// One for each name, or none in a language without declarations.
  std::vector<Symbol> symbols{};
  /// The procedures that stand in included files.
  std::vector<Procedure> included{};
  /// Empty if every position is one of `text`.
  SourceMap sources{};
  /// What `link` found of the functions that are called. Not part of the promised interface.
  std::shared_ptr<const CalleeSummaries> callees{};
};

}  // namespace nestflow
