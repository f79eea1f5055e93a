#include "check/text_lines.hpp"

#include "nest/decode.hpp"
#include "nestflow/driver/load.hpp"
#include "support/unicode.hpp"

namespace nestflow::check {

std::shared_ptr<const SourceFile> read_text_file(const std::string& file) {
  std::optional<std::string> text = nest::decode(driver::read_bytes(file));
  if (!text) throw InputError(whole_file(file), "this is a binary file");
  return std::make_shared<const SourceFile>(SourceFile{file, std::move(*text)});
}

std::shared_ptr<const SourceFile> read_edited_file(const std::string& file) {
  const auto source = read_text_file(file);
  SourceFile edited{file};
  for (std::string_view rest = source->text; !rest.empty();) {
    const CodePoint point = take_code_point(rest);
    edited.text += point.value == 0xA0 ? " " : point.bytes;
  }
  return std::make_shared<const SourceFile>(std::move(edited));
}

}  // namespace nestflow::check
