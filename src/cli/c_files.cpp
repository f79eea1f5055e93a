#include "cli/c_files.hpp"

#include <dlfcn.h>

#include <filesystem>
#include <map>

#include "cli/streams.hpp"
#include "nest/decode.hpp"
#include "nestflow/check/check.hpp"
#include "nestflow/report/diagnostic.hpp"

namespace nestflow::cli {
namespace {

// Beside the program in a build folder, and under the library folder once installed. Null if it is in
// neither.
const c::FrontEnd* load_c_module() {
  std::error_code ignored;
  const std::filesystem::path folder = std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
  for (const std::filesystem::path& path :
       {folder / "nestflow-c.so", folder / NESTFLOW_MODULES / "nestflow-c.so"}) {
    if (folder.empty() || !std::filesystem::exists(path, ignored)) continue;
    void* module = dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
    void* entry = module == nullptr ? nullptr : dlsym(module, "nestflow_c_front_end");
    if (entry == nullptr) throw Error(std::string("cannot load the C front end: ") + dlerror());
    const c::FrontEnd* front_end = reinterpret_cast<decltype(&nestflow_c_front_end)>(entry)(NESTFLOW_VERSION);
    if (front_end == nullptr) throw Error("'" + path.string() + "' belongs to another version of nestflow");
    return front_end;
  }
  return nullptr;
}

// Clang reads the bytes as they are, except UTF-16, which it refuses.
void read_c_bytes(c::Compilation& compilation) {
  std::string bytes = read_bytes(compilation.file);
  if (bytes.find('\0') != std::string::npos) {
    std::optional<std::string> text = nest::decode(bytes);
    if (!text) throw_about_file(compilation.file, "this is a binary file, not C");
    bytes = std::move(*text);
  }
  compilation.bytes = std::move(bytes);
  compilation.decode = [](std::string_view raw) { return nest::decode(raw).value_or(std::string(raw)); };
}

[[noreturn]] void throw_clang_errors(const std::string& file, const c::CompileError& error) {
  if (error.diagnostics.empty()) throw_about_file(file, error.what());
  report::StringOutput out(standard_error().coloured());
  std::map<const SourceFile*, report::SourceLines> lines;
  bool names_file = false;
  for (const auto& [place, is_note, message] : error.diagnostics) {
    const auto severity = is_note ? Severity::note : Severity::error;
    if (place.file == nullptr) {
      write_diagnostic(out, file, nullptr, {}, severity, message);
    } else {
      const report::SourceLines& text = lines.try_emplace(place.file.get(), place.file->text).first->second;
      write_diagnostic(out, place.file->name, &text, place.position, severity, message);
    }
    names_file |= place.file == nullptr || place.file->name == file;
  }
  if (!names_file) write_diagnostic(out, file, nullptr, {}, Severity::note, "while reading this file");
  throw Failure(out.take());
}

template <class Job>
auto with_c_file(c::Compilation compilation, Job job) {
  read_c_bytes(compilation);
  const c::FrontEnd& front_end = c_front_end(compilation.file);
  try {
    return job(front_end, compilation);
  } catch (const c::CompileError& error) {
    throw_clang_errors(compilation.file, error);
  } catch (const c::NotC&) {
    throw;
  } catch (const Error& error) {
    throw_about_file(compilation.file, error.what());
  }
}

const RegisterCReader c_reader{[](const Input& input) {
  return with_c_file({input.file, input.compiler_flags}, std::mem_fn(&c::FrontEnd::read));
}};

}  // namespace

const c::FrontEnd& c_front_end(const std::string& file) {
  static const c::FrontEnd* const front_end = load_c_module();
  if (front_end == nullptr) throw_no_c_front_end(file);
  return *front_end;
}

std::vector<check::Warning> check_c_file(c::Compilation compilation, bool all) {
  std::vector<check::Warning> warnings;
  with_c_file(std::move(compilation), [&](const c::FrontEnd& front_end, const c::Compilation& read) {
    front_end.each_function(read, [&](const Procedure& procedure, check::Source& source) {
      check::check_procedure(procedure, source, all, warnings);
    });
  });
  check::tidy(warnings);
  return warnings;
}

std::vector<check::Warning> warnings_of(const Input& input, const Program& program) {
  if (language_of(input.file) == Language::nest) return check::check_program(program, false);
  std::vector<check::Warning> warnings = check_c_file({input.file, input.compiler_flags}, false);
  std::erase_if(warnings,
                [&](const check::Warning& warning) { return warning.where.file->name != program.file; });
  return warnings;
}

}  // namespace nestflow::cli
