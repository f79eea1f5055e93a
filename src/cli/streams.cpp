#include "cli/streams.hpp"

#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <utility>

#include "nestflow/basics.hpp"
#include "support/descriptor.hpp"

namespace nestflow::cli {

void throw_cannot_write(const std::string& what) {
  if (errno == EPIPE) throw ClosedPipe();
  const int cause = errno;
  throw Error("cannot write " + what + ": " + std::generic_category().message(cause));
}

namespace {

bool wants_colour(int descriptor) {
  const char* refusal = std::getenv("NO_COLOR");
  const char* terminal = std::getenv("TERM");
  return isatty(descriptor) != 0 && (refusal == nullptr || *refusal == 0) &&
         (terminal == nullptr || std::string_view(terminal) != "dumb");
}

class DescriptorOutput final : public report::Output {
 public:
  DescriptorOutput(int descriptor, std::string name)
      : Output(std::size_t{64} << 10, wants_colour(descriptor)),
        descriptor_(descriptor),
        name_(std::move(name)) {}

 private:
  void drain(std::string_view text) override {
    while (!text.empty()) {
      const ssize_t written = ::write(descriptor_, text.data(), text.size());
      if (written >= 0) {
        text.remove_prefix(static_cast<std::size_t>(written));
      } else if (!should_retry(descriptor_, POLLOUT)) {
        throw_cannot_write(name_);
      }
    }
  }

  int descriptor_;
  std::string name_;
};

}  // namespace

report::Output& standard_output() {
  static DescriptorOutput out(STDOUT_FILENO, "the output");
  return out;
}

report::Output& standard_error() {
  static DescriptorOutput out(STDERR_FILENO, "to standard error");
  return out;
}

std::size_t terminal_columns() {
  winsize size{};
  return ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
}

void write_descriptor(int descriptor, const std::string& name, const Writer& write) {
  DescriptorOutput own(descriptor, name);
  // What the standard streams hold must come first.
  report::Output& out = descriptor == STDOUT_FILENO   ? standard_output()
                        : descriptor == STDERR_FILENO ? standard_error()
                                                      : own;
  write(out);
  out.flush();
}

}  // namespace nestflow::cli
