// Buffered text on its way to a string, a stream or a file.
#pragma once

#include <charconv>
#include <concepts>
#include <cstddef>
#include <cstring>
#include <iosfwd>
#include <memory>
#include <string>
#include <string_view>

namespace nestflow::report {

/// Passes its text on whenever its buffer is full, so memory does not grow with the output. Text that is
/// not flushed is dropped: a destructor could not report a failure.
class Output {
 public:
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  virtual ~Output() = default;

  Output& operator<<(std::string_view text) {
    if (text.size() > static_cast<std::size_t>(end_ - next_)) [[unlikely]] {
      overflow(text);
    } else if (!text.empty()) {
      std::memcpy(next_, text.data(), text.size());
      next_ += text.size();
    }
    return *this;
  }
  Output& operator<<(char c) { return *this << std::string_view(&c, 1); }
  template <std::integral Integer>
  Output& operator<<(Integer number) {
    constexpr std::ptrdiff_t longest = 20;
    if (end_ - next_ < longest) flush();
    next_ = std::to_chars(next_, end_, number).ptr;
    return *this;
  }
  Output& repeat(char c, std::size_t count);

  void flush();
  /// Whether it goes to a terminal that wants colour.
  bool coloured() const { return coloured_; }

 protected:
  explicit Output(std::size_t capacity, bool coloured = false);
  virtual void drain(std::string_view text) = 0;
  std::size_t buffered() const { return static_cast<std::size_t>(next_ - buffer_.get()); }

 private:
  void overflow(std::string_view text);

  std::unique_ptr<char[]> buffer_;
  char* next_;
  char* end_;
  bool coloured_;
};

class StringOutput final : public Output {
 public:
  explicit StringOutput(bool coloured = false) : Output(256, coloured) {}
  /// All that was written since the last call.
  std::string take();
  std::size_t size() const { return text_.size() + buffered(); }

 private:
  void drain(std::string_view text) override { text_ += text; }

  std::string text_;
};

/// Writes to a stream, which must tell of failure by its state and not throw. It is flushed at its end too.
class StreamOutput final : public Output {
 public:
  explicit StreamOutput(std::ostream& stream, bool coloured = false)
      : Output(std::size_t{64} << 10, coloured), stream_(stream) {}
  ~StreamOutput() override { flush(); }

 private:
  void drain(std::string_view text) override;

  std::ostream& stream_;
};

enum class Style : unsigned char { bold, dim, red, green, yellow, magenta, cyan };

/// Writes `text`, in the style if `out` is coloured.
void styled(Output& out, Style style, std::string_view text);

}  // namespace nestflow::report
