#include "io/text/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <cstring>
#include <filesystem>
#include <utility>

#include "footing/config.hpp"

namespace footing {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kBufferBytes = 1U << 16U;
constexpr int kForWriting = O_WRONLY | O_CLOEXEC;
constexpr mode_t kPermissions = 0666;  // less the umask

bool is_replaceable(const std::string& file) {
  // These name a file that is already open: its other writers would not follow a replacement.
  for (const char* prefix : {"/dev/std", "/dev/fd/", "/proc/"}) {
    if (file.rfind(prefix, 0) == 0) return false;
  }
  std::error_code ignored;
  return !fs::exists(file, ignored) || fs::is_regular_file(file, ignored);
}

}  // namespace

OutputFile::OutputFile(std::string file, Mode mode) : file_(std::move(file)) {
  if (file_.empty()) throw Error("the name of the output file is empty");
  if (file_ == "-") {
    descriptor_ = dup(STDOUT_FILENO);
  } else if (mode == Mode::Grow) {
    descriptor_ = open(file_.c_str(), kForWriting | O_CREAT | O_EXCL, kPermissions);
  } else if (is_replaceable(file_)) {
    open_draft();
  } else {
    descriptor_ = open(file_.c_str(), kForWriting | O_APPEND);
  }
  if (descriptor_ < 0) fail();
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (draft_is_named_) unlink(draft_.c_str());
}

void OutputFile::open_draft() {
  std::error_code error;
  const fs::path target = fs::weakly_canonical(fs::absolute(file_), error);
  if (error) throw Error(fmt::format("{}: cannot be written: {}", file_, error.message()));
  target_ = target.string();
  struct stat old{};
  const bool replaces = stat(target_.c_str(), &old) == 0;
  if (replaces && access(target_.c_str(), W_OK) != 0) fail();

  const auto now = std::chrono::steady_clock::now().time_since_epoch().count();
  draft_ = (target.parent_path() / fmt::format(".footing-{}-{}", getpid(), now)).string();
#ifdef O_TMPFILE
  // A draft without a name leaves nothing behind, even when the program is killed.
  if (access("/proc/self/fd", X_OK) == 0) {
    descriptor_ = open(target.parent_path().c_str(), kForWriting | O_TMPFILE, kPermissions);
  }
#endif
  if (descriptor_ < 0) {
    descriptor_ = open(draft_.c_str(), kForWriting | O_CREAT | O_EXCL, kPermissions);
    draft_is_named_ = descriptor_ >= 0;
  }
  if (replaces && descriptor_ >= 0) fchmod(descriptor_, old.st_mode & 0777U);
}

void OutputFile::write(std::string_view text) {
  buffer_ += text;
  if (buffer_.size() >= kBufferBytes) flush();
}

void OutputFile::flush() {
  for (std::string_view rest = buffer_; !rest.empty();) {
    const ssize_t written = ::write(descriptor_, rest.data(), rest.size());
    if (written < 0 && errno != EINTR) fail();
    if (written > 0) rest.remove_prefix(static_cast<std::size_t>(written));
  }
  buffer_.clear();
}

void OutputFile::commit() {
  if (descriptor_ < 0) return;
  flush();
  if (!target_.empty() && !draft_is_named_) {
    const std::string unnamed = fmt::format("/proc/self/fd/{}", descriptor_);
    if (linkat(AT_FDCWD, unnamed.c_str(), AT_FDCWD, draft_.c_str(), AT_SYMLINK_FOLLOW) != 0) fail();
    draft_is_named_ = true;
  }
  if (close(std::exchange(descriptor_, -1)) != 0) fail();
  if (draft_is_named_ && std::rename(draft_.c_str(), target_.c_str()) != 0) fail();
  draft_is_named_ = false;
}

void OutputFile::fail() const {
  const char* cause = errno == ENOENT ? "its folder does not exist" : std::strerror(errno);
  throw Error(fmt::format("{}: cannot be written: {}", file_, cause));
}

void write_file(const std::string& file, std::string_view text) {
  OutputFile output(file);
  output.write(text);
  output.commit();
}

}  // namespace footing
