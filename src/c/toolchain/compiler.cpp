#include "c/toolchain/compiler.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/VersionTuple.h>
#include <llvm/TargetParser/Host.h>
#include <llvm/TargetParser/Triple.h>
#include <unistd.h>

#include <cstdlib>
#include <fstream>
#include <sstream>

namespace nestflow::c {
namespace {

namespace fs = std::filesystem;

// Empty if there is no such file.
fs::path without_links(const fs::path& path) {
  std::error_code ignored;
  return fs::canonical(path, ignored);
}

bool is_folder(const fs::path& path) {
  std::error_code ignored;
  return fs::is_directory(path, ignored);
}

std::vector<fs::path> folders_in(const fs::path& parent) {
  std::vector<fs::path> folders;
  std::error_code failed;
  for (fs::directory_iterator entry(parent, failed); !failed && entry != end(entry);
       entry.increment(failed)) {
    if (is_folder(*entry)) folders.push_back(*entry);
  }
  std::ranges::sort(folders);
  return folders;
}

void add_if_present(std::vector<fs::path>& folders, const fs::path& folder) {
  const fs::path real = without_links(folder);
  if (is_folder(real) && std::ranges::find(folders, real) == folders.end()) folders.push_back(real);
}

// ccache and its like also stand in for a compiler, as a link of its name that comes earlier in PATH.
fs::path locate_program(const fs::path& name, const fs::path& directory) {
  std::vector<fs::path> candidates;
  if (name.has_parent_path()) candidates.push_back(directory / name);
  const char* search = std::getenv("PATH");
  if (search != nullptr && (candidates.empty() || is_compiler_wrapper(without_links(candidates[0])))) {
    for (const llvm::StringRef folder : llvm::split(search, ':')) {
      candidates.push_back(directory / folder.str() / name.filename());
    }
  }
  for (const fs::path& candidate : candidates) {
    if (access(candidate.c_str(), X_OK) == 0 && !is_folder(candidate) &&
        !is_compiler_wrapper(without_links(candidate))) {
      return without_links(candidate.parent_path()) / candidate.filename();
    }
  }
  return {};
}

// One word, as in `musl-gcc`, need not name a processor.
bool is_triple(const std::string& prefix) {
  return prefix.find('-') != std::string::npos || llvm::Triple(prefix).getArch() != llvm::Triple::UnknownArch;
}

llvm::VersionTuple version_of(llvm::StringRef text) {
  llvm::VersionTuple version;
  const bool failed = version.tryParse(text.take_while([](char c) { return llvm::isDigit(c) || c == '.'; }));
  return failed ? llvm::VersionTuple() : version;
}

// GCC keeps its own files in PREFIX/lib/gcc/TRIPLE/VERSION. A name without a triple belongs to the only
// one there, or else to this machine's.
fs::path gcc_library_folder(const fs::path& prefix, const CompilerName& name) {
  std::vector<fs::path> triples;
  for (const char* parent : {"lib/gcc", "lib/gcc-cross", "lib64/gcc"}) {
    for (const fs::path& folder : folders_in(prefix / parent)) add_if_present(triples, folder);
  }
  const llvm::Triple host(llvm::sys::getProcessTriple());
  const llvm::Triple wanted =
      is_triple(name.prefix) ? llvm::Triple(llvm::Triple::normalize(name.prefix)) : host;
  auto found =
      std::ranges::find(triples, name.prefix, [](const fs::path& p) { return p.filename().string(); });
  if (found == triples.end()) {
    found = std::ranges::find_if(triples, [&](const fs::path& folder) {
      const llvm::Triple triple(llvm::Triple::normalize(folder.filename().string()));
      return triple.getArch() != llvm::Triple::UnknownArch && triple.getArch() == wanted.getArch() &&
             triple.getOS() == wanted.getOS();
    });
  }
  if (found == triples.end() && triples.size() == 1 && !is_triple(name.prefix)) found = triples.begin();
  if (found == triples.end()) return {};

  std::vector<fs::path> versions = folders_in(*found);
  std::erase_if(versions, [](const fs::path& folder) { return !is_folder(folder / "include"); });
  const auto rank = [&](const fs::path& folder) {
    const llvm::VersionTuple version = version_of(folder.filename().native());
    return std::pair(version.getMajor() == version_of(name.version).getMajor(), version);
  };
  return versions.empty() ? fs::path() : std::ranges::max(versions, {}, rank);
}

void find_gcc_headers(Compiler& compiler, const fs::path& prefix, const fs::path& library) {
  const fs::path triple = library.parent_path().filename();
  compiler.gcc_major = version_of(library.filename().native()).getMajor();
  add_if_present(compiler.builtin_headers, library / "include");
  compiler.spec_folders.push_back(library);
  // Debian has the second for processors without an operating system.
  for (const fs::path& tools : {prefix / triple, prefix / "lib" / triple}) {
    add_if_present(compiler.library_headers, tools / "sys-include");
    add_if_present(compiler.library_headers, tools / "include");
    compiler.spec_folders.push_back(tools / "lib");
  }
  for (const fs::path& root : {prefix / triple / "sysroot", prefix / triple / "libc",
                               prefix / triple / "sys-root", prefix / "sysroot"}) {
    if (compiler.sysroot.empty() && is_folder(root / "usr/include")) compiler.sysroot = root;
  }
  if (prefix == "/usr" && !compiler.library_headers.empty() && compiler.sysroot.empty() &&
      llvm::Triple(llvm::Triple::normalize(triple.string())).isOSLinux()) {
    // Debian's cross compilers share the machine's headers.
    add_if_present(compiler.library_headers, "/usr/include" / triple);
    add_if_present(compiler.library_headers, "/usr/include");
  }
}

}  // namespace

CompilerName parse_compiler_name(const fs::path& program) {
  std::string text = llvm::StringRef(program.filename().native()).lower();
  if (text.ends_with(".exe")) text.resize(text.size() - 4);
  if (is_one_of(text, {"emcc", "em++"}))
    return {"wasm32-unknown-emscripten", Family::clang, "", text == "em++"};
  CompilerName name;
  for (const llvm::StringRef part : llvm::split(text, '-')) {
    const llvm::StringRef stem = part.rtrim("0123456789.");
    Family family = Family::unknown;
    if (is_one_of(stem, {"gcc", "g++", "xgcc"})) family = Family::gcc;
    if (is_one_of(stem, {"cc", "c++"}) || is_one_of(part, {"c89", "c99"})) family = Family::cc;
    if (is_one_of(stem, {"clang", "clang++", "armclang", "icx"})) family = Family::clang;
    if (stem == "cl") family = Family::cl;
    if (family != Family::unknown) {
      const auto before = static_cast<std::size_t>(part.data() - text.data());
      if (name.family == Family::unknown && before > 0) name.prefix = text.substr(0, before - 1);
      name.family = family;
      name.version = part.substr(stem.size());
    } else if (name.family != Family::unknown && stem.empty()) {
      name.version = part;
    }
  }
  name.is_cxx = text.find("++") != std::string::npos;
  return name;
}

bool is_compiler_wrapper(const fs::path& program) {
  return is_one_of(program.filename().native(), {"ccache", "sccache", "buildcache", "distcc", "icecc",
                                                 "icerun", "gomacc", "env", "time", "nice"});
}

std::string clang_triple(std::string triple) {
  // `-march=rv64...` widens it.
  if (triple.starts_with("riscv-")) triple.insert(5, "32");
  return triple;
}

Compiler find_compiler(const std::string& name, const fs::path& directory) {
  CompilerName parts = parse_compiler_name(name);
  Compiler compiler{name, parts.family, locate_program(name, directory)};
  // `cc` is mostly a link to a name that says more.
  const fs::path real = without_links(compiler.path);
  if (const CompilerName linked = parse_compiler_name(real); linked.family != Family::unknown) {
    if (parts.family == Family::cc || parts.family == Family::unknown) compiler.family = linked.family;
    if (is_triple(linked.prefix) && linked.family != Family::clang) parts.prefix = linked.prefix;
    if (!linked.version.empty()) parts.version = linked.version;
  }
  compiler.target_is_guessed = compiler.family == Family::unknown || !parts.prefix.empty();

  if (compiler.family == Family::gcc || compiler.family == Family::cc) {
    compiler.gcc_major = compiler.family == Family::gcc ? version_of(parts.version).getMajor() : 0;
    const fs::path prefix = real.parent_path().parent_path();
    const fs::path library = real.empty() ? real : gcc_library_folder(prefix, parts);
    if (!library.empty()) {
      compiler.family = Family::gcc;
      find_gcc_headers(compiler, prefix, library);
      // Only a kit of its own vouches for a name such as `xc32-gcc`: /usr holds many compilers.
      if (prefix != "/usr" || parts.prefix.empty()) parts.prefix = library.parent_path().filename();
    }
  }
  if (is_triple(parts.prefix)) {
    compiler.target = clang_triple(parts.prefix);
    compiler.target_is_guessed = false;
  }
  return compiler;
}

SpecFlags read_specs(const Compiler& compiler, const std::string& name, const fs::path& directory) {
  SpecFlags found;
  for (const fs::path& folder : compiler.spec_folders) found.paths.push_back(folder / name);
  found.paths.push_back(directory / name);
  std::ifstream file;
  for (const fs::path& path : found.paths) {
    if (!file.is_open()) file.open(path);
  }
  found.complete = file.is_open();
  const auto is_wanted = [](std::string_view word) {
    return starts_with_one_of(word, {"-D", "-U", "-I", "-i", "-nostdinc"});
  };
  // A spec is `*name:`, and then its text up to an empty line.
  bool in_preprocessor_spec = false;
  for (std::string line; std::getline(file, line);) {
    if (line.empty() || line.starts_with('*')) {
      in_preprocessor_spec = starts_with_one_of(line, {"*cpp:", "*cpp_", "*cc1:"});
      continue;
    }
    std::istringstream words(in_preprocessor_spec ? line : "");
    std::ptrdiff_t conditions = 0;
    for (std::string word; words >> word;) {
      std::string value;
      if (is_wanted(word) && (word.size() == 2 || word.starts_with("-i"))) words >> value;
      const std::string both = word + value;
      if (conditions == 0 && is_wanted(word) && both.find('%') == std::string::npos) {
        append(found.flags, value.empty() ? Words{word} : Words{word, value});
      } else if (is_wanted(word) || is_wanted(word.substr(word.find(':') + 1))) {
        found.complete = false;
      }
      conditions += std::ranges::count(both, '{') - std::ranges::count(both, '}');
    }
  }
  return found;
}

}  // namespace nestflow::c
