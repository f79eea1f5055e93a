#include "c/clang/places.hpp"

#include <clang/Lex/Lexer.h>
#include <llvm/Support/ConvertUTF.h>

#include <algorithm>

#include "c/paths.hpp"

namespace nestflow::c {

Places::File& Places::file(clang::FileID id) {
  const auto [entry, is_new] = files_.try_emplace(id);
  if (!is_new) return entry->second;
  const llvm::StringRef bytes = sources_.getBufferData(id);
  const llvm::UTF8* first = bytes.bytes_begin();
  const bool is_utf8 = llvm::isLegalUTF8String(&first, bytes.bytes_end()) != 0;
  const unsigned mark = bytes.starts_with("\xEF\xBB\xBF") ? 3 : 0;
  for (unsigned k = 0; k < (is_utf8 ? bytes.size() : mark); ++k) {
    if (k < mark || (bytes[k] & 0xC0) == 0x80) entry->second.trailing_bytes.push_back(k);
  }
  return entry->second;
}

Position Places::position(clang::FileID id, unsigned offset) {
  const unsigned line = sources_.getLineNumber(id, offset);
  const unsigned bytes = sources_.getColumnNumber(id, offset) - 1;
  const std::vector<unsigned>& trailing = file(id).trailing_bytes;
  const auto skipped =
      std::ranges::lower_bound(trailing, offset) - std::ranges::lower_bound(trailing, offset - bytes);
  return {line, bytes + 1 - static_cast<unsigned>(skipped)};
}

// A header has one name, however each file reaches it.
std::string Places::name(clang::FileID id) const {
  if (id == sources_.getMainFileID()) return compilation_.file;
  const clang::OptionalFileEntryRef entry = sources_.getFileEntryRefForID(id);
  if (!entry) return "<command line>";
  return shown_path(std::filesystem::path(compilation_.directory) / entry->getName().str());
}

Location Places::place(clang::SourceLocation location) {
  const auto [id, offset] = sources_.getDecomposedLoc(sources_.getFileLoc(location));
  std::shared_ptr<const SourceFile>& shown = file(id).shown;
  if (shown == nullptr) {
    shown =
        std::make_shared<SourceFile>(SourceFile{name(id), compilation_.decode(sources_.getBufferData(id))});
  }
  return {shown, position(id, offset)};
}

Position Places::start(clang::SourceLocation location) {
  while (location.isValid()) {
    const auto [id, offset] = sources_.getDecomposedLoc(sources_.getFileLoc(location));
    if (id == sources_.getMainFileID()) return position(id, offset);
    location = sources_.getIncludeLoc(id);
  }
  return {1, 1};
}

Position Places::end(clang::SourceLocation token, const clang::LangOptions& language) {
  while (token.isMacroID()) {
    token = sources_.isMacroArgExpansion(token) ? sources_.getImmediateSpellingLoc(token)
                                                : sources_.getImmediateExpansionRange(token).getEnd();
  }
  const auto [id, offset] = sources_.getDecomposedLoc(token);
  if (id != sources_.getMainFileID()) return start(token);
  const llvm::StringRef bytes = sources_.getBufferData(id);
  const unsigned after = offset + clang::Lexer::MeasureTokenLength(token, sources_, language);
  const std::size_t next = bytes.find_first_not_of(" \t", after);
  const bool closed = bytes[offset] == ';' || bytes[offset] == '}';
  const bool semicolon = !closed && next != llvm::StringRef::npos && bytes[next] == ';';
  return position(id, semicolon ? static_cast<unsigned>(next + 1) : after);
}

}  // namespace nestflow::c
