// VTK's XML unstructured grids, with arrays as text, in base64 or appended, and compressed by zlib or not.
#include <zlib.h>
#include <pugixml.hpp>

#include <algorithm>
#include <cmath>

#include "EPIC_FileError.hpp"
#include "EPIC_Mesh.hpp"
#include "bytes/EPIC_BinaryReader.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

constexpr std::string_view whiteSpace = " \t\r\n";

/// The bytes of an array, raw or in base64.
class EncodedBytes {
 public:
  EncodedBytes(std::string_view text, bool isBase64) : text_(text), isBase64_(isBase64) {}

  /// Fewer where the text ends.
  std::string take(std::size_t count) {
    if (!isBase64_) {
      const std::string_view bytes = text_.substr(0, count);
      text_.remove_prefix(bytes.size());
      return std::string(bytes);
    }
    std::string bytes;
    for (; bytes.size() < count && !text_.empty(); text_.remove_prefix(1)) {
      constexpr std::string_view alphabet =
          "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
      // An array's header and its data may each be padded.
      if (text_[0] == '=') bitCount_ = 0;
      const std::size_t digit = alphabet.find(text_[0]);
      if (digit == std::string_view::npos) continue;
      bits_ = bits_ << 6 | digit;
      if ((bitCount_ += 6) >= 8) bytes += static_cast<char>(bits_ >> (bitCount_ -= 8));
    }
    return bytes;
  }

 private:
  std::string_view text_;
  bool isBase64_;
  std::size_t bits_ = 0;
  int bitCount_ = 0;
};

class VtuReader {
 public:
  VtuReader(ByteSource& source, MeshBuilder& mesh) : name_(source.name()), mesh_(mesh) {
    std::vector<char> block(std::size_t{1} << 16);
    while (const std::size_t count = source.read(block.data(), block.size())) {
      requireRoom(static_cast<double>(text_.append(block.data(), count).size()));
    }
    // Raw appended data is no XML, so the document is closed before it.
    const std::size_t mark = text_.find('_', text_.find('>', text_.find("<AppendedData")));
    std::string xml = text_.substr(0, mark);
    if (mark != std::string::npos) {
      appended_ = std::string_view(text_).substr(mark + 1);
      xml += "</AppendedData></VTKFile>";
    }
    const pugi::xml_parse_result parsed = document_.load_buffer(xml.data(), xml.size());
    if (!parsed) fail(std::string("truncated or damaged XML: ") + parsed.description());
    root_ = document_.child("VTKFile");
    if (!root_.child("UnstructuredGrid"))
      fail("it is VTK's " + inQuotes(setting("type")) + ", not an UnstructuredGrid (.vtu)");
    order_ = setting("byte_order") == "BigEndian" ? ByteOrder::big : ByteOrder::little;
  }

  void read() {
    for (const pugi::xml_node piece : root_.child("UnstructuredGrid").children("Piece")) {
      const std::int64_t firstNode = nodes_ + 1;
      const std::vector<double> xyz = numbers(piece.child("Points").child("DataArray"));
      if (xyz.size() % 3 != 0 || xyz.size() / 3 != piece.attribute("NumberOfPoints").as_ullong())
        fail("the coordinates do not match the number of points");
      for (std::size_t k = 0; k < xyz.size(); k += 3)
        mesh_.addNode(++nodes_, {xyz[k], xyz[k + 1], xyz[k + 2]});
      readCells(piece.child("Cells"), firstNode);
    }
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { throw FileError(name_, cause); }
  std::string_view setting(const char* name) const { return root_.attribute(name).value(); }

  void requireRoom(double bytes) const {
    const SizeLimits& limits = mesh_.limits();
    if (bytes > static_cast<double>(limits.bytes))
      fail("an array of " + inBytes(bytes) + " is " + overLimit(limits.bytes));
    if (bytes > limits.memory)
      fail("it needs more than the " + inBytes(limits.memory) + " of memory that are free");
  }

  void readCells(const pugi::xml_node& cells, std::int64_t firstNode) {
    const auto named = [&](const char* name) {
      return numbers(cells.find_child_by_attribute("DataArray", "Name", name));
    };
    const std::vector<double> points = named("connectivity");
    const std::vector<double> ends = named("offsets");
    const std::vector<double> types = named("types");
    if (ends.size() != types.size()) fail("the cells' offsets and types differ in number");
    std::vector<std::int64_t> nodes;
    for (std::size_t cell = 0, next = 0; cell < ends.size(); ++cell) {
      const std::size_t end = below(ends[cell], points.size() + 1, "offset");
      for (nodes.clear(); next < end; ++next) {
        const std::size_t point =
            below(points[next], static_cast<std::size_t>(nodes_ + 1 - firstNode), "point");
        nodes.push_back(firstNode + static_cast<std::int64_t>(point));
      }
      const auto type = static_cast<CellType>(below(types[cell], UINT8_MAX, "type"));
      if (type == CellType::polyhedron) mesh_.note("polyhedra are not drawn");
      if (type != CellType::polyhedron && !nodes.empty()) mesh_.addCell(type, nodes);
    }
  }

  std::size_t below(double value, std::size_t bound, const std::string& what) const {
    if (!(value >= 0 && value < static_cast<double>(bound))) fail("a cell's " + what + " is out of range");
    return static_cast<std::size_t>(value);
  }

  std::vector<double> numbers(const pugi::xml_node& array) const {
    const std::string_view format = array.attribute("format").value();
    if (format == "binary") return fromBytes({array.text().get(), true}, array);
    if (format == "appended") {
      const std::string_view encoding = root_.child("AppendedData").attribute("encoding").value();
      const auto offset = std::min<std::size_t>(array.attribute("offset").as_ullong(), appended_.size());
      return fromBytes({appended_.substr(offset), encoding == "base64"}, array);
    }
    std::vector<double> values;
    const std::string_view text = array.text().get();
    for (auto at = text.find_first_not_of(whiteSpace); at != std::string_view::npos;
         at = text.find_first_not_of(whiteSpace, at)) {
      const std::string_view word = text.substr(at, text.find_first_of(whiteSpace, at) - at);
      const auto value = toReal(word);
      if (!value) fail(inQuotes(word) + " is not a number");
      values.push_back(*value);
      at += word.size();
    }
    return values;
  }

  std::vector<double> fromBytes(EncodedBytes encoded, const pugi::xml_node& array) const {
    const std::string_view type = array.attribute("type").value();
    const std::size_t digits = std::min(type.find_first_of("0123456789"), type.size());
    const std::int64_t bits = toInteger(type.substr(digits)).value_or(0);
    const bool isReal = startsWith(type, "Float");
    if (bits != 32 && bits != 64 && (isReal || (bits != 8 && bits != 16)))
      fail("an array has the type " + inQuotes(type));
    const auto width = static_cast<std::size_t>(bits / 8);

    const std::string bytes =
        setting("compressor").empty() ? exactly(encoded, length(encoded)) : inflated(encoded);
    std::vector<double> values(bytes.size() / width);
    for (std::size_t k = 0; k < values.size(); ++k) {
      const std::string_view item = std::string_view(bytes).substr(k * width, width);
      values[k] = isReal           ? realFrom(item, order_)
                  : type[0] == 'U' ? static_cast<double>(unsignedFrom(item, order_))
                                   : static_cast<double>(integerFrom(item, order_));
    }
    return values;
  }

  std::string exactly(EncodedBytes& encoded, std::size_t count) const {
    std::string bytes = encoded.take(count);
    if (bytes.size() < count) fail("truncated: an array is shorter than it announces");
    return bytes;
  }

  std::size_t length(EncodedBytes& encoded) const {
    return unsignedFrom(exactly(encoded, setting("header_type") == "UInt64" ? 8 : 4), order_);
  }

  /// The number of blocks, the size of each and of the last, their compressed sizes, and the blocks.
  std::string inflated(EncodedBytes& encoded) const {
    if (setting("compressor") != "vtkZLibDataCompressor") {
      fail("it is compressed by " + inQuotes(setting("compressor")) + "; save it with ZLib, or uncompressed");
    }
    const auto [blocks, blockSize, lastSize] = std::array{length(encoded), length(encoded), length(encoded)};
    std::vector<std::size_t> packedSizes;
    while (packedSizes.size() < blocks) packedSizes.push_back(length(encoded));
    std::string bytes;
    for (std::size_t block = 0; block < blocks; ++block) {
      const std::string packed = exactly(encoded, packedSizes[block]);
      uLongf size = block + 1 == blocks && lastSize > 0 ? lastSize : blockSize;
      constexpr std::size_t bestRatio = 1032;  // Of deflate.
      if (size / bestRatio > packed.size()) fail("the compressed data is damaged");
      const std::size_t filled = bytes.size();
      requireRoom(static_cast<double>(filled + size));
      bytes.resize(filled + size);
      if (uncompress(reinterpret_cast<Bytef*>(&bytes[filled]), &size,
                     reinterpret_cast<const Bytef*>(packed.data()), packed.size()) != Z_OK)
        fail("the compressed data is damaged");
      bytes.resize(filled + size);
    }
    return bytes;
  }

  std::string name_;
  MeshBuilder& mesh_;
  std::string text_;
  std::string_view appended_;
  pugi::xml_document document_;
  pugi::xml_node root_;
  ByteOrder order_ = ByteOrder::little;
  std::int64_t nodes_ = 0;
};

}  // namespace

void readVtu(ByteSource& source, MeshBuilder& mesh) {
  VtuReader(source, mesh).read();
}

}  // namespace epic::io
