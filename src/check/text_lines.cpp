#include "check/text_lines.hpp"

#include "nest/decode.hpp"
#include "nestflow/driver/load.hpp"

namespace nestflow::check {

std::shared_ptr<const SourceFile> read_text_file(const std::string& file) {
  std::optional<std::string> text = nest::decode(driver::read_bytes(file));
  if (!text) throw InputError(whole_file(file), "this is a binary file");
  return std::make_shared<const SourceFile>(SourceFile{file, std::move(*text)});
}

}  // namespace nestflow::check
