// Replaces a file, and loses nothing else of it.
#include <fcntl.h>
#include <linux/limits.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <charconv>
#include <csignal>
#include <filesystem>
#include <map>
#include <optional>
#include <sstream>

#include "cli/streams.hpp"
#include "support/descriptor.hpp"

namespace nestflow::cli {
namespace {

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

// The folder of descriptors that `path` is in, such as /proc/12/fd, or nothing.
std::filesystem::path descriptor_folder(const std::filesystem::path& path) {
  std::error_code ignored;
  const auto folder = canonical(absolute(path).parent_path(), ignored);
  return folder.native().starts_with("/proc/") && folder.filename() == "fd" ? folder : "";
}

// Follows links, also to a file that does not exist yet, but not from a descriptor to its file.
std::filesystem::path link_target(std::filesystem::path path) {
  std::error_code no_link;
  while (descriptor_folder(path).empty()) {
    const std::filesystem::path next = std::filesystem::read_symlink(path, no_link);
    if (no_link) break;
    path = path.parent_path() / next;
  }
  return path;
}

std::optional<int> own_descriptor(const std::filesystem::path& path) {
  std::error_code ignored;
  const std::string self = std::filesystem::canonical("/proc/self", ignored) / "";
  const std::string digits = path.filename();
  int number = 0;
  const auto [end, failed] = std::from_chars(digits.data(), digits.data() + digits.size(), number);
  if (failed != std::errc() || *end != 0 || !descriptor_folder(path).native().starts_with(self)) return {};
  return number;
}

// Access control lists are among them. Those that vouch for the old contents are left out.
std::map<std::string, std::string> extended_attributes(int file) {
  std::string buffer(XATTR_LIST_MAX, 0);
  const auto filled = [&](ssize_t size) {
    return buffer.substr(0, size < 0 ? 0 : static_cast<std::size_t>(size));
  };
  std::istringstream names(filled(flistxattr(file, buffer.data(), buffer.size())));
  std::map<std::string, std::string> attributes;
  for (std::string name; std::getline(names, name, '\0');) {
    if (name == "security.capability" || name == "security.ima" || name == "security.evm") continue;
    attributes[name] = filled(fgetxattr(file, name.c_str(), buffer.data(), buffer.size()));
  }
  return attributes;
}

// False if the draft cannot be made like the old file: only root may give a file away, for one.
bool copy_attributes(int old, const struct stat& status, int draft) {
  const auto wanted = extended_attributes(old);
  for (const auto& [name, value] : extended_attributes(draft)) {
    if (!wanted.contains(name)) fremovexattr(draft, name.c_str());
  }
  for (const auto& [name, value] : wanted) fsetxattr(draft, name.c_str(), value.data(), value.size(), 0);
  // Some file systems have no owners or modes, and refuse to set even the same ones.
  std::ignore = fchown(draft, status.st_uid, status.st_gid);
  fchmod(draft, status.st_mode & 0777);
  struct stat now{};
  return fstat(draft, &now) == 0 && now.st_uid == status.st_uid && now.st_gid == status.st_gid &&
         extended_attributes(draft) == wanted;
}

bool write_at(int file, std::string_view text, std::size_t offset) {
  while (offset < text.size()) {
    const ssize_t written =
        pwrite(file, text.data() + offset, text.size() - offset, static_cast<off_t>(offset));
    if (written < 0) return false;
    offset += static_cast<std::size_t>(written);
  }
  return true;
}

// The part beyond the old end goes first, so that a full disk shows before any old byte is lost.
bool overwrite(int file, off_t old_size, std::string_view text) {
  if (rlimit limit{}; getrlimit(RLIMIT_FSIZE, &limit) == 0 && text.size() > limit.rlim_cur) {
    errno = EFBIG;
    return false;
  }
  const auto kept = static_cast<std::size_t>(old_size);
  if (!write_at(file, text, kept) || (fsync(file) != 0 && errno != EINVAL)) {
    const int cause = errno;
    std::ignore = ftruncate(file, old_size);
    errno = cause;
    return false;
  }
  return write_at(file, text.substr(0, kept), 0) && ftruncate(file, static_cast<off_t>(text.size())) == 0 &&
         (fsync(file) == 0 || errno == EINVAL);
}

// For a file that no new one can stand in for. The text is whole before the file is touched, and the
// signals that would stop the program are put off until it is copied.
void write_in_place(const Descriptor& file, off_t old_size, const std::string& name, const Writer& write) {
  report::StringOutput text;
  write(text);
  const std::string whole = text.take();
  static std::atomic<int> put_off;
  std::map<int, void (*)(int)> handlers;
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) {
    handlers[signal] = std::signal(signal, [](int caught) { put_off = caught; });
  }
  const bool written = overwrite(file.get(), old_size, whole);
  const int cause = errno;
  for (const auto& [signal, handler] : handlers) std::signal(signal, handler);
  if (const int caught = put_off.exchange(0)) std::raise(caught);
  errno = cause;
  if (!written) throw_cannot_write(name);
}

// As a container's single shared file is. It cannot be renamed over.
bool is_mount_point(const Descriptor& file) {
  struct statx status{};
  return statx(file.get(), "", AT_EMPTY_PATH, 0, &status) == 0 &&
         (status.stx_attributes & STATX_ATTR_MOUNT_ROOT) != 0;
}

}  // namespace

void write_file(const std::string& path, const Writer& write) {
  const std::string name = "'" + path + "'";
  if (path.empty() || path == "-" || path == "/dev/stdout")
    return write_descriptor(STDOUT_FILENO, name, write);
  const auto write_to = [&](const Descriptor& file) {
    if (!file) throw_cannot_write(name);
    write_descriptor(file.get(), name, write);
  };

  struct stat old{};
  const bool exists = stat(path.c_str(), &old) == 0;
  if (!exists && errno != ENOENT) throw_cannot_write(name);
  const std::filesystem::path target = link_target(path);
  if (const std::optional<int> descriptor = own_descriptor(target))
    return write_descriptor(*descriptor, name, write);
  // A device, a pipe or what another process has open must not be replaced.
  if (!descriptor_folder(target).empty())
    return write_to(Descriptor(open(path.c_str(), O_WRONLY | O_APPEND)));
  if (exists && !S_ISREG(old.st_mode)) return write_to(Descriptor(open(path.c_str(), O_WRONLY)));

  const Descriptor file(exists ? open(path.c_str(), O_WRONLY) : -1);
  if (exists && !file) throw_cannot_write(name);
  Draft draft(target);
  if (exists && (old.st_nlink > 1 || is_mount_point(file) || !draft.file() ||
                 !copy_attributes(file.get(), old, draft.file().get()))) {
    return write_in_place(file, old.st_size, name, write);
  }
  write_to(draft.file());
  if (!draft.publish()) throw_cannot_write(name);
}

}  // namespace nestflow::cli
