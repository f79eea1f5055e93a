#include "cli/streams.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <system_error>
#include <utility>

#include "cli/descriptor.hpp"
#include "cli/failure.hpp"

namespace nestflow::cli {
namespace {

[[noreturn]] void throw_cannot_write(const std::string& what) {
  if (errno == EPIPE) throw ClosedPipe();
  const int cause = errno;
  throw Error("cannot write " + what + ": " + std::generic_category().message(cause));
}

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

std::atomic<const char*> draft_to_remove{nullptr};

void remove_draft_and_stop(int signal) {
  if (const char* path = draft_to_remove.load()) unlink(path);
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

// The next contents of a file, in the same folder. Where the file system allows it the draft has no name
// until it is whole, so that not even SIGKILL leaves it behind.
class Draft {
 public:
  explicit Draft(std::filesystem::path target) : target_(std::move(target)) {
    const std::filesystem::path folder = target_.has_parent_path() ? target_.parent_path() : ".";
    path_ = folder / (".nestflow-" + std::to_string(getpid()) + ".tmp");
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) {
      if (std::signal(signal, remove_draft_and_stop) == SIG_IGN) std::signal(signal, SIG_IGN);
    }
    unlink(path_.c_str());
    draft_to_remove = path_.c_str();
#ifdef O_TMPFILE
    if (access("/proc/self/fd", X_OK) == 0)
      file_ = Descriptor(open(folder.c_str(), O_TMPFILE | O_WRONLY, 0666));
#endif
    named_ = !file_;
    if (named_) file_ = Descriptor(open(path_.c_str(), O_CREAT | O_EXCL | O_WRONLY, 0666));
  }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() {
    unlink(path_.c_str());
    draft_to_remove = nullptr;
  }

  const Descriptor& file() const { return file_; }

  bool publish() {
    // Some file systems report a full disk only now.
    if (fsync(file_.get()) != 0 && errno != EINVAL) return false;
    const std::string self = "/proc/self/fd/" + std::to_string(file_.get());
    return (named_ || linkat(AT_FDCWD, self.c_str(), AT_FDCWD, path_.c_str(), AT_SYMLINK_FOLLOW) == 0) &&
           rename(path_.c_str(), target_.c_str()) == 0;
  }

 private:
  std::filesystem::path target_;
  std::filesystem::path path_;
  Descriptor file_;
  bool named_ = false;
};

// Follows links, also to a file that does not exist yet.
std::filesystem::path link_target(std::filesystem::path path) {
  std::error_code no_link;
  while (true) {
    const std::filesystem::path next = std::filesystem::read_symlink(path, no_link);
    if (no_link) return path;
    path = path.parent_path() / next;
  }
}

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

void write_file(const std::string& path, const std::function<void(report::Output&)>& write) {
  if (path.empty() || path == "-" || path == "/dev/stdout") {
    write(standard_output());
    return standard_output().flush();
  }
  const std::string name = "'" + path + "'";
  const auto write_to = [&](const Descriptor& file) {
    if (!file) throw_cannot_write(name);
    DescriptorOutput out(file.get(), name);
    write(out);
    out.flush();
  };

  struct stat old{};
  const bool exists = stat(path.c_str(), &old) == 0;
  if (exists ? access(path.c_str(), W_OK) != 0 : errno != ENOENT) throw_cannot_write(name);
  // A device or a pipe must not be replaced.
  if (exists && !S_ISREG(old.st_mode)) return write_to(Descriptor(open(path.c_str(), O_WRONLY)));

  Draft draft(link_target(path));
  if (exists && draft.file()) {
    // Only root may give a file away, and some file systems have no modes.
    std::ignore = fchown(draft.file().get(), old.st_uid, old.st_gid);
    fchmod(draft.file().get(), old.st_mode & 0777);
  }
  write_to(draft.file());
  if (!draft.publish()) throw_cannot_write(name);
}

}  // namespace nestflow::cli
