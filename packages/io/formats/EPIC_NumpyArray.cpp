#include "EPIC_NumpyArray.hpp"

#include <algorithm>

#include "EPIC_FileError.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

/// The header is a Python dictionary. Returns all that follows the key and its colon.
std::string_view after(std::string_view header, const std::string& key) {
  const std::size_t colon = header.find(':', header.find("'" + key + "'"));
  return colon == std::string_view::npos ? "" : trimmed(header.substr(colon + 1));
}

}  // namespace

NumpyArray::NumpyArray(ByteSource& source, double& memory) {
  BinaryReader reader(source, ByteOrder::little);
  if (reader.bytes(numpyMagic.size()) != numpyMagic) throw FileError(source.name(), "not a NumPy array");
  const std::size_t lengthBytes = reader.bytes(2)[0] == 1 ? 2 : 4;
  constexpr std::size_t longestHeader = std::size_t{1} << 20;
  const std::size_t length = unsignedFrom(reader.bytes(lengthBytes), ByteOrder::little);
  parseHeader(reader.bytes(std::min(length, longestHeader)), source.name());

  const double bytes = static_cast<double>(size_) * static_cast<double>(itemBytes_);
  if (bytes > static_cast<double>(source.limit())) {
    throw FileError(source.name(), "the array claims " + inBytes(bytes) + ", " + overLimit(source.limit()));
  }
  if (bytes > memory) {
    throw FileError(source.name(),
                    "the array needs " + inBytes(bytes) + " of memory, and " + inBytes(memory) + " are free");
  }
  memory -= bytes;
  constexpr std::size_t piece = std::size_t{1} << 16;
  for (auto left = static_cast<std::size_t>(bytes); left > 0; left -= std::min(left, piece)) {
    bytes_.append(reader.bytes(std::min(left, piece)));
  }
}

void NumpyArray::parseHeader(std::string_view header, const std::string& file) {
  // Such as '<f8'. A record or a pickled object gets no bytes, and is not numeric.
  std::string_view type = after(header, "descr");
  type = startsWith(type, "'") ? type.substr(1, type.find('\'', 1) - 1) : "";
  constexpr std::size_t longestType = 8;
  if (type.size() > 2 && type.size() <= longestType && isDigits(type.substr(2))) {
    order_ = type[0] == '>' ? ByteOrder::big : ByteOrder::little;
    kind_ = type[1];
    itemBytes_ = static_cast<std::size_t>(*toInteger(type.substr(2))) * (kind_ == 'U' ? sizeof(char32_t) : 1);
  }
  isFortranOrder_ = startsWith(after(header, "fortran_order"), "True");

  const std::string_view tuple = after(header, "shape");
  if (!startsWith(tuple, "(")) throw FileError(file, "damaged: the array's header has no shape");
  std::string extents(tuple.substr(1, tuple.find(')') - 1));
  std::replace_if(
      extents.begin(), extents.end(), [](char c) { return c == ',' || c == 'L'; }, ' ');
  std::vector<std::string_view> words;
  splitWords(extents, words);
  for (const std::string_view word : words) {
    const std::int64_t extent = toInteger(word).value_or(-1);
    if (extent < 0 || extent >= INT64_MAX / std::max<std::int64_t>(size_, 1)) {
      throw FileError(file, "damaged: the array's shape has the extent " + inQuotes(word));
    }
    shape_.push_back(extent);
    size_ *= extent;
  }
}

bool NumpyArray::isNumeric() const {
  const bool isWide = itemBytes_ == 4 || itemBytes_ == 8;
  if (kind_ == 'b' || kind_ == 'i' || kind_ == 'u') return isWide || itemBytes_ == 1 || itemBytes_ == 2;
  return (kind_ == 'f' && isWide) || (kind_ == 'c' && (itemBytes_ == 8 || itemBytes_ == 16));
}

std::string_view NumpyArray::item(std::int64_t position) const {
  if (isFortranOrder_) {
    std::int64_t reversed = 0;
    for (auto extent = shape_.rbegin(); extent != shape_.rend(); position /= *extent++) {
      reversed = reversed * *extent + position % *extent;
    }
    position = reversed;
  }
  return std::string_view(bytes_).substr(static_cast<std::size_t>(position) * itemBytes_, itemBytes_);
}

std::int64_t NumpyArray::integer(std::int64_t position) const {
  if (kind_ == 'i') return integerFrom(item(position), order_);
  return static_cast<std::int64_t>(std::min<std::uint64_t>(unsignedFrom(item(position), order_), INT64_MAX));
}

double NumpyArray::real(std::int64_t position) const {
  if (kind_ != 'f' && kind_ != 'c') return static_cast<double>(integer(position));
  return realFrom(item(position).substr(0, partBytes()), order_);
}

double NumpyArray::imaginary(std::int64_t position) const {
  return isComplex() ? realFrom(item(position).substr(partBytes()), order_) : 0;
}

std::string NumpyArray::text() const {
  std::string letters = bytes_;
  letters.erase(std::remove(letters.begin(), letters.end(), '\0'), letters.end());
  return letters;
}

}  // namespace epic::io
