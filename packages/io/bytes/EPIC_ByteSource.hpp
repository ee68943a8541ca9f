// The bytes of a file, with its compression, archive and text encoding taken off.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

namespace epic::io {

class ByteSource {
 public:
  ByteSource(std::string name, std::int64_t limit) : name_(std::move(name)), limit_(limit) {}
  virtual ~ByteSource() = default;
  ByteSource(const ByteSource&) = delete;
  ByteSource& operator=(const ByteSource&) = delete;

  /// Up to `size` bytes; 0 only at the end.
  std::size_t read(char* target, std::size_t size);
  /// The next `size` bytes, fewer only at the end. read() will still return them.
  std::string_view peek(std::size_t size);
  /// Reads to the end, which is where checksums are.
  void drain();

  const std::string& name() const { return name_; }
  /// The bytes that read() has returned.
  std::int64_t position() const { return produced_ - static_cast<std::int64_t>(peeked_.size()); }
  std::int64_t limit() const { return limit_; }
  void rename(std::string name) { name_ = std::move(name); }
  /// The regular file that holds these very bytes; empty if there is none.
  virtual std::string plainFile() const { return ""; }

 protected:
  void checkSize(std::int64_t bytes) const;

 private:
  virtual std::size_t produce(char* target, std::size_t size) = 0;
  std::size_t produceCounted(char* target, std::size_t size);

  std::string name_;
  std::int64_t limit_;
  std::int64_t produced_ = 0;
  std::string peeked_;
};

using SourcePtr = std::unique_ptr<ByteSource>;

/// The file as it is on disk, but for gzip.
SourcePtr openFile(const std::string& path, std::int64_t limit);
/// `source` itself unless it is gzipped.
SourcePtr gunzipped(SourcePtr source);
/// UTF-8 for UTF-16 or UTF-32, and no byte-order mark.
SourcePtr decoded(SourcePtr source);

/// False, with errno set, if the descriptor takes less.
bool writeAll(int descriptor, std::string_view bytes);

/// The end of every message about a SizeLimits.
inline std::string overLimit(std::int64_t limit) {
  return "over the limit of " + std::to_string(limit) + " (--max-rows raises it)";
}

}  // namespace epic::io
