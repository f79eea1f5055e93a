#include "nestflow/driver/load.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <system_error>

#include "driver/c_module.hpp"
#include "support/descriptor.hpp"

namespace nestflow::driver {
namespace {

[[noreturn]] void throw_about_file(const std::string& file, const std::string& message) {
  throw InputError(whole_file(display_name(file)), message);
}

[[noreturn]] void throw_cannot_read(const std::string& file) {
  throw_about_file(file, "cannot read the file: " + std::generic_category().message(errno));
}

Program load_nest(const std::string& file, const std::vector<std::string>& flags) {
  if (!flags.empty())
    throw Error("the flags after '--' are for C files, and '" + display_name(file) + "' is read as Nest");
  try {
    return nest::read(read_bytes(file), display_name(file));
  } catch (const nest::ReadError& error) {
    throw input_error(error);
  }
}

struct Language {
  std::string_view name;
  std::vector<std::string_view> endings;
  // Null for one that is only recognized.
  Program (*load)(const std::string& file, const std::vector<std::string>& flags);
};

const Language& language_by_ending(std::string_view file) {
  // A front end is one line here. The first that fits is taken, and the last fits all.
  static const std::vector<Language> languages{
      {"C", {".c", ".h", ".i"}, load_c},
      {"C++", {".cpp", ".cc", ".cxx", ".c++", ".C", ".hpp", ".hh", ".hxx", ".ii"}, nullptr},
      {"Nest", {""}, load_nest}};
  const Language& found = *std::ranges::find_if(languages, [&](const Language& language) {
    return std::ranges::any_of(language.endings,
                               [&](std::string_view ending) { return file.ends_with(ending); });
  });
  if (found.load == nullptr)
    throw_about_file(std::string(file),
                     "this is a " + std::string(found.name) + " file; nestflow reads C and Nest");
  return found;
}

}  // namespace

std::string_view language_of(std::string_view file) { return language_by_ending(file).name; }

Program load(const std::string& file, const std::vector<std::string>& compiler_flags) {
  return language_by_ending(file).load(file, compiler_flags);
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

InputError input_error(const nest::ReadError& error) {
  const auto file = std::make_shared<const SourceFile>(SourceFile{error.file(), error.text()});
  std::vector<Diagnostic> all;
  for (const nest::Diagnostic& found : error.diagnostics()) {
    all.push_back({Severity::error, {file, found.position}, found.message, found.hint});
    if (!found.note.empty()) all.push_back({Severity::note, {file, found.note_position}, found.note});
  }
  return InputError(std::move(all));
}

Location locate(const Program& program, Position position) {
  return {std::make_shared<const SourceFile>(SourceFile{program.file, program.text}), position};
}

}  // namespace nestflow::driver
