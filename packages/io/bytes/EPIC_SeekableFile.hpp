// A source as a plain file, for the formats that cannot be read from front to back.
#pragma once

#include <cstdint>
#include <string>

#include "EPIC_ByteSource.hpp"

namespace epic::io {

/// The file itself, or a temporary copy of what was packed or came through a pipe.
class SeekableFile {
 public:
  explicit SeekableFile(ByteSource& source);
  ~SeekableFile();
  SeekableFile(const SeekableFile&) = delete;
  SeekableFile& operator=(const SeekableFile&) = delete;

  const std::string& path() const { return path_; }
  std::int64_t size() const { return size_; }
  /// The bytes from `offset` on. It must not outlive this.
  SourcePtr from(std::int64_t offset) const;

 private:
  void copy(ByteSource& source);
  void close();

  std::string name_;
  std::string path_;
  bool isTemporary_;
  int descriptor_ = -1;
  std::int64_t size_ = 0;
};

}  // namespace epic::io
