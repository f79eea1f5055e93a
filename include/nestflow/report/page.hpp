// `report`: one HTML file. It holds the data as JSON, a procedure to an element, and the page parses only
// those that it shows.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "nestflow/algebra/analysis.hpp"
#include "nestflow/analyses/program.hpp"
#include "nestflow/driver/facts.hpp"
#include "nestflow/report/comparison.hpp"
#include "nestflow/report/diagnostic.hpp"

namespace nestflow::report {

struct PageAnalysis {
  std::string_view name;
  std::string_view summary;
  Direction direction;
  std::optional<Confluence> confluence;
  /// Solves a procedure. If it throws `Error`, the page says that the facts are left out.
  std::function<std::unique_ptr<Facts>(std::size_t procedure)> facts;
  std::optional<Comparison> comparison{};
};

struct PageWarning {
  Position position;
  std::string_view rule;
  std::string message;
};

struct Page {
  const Program& program;
  const SourceLines& lines;
  std::span<const PageAnalysis> analyses;
  std::span<const PageWarning> warnings;

  void write_head(Output& out) const;
  /// In order. Linear in the procedure: what would take more is left out, and the page says so.
  void write_procedure(Output& out, std::size_t index) const;
  static void write_tail(Output& out);
};

}  // namespace nestflow::report
