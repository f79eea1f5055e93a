#include "nestflow/report/comparison.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "nestflow/report/diagnostic.hpp"
#include "report/escape.hpp"

namespace nestflow::report {
namespace {

using NamedStandings = std::vector<std::pair<std::string, const Standing*>>;

NamedStandings all_standings(const Comparison& comparison) {
  NamedStandings all;
  for (const Standing& standing : comparison.solvers) all.emplace_back(standing.name, &standing);
  for (const Standing& standing : comparison.loop_products)
    all.emplace_back("rosen @ " + standing.name, &standing);
  if (comparison.paths) all.emplace_back(comparison.paths->name, &*comparison.paths);
  return all;
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

void write_standings(Output& out, const Comparison& comparison, const NamedStandings& all) {
  std::vector<std::vector<std::string>> rows{
      {"solver", "seconds", "ratio", "∘", "∧", "@", "applications", "better", "worse"}};
  for (const auto& [name, standing] : all) {
    const auto count = [&, counts = standing->counts](std::uint64_t Counts::* field) {
      return counts ? std::to_string(*counts.*field) : "-";
    };
    const bool answered = standing->gave_up == 0 || standing->gave_up < comparison.procedures;
    rows.push_back({name, fmt::format("{:.7f}", standing->seconds),
                    fmt::format("{:.2f}", comparison.ratio(*standing)), count(&Counts::compose),
                    count(&Counts::meet), count(&Counts::loop_product), count(&Counts::apply),
                    answered ? std::to_string(standing->better) : "-",
                    answered ? std::to_string(standing->worse) : "-"});
  }
  std::vector<std::size_t> widths(rows.front().size());
  for (const auto& row : rows) {
    for (std::size_t k = 0; k < row.size(); ++k) widths[k] = std::max(widths[k], display_width(row[k]));
  }
  for (std::size_t r = 0; r < rows.size(); ++r) {
    std::string line = rows[r][0] + std::string(widths[0] - rows[r][0].size(), ' ');
    for (std::size_t k = 1; k < widths.size(); ++k) {
      line.append(widths[k] + 2 - display_width(rows[r][k]), ' ') += rows[r][k];
    }
    if (r == 0 || all[r - 1].second->wrong) {
      styled(out, r == 0 ? Style::dim : Style::red, line);
    } else {
      out << line;
    }
    out << '\n';
  }
}

void write_remarks(Output& out, const Comparison& comparison, const std::string& name,
                   const Standing& standing) {
  const std::string procedures = counted(comparison.procedures, "procedure");
  if (standing.irreducible_regions > 0) {
    out << name << " met " << counted(standing.irreducible_regions, "irreducible region")
        << ", and iterated there.\n";
  }
  if (standing.bounded > 0) {
    out << name << " is bounded in " << standing.bounded << " of " << procedures
        << ": it left out longer paths, and may be too high there.\n";
  }
  if (standing.gave_up > 0) {
    out << name << " gave up on " << standing.gave_up << " of " << procedures << " as too much work.\n";
  }
  if (standing.unsound > 0) {
    out << name << " is above the meet over paths at " << counted(standing.unsound, "point") << ".\n";
  }
}

void write_standing_json(Output& out, const Comparison& comparison, const Standing& standing) {
  out << R"({"name": )" << JsonString{standing.name}
      << fmt::format(R"(, "seconds": {:.9f}, "ratio": {:.3f})", standing.seconds, comparison.ratio(standing))
      << R"(, "better": )" << standing.better << R"(, "worse": )" << standing.worse << R"(, "unsound": )"
      << standing.unsound << R"(, "wrong": )" << std::string_view(standing.wrong ? "true" : "false")
      << R"(, "irreducible_regions": )" << standing.irreducible_regions << R"(, "bounded": )"
      << standing.bounded << R"(, "gave_up": )" << standing.gave_up << R"(, "operations": )";
  if (const auto& counts = standing.counts) {
    out << R"({"compose": )" << counts->compose << R"(, "meet": )" << counts->meet << R"(, "loop_product": )"
        << counts->loop_product << R"(, "apply": )" << counts->apply << '}';
  } else {
    out << "null";
  }
  out << R"(, "differences": [)";
  std::string_view comma;
  for (const Difference& difference : standing.differences) {
    out << std::exchange(comma, ", ") << R"({"procedure": )" << JsonString{difference.procedure}
        << R"(, "line": )" << difference.position.line << R"(, "column": )" << difference.position.column
        << R"(, "point": )" << JsonString{difference.point} << R"(, "value": )"
        << JsonString{difference.value} << R"(, "other": )" << JsonString{difference.other}
        << R"(, "other_value": )" << JsonString{difference.other_value} << '}';
  }
  out << "]}";
}

}  // namespace

bool Comparison::wrong() const {
  return std::ranges::any_of(all_standings(*this), [](const auto& named) { return named.second->wrong; });
}

void write_comparison_text(Output& out, const Comparison& comparison) {
  const NamedStandings all = all_standings(comparison);
  styled(out, Style::bold, comparison.analysis);
  out << " on " << printable(comparison.file) << ": " << counted(comparison.procedures, "procedure") << ", "
      << counted(comparison.points, "point") << "\n\n";
  write_standings(out, comparison, all);
  out << "\nThe ratio is to rosen. Better and worse count points, against " << comparison.baseline << ".\n";
  for (const auto& [name, standing] : all) write_remarks(out, comparison, name, *standing);

  bool differ = false;
  std::string wrong;
  for (const auto& [name, standing] : all) {
    if (standing->wrong) wrong += (wrong.empty() ? "" : ", ") + name;
    if (standing->differences.empty()) continue;
    differ |= !comparison.paths || standing != &*comparison.paths;
    out << "\nThe first points where " << name << " differs:\n";
    for (const Difference& difference : standing->differences) {
      const std::string place = difference.point == "exit" ? "" : to_string(difference.position) + " ";
      out << printable(fmt::format("  {} {}{}: {}, where {} has {}", difference.procedure, place,
                                   difference.point, difference.value, difference.other,
                                   difference.other_value))
          << '\n';
    }
  }
  out << '\n';
  if (!wrong.empty()) {
    styled(out, Style::red, "Wrong answers: " + wrong + ".");
  } else {
    styled(out, Style::green,
           differ ? "The solvers differ, and none was found wrong." : "All solvers agree.");
  }
  out << '\n';
}

void write_comparison_json(Output& out, const Comparison& comparison) {
  out << R"({"format": 1, "file": )" << JsonString{comparison.file} << R"(, "analysis": )"
      << JsonString{comparison.analysis} << R"(, "baseline": )" << JsonString{comparison.baseline}
      << R"(, "procedures": )" << comparison.procedures << R"(, "points": )" << comparison.points;
  for (const auto* standings : {&comparison.solvers, &comparison.loop_products}) {
    out << ",\n " << JsonString{standings == &comparison.solvers ? "solvers" : "loop_products"} << ": [";
    std::string_view separator = "\n  ";
    for (const Standing& standing : *standings) {
      write_standing_json(out << std::exchange(separator, ",\n  "), comparison, standing);
    }
    out << ']';
  }
  out << ",\n \"paths\": ";
  if (comparison.paths) {
    write_standing_json(out, comparison, *comparison.paths);
  } else {
    out << "null";
  }
  out << "}\n";
}

}  // namespace nestflow::report
