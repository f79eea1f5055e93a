// From Clang's source locations to files, lines and columns.
#pragma once

#include <clang/Basic/SourceManager.h>

#include <map>
#include <memory>
#include <vector>

#include "nestflow/c/front_end.hpp"

namespace nestflow::c {

/// Finding a line is dear, so `check` carries locations inside positions, and decodes the few that it
/// reports.
inline Position encoded(clang::SourceLocation location) { return {location.getRawEncoding(), 1}; }
inline clang::SourceLocation decoded(Position position) {
  return clang::SourceLocation::getFromRawEncoding(position.line);
}

/// A location inside a macro counts as where the user wrote it: in the argument, or else at the macro's name.
class Places {
 public:
  Places(const clang::SourceManager& sources, const Compilation& compilation)
      : sources_(sources), compilation_(compilation) {}

  Location place(clang::SourceLocation location);
  /// In the main file: what a function includes from elsewhere stands at the `#include`.
  Position start(clang::SourceLocation location);
  /// Just after this token, and after a semicolon that follows it.
  Position end(clang::SourceLocation token, const clang::LangOptions& language);

 private:
  struct File {
    std::shared_ptr<const SourceFile> shown;
    // The offsets of the bytes that begin no column.
    std::vector<unsigned> trailing_bytes;
  };

  File& file(clang::FileID id);
  Position position(clang::FileID id, unsigned offset);
  std::string name(clang::FileID id) const;

  const clang::SourceManager& sources_;
  const Compilation& compilation_;
  std::map<clang::FileID, File> files_;
};

}  // namespace nestflow::c
