// Nastran's OUTPUT4 files, as text and as Fortran's binary records.
//
// A matrix is a header and its columns, each led by "column, first row, count". A first row of 0 means that
// runs of values follow, each with its own length and row. A column past the last ends the matrix.
#include <algorithm>
#include <array>
#include <optional>

#include "bytes/EPIC_BinaryReader.hpp"
#include "input/EPIC_Formats.hpp"
#include "input/EPIC_MatrixChoice.hpp"
#include "input/EPIC_SpooledParser.hpp"
#include "text/EPIC_FortranFields.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

using Words = std::vector<std::string_view>;

/// A run's length and row share one integer, as row + 65536 (words + 1), unless the matrix is "big".
constexpr std::int64_t packedRows = 65536;

struct Op4Header {
  enum Form { diagonal = 3, symmetric = 6, identity = 8, largestForm = 15 };

  std::int64_t columns = 0;
  /// Negative in a big matrix.
  std::int64_t rows = 0;
  std::int64_t form = 0;
  std::int64_t type = 0;
  std::string name;

  bool isValid() const {
    return columns >= 0 && rows != INT64_MIN && form >= 0 && form <= largestForm && type >= 1 && type <= 4;
  }
  bool isBig() const { return rows < 0 || rows >= packedRows; }
  bool isComplex() const { return type > 2; }
  bool isSingle() const { return type % 2 == 1; }
};

/// What the text and the binary form share.
class Op4Parser : public SpooledParser {
 protected:
  explicit Op4Parser(Input& input)
      : SpooledParser(std::move(input.source), input.request.limits),
        choice_(input.file, upperCase(input.choice)) {}

  void beginMatrix(const Op4Header& matrix) {
    isWanted_ = choice_.offer(upperCase(matrix.name));
    if (!isWanted_) return;
    chosen_ = matrix;
    const std::int64_t rows = std::abs(matrix.rows);
    isDiagonalAsColumn_ = matrix.form == Op4Header::diagonal && matrix.columns == 1;
    setSize(rows, isDiagonalAsColumn_ ? rows : matrix.columns);
    header_.field = matrix.isComplex() ? Field::complex : Field::real;
    header_.symmetryTolerance = matrix.isSingle() ? singleRounding : tenDigitRounding;
  }

  /// Both count from 1.
  void beginRun(std::int64_t row, std::int64_t column) {
    if (row < 1 || column < 1) text_.fail("damaged: a run of values starts in a row or column below 1");
    if (realPart_) text_.fail("damaged: a complex value lacks its imaginary part");
    row_ = row - 1;
    column_ = column - 1;
  }

  /// Real and imaginary parts alternate.
  void addNumber(double number) {
    if (chosen_.isComplex() && !realPart_) {
      realPart_ = number;
      return;
    }
    const double real = realPart_.value_or(number);
    const double imaginary = realPart_ ? number : 0;
    const std::int64_t column = isDiagonalAsColumn_ ? row_ : column_;
    checkEntry(row_, column, real, imaginary);
    add(static_cast<int>(row_++), static_cast<int>(column), real, imaginary);
    realPart_.reset();
  }

  void finish() {
    choice_.settle();
    if (header_.rows != header_.columns) return;
    if (chosen_.form == Op4Header::symmetric && !hasBothTriangles()) header_.symmetry = Symmetry::symmetric;
    if (chosen_.form == Op4Header::identity && header_.entries == 0) {
      for (int row = 0; row < header_.rows; ++row) add(row, row, 1);
    }
  }

  bool isWanted() const { return isWanted_; }

 private:
  MatrixChoice choice_;
  Op4Header chosen_;
  bool isWanted_ = false;
  bool isDiagonalAsColumn_ = false;
  std::int64_t row_ = 0;
  std::int64_t column_ = 0;
  std::optional<double> realPart_;
};

constexpr std::size_t integerColumns = 8;
constexpr std::size_t nameColumns = 8;

struct TextHeader : Op4Header {
  std::size_t valueColumns = 16;

  /// Four integers, a name and a Fortran format, which may all touch. "|I16" at the end widens the sizes.
  static std::optional<TextHeader> on(std::string_view line) {
    constexpr std::string_view wideMark = "|I16";
    const bool isWide = endsWith(line, wideMark);
    if (isWide) line.remove_suffix(wideMark.size());
    TextHeader header;
    const std::array fields{&header.columns, &header.rows, &header.form, &header.type};
    for (std::size_t k = 0; k < fields.size(); ++k) {
      const std::size_t width = isWide && k < 2 ? 2 * integerColumns : integerColumns;
      const auto value = toInteger(trimmed(line.substr(0, width)));
      if (line.size() <= width || !value) return std::nullopt;
      *fields[k] = *value;
      line.remove_prefix(width);
    }
    header.name = trimmed(line.substr(0, nameColumns));
    const FortranFormat format =
        FortranFormat::parse(lowerCase(line.substr(std::min(nameColumns, line.size()))));
    if (format.width > 0) header.valueColumns = format.width;
    return header.isValid() && !toReal(header.name) ? std::optional(header) : std::nullopt;
  }
};

Fit fitText(const Input& input) {
  const std::vector<std::string>& lines = input.preview.lines;
  const auto first = std::find_if(lines.begin(), lines.end(), [](const auto& line) { return !line.empty(); });
  return first != lines.end() && TextHeader::on(*first) ? Fit::certain : Fit::no;
}

/// Only values have a decimal point, which tells their lines from those that lead a column or a run.
class Op4TextParser : public Op4Parser {
 public:
  explicit Op4TextParser(Input& input) : Op4Parser(input) {
    std::optional<std::string_view> line = text_.nextFilledLine();
    while (line) {
      const auto matrix = TextHeader::on(*line);
      if (!matrix)
        text_.fail("expected the sizes, form, type and name of a matrix, but found " + inQuotes(*line));
      beginMatrix(*matrix);
      readColumns(*matrix);
      line = text_.nextFilledLine();
      if (line && !TextHeader::on(*line)) line = text_.nextFilledLine();  // The value of the closing column.
    }
    finish();
  }

 private:
  void readColumns(const TextHeader& matrix) {
    std::int64_t column = 0;
    while (column <= matrix.columns) {
      const auto line = text_.nextFilledLine();
      if (!line || text_.lineIsUnfinished())
        text_.fail("truncated: the file ends inside the matrix " + inQuotes(matrix.name));
      if (line->find('.') != std::string_view::npos) {
        if (isWanted()) readValues(*line, matrix.valueColumns);
        continue;
      }
      if (isWanted()) checkCount();
      splitWords(*line, words_);
      if (words_.size() == 2 && line->size() == 3 * integerColumns) cut(*line, integerColumns);
      const auto integer = [this](std::size_t k) { return text_.count(words_[k], "index"); };
      values_ = count_ = 0;
      if (words_.size() == 3) {
        column = integer(0);
        if (integer(1) > 0 && column <= matrix.columns) begin(integer(1), column, integer(2));
      } else if (words_.size() == 2) {
        begin(integer(1), column, integer(0) - 1);
      } else if (words_.size() == 1) {
        begin(integer(0) % packedRows, column, integer(0) / packedRows - 1);
      } else {
        text_.fail("expected the start of a column or of a run of values, but found " + inQuotes(*line));
      }
    }
  }

  void begin(std::int64_t row, std::int64_t column, std::int64_t count) {
    beginRun(row, column);
    count_ = count;
  }

  /// Writers differ in whether a double counts as one word or two.
  void checkCount() const {
    if (count_ == values_ || count_ == 2 * values_) return;
    text_.fail("the run above has " + std::to_string(values_) + " values, but announces " +
               std::to_string(count_) + " words");
  }

  void cut(std::string_view line, std::size_t width) {
    words_.clear();
    for (std::size_t at = 0; at < line.size(); at += width) words_.push_back(trimmed(line.substr(at, width)));
  }

  void readValues(std::string_view line, std::size_t width) {
    splitWords(line, words_);
    const auto points = static_cast<std::size_t>(std::count(line.begin(), line.end(), '.'));
    if (words_.size() != points && line.size() == points * width) cut(line, width);
    for (const std::string_view word : words_) {
      if (++values_ > count_) text_.fail("more values than their column or run announces");
      addNumber(text_.real(word));
    }
  }

  Words words_;
  std::int64_t count_ = 0;
  std::int64_t values_ = 0;
};

/// Fortran puts the length of a record before and after it.
constexpr std::size_t markerBytes = 4;
/// Four integers and a name of two words.
constexpr std::size_t headerWords = 6;

struct BinaryLayout {
  ByteOrder order;
  std::size_t wordBytes;

  static std::optional<BinaryLayout> of(std::string_view start) {
    for (const ByteOrder order : {ByteOrder::little, ByteOrder::big}) {
      for (const std::size_t wordBytes : {4, 8}) {
        const std::size_t length = headerWords * wordBytes;
        if (start.size() >= length + 2 * markerBytes &&
            unsignedFrom(start.substr(0, markerBytes), order) == length &&
            start.substr(markerBytes + length, markerBytes) == start.substr(0, markerBytes))
          return BinaryLayout{order, wordBytes};
      }
    }
    return std::nullopt;
  }
};

Fit fitBinary(const Input& input) {
  return BinaryLayout::of(input.preview.bytes) ? Fit::certain : Fit::no;
}

class Op4BinaryParser : public Op4Parser {
 public:
  explicit Op4BinaryParser(Input& input) : Op4Parser(input) {
    const auto layout = BinaryLayout::of(input.preview.bytes);
    if (!layout) text_.fail("it does not start with the record of an OP4 header");
    wordBytes_ = layout->wordBytes;
    BinaryReader reader(text_.source(), layout->order);
    while (!reader.atEnd()) {
      const Op4Header matrix = readHeader(reader);
      beginMatrix(matrix);
      while (readColumn(reader, matrix)) {
      }
    }
    finish();
  }

 private:
  void beginRecord(BinaryReader& reader) { left_ = length_ = reader.integer(markerBytes); }

  void endRecord(BinaryReader& reader) const {
    reader.skip(left_);
    if (reader.integer(markerBytes) != length_) text_.fail("damaged: a record does not end where it should");
  }

  /// Returns `bytes`, once they are known to be within the record.
  std::size_t take(std::size_t bytes) {
    left_ -= static_cast<std::int64_t>(bytes);
    if (left_ < 0) text_.fail("damaged: a record is shorter than what it announces");
    return bytes;
  }

  Op4Header readHeader(BinaryReader& reader) {
    beginRecord(reader);
    Op4Header matrix;
    for (std::int64_t* field : {&matrix.columns, &matrix.rows, &matrix.form, &matrix.type}) {
      *field = reader.integer(take(wordBytes_));
    }
    // Words of 8 bytes may each hold four letters and four blanks.
    for (const char c : reader.bytes(take(2 * wordBytes_))) {
      if (c != ' ' && c != '\0') matrix.name += c;
    }
    if (!matrix.isValid() || left_ != 0) text_.fail("damaged: a record is not the header of a matrix");
    endRecord(reader);
    return matrix;
  }

  /// False after the closing column.
  bool readColumn(BinaryReader& reader, const Op4Header& matrix) {
    beginRecord(reader);
    const std::int64_t column = reader.integer(take(wordBytes_));
    const std::int64_t firstRow = reader.integer(take(wordBytes_));
    reader.bytes(take(wordBytes_));
    const std::size_t valueBytes = matrix.isSingle() ? wordBytes_ : sizeof(double);
    while (isWanted() && column <= matrix.columns && left_ > 0) {
      std::int64_t row = firstRow;
      std::int64_t bytes = left_;
      if (firstRow == 0) {
        const std::int64_t lead = reader.integer(take(wordBytes_));
        row = matrix.isBig() ? reader.integer(take(wordBytes_)) : lead % packedRows;
        const std::int64_t wordsAndLead = matrix.isBig() ? lead : lead / packedRows;
        if (wordsAndLead < 1 || wordsAndLead > length_) text_.fail("damaged: a run does not fit its record");
        bytes = (wordsAndLead - 1) * static_cast<std::int64_t>(wordBytes_);
      }
      beginRun(row, column);
      for (const std::int64_t end = left_ - bytes; left_ > end;) addNumber(reader.real(take(valueBytes)));
    }
    endRecord(reader);
    return column <= matrix.columns;
  }

  std::size_t wordBytes_ = 0;
  std::int64_t length_ = 0;
  std::int64_t left_ = 0;
};

}  // namespace

const Format op4TextFormat{"op4", "a Nastran OP4 text", Format::holdsSeveral, fitText,
                           parseWith<Op4TextParser>};
const Format op4BinaryFormat{"op4-binary", "a binary Nastran OP4 file", Format::binary | Format::holdsSeveral,
                             fitBinary, parseWith<Op4BinaryParser>};

}  // namespace epic::io
