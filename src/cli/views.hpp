// What `graph --view` can show. A view may be a file of its own that registers itself.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "nestflow/analyses/program.hpp"
#include "nestflow/report/diagnostic.hpp"
#include "nestflow/report/output.hpp"

namespace nestflow::cli {

/// What the user asked to see.
struct Subject {
  const Program& program;
  const report::SourceLines& lines;
  /// The procedures [first, end): all of them, or the one that `--procedure` or `--at` chose.
  std::size_t first = 0, end = 0;
  /// From `--at`, else `none`.
  Statement statement = none;
};

/// `const RegisterView flow{"flow", write_flow};`. The function throws `Error` before it writes, if at all.
struct RegisterView {
  RegisterView(std::string_view name, void (*write)(report::Output& out, const Subject& subject));
};

}  // namespace nestflow::cli
