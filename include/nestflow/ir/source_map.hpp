// From the positions of a program that spans several files to places in those files.
#pragma once

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <memory>
#include <utility>
#include <vector>

#include "nestflow/ir/diagnostic.hpp"

namespace nestflow {

/// The lines of a program's own file keep their numbers, and those of the files that it includes are numbered
/// on after them.
class SourceMap {
 public:
  struct Entry {
    std::uint32_t first_line = 1;
    std::shared_ptr<const SourceFile> file{};
    /// Where the program's own file includes it. Line 0 for that file itself.
    Position included_at{};
  };

  /// Entries come in rising order, the first at line 1.
  void add(Entry entry) { entries_.push_back(std::move(entry)); }
  bool empty() const { return entries_.empty(); }

  /// These take O(log files).
  const Entry& entry(Position position) const {
    return *std::prev(
        std::ranges::upper_bound(entries_, std::max(position.line, 1U), {}, &Entry::first_line));
  }
  Location locate(Position position) const {
    const Entry& found = entry(position);
    return {found.file, {position.line - found.first_line + 1, position.column}};
  }

 private:
  std::vector<Entry> entries_;
};

}  // namespace nestflow
