// What the common functions of C and POSIX do with their pointers, and what they return.
#include <algorithm>
#include <string_view>
#include <unordered_map>

#include "analyses/memory/function_summary.hpp"

namespace nestflow {
namespace {

// Each parameter has a letter:
//   r  reads                          w  assigns
//   u  reads, then assigns            m  may read and may assign
//   -  neither                        k  may keep the pointer
//   f  assigns unless it returns -1   z  assigns unless it returns null
//   x  the function does not return unless this is 0
// A capital means that the result may point into the object.
struct LibraryFunctions {
  std::string_view parameters;
  std::string_view names;
  Range results = Range::bottom();
  Symbol::Purity purity = Symbol::Purity::impure;
};

constexpr Range zero_or_error{-1, 0};
constexpr Range count_or_error{-1, Range::bottom().high()};

constexpr LibraryFunctions library_table[] = {
    // NOLINT(modernize-avoid-c-arrays): its length is counted
    {"r",
     "strlen strnlen strdup strndup atoi atol atoll atof puts perror getenv unsetenv system remove unlink "
     "rmdir chdir mkdir chmod access open creat opendir fputs fwrite printf wcslen"},
    {"rr",
     "strcmp strncmp strcasecmp strncasecmp strcoll memcmp bcmp strspn strcspn fopen popen rename link "
     "symlink "
     "setenv sscanf"},
    {"Rr", "strstr strcasestr strpbrk"},
    {"R", "strchr strrchr strchrnul memchr memrchr index rindex"},
    {"kw", "strtol strtoul strtoll strtoull strtoimax strtoumax strtod strtof strtold"},
    {"Wr", "memcpy memmove mempcpy strcpy strncpy stpcpy stpncpy wcscpy wcsncpy"},
    {"Ur", "strcat strncat wcscat"},
    {"W", "memset wmemset"},
    {"w", "bzero explicit_bzero fread time va_start va_end"},
    {"rw", "bcopy"},
    {"wr", "sprintf vsprintf asprintf vasprintf strlcpy va_copy"},
    {"ur", "strlcat"},
    {"w-r", "snprintf vsnprintf"},
    {"w-rr", "strftime"},
    {"-r", "fprintf dprintf fscanf"},
    {"-w", "frexp frexpf frexpl modf modff modfl"},
    {"Z", "fgets getcwd"},
    {"rW", "localtime_r gmtime_r ctime_r"},
    {"m", "mktime"},
    {"-w", "read pread recv", count_or_error},
    {"-r", "write pwrite send", count_or_error},
    {"rf", "readlink", count_or_error},
    {"rf", "stat lstat stat64 lstat64 statvfs", zero_or_error},
    {"-w", "fstat fstat64 clock_gettime getrlimit getrusage tcgetattr", zero_or_error},
    {"w", "pipe sigemptyset sigfillset uname gethostname", zero_or_error},
    {"ww", "gettimeofday", zero_or_error},
    {"rw", "nanosleep", zero_or_error},
    {"-", "close", zero_or_error},
    {"w", "wait", count_or_error},
    {"-w", "waitpid", count_or_error},
    {"", "getchar getc fgetc getc_unlocked", {-1, 255}},
    // The inline functions behind `htons` and its kin, whose bodies are not read.
    {"", "__bswap_16 __bswap_32 __bswap_64 __uint16_identity __uint32_identity __uint64_identity",
     Range::bottom(), Symbol::Purity::constant},
    {"x-r", "error"},
    {"x-r-r", "error_at_line"},
};

const LibraryFunctions* library_entry(std::string_view name) {
  static const auto by_name = [] {
    std::unordered_map<std::string_view, const LibraryFunctions*> entries;
    for (const LibraryFunctions& entry : library_table) {
      for (std::size_t first = 0; first < entry.names.size();) {
        const std::size_t end = std::min(entry.names.find(' ', first), entry.names.size());
        entries.emplace(entry.names.substr(first, end - first), &entry);
        first = end + 1;
      }
    }
    return entries;
  }();
  constexpr std::string_view builtin = "__builtin_";
  const auto found = by_name.find(name.starts_with(builtin) ? name.substr(builtin.size()) : name);
  return found == by_name.end() ? nullptr : found->second;
}

PointerUse use_for_letter(char written) {
  const bool capital = written >= 'A' && written <= 'Z';
  const char letter = capital ? static_cast<char>(written - 'A' + 'a') : written;
  const auto is = [&](std::string_view letters) { return letters.find(letter) != std::string_view::npos; };
  PointerUse use{.escapes = is("k"),
                 .returned = capital,
                 .may_read = is("rumk"),
                 .only_reads = is("r-x"),
                 .assigns = false};
  if (is("ru")) use.reads = {Extent{}};
  if (use.only_reads) use.writes.clear();
  if (is("fz")) use.skipped_for = IntervalSet::of(is("f") ? -1 : 0);
  return use;
}

PointerUse declared_use(Symbol::Use declared, Symbol::Purity purity) {
  using enum Symbol::Use;
  PointerUse use;
  if (declared == nothing || purity == Symbol::Purity::constant)
    use = use_for_letter('-');
  else if (declared == reads || purity == Symbol::Purity::pure)
    use = use_for_letter('r');
  else if (declared != unknown)
    use = use_for_letter(declared == writes ? 'w' : 'u');
  // A pure function cannot keep a pointer, but it need not read through one that is not to const.
  if (purity == Symbol::Purity::pure && declared != reads) use.reads.clear();
  use.escapes = purity == Symbol::Purity::impure;
  use.returned = true;
  return use;
}

}  // namespace

FunctionSummary declared_summary(const std::string& name, const Symbol& symbol) {
  FunctionSummary summary{.name = name, .purity = symbol.purity, .can_return = !symbol.ends_analysis};
  for (const Symbol::Use use : symbol.parameters)
    summary.parameters.push_back(declared_use(use, symbol.purity));
  if (symbol.returns_nonnull) summary.results = ~IntervalSet::of(0);
  const LibraryFunctions* entry = symbol.from_system ? library_entry(name) : nullptr;
  if (entry == nullptr) return summary;
  summary.results = summary.results & entry->results;
  summary.purity = std::max(summary.purity, entry->purity);
  summary.parameters.resize(std::max(summary.parameters.size(), entry->parameters.size()));
  for (std::uint32_t k = 0; k < entry->parameters.size(); ++k) {
    summary.parameters[k] = use_for_letter(entry->parameters[k]);
    if (entry->parameters[k] == 'x') summary.returns_only_if.push_back({k, none, IntervalSet::of(0)});
  }
  return summary;
}

bool locates_errno(const FunctionSummary& function) {
  const std::string& name = function.name;
  return name == "__errno_location" || name == "__errno" || name == "__error" || name == "_errno";
}

Passing passing_of(const Effects& effects, const Effect& effect, Expression argument,
                   const CalleeSummaries& callees) {
  const std::span<const Term> terms = effects.terms();
  if (argument == none || terms[argument].type.kind() != Type::Kind::pointer || argument == effect.place)
    return {};
  Expression parent = argument + 1;
  while (parent < effect.end_term && parent + 1 - terms[parent].size > argument) ++parent;
  if (parent >= effect.end_term || terms[argument].op == Op::load ||
      (terms[parent].op != Op::call && terms[parent].op != Op::call_indirect)) {
    return {};
  }
  const FunctionSummary* callee = callees.of(terms[parent]);
  const CallArguments arguments = arguments_of(effects, parent);
  const auto k = static_cast<std::size_t>(std::ranges::find(arguments, argument) - arguments.begin());
  if (callee == nullptr || k >= callee->parameters.size()) return {};
  // Whoever drops a call's result mostly knows that this call cannot fail.
  const bool dropped = effect.value == none && parent + 1 == effect.end_term;
  if (dropped && !callee->parameters[k].skipped_for.empty()) return {};
  return {parent, callee, &callee->parameters[k]};
}

}  // namespace nestflow
