// Runs Clang's parser.
#pragma once

#include <functional>
#include <span>

#include "nestflow/c/front_end.hpp"

namespace clang {
class ASTContext;
class FunctionDecl;
}  // namespace clang

namespace nestflow::c {

class Places;

/// The text of a `_Pragma`, and the raw encoding of the place where it is expanded.
struct PragmaText {
  unsigned location;
  std::string text;
};

struct Unit {
  clang::ASTContext& context;
  Places& places;
  /// The definitions outside the system's headers, in source order.
  std::span<const clang::FunctionDecl* const> functions;
  std::span<const PragmaText> pragmas;
};

/// Calls `use` on a stack with room for the deepest syntax tree. Throws `CompileError` or `NotC`.
void parse(const Compilation& compilation, const std::function<void(const Unit&)>& use);

}  // namespace nestflow::c
