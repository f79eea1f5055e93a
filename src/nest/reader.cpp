#include "nestflow/nest/reader.hpp"

#include <utility>

#include "nest/decode.hpp"
#include "nest/parse_state.hpp"
#include "nestflow/support/stack.hpp"

namespace nestflow::nest {
namespace {

// Nearly every file is read within the first amount, on the caller's stack.
constexpr std::size_t shallow_stack = std::size_t{192} << 10;
constexpr std::size_t deep_stack = std::size_t{4096} * max_depth;

std::string first_fault(const std::string& file, const std::vector<Diagnostic>& diagnostics) {
  if (diagnostics.empty()) return file;
  const auto& [line, column] = diagnostics.front().position;
  const std::string place = line == 0 ? "" : ":" + std::to_string(line) + ":" + std::to_string(column);
  return file + place + ": " + diagnostics.front().message;
}

// Fills in the program from its text.
Faults read_text(Program& program, std::size_t stack_bytes, Globals globals = {}) {
  program.procedures.clear();
  program.channels.clear();
  program.names.clear();
  program.shared.clear();
  Faults faults;
  Scanner scanner(program.text);
  ProgramBuilder builder(scanner, faults, program, std::move(globals));
  try {
    parse(scanner, builder, faults, stack_bytes);
  } catch (const GiveUp&) {
    return faults;
  }
  return builder.global_came_late() ? read_text(program, stack_bytes, builder.globals()) : faults;
}

}  // namespace

ReadError::ReadError(std::string file, std::string text, std::vector<Diagnostic> diagnostics)
    : Error(first_fault(file, diagnostics)),
      details_(std::make_shared<Details>(Details{std::move(file), std::move(text), std::move(diagnostics)})) {
}

Program read(std::string_view bytes, std::string file) {
  if (bytes.size() > max_bytes)
    throw ReadError(file, "", {{.message = "the file is too large: the limit is 1 GiB"}});
  std::optional<std::string> text = decode(bytes);
  if (!text) throw ReadError(file, "", {{.message = "this is a binary file, not Nest text"}});

  Program program;
  program.file = std::move(file);
  program.text = std::move(*text);
  Faults faults;
  try {
    faults = read_text(program, shallow_stack);
  } catch (const OutOfStack&) {
    with_stack(deep_stack, [&] {
      try {
        faults = read_text(program, deep_stack);
      } catch (const OutOfStack&) {
        faults.add({.message = "nesting too deep for this build's stack"});
      }
    });
  }
  if (faults.any()) {
    throw ReadError(std::move(program.file), std::move(program.text), std::move(faults).in_source_order());
  }
  return program;
}

}  // namespace nestflow::nest
