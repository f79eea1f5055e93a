#include "c/clang/places.hpp"

#include <clang/Lex/Lexer.h>
#include <llvm/Support/ConvertUTF.h>

#include <algorithm>
#include <mutex>

#include "c/paths.hpp"

namespace nestflow::c {
namespace {

// The programs of a project are in memory together, and most include the same headers.
std::shared_ptr<const SourceFile> shared_source(SourceFile file) {
  static std::mutex mutex;
  static std::map<std::string, std::weak_ptr<const SourceFile>> known;
  const std::scoped_lock lock(mutex);
  std::weak_ptr<const SourceFile>& entry = known[file.name];
  std::shared_ptr<const SourceFile> shared = entry.lock();
  if (shared == nullptr || shared->text != file.text)
    entry = shared = std::make_shared<const SourceFile>(std::move(file));
  return shared;
}

}  // namespace

Places::File& Places::file(clang::FileID id) {
  if (const auto known = files_.find(id); known != files_.end()) return known->second;
  // This numbers the lines of the main file first.
  Position included_at;
  if (id != sources_.getMainFileID()) {
    clang::SourceLocation directive = sources_.getIncludeLoc(id);
    while (directive.isValid() && !sources_.isWrittenInMainFile(directive)) {
      directive = sources_.getIncludeLoc(sources_.getFileID(directive));
    }
    included_at = position(directive);
  }
  File& made = files_[id];
  const llvm::StringRef bytes = sources_.getBufferData(id);
  const llvm::UTF8* first = bytes.bytes_begin();
  const bool is_utf8 = llvm::isLegalUTF8String(&first, bytes.bytes_end()) != 0;
  const unsigned mark = bytes.starts_with("\xEF\xBB\xBF") ? 3 : 0;
  made.line_starts.push_back(0);
  for (unsigned k = 0; k < bytes.size(); ++k) {
    if (k < mark || (is_utf8 && (bytes[k] & 0xC0) == 0x80)) made.trailing_bytes.push_back(k);
    if (bytes[k] == '\n' || (bytes[k] == '\r' && !bytes.substr(k + 1).starts_with("\n")))
      made.line_starts.push_back(k + 1);
  }
  made.line_starts.push_back(static_cast<unsigned>(bytes.size() + 1));
  made.first_line =
      std::exchange(next_line_, next_line_ + static_cast<std::uint32_t>(made.line_starts.size()));
  map_.add({made.first_line, shared_source({name(id), compilation_.decode(bytes)}), included_at});
  return made;
}

const SourceMap& Places::map() {
  file(sources_.getMainFileID());
  return map_;
}

Position Places::position(clang::FileID id, unsigned offset) {
  File& in = file(id);
  const std::vector<unsigned>& starts = in.line_starts;
  if (offset < starts[in.recent] || offset >= starts[in.recent + 1]) {
    in.recent = static_cast<std::size_t>(std::ranges::upper_bound(starts, offset) - starts.begin() - 1);
  }
  const auto skipped = std::ranges::lower_bound(in.trailing_bytes, offset) -
                       std::ranges::lower_bound(in.trailing_bytes, starts[in.recent]);
  return {in.first_line + static_cast<std::uint32_t>(in.recent),
          offset - starts[in.recent] + 1 - static_cast<unsigned>(skipped)};
}

// A header has one name, however each file reaches it.
std::string Places::name(clang::FileID id) const {
  if (id == sources_.getMainFileID()) return compilation_.file;
  const clang::OptionalFileEntryRef entry = sources_.getFileEntryRefForID(id);
  if (!entry) return "<command line>";
  return shown_path(std::filesystem::path(compilation_.directory) / entry->getName().str());
}

Position Places::position(clang::SourceLocation location) {
  if (location.isInvalid()) return position(sources_.getMainFileID(), 0);
  const auto [id, offset] = sources_.getDecomposedLoc(sources_.getFileLoc(location));
  return position(id, offset);
}

Position Places::end(clang::SourceLocation token, Position function, const clang::LangOptions& language) {
  while (token.isMacroID()) {
    token = sources_.isMacroArgExpansion(token) ? sources_.getImmediateSpellingLoc(token)
                                                : sources_.getImmediateExpansionRange(token).getEnd();
  }
  const auto [id, offset] = sources_.getDecomposedLoc(token);
  if (token.isInvalid()) return function;
  if (const std::uint32_t first_line = file(id).first_line; first_line != map_.entry(function).first_line) {
    return map_.entry({first_line, 1}).included_at;
  }
  const llvm::StringRef bytes = sources_.getBufferData(id);
  const bool single = llvm::StringRef(";})").contains(bytes[offset]);
  const unsigned after = offset + (single ? 1 : clang::Lexer::MeasureTokenLength(token, sources_, language));
  const std::size_t next = bytes.find_first_not_of(" \t", after);
  const bool closed = bytes[offset] == ';' || bytes[offset] == '}';
  const bool semicolon = !closed && next != llvm::StringRef::npos && bytes[next] == ';';
  return position(id, semicolon ? static_cast<unsigned>(next + 1) : after);
}

}  // namespace nestflow::c
