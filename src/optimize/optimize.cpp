#include "nestflow/optimize/optimize.hpp"

#include <algorithm>
#include <array>

#include "nestflow/nest/reader.hpp"
#include "nestflow/tree/stack.hpp"
#include "optimize/text/printer.hpp"
#include "optimize/worklist.hpp"

namespace nestflow::optimize {
namespace {

// The most frequent one. Zero bytes are those of UTF-16.
std::string_view line_ending_of(std::string_view bytes) {
  std::size_t returns = 0, feeds = 0, pairs = 0;
  char last = 0;
  for (const char c : bytes) {
    returns += c == '\r' ? 1U : 0U;
    feeds += c == '\n' ? 1U : 0U;
    pairs += c == '\n' && last == '\r' ? 1U : 0U;
    if (c != 0) last = c;
  }
  if (feeds - pairs >= std::max(pairs, returns - pairs)) return "\n";
  return pairs >= returns - pairs ? "\r\n" : "\r";
}

std::string saved_like(std::string_view bytes, std::string_view text) {
  constexpr std::string_view mark = "\xEF\xBB\xBF";
  const std::string_view ending = line_ending_of(bytes);
  std::string saved(bytes.starts_with(mark) ? mark : "");
  for (std::size_t end = 0; (end = text.find('\n')) != std::string_view::npos; text.remove_prefix(end + 1)) {
    saved.append(text.substr(0, end)).append(ending);
  }
  return saved.append(text);
}

}  // namespace

std::span<const std::string_view> passes() {
  static constexpr auto names =
      std::to_array<std::string_view>({"constants", "conditions", "unreachable", "dead-stores", "jumps",
                                       "copies", "available", "busy", "invariants"});
  return names;
}

Result run(std::string_view bytes, std::string file, const Options& options) {
  for (const std::string& name : options.passes) {
    if (std::ranges::count(passes(), name) == 0) throw Error("unknown pass '" + name + "'");
  }
  const Program program = nest::read(bytes, std::move(file));
  const Source source(program.text);
  Writer writer(source);
  Result result;
  for (const Procedure& procedure : program.procedures) {
    constexpr std::size_t stack_per_level = 4096;
    with_stack(procedure.tree.depth() * stack_per_level, [&] {
      Body body(program, procedure, source, options.remarks ? &result.remarks : nullptr);
      rewrite(body, options.passes);
      if (body.edits() > 0) print(body, source, writer);
    });
  }
  writer.keep(writer.next(), source.last());
  result.text = saved_like(bytes, std::move(writer).finish());
  std::ranges::stable_sort(result.remarks, {}, &Remark::position);
  return result;
}

}  // namespace nestflow::optimize
