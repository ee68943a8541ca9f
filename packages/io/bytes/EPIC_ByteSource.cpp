#include "EPIC_ByteSource.hpp"

#include <fcntl.h>
#include <iconv.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <new>
#include <system_error>
#include <vector>

#include "EPIC_FileError.hpp"

namespace epic::io {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t blockSize = std::size_t{1} << 16;
constexpr std::string_view gzipMagic = "\x1f\x8b";

class FileSource : public ByteSource {
 public:
  FileSource(const std::string& path, std::int64_t limit)
      : ByteSource(path, limit), descriptor_(::open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (descriptor_ >= 0) return;
    const int error = errno;
    const std::string cause = "cannot be opened: " + std::generic_category().message(error);
    if (error == ENOENT) throw MissingFile(path, cause);
    throw FileError(path, cause);
  }
  ~FileSource() override { ::close(descriptor_); }

  void checkSizeOnDisk() {
    struct stat status {};
    if (::fstat(descriptor_, &status) != 0 || !S_ISREG(status.st_mode)) return;
    checkSize(status.st_size);
    plainFile_ = name();
  }

  std::string plainFile() const override { return plainFile_; }

 private:
  std::size_t produce(char* target, std::size_t size) override {
    for (;;) {
      const ssize_t count = ::read(descriptor_, target, size);
      if (count >= 0) return static_cast<std::size_t>(count);
      if (errno != EINTR)
        throw FileError(name(), "cannot be read: " + std::generic_category().message(errno));
    }
  }

  int descriptor_;
  std::string plainFile_;
};

/// By zlib, because libarchive does not check gzip's CRC and would pass on wrong digits.
class GzipSource : public ByteSource {
 public:
  explicit GzipSource(SourcePtr packed)
      : ByteSource(packed->name(), packed->limit()), packed_(std::move(packed)) {
    constexpr int gzipWrapper = 16;
    if (inflateInit2(&stream_, MAX_WBITS + gzipWrapper) != Z_OK) throw std::bad_alloc();
  }
  ~GzipSource() override { inflateEnd(&stream_); }

 private:
  std::size_t produce(char* target, std::size_t size) override {
    size = std::min(size, blockSize);
    stream_.next_out = reinterpret_cast<Bytef*>(target);
    stream_.avail_out = static_cast<uInt>(size);
    while (stream_.avail_out == size && haveInput()) {
      const int status = inflate(&stream_, Z_NO_FLUSH);
      insideStream_ = status != Z_STREAM_END;
      if (status == Z_STREAM_END) {
        inflateReset(&stream_);  // Parallel compressors write several streams in a row.
      } else if (status != Z_OK) {
        throw FileError(name(), std::string("the gzip data is damaged: ") +
                                    (stream_.msg != nullptr ? stream_.msg : zError(status)));
      }
    }
    return size - stream_.avail_out;
  }

  bool haveInput() {
    for (;;) {
      if (stream_.avail_in == 0) {
        stream_.next_in = reinterpret_cast<Bytef*>(input_.data());
        stream_.avail_in = static_cast<uInt>(packed_->read(input_.data(), input_.size()));
      }
      if (stream_.avail_in == 0) {
        if (insideStream_) throw FileError(name(), "the gzip data is truncated");
        return false;
      }
      if (insideStream_ || *stream_.next_in != 0) return true;
      ++stream_.next_in;  // tar pads what it compresses with zeros.
      --stream_.avail_in;
    }
  }

  SourcePtr packed_;
  std::vector<char> input_ = std::vector<char>(blockSize);
  z_stream stream_{};
  bool insideStream_ = true;
};

class WideTextSource : public ByteSource {
 public:
  WideTextSource(SourcePtr wide, const char* encoding)
      : ByteSource(wide->name(), wide->limit()),
        wide_(std::move(wide)),
        converter_(iconv_open("UTF-8", encoding)) {
    if (reinterpret_cast<std::intptr_t>(converter_) == -1)
      throw FileError(name(), std::string("this system cannot convert ") + encoding);
  }
  ~WideTextSource() override { iconv_close(converter_); }

 private:
  std::size_t produce(char* target, std::size_t size) override {
    if (narrow_.empty()) convertBlock();
    const std::size_t count = narrow_.copy(target, size);
    narrow_.erase(0, count);
    return count;
  }

  void convertBlock() {
    std::string block(wide_->peek(blockSize));
    narrow_.resize(2 * block.size());
    char* from = block.data();
    char* to = narrow_.data();
    std::size_t unread = block.size();
    std::size_t room = narrow_.size();
    iconv(converter_, &from, &unread, &to, &room);
    if (unread > 0 && unread == block.size()) {
      throw FileError(name(), errno == EINVAL ? "truncated: the text ends in the middle of a character"
                                              : "the text is neither valid UTF-16 nor UTF-32");
    }
    narrow_.resize(narrow_.size() - room);
    wide_->read(block.data(), block.size() - unread);
  }

  SourcePtr wide_;
  iconv_t converter_;
  std::string narrow_;
};

bool skipPrefix(ByteSource& source, std::string_view prefix) {
  if (source.peek(prefix.size()) != prefix) return false;
  std::string skipped(prefix);
  source.read(skipped.data(), skipped.size());
  return true;
}

}  // namespace

std::size_t ByteSource::read(char* target, std::size_t size) {
  if (size == 0) return 0;
  if (peeked_.empty()) return produceCounted(target, size);
  const std::size_t count = peeked_.copy(target, size);
  peeked_.erase(0, count);
  return count;
}

std::string_view ByteSource::peek(std::size_t size) {
  while (peeked_.size() < size) {
    std::string more(size - peeked_.size(), '\0');
    const std::size_t count = produceCounted(more.data(), more.size());
    if (count == 0) break;
    peeked_.append(more, 0, count);
  }
  return std::string_view(peeked_).substr(0, size);
}

void ByteSource::drain() {
  std::vector<char> block(blockSize);
  while (read(block.data(), block.size()) > 0) {
  }
}

void ByteSource::checkSize(std::int64_t bytes) const {
  if (bytes > limit_)
    throw FileError(name_, "a size of " + std::to_string(bytes) + " bytes is " + overLimit(limit_));
}

std::size_t ByteSource::produceCounted(char* target, std::size_t size) {
  const std::size_t count = produce(target, size);
  produced_ += static_cast<std::int64_t>(count);
  checkSize(produced_);
  return count;
}

bool writeAll(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) return false;
    if (count > 0) bytes.remove_prefix(static_cast<std::size_t>(count));
  }
  return true;
}

SourcePtr openFile(const std::string& path, std::int64_t limit) {
  auto file = std::make_unique<FileSource>(path, limit);
  file->checkSizeOnDisk();
  return gunzipped(std::move(file));
}

SourcePtr gunzipped(SourcePtr source) {
  // Twice, as a web server may compress a .gz again.
  for (int layer = 0; layer < 2 && source->peek(gzipMagic.size()) == gzipMagic; ++layer) {
    source = std::make_unique<GzipSource>(std::move(source));
  }
  return source;
}

SourcePtr decoded(SourcePtr source) {
  const auto wide = [&source](const char* encoding) {
    return std::make_unique<WideTextSource>(std::move(source), encoding);
  };
  if (skipPrefix(*source, "\xff\xfe\0\0"sv)) return wide("UTF-32LE");
  if (skipPrefix(*source, "\0\0\xfe\xff"sv)) return wide("UTF-32BE");
  if (skipPrefix(*source, "\xff\xfe")) return wide("UTF-16LE");
  if (skipPrefix(*source, "\xfe\xff")) return wide("UTF-16BE");
  while (skipPrefix(*source, "\xef\xbb\xbf")) {
  }
  // Without a mark, the zero bytes of the first characters tell.
  std::string zeros(source->peek(4));
  for (char& byte : zeros) byte = byte == '\0' ? '0' : 'x';
  if (zeros == "x0x0" || zeros == "0x0x") return wide(zeros[0] == '0' ? "UTF-16BE" : "UTF-16LE");
  if (zeros == "x000" || zeros == "000x") return wide(zeros[0] == '0' ? "UTF-32BE" : "UTF-32LE");
  return source;
}

}  // namespace epic::io
