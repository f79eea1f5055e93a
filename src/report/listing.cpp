#include "report/listing.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <utility>
#include <vector>

#include "report/escape.hpp"
#include "report/json.hpp"

namespace nestflow::report {
namespace {

// A row has a line's number, some source text, and the facts before and after.
struct Row {
  std::uint32_t line = 0;
  std::string source;
  Statement statement = none;
};

// It has spaces of its own, so a comma must part it from the next fact.
bool is_equation(std::string_view fact) { return fact.find(" = ") != std::string_view::npos; }

class ProcedureListing {
 public:
  ProcedureListing(const Listing& listing, const Procedure& procedure, std::span<const Statement> statements,
                   driver::Facts& facts)
      : listing_(listing),
        procedure_(procedure),
        statements_(statements),
        facts_(facts),
        gutter_(std::max<std::size_t>(std::to_string(listing.lines.size()).size(), 3)) {}

  void write(Output& out) {
    measure();
    styled(out << '\n', Style::bold, printable(procedure_.name));
    write_source(out << '\n', 0, "");
    styled(out, Style::dim, "in");
    styled(out.repeat(' ', in_width_), Style::dim, "out");
    out << '\n';
    for_each_row([&](const Row& row) { write_row(out, row); });
    write_source(out, 0, "(exit)");
    write_cells(out, cell(procedure_exit, in_width_ + 2 + out_width_), {});
  }

 private:
  // One run of text in a cell.
  struct Piece {
    std::string text;
    bool changed = false;
  };
  using CellLine = std::vector<Piece>;
  using Cell = std::vector<CellLine>;

  static constexpr std::size_t widest_source = 400;

  // Where a statement's row begins: at its labels, if they stand before it on its line.
  std::uint32_t row_column(Statement s, std::uint32_t earliest) const {
    const Position start = procedure_.statements[s].start;
    const auto labels = procedure_.labels_of(s);
    if (labels.empty() || start.column <= earliest) return std::max(start.column, earliest);
    const std::string_view rest = listing_.lines.from({start.line, earliest});
    const std::string_view before = rest.substr(0, code_point_offset(rest, start.column - earliest));
    const std::size_t label = before.rfind(labels.front());
    return label == std::string_view::npos
               ? start.column
               : earliest + static_cast<std::uint32_t>(code_points(before.substr(0, label)));
  }

  // Columns [first, end) of a line, with a leading tab as four spaces.
  std::string excerpt(std::uint32_t line, std::uint32_t first, std::uint32_t end) const {
    std::string_view text = listing_.lines.from({line, first});
    text = text.substr(0, code_point_offset(text, std::min<std::size_t>(end - first, widest_source)));
    const bool cut = end - first > widest_source && code_points(text) == widest_source;
    std::string indent;
    for (; text.starts_with('\t'); text.remove_prefix(1)) indent += "    ";
    std::string shown = indent + printable(text);
    shown.erase(shown.find_last_not_of(' ') + 1);
    return cut ? shown + "..." : shown;
  }

  bool starts_on(std::size_t k, std::uint32_t line) const {
    return k < statements_.size() && procedure_.statements[statements_[k]].start.line == line;
  }

  // A block that opens at the end of another statement's line needs no row: it has the facts of its parts.
  bool only_opens(std::size_t k) const {
    const StatementSource& source = procedure_.statements[statements_[k]];
    return listing_.whole && source.kind == "block" && source.first_label == source.end_label &&
           source.end.line > source.start.line && !starts_on(k + 1, source.start.line);
  }

  // A line on which several statements start takes a row for each.
  template <class Visit>
  void for_each_row(Visit visit) const {
    std::uint32_t next_line = procedure_.position.line == 0 ? none : procedure_.position.line;
    std::uint32_t last_line = 0;
    const auto plain_lines_before = [&](std::uint32_t end) {
      for (; listing_.whole && next_line < end; ++next_line)
        visit(Row{next_line, excerpt(next_line, 1, none)});
    };
    for (std::size_t k = 0; k < statements_.size();) {
      const std::uint32_t line = procedure_.statements[statements_[k]].start.line;
      plain_lines_before(line);
      std::string indent;
      for (std::uint32_t column = 1; column != none; ++k) {
        const StatementSource& source = procedure_.statements[statements_[k]];
        const bool more = starts_on(k + 1, line) && !only_opens(k + 1);
        const std::uint32_t end =
            more ? row_column(statements_[k + 1], std::max(column, source.start.column)) : none;
        Row row{indent.empty() ? line : 0, indent + excerpt(line, column, end), statements_[k]};
        if (indent.empty())
          indent.assign(std::min(row.source.find_first_not_of(' '), row.source.size()) + 2, ' ');
        visit(row);
        column = end;
        if (!more && starts_on(k + 1, line)) ++k;
        last_line = std::max({last_line, line, source.end.line});
      }
      next_line = line + 1;
    }
    plain_lines_before(last_line + 1);
  }

  // Gives each column what it needs, or else a fair share.
  void measure() {
    const std::size_t room = std::max<std::size_t>(listing_.width, 60) - gutter_ - 6;
    const auto needed = [&](Point point) {
      if (!facts_.reached(point)) return unreached(point).size();
      std::size_t width = 0;
      for (const std::string_view fact : facts_.list(point))
        width += display_width(fact) + (is_equation(fact) ? 2 : 1);
      return std::max<std::size_t>(width, 1) - 1;
    };
    for_each_row([&](const Row& row) {
      if (row.statement == none) return;
      source_width_ = std::max(source_width_, display_width(without_comment(row.source)));
      if (in_width_ < room) in_width_ = std::max(in_width_, needed({row.statement, Side::in}));
      if (out_width_ < room) out_width_ = std::max(out_width_, needed({row.statement, Side::out}));
      if (procedure_.tree.has_test_point(row.statement))
        in_width_ = std::max(in_width_, needed({row.statement, Side::test}));
    });
    source_width_ =
        std::min(source_width_, std::max(room * 2 / 5, room - std::min(room, in_width_ + out_width_)));
    const std::size_t rest = room - source_width_;
    in_width_ = std::min(in_width_, std::max(rest / 2, rest - std::min(rest, out_width_)));
    out_width_ = rest - in_width_;
  }

  // Nothing follows a jump, which is no news.
  std::string_view unreached(Point point) const {
    return point.side == Side::out && procedure_.tree.kind(point.statement) == Kind::jump ? ""
                                                                                          : "(unreachable)";
  }

  // The facts at a point, wrapped. Those that are not among `others` are marked.
  Cell cell(Point point, std::size_t width, const std::vector<std::string>* others = nullptr) {
    Cell lines(1);
    std::size_t used = 0;
    const std::span<const std::string_view> listed = facts_.list(point);
    for (const std::string_view& fact : listed) {
      const std::string comma = &fact != &listed.back() && is_equation(fact) ? "," : "";
      const std::size_t size = display_width(fact) + comma.size();
      if (used > 0 && used + size > width) {
        lines.emplace_back();
        used = 0;
      }
      const bool changed =
          others != nullptr && !std::ranges::binary_search(*others, fact, std::less<std::string_view>());
      if (lines.back().empty() || lines.back().back().changed != changed) {
        lines.back().push_back({printable(fact) + comma, changed});
      } else {
        (lines.back().back().text += ' ') += printable(fact) + comma;
      }
      used += size + 1;
    }
    if (lines[0].empty()) lines[0].push_back({std::string(facts_.reached(point) ? "-" : unreached(point))});
    return lines;
  }

  void write_row(Output& out, const Row& row) {
    if (row.statement == none) return write_source_alone(out, row.line, row.source);
    // The facts take the place of a comment that is in their way.
    const std::string_view source =
        display_width(row.source) > source_width_ ? without_comment(row.source) : row.source;
    if (display_width(source) > source_width_) {
      write_source_alone(out, row.line, row.source);
      write_source(out, 0, "");
    } else {
      write_source(out, row.line, source);
    }
    const Point in{row.statement, Side::in};
    const Point after{row.statement, Side::out};
    if (out.coloured() && facts_.reached(in) && facts_.reached(after)) {
      const std::vector<std::string> before_facts = copy_of(in);
      const std::vector<std::string> after_facts = copy_of(after);
      write_cells(out, cell(in, in_width_, &after_facts), cell(after, out_width_, &before_facts));
    } else {
      write_cells(out, cell(in, in_width_), cell(after, out_width_));
    }
    if (procedure_.tree.has_test_point(row.statement)) {
      write_source(
          out, 0,
          std::string(std::min(row.source.find_first_not_of(' '), source_width_ - 8) + 2, ' ') + "(test)");
      write_cells(out, cell({row.statement, Side::test}, in_width_), {});
    }
  }

  std::vector<std::string> copy_of(Point point) {
    const auto facts = facts_.list(point);
    return {facts.begin(), facts.end()};
  }

  void write_number(Output& out, std::uint32_t line) const {
    const std::string number = line == 0 ? "" : std::to_string(line);
    styled(out.repeat(' ', gutter_ - std::min(gutter_, number.size())), Style::dim, number);
  }

  void write_source_alone(Output& out, std::uint32_t line, std::string_view source) const {
    write_number(out, line);
    out << (source.empty() ? "" : "  ") << source << '\n';
  }

  void write_source(Output& out, std::uint32_t line, std::string_view source) const {
    write_number(out, line);
    (out << "  " << source).repeat(' ', source_width_ - display_width(source) + 2);
  }

  void write_cells(Output& out, const Cell& in, const Cell& after) const {
    for (std::size_t k = 0; k < std::max(in.size(), after.size()); ++k) {
      if (k > 0) write_source(out, 0, "");
      const std::size_t used = k < in.size() ? write_pieces(out, in[k], Style::yellow) : 0;
      if (k < after.size() && !after[k][0].text.empty()) {
        write_pieces(out.repeat(' ', in_width_ - std::min(used, in_width_) + 2), after[k], Style::green);
      }
      out << '\n';
    }
  }

  static std::size_t write_pieces(Output& out, const CellLine& line, Style changed) {
    std::size_t used = 0;
    for (const Piece& piece : line) {
      styled(out << (used > 0 ? " " : ""), piece.changed ? changed : Style::cyan, piece.text);
      used += display_width(piece.text) + 1;
    }
    return used - 1;
  }

  const Listing& listing_;
  const Procedure& procedure_;
  std::span<const Statement> statements_;
  driver::Facts& facts_;
  std::size_t gutter_;
  std::size_t source_width_ = 8;
  std::size_t in_width_ = 2;
  std::size_t out_width_ = 3;
};

}  // namespace

void Listing::write_head(Output& out, std::string_view analysis, std::string_view summary) const {
  styled(out << printable(program.file) << ": ", Style::bold, analysis);
  out << " (" << summary << ")\n";
}

void Listing::write_procedure(Output& out, const Procedure& procedure, std::span<const Statement> statements,
                              driver::Facts& facts) const {
  ProcedureListing(*this, procedure, statements, facts).write(out);
}

void Listing::write_tail(Output& out, const driver::Bindings& channels) const {
  if (!channels.empty()) styled(out << '\n', Style::bold, "channels\n");
  for (const auto& [name, data] : channels) {
    out << "  " << printable(name) << ": ";
    std::holds_alternative<std::monostate>(data.held) ? out << "(nothing)\n" : out << data << '\n';
  }
}

}  // namespace nestflow::report
