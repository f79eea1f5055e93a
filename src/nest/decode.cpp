#include "nest/decode.hpp"

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "support/unicode.hpp"

namespace nestflow::nest {
namespace {

// An encoding or a binary file is recognized by this many bytes.
constexpr std::size_t sample_bytes = 4096;

bool is_utf8(std::string_view bytes) {
  for (std::size_t at = 0; at < bytes.size();) {
    if (std::uint64_t eight = 0; at + sizeof eight <= bytes.size()) {
      std::memcpy(&eight, bytes.data() + at, sizeof eight);
      if ((eight & 0x8080808080808080) == 0) {
        at += sizeof eight;
        continue;
      }
    }
    const CodePoint point = first_code_point(bytes.substr(at));
    if (point.value == not_utf8) return false;
    at += point.bytes.size();
  }
  return true;
}

std::string from_windows_1252(std::string_view bytes) {
  // Elsewhere it agrees with Unicode.
  constexpr std::u16string_view from_0x80 = u"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  static_assert(from_0x80.size() == 32);
  std::string text;
  text.reserve(bytes.size());
  for (const char c : bytes) {
    const char32_t byte = static_cast<unsigned char>(c);
    append_utf8(text, byte >= 0x80 && byte < 0xA0 ? from_0x80[byte - 0x80] : byte);
  }
  return text;
}

// UTF-16 or UTF-32.
std::string from_units(std::string_view bytes, std::size_t width, bool big_endian) {
  const auto unit = [&](std::size_t at) {
    char32_t code = 0;
    for (std::size_t k = 0; k < width; ++k) {
      code = code << 8 | static_cast<unsigned char>(bytes[at + (big_endian ? k : width - 1 - k)]);
    }
    return code;
  };
  std::string text;
  text.reserve(bytes.size() / width);
  for (std::size_t at = 0; at + width <= bytes.size(); at += width) {
    char32_t code = unit(at);
    if (code >> 10 == 0xD800 >> 10 && at + 2 * width <= bytes.size() &&
        unit(at + width) >> 10 == 0xDC00 >> 10) {
      at += width;
      code = 0x10000 + ((code & 0x3FF) << 10 | (unit(at) & 0x3FF));
    }
    append_utf8(text, code);
  }
  if (bytes.size() % width != 0) append_utf8(text, replacement_character);
  return text;
}

std::string to_utf8(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return from_units(bytes.substr(4), 4, false);
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return from_units(bytes.substr(4), 4, true);
  if (bytes.starts_with("\xFF\xFE")) return from_units(bytes.substr(2), 2, false);
  if (bytes.starts_with("\xFE\xFF")) return from_units(bytes.substr(2), 2, true);
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);

  // UTF-16 without a mark: a program is largely ASCII, so its zero bytes are many and on one side.
  const std::size_t sample = std::min(bytes.size(), sample_bytes);
  std::size_t zeros[2] = {};
  for (std::size_t at = 0; at < sample; ++at) zeros[at % 2] += bytes[at] == 0 ? 1U : 0U;
  const auto [few, many] = std::minmax(zeros[0], zeros[1]);
  if (bytes.size() % 2 == 0 && many * 6 > sample && few * 8 < many) {
    return from_units(bytes, 2, zeros[0] > zeros[1]);
  }
  return is_utf8(bytes) ? std::string(bytes) : from_windows_1252(bytes);
}

bool is_binary(std::string_view text) {
  const std::string_view sample = text.substr(0, sample_bytes);
  const auto controls = static_cast<std::size_t>(std::ranges::count_if(sample, [](unsigned char c) {
    return c < ' ' && (c < '\t' || c > '\r') && c != '\x1B';  // an escape may be a pasted colour
  }));
  return text.find('\0') != std::string_view::npos || (controls > 4 && controls * 20 > sample.size());
}

void unify_line_endings(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t at = kept; at < text.size(); ++at) {
    const bool carriage_return = text[at] == '\r';
    if (carriage_return && text[at + 1] == '\n') ++at;
    text[kept++] = carriage_return ? '\n' : text[at];
  }
  text.resize(kept);
}

}  // namespace

std::optional<std::string> decode(std::string_view bytes) {
  std::string text = to_utf8(bytes);
  if (text.ends_with('\x1A')) text.pop_back();  // DOS marks the end of a file so
  if (is_binary(text)) return std::nullopt;
  unify_line_endings(text);
  return text;
}

}  // namespace nestflow::nest
