#include "driver/c_module.hpp"

#include <dlfcn.h>

#include <filesystem>

#include "nest/decode.hpp"
#include "nestflow/analyses/link.hpp"
#include "nestflow/driver/load.hpp"

namespace nestflow::driver {
namespace {

const c::FrontEnd* front_end_at(void* entry, const std::string& name) {
  const c::FrontEnd* front_end = reinterpret_cast<decltype(&nestflow_c_front_end)>(entry)(NESTFLOW_VERSION);
  if (front_end == nullptr) throw Error("'" + name + "' belongs to another version of nestflow");
  return front_end;
}

// It is linked in already, or beside the program in a build folder, or under the library folder once
// installed. Null if it is none of these.
const c::FrontEnd* load_c_module() {
  if (void* linked = dlsym(RTLD_DEFAULT, "nestflow_c_front_end"))
    return front_end_at(linked, "nestflow-c.so");
  std::error_code ignored;
  const std::filesystem::path folder = std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
  for (const std::filesystem::path& path :
       {folder / "nestflow-c.so", folder / NESTFLOW_MODULES / "nestflow-c.so"}) {
    if (folder.empty() || !std::filesystem::exists(path, ignored)) continue;
    void* module = dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
    void* entry = module == nullptr ? nullptr : dlsym(module, "nestflow_c_front_end");
    if (entry == nullptr) throw Error(std::string("cannot load the C front end: ") + dlerror());
    return front_end_at(entry, path.string());
  }
  return nullptr;
}

// Clang reads the bytes as they are, except UTF-16, which it refuses.
void read_c_bytes(c::Compilation& compilation) {
  std::string bytes = read_bytes(compilation.file);
  if (bytes.find('\0') != std::string::npos) {
    std::optional<std::string> text = nest::decode(bytes);
    if (!text) throw InputError(whole_file(compilation.file), "this is a binary file, not C");
    bytes = std::move(*text);
  }
  compilation.bytes = std::move(bytes);
  compilation.decode = [](std::string_view raw) { return nest::decode(raw).value_or(std::string(raw)); };
}

[[noreturn]] void throw_clang_errors(const std::string& file, const c::CompileError& error) {
  if (error.diagnostics.empty()) throw InputError(whole_file(file), error.what());
  std::vector<Diagnostic> all;
  bool names_file = false;
  for (const auto& [place, is_note, message] : error.diagnostics) {
    all.push_back(
        {is_note ? Severity::note : Severity::error, place.file ? place : whole_file(file), message});
    names_file |= all.back().where.file->name == file;
  }
  if (!names_file) all.push_back({Severity::note, whole_file(file), "while reading this file"});
  throw InputError(std::move(all));
}

}  // namespace

const c::FrontEnd& c_front_end(const std::string& file) {
  static const c::FrontEnd* const front_end = load_c_module();
  if (front_end != nullptr) return *front_end;
  throw InputError(whole_file(file),
                   "this nestflow was built without the C front end; add it with './dev build', or configure "
                   "with -DNESTFLOW_C=ON");
}

Program read_c(c::Compilation compilation) {
  read_c_bytes(compilation);
  const c::FrontEnd& front_end = c_front_end(compilation.file);
  try {
    return front_end.read(compilation);
  } catch (const c::CompileError& error) {
    throw_clang_errors(compilation.file, error);
  } catch (const c::NotC&) {
    throw;
  } catch (const InputError&) {
    throw;
  } catch (const Error& error) {
    throw InputError(whole_file(compilation.file), error.what());
  }
}

Program load_c(const std::string& file, const std::vector<std::string>& flags) {
  Program program = read_c({file, flags});
  const auto fold = [&](Position& position) {
    const SourceMap::Entry& entry = program.sources.entry(position);
    if (entry.first_line != 1) position = entry.included_at;
  };
  for (Procedure& procedure : program.procedures) {
    for (StatementSource& statement : procedure.statements) fold(statement.start);
    for (Action action = 0; action < procedure.effects.actions(); ++action) {
      fold(procedure.effects[action].start);
      fold(procedure.effects[action].target_position);
    }
  }
  link(program);
  program.included.clear();
  return program;
}

}  // namespace nestflow::driver
