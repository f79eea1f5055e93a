#include "nestflow/report/output.hpp"

#include <algorithm>
#include <array>
#include <ostream>
#include <utility>

namespace nestflow::report {

Output::Output(std::size_t capacity, bool coloured)
    : buffer_(std::make_unique_for_overwrite<char[]>(capacity)),
      next_(buffer_.get()),
      end_(next_ + capacity),
      coloured_(coloured) {}

Output& Output::repeat(char c, std::size_t count) {
  while (count > 0) {
    if (next_ == end_) flush();
    const std::size_t now = std::min(count, static_cast<std::size_t>(end_ - next_));
    next_ = std::fill_n(next_, now, c);
    count -= now;
  }
  return *this;
}

void Output::flush() {
  const std::string_view text(buffer_.get(), next_);
  next_ = buffer_.get();
  if (!text.empty()) drain(text);
}

void Output::overflow(std::string_view text) {
  flush();
  if (text.size() >= static_cast<std::size_t>(end_ - next_)) return drain(text);
  next_ = std::ranges::copy(text, next_).out;
}

std::string StringOutput::take() {
  flush();
  return std::exchange(text_, {});
}

void StreamOutput::drain(std::string_view text) { stream_ << text; }

void styled(Output& out, Style style, std::string_view text) {
  static constexpr std::array<std::string_view, 7> codes{"1", "2", "1;31", "32", "33", "1;35", "36"};
  if (out.coloured() && !text.empty()) {
    out << "\033[" << codes[static_cast<std::size_t>(style)] << 'm' << text << "\033[0m";
  } else {
    out << text;
  }
}

}  // namespace nestflow::report
