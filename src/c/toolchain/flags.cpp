#include "c/toolchain/flags.hpp"

#include <clang/Driver/Options.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Option/ArgList.h>
#include <llvm/TargetParser/Host.h>
#include <llvm/TargetParser/Triple.h>

#include <ranges>

#include "c/toolchain/command.hpp"
#include "c/toolchain/flag_kinds.hpp"
#include "c/toolchain/query.hpp"

namespace nestflow::c {
namespace {

namespace driver_options = clang::driver::options;

// Configuration files may name one another.
constexpr int most_configurations = 32;

bool file_exists(const std::filesystem::path& path) {
  std::error_code ignored;
  return exists(path, ignored);
}

llvm::Triple triple_of(const Compiler& compiler) {
  return llvm::Triple(
      llvm::Triple::normalize(compiler.target.empty() ? llvm::sys::getProcessTriple() : compiler.target));
}

bool is_for_this_machine(const Compiler& compiler) {
  const llvm::Triple host(llvm::sys::getProcessTriple());
  return triple_of(compiler).getArch() == host.getArch() && triple_of(compiler).getOS() == host.getOS();
}

// Of `-mcpu=cortex-a76.cortex-a55+crypto`, the second core goes first, since it has the instructions of the
// first. Then the extensions go, from the last. Empty once nothing is left to take off.
std::string simpler_processor(std::string flag) {
  const std::size_t dot = flag.find('.');
  if (dot != std::string::npos && dot + 1 < flag.size() && llvm::isAlpha(flag[dot + 1])) {
    return flag.erase(dot, flag.find('+', dot) - dot);
  }
  const std::size_t extension = flag.find_last_of("+_");
  return extension == std::string::npos ? "" : flag.substr(0, extension);
}

}  // namespace

DriverCommand::DriverCommand(const Compilation& compilation)
    : directory_(std::filesystem::absolute(compilation.directory.empty() ? "." : compilation.directory)),
      input_(compilation.input.empty() ? compilation.file : compilation.input) {
  if (!compilation.directory.empty() || input_.starts_with('-')) input_ = std::filesystem::absolute(input_);
  compiler_.family = Family::clang;
  if (!compilation.command.empty()) {
    const RecordedCommand command = split_command(compilation.command);
    const std::string program = std::filesystem::path(command.compiler).filename();
    if (parse_compiler_name(program).is_cxx) throw NotC("it is compiled as C++, by " + program);
    compiler_ = find_compiler(command.compiler, directory_);
    is_cl_ = compiler_.family == Family::cl || std::ranges::count(command.flags, "--driver-mode=cl") > 0;
    if (compiler_.family == Family::clang && !compiler_.path.empty()) {
      for (const std::string& name : {std::string("clang"), compiler_.target, compiler_.target + "-clang"}) {
        const std::filesystem::path file = compiler_.path.parent_path() / (name + ".cfg");
        consulted_.push_back(file);
        if (file_exists(file)) read(read_clang_configuration(file), Origin::build, false);
      }
    }
    read(expand_response_files(command.flags, directory_, is_cl_), Origin::build, is_cl_);
  }
  const Words own = expand_response_files(compilation.flags, std::filesystem::current_path(), false);
  read(own, Origin::user, is_cl_ && !own.empty() && own[0].starts_with('/'));
  refuse_lost_meaning();
  for (const std::string& file : precompiled_headers_) take_precompiled_header(file);

  queried_ = may_query(compiler_, compilation.query_drivers);
  if (queried_) query_compiler(compiler_, machine_flags(true));
  if (compiler_.builtin_headers.empty() && !is_cl_ && !target_named_by_ && is_for_this_machine(compiler_)) {
    // Clang's own omp.h is seldom installed.
    compiler_.builtin_headers = find_compiler("gcc", directory_).builtin_headers;
  }
  for (const std::string& name : specs_) {
    const SpecFlags specs = read_specs(compiler_, name, directory_);
    consulted_.insert(consulted_.end(), specs.paths.begin(), specs.paths.end());
    if (!specs.flags.empty()) flags_.push_back({"-specs=" + name, specs.flags});
    if (!specs.complete) {
      notes_.push_back("the headers and macros that '-specs=" + name +
                       "' may add are missing; give them after --");
    }
  }
  for (const std::filesystem::path& file : consulted_) {
    if (compilation.looked_at) compilation.looked_at(file);
  }
}

void DriverCommand::read(Words words, Origin origin, bool is_cl) {
  std::vector<const char*> pointers;
  pointers.reserve(words.size());
  for (const std::string& word : words) pointers.push_back(word.c_str());
  const llvm::opt::InputArgList list(pointers.data(), pointers.data() + pointers.size());
  const llvm::opt::Visibility syntax(is_cl ? driver_options::CLOption : driver_options::ClangOption);
  Words later;
  for (unsigned next = 0; next < words.size();) {
    const unsigned first = next;
    const std::string& word = words[first];
    if (word.empty() || (word == "--" && origin == Origin::user)) {
      ++next;
    } else if (is_one_of(word, {"-aux-info", "-dumpbase", "-dumpbase-ext", "-wrapper", "-imultiarch",
                                "-imultilib"})) {
      // GCC's flags with a value, which Clang would take for a file to compile.
      next += 2;
    } else if (const auto parsed = clang::driver::getDriverOptTable().ParseOneArg(list, next, syntax)) {
      take(*parsed, {word, Words(words.begin() + first, words.begin() + next), is_cl, origin}, later);
    } else {
      throw Error("the compiler flag '" + word + "' lacks its value");
    }
  }
  if (!later.empty()) read(std::move(later), origin, false);
}

// `later` gets the flags that this one passes on, which a compiler reads after all others.
void DriverCommand::take(const llvm::opt::Arg& parsed, Flag flag, Words& later) {
  using namespace driver_options;
  const llvm::opt::Option& option = parsed.getOption();
  const std::string value = parsed.getNumValues() == 0 ? "" : parsed.getValue();
  const bool recorded = flag.origin == Origin::build;
  if (option.matches(OPT_INPUT) || option.matches(OPT__DASH_DASH) || option.matches(OPT__SLASH_Tc)) {
    if (!recorded) throw Error("the compiler flags name another file to compile, '" + value + "'");
    // `cl` has no way to tell a flag that it does not know from a file.
    if (flag.is_cl && value.rfind('/') == 0 && !file_exists(value))
      throw Error("unknown flag '" + value + "'");
  } else if (option.matches(OPT_x)) {
    if (!is_one_of(value, {"c", "c-header", "cpp-output", "none"})) {
      throw NotC("it is compiled as " + (value == "c++" ? "C++" : value));
    }
  } else if (option.matches(OPT__SLASH_TP) || option.matches(OPT__SLASH_Tp) ||
             flag.given == "--driver-mode=g++") {
    throw NotC("it is compiled as C++");
  } else if (option.matches(OPT__SLASH_clang) || option.matches(OPT_Xarch_host) ||
             (option.matches(OPT_Xclang) && value == "-fopenmp") ||
             (recorded && (option.matches(OPT_Wp_COMMA) || option.matches(OPT_Xpreprocessor)))) {
    later.insert(later.end(), parsed.getValues().begin(), parsed.getValues().end());
  } else if (option.matches(OPT_config)) {
    if (++configurations_ > most_configurations) throw Error("'" + value + "' includes itself");
    const bool is_path = value.find('/') != std::string::npos;
    consulted_.push_back((is_path ? directory_ : compiler_.path.parent_path()) / value);
    read(read_clang_configuration(consulted_.back()), flag.origin, flag.is_cl);
  } else if (option.matches(OPT_specs_EQ) || option.matches(OPT_specs)) {
    specs_.push_back(value);
  } else if (option.matches(OPT_include_pch)) {
    precompiled_headers_.push_back(value);
  } else if (option.matches(OPT_B)) {
    const std::filesystem::path headers = directory_ / value / "include";
    if (file_exists(headers)) flags_.push_back({flag.given, {"-isystem", headers}});
  } else if (option.matches(OPT_fopenmp) || option.matches(OPT_fopenmp_EQ) ||
             option.matches(OPT_fno_openmp)) {
    // Only the macro is defined. Without their pragmas the statements are the program on one thread.
    openmp_ = !option.matches(OPT_fno_openmp);
  } else if (is_one_of(flag.given, {"-fopenacc", "-fno-openacc"})) {
    openacc_ = flag.given == "-fopenacc";
  } else if (Words spelling = clang_spelling(flag.given); !spelling.empty()) {
    flags_.push_back({flag.given, std::move(spelling)});
  } else if (!is_withheld(option, flag.given) && !(recorded && option.matches(OPT_M_Group))) {
    writes_dependencies_ |= option.matches(OPT_M_Group) || flag.given.starts_with("-Wp,-M");
    if (option.matches(OPT_target)) target_named_by_ = flag.origin;
    if (option.matches(OPT__sysroot_EQ)) sysroot_ = directory_ / value;
    const bool unknown = option.matches(OPT_UNKNOWN) || option.hasFlag(Unsupported);
    // Clang takes these, and does nothing.
    const bool ignored = is_one_of(flag.given, {"-funsigned-bitfields", "-fno-signed-bitfields"});
    // For another target, `native` could have the driver run a tool.
    const bool foreign =
        flag.given.ends_with("=native") && (target_named_by_ || !is_for_this_machine(compiler_));
    if (option.matches(OPT_isystem) || option.matches(OPT_I) || option.matches(OPT_idirafter))
      precede_gcc_headers(option.getPrefixedName().str(), value);
    if (unknown || ignored || (foreign && names_processor(flag.given))) flag.words.clear();
    flags_.push_back(std::move(flag));
  }
}

// A build with `-nostdinc` names the folder of GCC's own headers, some of which Clang cannot compile.
void DriverCommand::precede_gcc_headers(const std::string& option, const std::string& folder) {
  if (file_exists(directory_ / folder / "stdint-gcc.h"))
    flags_.push_back({option, {option, NESTFLOW_CLANG_RESOURCES "/include"}});
}

// Only the compiler that wrote it can read it, so the header that it was made of is read instead.
void DriverCommand::take_precompiled_header(const std::string& file) {
  const std::filesystem::path header = (directory_ / file).replace_extension();
  if (has_flag("-include")) return;
  if (!file_exists(header)) {
    throw Error("cannot read the precompiled header '" + file + "'; give its source after --, with -include");
  }
  flags_.insert(flags_.begin(), {"-include", {"-include", header}});
}

// Throws if a flag is left out that changes the meaning, unless a later one takes it back.
void DriverCommand::refuse_lost_meaning() const {
  for (auto flag = flags_.begin(); flag != flags_.end(); ++flag) {
    if (!flag->words.empty() || loss_without(flag->given) != Loss::meaning) continue;
    // The flags for a processor that the user has replaced.
    if (flag->given.starts_with("-m") && flag->origin == Origin::build && target_named_by_ == Origin::user)
      continue;
    const bool is_switch = starts_with_one_of(flag->given, {"-f", "-m"});
    const std::string name = flag->given.substr(0, flag->given.find('='));
    const std::string opposite = !is_switch                    ? ""
                                 : name.ends_with("bitfields") ? "-fsigned-bitfields"
                                                               : name.substr(0, 2) + "no-" + name.substr(2);
    if (std::any_of(flag + 1, flags_.end(), [&](const Flag& later) { return later.given == opposite; }))
      continue;
    throw Error(is_switch ? "Clang cannot honour '" + flag->given +
                                "', which changes what the code means; to check " + "it all the same, give " +
                                opposite + " after --"
                          : "unknown compiler flag '" + flag->given + "'");
  }
}

bool DriverCommand::work_around(std::string_view error) {
  if (error.starts_with("unknown target triple")) {
    throw Error(std::string(error) + "; name a similar one after --, such as --target=i386-elf");
  }
  const auto quotes = [&](const std::string& text) {
    return error.find('\'' + text) != std::string_view::npos;
  };
  // Errors quote a whole flag or its value, and failing that its name.
  for (const bool by_name : {false, true}) {
    for (Flag& flag : flags_ | std::views::reverse) {
      if (flag.words.size() != 1 || !starts_with_one_of(flag.words[0], {"-f", "-m", "-O"})) continue;
      const std::string word = flag.words[0];
      const std::size_t value = word.find('=') + 1;
      if (by_name ? value == 0 || !quotes(word.substr(0, value))
                  : !quotes(word + '\'') && !quotes(word.substr(value) + '\'')) {
        continue;
      }
      flag.words[0] = names_processor(word) ? simpler_processor(word) : "";
      if (flag.words[0].empty()) flag.words.clear();
      refuse_lost_meaning();
      return true;
    }
  }
  return false;
}

Words DriverCommand::notes() const {
  Words notes = notes_;
  if (compiler_.target_is_guessed && !target_named_by_) {
    notes.push_back("'" + compiler_.name +
                    "' is taken to compile for this machine, with its headers; --query-driver would ask it");
  }
  for (const Flag& flag : flags_) {
    if (!flag.words.empty() && !names_processor(flag.given)) continue;
    const std::string kept = flag.words.empty() ? "" : flag.words[0];
    // A pair of cores has the instructions of the first.
    const bool same =
        kept == flag.given || (!kept.empty() && kept == simpler_processor(flag.given) &&
                               std::ranges::count(kept, '.') < std::ranges::count(flag.given, '.') &&
                               std::ranges::count(kept, '+') == std::ranges::count(flag.given, '+'));
    if (same || loss_without(flag.given) != Loss::details) continue;
    if (!flag.given.starts_with("-m")) {
      notes.push_back("Clang ignores '" + flag.given + "', so characters beyond ASCII may have other values");
    } else if (!queried_) {
      notes.push_back(
          "Clang does not know '" + flag.given + "'" + (kept.empty() ? "" : " and takes '" + kept + "'") +
          ", so macros that it defines are missing; --query-driver would ask the compiler for them");
    }
  }
  return notes;
}

bool DriverCommand::lacks_headers() const {
  const bool is_kit =
      !is_for_this_machine(compiler_) || (compiler_.path.empty() && !compiler_.target.empty());
  return is_kit && !queried_ && sysroot_.empty() && compiler_.sysroot.empty() &&
         compiler_.library_headers.empty() && (compiler_.path.empty() || compiler_.family != Family::clang);
}

std::vector<std::filesystem::path> DriverCommand::builtin_headers() const {
  return header_flags().empty() ? std::vector<std::filesystem::path>() : compiler_.builtin_headers;
}

bool DriverCommand::has_flag(std::string_view start) const {
  return std::ranges::any_of(flags_, [&](const Flag& flag) { return flag.given.starts_with(start); });
}

Words DriverCommand::machine_flags(bool as_given) const {
  Words words;
  for (const Flag& flag : flags_) {
    if (flag.origin != Origin::build) continue;
    if (starts_with_one_of(flag.given, {"-m", "--target=", "-target"}) && flag.words.size() <= 1) {
      append(words, as_given ? Words{flag.given} : flag.words);
    } else if (flag.given == "-target") {
      append(words, flag.words);
    }
  }
  if (!sysroot_.empty()) words.push_back("--sysroot=" + sysroot_);
  return words;
}

// Where the build's compiler differs from Clang unless it is told otherwise.
Words DriverCommand::dialect_flags() const {
  const bool is_gcc = compiler_.family == Family::gcc;
  // GCC's headers name a deallocator in this attribute, which Clang refuses.
  Words words{"-D__malloc__(...)=__malloc__"};
  if (!compiler_.target.empty()) words.push_back("--target=" + compiler_.target);
  if (openmp_) words.emplace_back(is_gcc ? "-D_OPENMP=201511" : "-D_OPENMP=202011");
  if (openacc_) words.emplace_back("-D_OPENACC=201711");
  if (!is_gcc) return words;

  if (compiler_.gcc_major >= 15) words.emplace_back("-std=gnu23");
  if (compiler_.gcc_major > 0 && compiler_.gcc_major < 5) words.emplace_back("-std=gnu89");
  for (const Flag& flag : flags_) {
    if (!flag.given.starts_with("-fsanitize=")) continue;
    if (flag.given.find("address") != std::string::npos) words.emplace_back("-D__SANITIZE_ADDRESS__");
    if (flag.given.find("thread") != std::string::npos) words.emplace_back("-D__SANITIZE_THREAD__");
  }
  const llvm::Triple triple = triple_of(compiler_);
  if (triple.getOS() == llvm::Triple::UnknownOS && target_named_by_ != Origin::user) {
    if (triple.isARM()) words.emplace_back("-fshort-enums");
    if (triple.isARM() || (triple.isRISCV() && (has_flag("-mabi=ilp32") || has_flag("-march=rv32")))) {
      for (const std::string name : {"INT32", "UINT32", "INT_LEAST32", "UINT_LEAST32"}) {
        const std::string macro = "__" + name + "_TYPE__";
        append(words, {"-U" + macro, "-D" + macro + (name[0] == 'U' ? "=long unsigned int" : "=long int")});
      }
    }
  }
  if (queried_) append(words, macro_difference(compiler_, machine_flags(false), machine_flags(true)));
  return words;
}

// The compiler's headers come after Clang's own, which are written for Clang's built-in functions.
Words DriverCommand::header_flags() const {
  Words words;
  if (has_flag("-nostdinc") || has_flag("--no-standard-includes")) return words;
  const auto search = [&](const std::filesystem::path& folder) { append(words, {"-idirafter", folder}); };
  const std::string sysroot = sysroot_.empty() ? compiler_.sysroot.string() : sysroot_;
  const bool bare =
      compiler_.family == Family::gcc && triple_of(compiler_).getOS() == llvm::Triple::UnknownOS;
  if (!sysroot.empty()) words.push_back("--sysroot=" + sysroot);
  if (queried_ || bare || (sysroot.empty() && !compiler_.library_headers.empty()))
    words.emplace_back("-nostdlibinc");
  std::ranges::for_each(compiler_.builtin_headers, search);
  for (const std::filesystem::path& folder : compiler_.library_headers) {
    // A sysroot takes the place of this machine's headers.
    if (queried_ || sysroot.empty() ||
        !is_one_of("/usr/include", {folder.native(), folder.parent_path().native()}) || bare) {
      search(folder);
    }
  }
  if (bare && !sysroot.empty()) {
    search(sysroot + "/usr/include");
    search(sysroot + "/include");
  }
  return words;
}

Words DriverCommand::arguments() const {
  // Clang finds a kit's headers from the folder that it is said to lie in.
  const bool in_kit = compiler_.family == Family::clang && !compiler_.path.empty();
  Words words{in_kit ? (compiler_.path.parent_path() / "clang").string() : "clang", "--no-default-config"};
  if (is_cl_) words.emplace_back("--driver-mode=cl");
  const auto add = [&](const Words& more, bool in_cl_syntax = false) {
    for (const std::string& word : more) words.push_back(is_cl_ && !in_cl_syntax ? "/clang:" + word : word);
  };
  // Warnings are the compiler's business, also those that newer ones make errors, such as of an implicit
  // declaration.
  add({"-w", "-Wno-everything", "-fbracket-depth=30000", "-resource-dir=" NESTFLOW_CLANG_RESOURCES});
  add(dialect_flags());
  if (!is_cl_) add(header_flags());
  for (const Flag& flag : flags_) add(flag.words, flag.is_cl);
  append(words, is_cl_ ? Words{"/TC", "--", input_} : Words{"-x", "c", input_});
  return words;
}

}  // namespace nestflow::c
