// One array in NumPy's .npy format.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "bytes/EPIC_BinaryReader.hpp"

namespace epic::io {

inline constexpr std::string_view numpyMagic = "\x93NUMPY";

class NumpyArray {
 public:
  /// Reads all of it, and takes its bytes off `memory`, which they may not exceed.
  NumpyArray(ByteSource& source, double& memory);

  const std::vector<std::int64_t>& shape() const { return shape_; }
  std::int64_t size() const { return size_; }
  bool isNumeric() const;
  bool isInteger() const { return isNumeric() && (kind_ == 'i' || kind_ == 'u'); }
  bool isComplex() const { return kind_ == 'c'; }
  bool isSingle() const { return partBytes() == sizeof(float) && !isInteger(); }

  /// Each takes a position in C's order, whichever the file has.
  std::int64_t integer(std::int64_t position) const;
  double real(std::int64_t position) const;
  double imaginary(std::int64_t position) const;
  /// Of an array that is one string of ASCII.
  std::string text() const;

 private:
  void parseHeader(std::string_view header, const std::string& file);
  std::size_t partBytes() const { return isComplex() ? itemBytes_ / 2 : itemBytes_; }
  std::string_view item(std::int64_t position) const;

  std::vector<std::int64_t> shape_;
  std::int64_t size_ = 1;
  char kind_ = 0;
  std::size_t itemBytes_ = 0;
  ByteOrder order_ = ByteOrder::little;
  bool isFortranOrder_ = false;
  std::string bytes_;
};

}  // namespace epic::io
