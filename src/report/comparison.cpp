#include "nestflow/report/results.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "report/escape.hpp"

namespace nestflow::report {
namespace {

using driver::Comparison;
using driver::Counts;
using driver::Difference;
using driver::SolverResult;
using NamedResults = std::vector<std::pair<std::string, const SolverResult*>>;

NamedResults all_results(const Comparison& comparison) {
  NamedResults all;
  for (const SolverResult& result : comparison.solvers) all.emplace_back(result.name, &result);
  for (const SolverResult& result : comparison.loop_products)
    all.emplace_back("rosen @ " + result.name, &result);
  if (comparison.paths) all.emplace_back(comparison.paths->name, &*comparison.paths);
  return all;
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

void write_results(Output& out, const Comparison& comparison, const NamedResults& all) {
  std::vector<std::vector<std::string>> rows{
      {"solver", "seconds", "ratio", "∘", "∧", "@", "applications", "better", "worse"}};
  for (const auto& [name, result] : all) {
    const auto count = [&, counts = result->counts](std::uint64_t Counts::* field) {
      return counts ? std::to_string(*counts.*field) : "-";
    };
    const bool answered = result->gave_up == 0 || result->gave_up < comparison.procedures;
    rows.push_back(
        {name, fmt::format("{:.7f}", result->seconds), fmt::format("{:.2f}", comparison.ratio(*result)),
         count(&Counts::compose), count(&Counts::meet), count(&Counts::loop_product), count(&Counts::apply),
         answered ? std::to_string(result->better) : "-", answered ? std::to_string(result->worse) : "-"});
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
                   const SolverResult& result) {
  const std::string procedures = counted(comparison.procedures, "procedure");
  if (result.irreducible_regions > 0) {
    out << name << " met " << counted(result.irreducible_regions, "irreducible region")
        << ", and iterated there.\n";
  }
  if (result.bounded > 0) {
    out << name << " is bounded in " << result.bounded << " of " << procedures
        << ": it left out longer paths, and may be too high there.\n";
  }
  if (result.gave_up > 0) {
    out << name << " gave up on " << result.gave_up << " of " << procedures << " as too much work.\n";
  }
  if (result.unsound > 0) {
    out << name << " is above the meet over paths at " << counted(result.unsound, "point") << ".\n";
  }
}

void write_result_json(Output& out, const Comparison& comparison, const SolverResult& result) {
  out << R"({"name": )" << JsonString{result.name}
      << fmt::format(R"(, "seconds": {:.9f}, "ratio": {:.3f})", result.seconds, comparison.ratio(result))
      << R"(, "better": )" << result.better << R"(, "worse": )" << result.worse << R"(, "unsound": )"
      << result.unsound << R"(, "wrong": )" << std::string_view(result.wrong ? "true" : "false")
      << R"(, "irreducible_regions": )" << result.irreducible_regions << R"(, "bounded": )" << result.bounded
      << R"(, "gave_up": )" << result.gave_up << R"(, "operations": )";
  if (const auto& counts = result.counts) {
    out << R"({"compose": )" << counts->compose << R"(, "meet": )" << counts->meet << R"(, "loop_product": )"
        << counts->loop_product << R"(, "apply": )" << counts->apply << '}';
  } else {
    out << "null";
  }
  out << R"(, "differences": [)";
  std::string_view comma;
  for (const Difference& difference : result.differences) {
    out << std::exchange(comma, ", ") << R"({"procedure": )" << JsonString{difference.procedure}
        << R"(, "line": )" << difference.position.line << R"(, "column": )" << difference.position.column
        << R"(, "point": )" << JsonString{difference.point} << R"(, "value": )"
        << JsonString{difference.value} << R"(, "other": )" << JsonString{difference.other}
        << R"(, "other_value": )" << JsonString{difference.other_value} << '}';
  }
  out << "]}";
}

}  // namespace

void write_text(Output& out, const Comparison& comparison) {
  const NamedResults all = all_results(comparison);
  styled(out, Style::bold, comparison.analysis);
  out << " on " << printable(comparison.file) << ": " << counted(comparison.procedures, "procedure") << ", "
      << counted(comparison.points, "point") << "\n\n";
  write_results(out, comparison, all);
  out << "\nThe ratio is to rosen. Better and worse count points, against " << comparison.baseline << ".\n";
  for (const auto& [name, result] : all) write_remarks(out, comparison, name, *result);

  bool differ = false;
  std::string wrong;
  for (const auto& [name, result] : all) {
    if (result->wrong) wrong += (wrong.empty() ? "" : ", ") + name;
    if (result->differences.empty()) continue;
    differ |= !comparison.paths || result != &*comparison.paths;
    out << "\nThe first points where " << name << " differs:\n";
    for (const Difference& difference : result->differences) {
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

void write_json(Output& out, const Comparison& comparison) {
  out << R"({"format": 1, "file": )" << JsonString{comparison.file} << R"(, "analysis": )"
      << JsonString{comparison.analysis} << R"(, "baseline": )" << JsonString{comparison.baseline}
      << R"(, "procedures": )" << comparison.procedures << R"(, "points": )" << comparison.points;
  for (const auto* results : {&comparison.solvers, &comparison.loop_products}) {
    out << ",\n " << JsonString{results == &comparison.solvers ? "solvers" : "loop_products"} << ": [";
    std::string_view separator = "\n  ";
    for (const SolverResult& result : *results) {
      write_result_json(out << std::exchange(separator, ",\n  "), comparison, result);
    }
    out << ']';
  }
  out << ",\n \"paths\": ";
  if (comparison.paths) {
    write_result_json(out, comparison, *comparison.paths);
  } else {
    out << "null";
  }
  out << "}\n";
}

}  // namespace nestflow::report
