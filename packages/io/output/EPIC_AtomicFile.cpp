#include "EPIC_AtomicFile.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <iostream>
#include <optional>
#include <system_error>
#include <utility>

#include "EPIC_FileError.hpp"
#include "bytes/EPIC_ByteSource.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

namespace fs = std::filesystem;

/// Which of this process's open files `path` names, as /dev/fd/1 does.
std::optional<int> descriptorNamed(const fs::path& path) {
  std::error_code missing;
  const auto number = toInteger(path.filename().string());
  if (!number || !fs::equivalent(path.parent_path(), "/proc/self/fd", missing)) return std::nullopt;
  return static_cast<int>(*number);
}

/// Follows links even to a file that does not exist yet.
fs::path behindLinks(fs::path path) {
  constexpr int mostLinks = 40;
  std::error_code notALink;
  for (int link = 0; link < mostLinks && !descriptorNamed(path); ++link) {
    const fs::path next = fs::read_symlink(path, notALink);
    if (notALink) break;
    path = path.parent_path() / next;
  }
  return path;
}

}  // namespace

AtomicFile::AtomicFile(std::string path) : path_(std::move(path)), target_(behindLinks(path_)) {
  if (path_.empty()) fail(ENOENT);
  struct stat status {};
  if (::stat(target_.c_str(), &status) != 0) {
    if (errno != ENOENT) fail(errno);
    createTemporary();
    return;
  }
  if (S_ISDIR(status.st_mode)) fail(EISDIR);
  if (descriptorNamed(target_)) return;
  if (::access(target_.c_str(), W_OK) != 0) fail(errno);
  if (!S_ISREG(status.st_mode)) return;
  createTemporary();
  ::fchmod(descriptor_, status.st_mode & ACCESSPERMS);
}

AtomicFile::~AtomicFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!temporary_.empty()) ::unlink(temporary_.c_str());
}

void AtomicFile::createTemporary() {
  for (int attempt = 0; descriptor_ < 0; ++attempt) {
    temporary_ =
        target_.parent_path() / (".epic-" + std::to_string(::getpid()) + "-" + std::to_string(attempt));
    descriptor_ = ::open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, DEFFILEMODE);
    if (descriptor_ < 0 && errno != EEXIST) fail(errno);
  }
}

/// Not before there is text: opening a pipe waits for its reader, and closing it tells that reader to stop.
void AtomicFile::openDirectly() {
  std::cout.flush();
  const auto shared = descriptorNamed(target_);
  descriptor_ = shared ? ::dup(*shared) : ::open(target_.c_str(), O_WRONLY | O_CLOEXEC);
  if (descriptor_ < 0) error_ = errno;
}

void AtomicFile::write(std::string_view text) {
  if (descriptor_ < 0 && error_ == 0) openDirectly();
  if (error_ == 0 && !writeAll(descriptor_, text)) error_ = errno;
}

void AtomicFile::commit() {
  if (error_ != 0) fail(error_);
  if (temporary_.empty()) return;
  if (::fsync(descriptor_) != 0 && errno != EINVAL) fail(errno);
  if (::close(std::exchange(descriptor_, -1)) != 0) fail(errno);
  if (::rename(temporary_.c_str(), target_.c_str()) != 0) fail(errno);
  temporary_.clear();
}

void AtomicFile::fail(int error) const {
  throw FileError(path_, "cannot be written: " + std::generic_category().message(error));
}

}  // namespace epic::io
