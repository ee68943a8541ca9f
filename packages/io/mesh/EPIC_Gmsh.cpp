// Gmsh's .msh, versions 2 and 4.1, as text and binary.
#include <algorithm>
#include <map>

#include "EPIC_FileError.hpp"
#include "EPIC_Mesh.hpp"
#include "bytes/EPIC_BinaryReader.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

struct Element {
  int dimension;
  std::size_t nodes;
  CellType type;
  /// For each of VTK's nodes its place among Gmsh's; empty where the two agree.
  std::vector<std::size_t> order{};
};

/// By Gmsh's numbers. Cubic elements are drawn by their corners.
const std::map<std::int64_t, Element>& elements() {
  using T = CellType;
  static const std::map<std::int64_t, Element> table{
      {15, {0, 1, T::vertex}},
      {1, {1, 2, T::line}},
      {8, {1, 3, T::line3}},
      {26, {1, 4, T::line, {0, 1}}},
      {2, {2, 3, T::triangle}},
      {9, {2, 6, T::triangle6}},
      {21, {2, 10, T::triangle, {0, 1, 2}}},
      {3, {2, 4, T::quad}},
      {16, {2, 8, T::quad8}},
      {10, {2, 9, T::quad9}},
      {36, {2, 16, T::quad, {0, 1, 2, 3}}},
      {4, {3, 4, T::tetra}},
      {11, {3, 10, T::tetra10, {0, 1, 2, 3, 4, 5, 6, 7, 9, 8}}},
      {29, {3, 20, T::tetra, {0, 1, 2, 3}}},
      {5, {3, 8, T::hexahedron}},
      {17, {3, 20, T::hexahedron20, {0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15}}},
      {12, {3, 27, T::hexahedron27, {0,  1,  2,  3,  4,  5,  6,  7,  8,  11, 13, 9,  16, 18,
                                     19, 17, 10, 12, 14, 15, 22, 23, 21, 24, 20, 25, 26}}},
      {92, {3, 64, T::hexahedron, {0, 1, 2, 3, 4, 5, 6, 7}}},
      {6, {3, 6, T::wedge}},
      {18, {3, 15, T::wedge15, {0, 1, 2, 3, 4, 5, 6, 9, 7, 12, 14, 13, 8, 10, 11}}},
      {13, {3, 18, T::wedge18, {0, 1, 2, 3, 4, 5, 6, 9, 7, 12, 14, 13, 8, 10, 11, 15, 17, 16}}},
      {7, {3, 5, T::pyramid}},
      {19, {3, 13, T::pyramid13, {0, 1, 2, 3, 4, 5, 8, 10, 6, 7, 9, 11, 12}}},
      {14, {3, 14, T::pyramid13, {0, 1, 2, 3, 4, 5, 8, 10, 6, 7, 9, 11, 12}}}};
  return table;
}

class GmshReader {
 public:
  GmshReader(ByteSource& source, MeshBuilder& mesh)
      : source_(source), reader_(source, ByteOrder::little), mesh_(mesh) {}

  void read() {
    for (std::string section = word(); !section.empty(); section = word()) {
      if (section == "$MeshFormat") readFormat();
      if (section == "$Nodes") isVersion2_ ? readNodeList() : readNodeBlocks();
      if (section == "$Elements") isVersion2_ ? readElementList() : readElementBlocks();
      const bool wasRead = section == "$Nodes" || section == "$Elements";
      if (section[0] != '$') fail("expected the name of a section, but found " + inQuotes(section));
      for (const std::string end = "$End" + section.substr(1); word() != end;) {
        if (word_.empty()) fail("truncated: the file ends inside " + printable(section));
        if (wasRead) fail(section + " holds more than it announces");
      }
    }
  }

 private:
  static constexpr std::size_t intBytes = 4;

  [[noreturn]] void fail(const std::string& cause) const {
    throw FileError(source_.name(), isBinary_ ? 0 : wordLine_, cause);
  }

  /// Empty at the end. Takes one separator after the word, since binary data may follow that.
  const std::string& word() {
    word_.clear();
    while (!reader_.atEnd()) {
      const char c = reader_.bytes(1)[0];
      if (c == '\n') ++line_;
      if (c != '\n' && c != '\r' && !isBlank(c)) {
        wordLine_ = line_;
        word_ += c;
      } else if (!word_.empty()) {
        break;
      }
    }
    return word_;
  }

  std::int64_t writtenInteger() {
    const auto value = toInteger(word());
    if (!value) fail(word_.empty() ? "truncated" : inQuotes(word_) + " is not a whole number");
    return *value;
  }

  std::int64_t integer(std::size_t bytes = intBytes) {
    return isBinary_ ? integerFrom(reader_.bytes(bytes), order_) : writtenInteger();
  }

  /// A count or a tag, which version 4 widens.
  std::int64_t size() { return integer(sizeBytes_); }

  double real() {
    if (isBinary_) return realFrom(reader_.bytes(sizeof(double)), order_);
    const auto value = toReal(word());
    if (!value) fail(word_.empty() ? "truncated" : inQuotes(word_) + " is not a number");
    return *value;
  }

  void readFormat() {
    isVersion2_ = startsWith(word(), "2");
    if (!isVersion2_ && word_ != "4.1") fail("the version is " + inQuotes(word_) + "; known: 2 and 4.1");
    const bool isBinary = writtenInteger() == 1;
    sizeBytes_ = writtenInteger() == sizeof(std::int64_t) && !isVersion2_ ? sizeof(std::int64_t) : intBytes;
    isBinary_ = isBinary;
    // The integer 1 shows the byte order.
    if (isBinary_ && integer() != 1) order_ = ByteOrder::big;
  }

  void readNodeList() {
    for (std::int64_t left = writtenInteger(); left > 0; --left) {
      const std::int64_t tag = integer();
      mesh_.addNode(tag, {real(), real(), real()});
    }
  }

  /// The number of blocks comes with the number of items and their least and greatest tag.
  std::int64_t blockCount() {
    const std::array counts{size(), size(), size(), size()};
    return counts[0];
  }

  void readNodeBlocks() {
    for (std::int64_t blocks = blockCount(); blocks > 0; --blocks) {
      const auto [dimension, entity, isParametric] = std::array{integer(), integer(), integer()};
      std::vector<std::int64_t> tags;
      for (std::int64_t left = size(); left > 0; --left) tags.push_back(size());
      for (const std::int64_t tag : tags) {
        mesh_.addNode(tag, {real(), real(), real()});
        for (std::int64_t k = 0; isParametric != 0 && k < dimension; ++k) real();
      }
    }
  }

  /// Text gives each element its type and its number of tags; binary gives them to a run of elements.
  void readElementList() {
    for (std::int64_t left = writtenInteger(); left > 0;) {
      const auto [first, second, tags] = std::array{integer(), integer(), integer()};
      const std::int64_t run = isBinary_ ? second : 1;
      if (run < 1 || run > left) fail("$Elements holds more than it announces");
      for (std::int64_t k = 0; k < run; ++k, --left) {
        if (isBinary_) integer();
        for (std::int64_t tag = 0; tag < tags; ++tag) integer();
        readElement(isBinary_ ? first : second);
      }
    }
  }

  void readElementBlocks() {
    for (std::int64_t blocks = blockCount(); blocks > 0; --blocks) {
      const auto [dimension, entity, type] = std::array{integer(), integer(), integer()};
      for (std::int64_t left = size(); left > 0; --left) {
        size();
        readElement(type);
      }
    }
  }

  /// Only those of the highest dimension are kept: the others mark its boundary.
  void readElement(std::int64_t type) {
    const auto found = elements().find(type);
    if (found == elements().end()) fail("elements of type " + std::to_string(type) + " are not known");
    const Element& element = found->second;
    tags_.resize(element.nodes);
    for (std::int64_t& tag : tags_) tag = size();
    if (element.dimension > dimension_) mesh_.dropCells();
    dimension_ = std::max(dimension_, element.dimension);
    if (element.dimension < dimension_) return;
    ordered_.clear();
    for (const std::size_t place : element.order) ordered_.push_back(tags_[place]);
    mesh_.addCell(element.type, element.order.empty() ? tags_ : ordered_);
  }

  ByteSource& source_;
  BinaryReader reader_;
  MeshBuilder& mesh_;
  bool isVersion2_ = false;
  bool isBinary_ = false;
  ByteOrder order_ = ByteOrder::little;
  std::size_t sizeBytes_ = intBytes;
  std::string word_;
  std::int64_t line_ = 1;
  std::int64_t wordLine_ = 1;
  int dimension_ = 0;
  std::vector<std::int64_t> tags_;
  std::vector<std::int64_t> ordered_;
};

}  // namespace

void readGmsh(ByteSource& source, MeshBuilder& mesh) {
  GmshReader(source, mesh).read();
}

}  // namespace epic::io
