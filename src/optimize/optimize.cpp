#include "nestflow/optimize/optimize.hpp"

#include <algorithm>
#include <array>

#include "nestflow/nest/reader.hpp"
#include "nestflow/support/stack.hpp"
#include "optimize/text/printer.hpp"
#include "optimize/worklist.hpp"

namespace nestflow::optimize {
namespace {

constexpr std::size_t stack_per_level = std::size_t{20} << 10;

// The most frequent one. Only UTF-16 and UTF-32 have zero bytes, and one stands beside each ASCII character.
std::string_view line_ending_of(std::string_view bytes) {
  std::size_t returns = 0, feeds = 0, pairs = 0;
  char last = 0;
  const bool wide = bytes.find('\0') != std::string_view::npos;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    const char c = bytes[at];
    if (wide && (at ^ 1) < bytes.size() && bytes[at ^ 1] != 0) continue;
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
    // Enough for the analyses too, each of whose queries would otherwise make a stack of its own.
    const std::size_t stack =
        procedure.tree.depth() < 8 ? 0 : (procedure.tree.depth() + 32) * stack_per_level;
    with_stack(stack, [&] {
      Body body(program, procedure, source, options.remarks ? &result.remarks : nullptr);
      rewrite(body, options.passes);
      if (body.edits() == 0) return;
      body.sort_temporaries();
      print(body, source, writer);
    });
  }
  writer.keep(writer.next(), source.last());
  result.text = saved_like(bytes, std::move(writer).finish());
  std::ranges::stable_sort(result.remarks, {}, &Remark::position);
  return result;
}

}  // namespace nestflow::optimize
