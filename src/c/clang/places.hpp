// From Clang's source locations to files, lines and columns.
#pragma once

#include <clang/Basic/SourceManager.h>

#include <map>
#include <vector>

#include "nestflow/c/front_end.hpp"

namespace nestflow::c {

/// A location inside a macro counts as where the user wrote it: in the argument, or else at the macro's name.
class Places {
 public:
  Places(const clang::SourceManager& sources, const Compilation& compilation)
      : sources_(sources), compilation_(compilation) {}

  /// As `SourceMap` numbers lines.
  Position position(clang::SourceLocation location);
  Location place(clang::SourceLocation location) { return map_.locate(position(location)); }
  /// Just after this token, and after a semicolon that follows it. What a function includes from another file
  /// ends at the `#include`.
  Position end(clang::SourceLocation token, Position function, const clang::LangOptions& language);
  /// For the positions so far.
  const SourceMap& map();

 private:
  struct File {
    std::uint32_t first_line = 0;
    // The offset of each line, and one past the file's end.
    std::vector<unsigned> line_starts;
    // The offsets of the bytes that begin no column.
    std::vector<unsigned> trailing_bytes;
    // The line that was found last. The next is mostly the same.
    std::size_t recent = 0;
  };

  File& file(clang::FileID id);
  Position position(clang::FileID id, unsigned offset);
  std::string name(clang::FileID id) const;

  const clang::SourceManager& sources_;
  const Compilation& compilation_;
  std::map<clang::FileID, File> files_;
  SourceMap map_;
  std::uint32_t next_line_ = 1;
};

}  // namespace nestflow::c
