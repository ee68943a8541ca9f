#include "EPIC_BinaryReader.hpp"

#include <algorithm>

#include "EPIC_FileError.hpp"

namespace epic::io {
namespace {

constexpr std::size_t blockSize = std::size_t{1} << 16;

}  // namespace

void BinaryReader::skip(std::int64_t count) {
  while (count > 0) {
    const std::size_t piece = std::min(static_cast<std::size_t>(count), blockSize);
    count -= static_cast<std::int64_t>(bytes(piece).size());
  }
}

bool BinaryReader::fill(std::size_t count) {
  buffer_.erase(0, used_);
  used_ = 0;
  while (buffer_.size() < count) {
    const std::size_t filled = buffer_.size();
    buffer_.resize(filled + blockSize);
    buffer_.resize(filled + source_.read(&buffer_[filled], blockSize));
    if (buffer_.size() == filled) return false;
  }
  return true;
}

void BinaryReader::failAsTruncated() const {
  throw FileError(source_.name(), "truncated: the file ends in the middle of its data");
}

}  // namespace epic::io
