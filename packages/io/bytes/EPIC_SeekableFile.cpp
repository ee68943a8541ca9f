#include "EPIC_SeekableFile.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <system_error>
#include <vector>

#include "EPIC_FileError.hpp"

namespace epic::io {
namespace {

[[noreturn]] void fail(const std::string& name, const std::string& what) {
  throw FileError(name, what + ": " + std::generic_category().message(errno));
}

class OffsetSource : public ByteSource {
 public:
  OffsetSource(const std::string& name, int descriptor, std::int64_t offset)
      : ByteSource(name, INT64_MAX), descriptor_(descriptor), offset_(offset) {}

 private:
  std::size_t produce(char* target, std::size_t size) override {
    const ssize_t count = ::pread(descriptor_, target, size, offset_);
    if (count < 0) fail(name(), "cannot be read");
    offset_ += count;
    return static_cast<std::size_t>(count);
  }

  int descriptor_;
  std::int64_t offset_;
};

}  // namespace

SeekableFile::SeekableFile(ByteSource& source)
    : name_(source.name()), path_(source.plainFile()), isTemporary_(path_.empty()) {
  if (isTemporary_) path_ = std::filesystem::temp_directory_path() / "epic-XXXXXX";
  descriptor_ = isTemporary_ ? ::mkstemp(path_.data()) : ::open(path_.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor_ < 0) fail(name_, isTemporary_ ? "no temporary file to unpack it into" : "cannot be opened");
  try {
    if (isTemporary_) copy(source);
  } catch (...) {
    close();
    throw;
  }
  size_ = ::lseek(descriptor_, 0, SEEK_END);
}

SeekableFile::~SeekableFile() {
  close();
}

void SeekableFile::close() {
  ::close(descriptor_);
  if (isTemporary_) ::unlink(path_.c_str());
}

void SeekableFile::copy(ByteSource& source) {
  std::vector<char> block(std::size_t{1} << 16);
  while (const std::size_t count = source.read(block.data(), block.size())) {
    if (!writeAll(descriptor_, {block.data(), count})) fail(name_, "cannot be unpacked into " + path_);
  }
}

SourcePtr SeekableFile::from(std::int64_t offset) const {
  return std::make_unique<OffsetSource>(name_, descriptor_, offset);
}

}  // namespace epic::io
