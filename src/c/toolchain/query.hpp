// Asks a build's compiler about itself. Nothing else runs a program that a compilation database names.
#pragma once

#include <span>
#include <string>

#include "c/toolchain/compiler.hpp"

namespace nestflow::c {

/// Whether one of the user's patterns allows it.
bool may_query(const Compiler& compiler, std::span<const std::string> patterns);

/// Corrects the target and the folders of headers. `flags` choose the processor or the sysroot. Throws
/// `Error`, as the next one does.
void query_compiler(Compiler& compiler, const Words& flags);

/// The flags `-U` and `-D` that turn the compiler's macros under `from` into those under `to`.
Words macro_difference(const Compiler& compiler, const Words& from, const Words& to);

}  // namespace nestflow::c
