#include "cli/input.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <system_error>

#include "cli/descriptor.hpp"
#include "cli/parse.hpp"
#include "cli/streams.hpp"
#include "nestflow/driver/selection.hpp"
#include "nestflow/nest/reader.hpp"
#include "nestflow/report/diagnostic.hpp"

namespace nestflow::cli {
namespace {

Program (*registered_c_reader)(const Input&) = nullptr;

[[noreturn]] void throw_cannot_read(const std::string& file) {
  throw_about_file(file, "cannot read the file: " + std::generic_category().message(errno));
}

}  // namespace

void throw_about_file(const std::string& file, std::string_view message) {
  report::StringOutput out(standard_error().coloured());
  write_diagnostic(out, display_name(file), nullptr, {}, Severity::error, message);
  throw Failure(out.take());
}

Language language_of(std::string_view file) {
  const auto ends = [&](std::string_view ending) { return file.ends_with(ending); };
  if (std::ranges::any_of(std::array{".cpp", ".cc", ".cxx", ".c++", ".C", ".hpp", ".hh", ".hxx", ".ii"},
                          ends)) {
    throw_about_file(std::string(file), "this is a C++ file; nestflow reads C and Nest");
  }
  return std::ranges::any_of(std::array{".c", ".h", ".i"}, ends) ? Language::c : Language::nest;
}

std::string display_name(const std::string& file) { return file == "-" ? "<stdin>" : file; }

std::string read_bytes(const std::string& file) {
  const Descriptor source(file == "-" ? dup(STDIN_FILENO) : open(file.c_str(), O_RDONLY));
  struct stat status{};
  if (!source || fstat(source.get(), &status) != 0) throw_cannot_read(file);
  if (S_ISDIR(status.st_mode)) throw_about_file(file, "this is a folder, not a file");
  const auto check_size = [&](std::size_t size) {
    if (size > nest::max_bytes) {
      throw_about_file(
          file, "the file is larger than the limit of " + std::to_string(nest::max_bytes >> 20) + " MiB");
    }
  };
  check_size(static_cast<std::size_t>(status.st_size));

  std::string bytes;
  bytes.reserve(static_cast<std::size_t>(status.st_size));
  std::array<char, 65536> block;
  while (const ssize_t got = read(source.get(), block.data(), block.size())) {
    if (got > 0) {
      check_size(bytes.size() + static_cast<std::size_t>(got));
      bytes.append(block.data(), static_cast<std::size_t>(got));
    } else if (!should_retry(source.get(), POLLIN)) {
      throw_cannot_read(file);
    }
  }
  return bytes;
}

void throw_syntax_errors(const nest::ReadError& error, const std::string& file) {
  report::StringOutput out(standard_error().coloured());
  const report::SourceLines lines(error.text());
  for (const nest::Diagnostic& fault : error.diagnostics()) {
    write_diagnostic(out, file, &lines, fault.position, Severity::error, fault.message);
    if (!fault.hint.empty()) write_hint(out, fault.hint);
    if (!fault.note.empty())
      write_diagnostic(out, file, &lines, fault.note_position, Severity::note, fault.note);
  }
  throw Failure(out.take());
}

Program read_nest(std::string_view bytes, const std::string& file) {
  try {
    return nest::read(bytes, file);
  } catch (const nest::ReadError& error) {
    throw_syntax_errors(error, file);
  }
}

void Input::declare(Arguments& arguments) {
  arguments.add("FILE", file, "A Nest or C file, or - for Nest on standard input").required();
  arguments.compiler_flags = &compiler_flags;
}

Program Input::load() const {
  if (language_of(file) == Language::c) {
    if (registered_c_reader == nullptr) throw_no_c_front_end(file);
    return registered_c_reader(*this);
  }
  if (!compiler_flags.empty())
    throw Error("the flags after '--' are for C files, and '" + display_name(file) + "' is read as Nest");
  return read_nest(read_bytes(file), display_name(file));
}

void Input::refuse_as_output(const std::string& output) const {
  if (std::error_code absent; std::filesystem::equivalent(file, output, absent))
    throw Error("the command would replace its own input, '" + output + "'");
}

std::size_t procedure_named(const Program& program, std::string_view name) {
  std::vector<std::string> known;
  for (const Procedure& procedure : program.procedures) {
    if (procedure.name == name) return known.size();
    known.push_back(procedure.name);
  }
  throw_unknown("procedure", name, known);
}

Located statement_at(const Program& program, const std::string& place, std::size_t first, std::size_t end) {
  const std::size_t colon = place.find(':');
  const bool any_column = colon == std::string::npos;
  const std::uint64_t line = parse_number("--at", place.substr(0, colon));
  const std::uint64_t column = any_column ? 0 : parse_number("--at", place.substr(colon + 1));
  std::uint32_t next_line = none;
  for (std::size_t k = first; k < end; ++k) {
    for (const Statement s : report::listed_statements(program.procedures[k])) {
      const Position start = program.procedures[k].statements[s].start;
      if (start.line == line && (any_column || start.column == column)) return {k, s};
      if (start.line > line) next_line = std::min(next_line, start.line);
    }
  }
  std::string message = "no statement starts at " + place;
  if (end - first < program.procedures.size()) message += " in '" + program.procedures[first].name + "'";
  if (any_column && next_line != none) message += "; the next one is on line " + std::to_string(next_line);
  throw Error(message);
}

RegisterCReader::RegisterCReader(Program (*read)(const Input&)) { registered_c_reader = read; }

void throw_no_c_front_end(const std::string& file) {
  throw_about_file(file,
                   "this nestflow was built without the C front end; add it with './dev build', or configure "
                   "with -DNESTFLOW_C=ON");
}

}  // namespace nestflow::cli
