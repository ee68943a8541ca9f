// PETSc's binary files: big-endian matrices and vectors, one after another, named 1, 2, ...
#include <algorithm>
#include <optional>

#include "bytes/EPIC_BinaryReader.hpp"
#include "bytes/EPIC_SeekableFile.hpp"
#include "input/EPIC_Formats.hpp"
#include "input/EPIC_MatrixChoice.hpp"

namespace epic::io {
namespace {

constexpr std::int64_t vectorClass = 1211214;
constexpr std::int64_t matrixClass = 1211216;
constexpr std::int64_t indexSetClass = 1211218;
/// In place of the number of entries, for a matrix that is stored whole, row by row.
constexpr std::int64_t denseMark = -1;
constexpr std::int64_t complexBytes = 16;

std::optional<std::int64_t> integerBytesOf(std::string_view start) {
  for (const std::size_t width : {4, 8}) {
    const std::int64_t id = start.size() >= width ? integerFrom(start.substr(0, width), ByteOrder::big) : 0;
    if (id == matrixClass || id == vectorClass) return width;
  }
  return std::nullopt;
}

Fit fit(const Input& input) {
  return integerBytesOf(input.preview.bytes) ? Fit::certain : Fit::no;
}

struct Object {
  std::int64_t kind = 0;
  std::int64_t rows = 0;
  std::int64_t columns = 1;
  std::int64_t entries = denseMark;
  /// Offsets in the file.
  std::int64_t rowLengths = 0;
  std::int64_t indices = 0;
  std::int64_t values = 0;
  std::int64_t end = 0;
};

class PetscParser : public MatrixParser {
 public:
  explicit PetscParser(Input& input)
      : MatrixParser(std::move(input.source), input.request.limits), file_(text_.source()) {
    const auto integerBytes = integerBytesOf(input.preview.bytes);
    if (!integerBytes) text_.fail("it does not start with the number of a PETSc matrix or vector");
    integerBytes_ = *integerBytes;
    MatrixChoice choice(input.file, input.choice);
    int number = 0;
    for (const Object& object : listObjects()) {
      const bool counts =
          object.kind == matrixClass || (object.kind == vectorClass && input.isFor(Purpose::columns));
      if (counts && choice.offer(std::to_string(++number))) chosen_ = object;
    }
    choice.settle();
    setSize(chosen_.rows, chosen_.columns);
    header_.dense = chosen_.entries == denseMark;
    checkEntryCount(header_.dense ? chosen_.rows* chosen_.columns : header_.entries = chosen_.entries);
    if (valueBytes_ == complexBytes) header_.field = Field::complex;
    if (valueBytes_ == sizeof(float)) header_.symmetryTolerance = singleRounding;
    if (!input.isFor(Purpose::columns) && isUpperTriangle())
      header_.symmetry = header_.field == Field::complex ? Symmetry::hermitian : Symmetry::symmetric;
  }

 private:
  /// That is all that the type SBAIJ writes, and nothing in the file names the type.
  bool isUpperTriangle() const {
    if (header_.dense || chosen_.rows != chosen_.columns) return false;
    const SourcePtr lengthSource = file_.from(chosen_.rowLengths);
    const SourcePtr indexSource = file_.from(chosen_.indices);
    BinaryReader lengths(*lengthSource, ByteOrder::big);
    BinaryReader indices(*indexSource, ByteOrder::big);
    const auto integerBytes = static_cast<std::size_t>(integerBytes_);
    std::int64_t left = chosen_.entries;
    for (std::int64_t row = 0; row < chosen_.rows; ++row) {
      for (std::int64_t length = lengths.integer(integerBytes); length > 0; --length) {
        if (left-- == 0 || indices.integer(integerBytes) < row) return false;
      }
    }
    return true;
  }

  /// Nothing declares the width of a value: it is the one with which the objects fill the file exactly.
  std::vector<Object> listObjects() {
    for (const std::int64_t width : {std::int64_t{8}, std::int64_t{4}, complexBytes}) {
      valueBytes_ = width;
      std::vector<Object> objects;
      for (auto object = objectAt(0); object; object = objectAt(object->end)) {
        objects.push_back(*object);
        if (object->end == file_.size()) return objects;
      }
    }
    text_.fail(
        "truncated or damaged: its matrices and vectors do not fill the file, with values of 4, 8 or 16 "
        "bytes");
  }

  std::optional<Object> objectAt(std::int64_t offset) const {
    const SourcePtr source = file_.from(offset);
    const auto width = static_cast<std::size_t>(integerBytes_);
    const std::string_view head = source->peek(4 * width);
    const auto integer = [&](std::size_t k) {
      return head.size() >= (k + 1) * width ? integerFrom(head.substr(k * width, width), ByteOrder::big)
                                            : INT64_MIN;
    };
    // A count that is larger than the file cannot be true, and smaller ones cannot overflow.
    const auto isPossible = [this](std::int64_t count) { return count >= 0 && count <= file_.size(); };
    Object object{integer(0), integer(1)};
    if (!isPossible(object.rows)) return std::nullopt;
    object.values = offset + 2 * integerBytes_;
    object.end = object.values + object.rows * (object.kind == indexSetClass ? integerBytes_ : valueBytes_);
    if (object.kind == vectorClass || object.kind == indexSetClass) return object;

    object.columns = integer(2);
    object.entries = integer(3);
    const bool isDense = object.entries == denseMark;
    if (object.kind != matrixClass || object.columns < 0) return std::nullopt;
    if (isDense ? object.columns > file_.size() / std::max<std::int64_t>(object.rows, 1)
                : !isPossible(object.entries))
      return std::nullopt;
    object.rowLengths = offset + 4 * integerBytes_;
    object.indices = object.rowLengths + (isDense ? 0 : object.rows * integerBytes_);
    object.values = object.indices + (isDense ? 0 : object.entries * integerBytes_);
    object.end = object.values + (isDense ? object.rows * object.columns : object.entries) * valueBytes_;
    return object;
  }

  void parseEntries(EntrySink& sink) override {
    const SourcePtr lengthSource = file_.from(chosen_.rowLengths);
    const SourcePtr indexSource = file_.from(chosen_.indices);
    const SourcePtr valueSource = file_.from(chosen_.values);
    BinaryReader lengths(*lengthSource, ByteOrder::big);
    BinaryReader indices(*indexSource, ByteOrder::big);
    BinaryReader values(*valueSource, ByteOrder::big);
    const auto integerBytes = static_cast<std::size_t>(integerBytes_);
    const std::size_t partBytes = std::min(static_cast<std::size_t>(valueBytes_), sizeof(double));
    std::int64_t left = header_.dense ? header_.rows * header_.columns : header_.entries;
    for (std::int64_t row = 0; row < header_.rows; ++row) {
      const std::int64_t length = header_.dense ? header_.columns : lengths.integer(integerBytes);
      if (length < 0 || length > left) failOnLengths();
      left -= length;
      for (std::int64_t k = 0; k < length; ++k) {
        const double real = values.real(partBytes);
        const double imaginary = header_.field == Field::complex ? values.real(partBytes) : 0;
        addChecked(sink, row, header_.dense ? k : indices.integer(integerBytes), real, imaginary);
      }
    }
    if (left != 0) failOnLengths();
  }

  [[noreturn]] void failOnLengths() const {
    text_.fail("damaged: the lengths of the rows do not add up to the " + std::to_string(header_.entries) +
               " entries");
  }

  SeekableFile file_;
  std::int64_t integerBytes_ = 0;
  std::int64_t valueBytes_ = 0;
  Object chosen_;
};

}  // namespace

const Format petscFormat{"petsc", "a PETSc binary file", Format::binary | Format::holdsSeveral, fit,
                         parseWith<PetscParser>};

}  // namespace epic::io
