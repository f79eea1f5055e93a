// `analyze --format text`: the source, with the facts beside it.
#pragma once

#include <cstddef>
#include <span>
#include <string_view>

#include "nestflow/driver/facts.hpp"
#include "nestflow/ir/program.hpp"
#include "nestflow/report/diagnostic.hpp"
#include "nestflow/report/output.hpp"

namespace nestflow::report {

struct Listing {
  const Program& program;
  const SourceLines& lines;
  /// Facts are wrapped to fit this many columns.
  std::size_t width = 120;
  /// Show the lines on which no statement starts too.
  bool whole = true;

  void write_head(Output& out, std::string_view analysis, std::string_view summary) const;
  void write_procedure(Output& out, const Procedure& procedure, std::span<const Statement> statements,
                       driver::Facts& facts) const;
  void write_tail(Output& out, const driver::Bindings& channels) const;
};

}  // namespace nestflow::report
