// Integers and reals of any width and byte order, from memory or from a ByteSource.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

#include "EPIC_ByteSource.hpp"

namespace epic::io {

enum class ByteOrder { little, big };

/// Of 1 to 8 bytes.
inline std::uint64_t unsignedFrom(std::string_view bytes, ByteOrder order) {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    value =
        value << 8 | static_cast<unsigned char>(bytes[order == ByteOrder::big ? i : bytes.size() - 1 - i]);
  }
  return value;
}

inline std::int64_t integerFrom(std::string_view bytes, ByteOrder order) {
  const std::uint64_t sign = std::uint64_t{1} << (8 * bytes.size() - 1);
  return static_cast<std::int64_t>((unsignedFrom(bytes, order) ^ sign) - sign);
}

/// Of 4 or 8 bytes.
inline double realFrom(std::string_view bytes, ByteOrder order) {
  const std::uint64_t bits = unsignedFrom(bytes, order);
  if (bytes.size() == sizeof(double)) {
    double value = 0;
    std::memcpy(&value, &bits, sizeof(value));
    return value;
  }
  const auto narrow = static_cast<std::uint32_t>(bits);
  float value = 0;
  std::memcpy(&value, &narrow, sizeof(value));
  return static_cast<double>(value);
}

/// Throws a FileError where the source ends too soon.
class BinaryReader {
 public:
  BinaryReader(ByteSource& source, ByteOrder order) : source_(source), order_(order) {}

  /// They last until the next call. Memory is taken only as they arrive, whatever `count` claims.
  std::string_view bytes(std::size_t count) {
    if (buffer_.size() - used_ < count && !fill(count)) failAsTruncated();
    used_ += count;
    return std::string_view(buffer_).substr(used_ - count, count);
  }
  std::int64_t integer(std::size_t width) { return integerFrom(bytes(width), order_); }
  double real(std::size_t width) { return realFrom(bytes(width), order_); }
  void skip(std::int64_t count);
  bool atEnd() { return used_ == buffer_.size() && !fill(1); }

 private:
  bool fill(std::size_t count);
  [[noreturn]] void failAsTruncated() const;

  ByteSource& source_;
  ByteOrder order_;
  std::string buffer_;
  std::size_t used_ = 0;
};

}  // namespace epic::io
