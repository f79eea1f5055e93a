#include "c/clang/database.hpp"
#include "c/clang/parse.hpp"
#include "c/clang/translator.hpp"

namespace nestflow::c {
namespace {

class ClangFrontEnd final : public FrontEnd {
 public:
  std::vector<Compilation> database(const std::string& path) const override { return read_database(path); }

  Program read(const Compilation& compilation) const override {
    Program program;
    parse(compilation, [&](const Unit& unit) { program = translate(unit); });
    program.file = compilation.file;
    return program;
  }
};

}  // namespace
}  // namespace nestflow::c

const nestflow::c::FrontEnd* nestflow_c_front_end(const char* version) {
  static const nestflow::c::ClangFrontEnd front_end;
  return std::string_view(version) == NESTFLOW_VERSION ? &front_end : nullptr;
}
