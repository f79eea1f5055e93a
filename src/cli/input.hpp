// From a file's name to its program.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cli/command.hpp"
#include "nestflow/analyses/program.hpp"
#include "nestflow/nest/reader.hpp"

namespace nestflow::cli {

enum class Language : unsigned char { nest, c };

/// By the name's ending; standard input is Nest. Throws `Failure` for C++.
Language language_of(std::string_view file);

/// The name under which reports know a file: `<stdin>` for `-`.
std::string display_name(const std::string& file);

/// Throws the `Failure` "file: error: message".
[[noreturn]] void throw_about_file(const std::string& file, std::string_view message);

/// All bytes of a file, or of standard input for `-`. Throws `Failure` naming the cause.
std::string read_bytes(const std::string& file);

/// These throw `Failure` with every syntax error. `file` is the name to report.
[[noreturn]] void throw_syntax_errors(const nest::ReadError& error, const std::string& file);
Program read_nest(std::string_view bytes, const std::string& file);

/// The file that a command works on.
struct Input {
  std::string file;
  std::vector<std::string> compiler_flags;

  /// FILE, and the flags after `--`.
  void declare(Arguments& arguments);
  /// Throws `Failure`.
  Program load() const;
  /// Throws `Error` if writing to `output` would replace the file.
  void refuse_as_output(const std::string& output) const;
};

/// Its index. Throws `Error`, with a suggestion.
std::size_t procedure_named(const Program& program, std::string_view name);

struct Located {
  std::size_t procedure = 0;
  Statement statement = none;
};

/// The first statement that starts at `LINE` or `LINE:COLUMN`, in the procedures [first, end). Throws
/// `Error`.
Located statement_at(const Program& program, const std::string& place, std::size_t first, std::size_t end);

/// Lets `Input::load` read C: `const RegisterCReader c_reader{read_c};`. The reader throws `Failure`.
struct RegisterCReader {
  explicit RegisterCReader(Program (*read)(const Input& input));
};

/// Throws the `Failure` that says how to add the C front end.
[[noreturn]] void throw_no_c_front_end(const std::string& file);

}  // namespace nestflow::cli
