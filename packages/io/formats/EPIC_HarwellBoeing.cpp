// The Harwell-Boeing and Rutherford-Boeing formats of Duff, Grimes and Lewis, assembled and elemental.
#include <algorithm>
#include <climits>
#include <cmath>
#include <utility>

#include "bytes/EPIC_Spool.hpp"
#include "input/EPIC_Formats.hpp"
#include "text/EPIC_FortranFields.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

/// The type follows the line of counts, which a title may precede.
constexpr int linesToType = 3;

bool isTypeLine(std::string_view line) {
  std::vector<std::string_view> words;
  splitWords(line, words);
  return words.size() >= 4 && isHarwellBoeingType(lowerCase(words[0])) && toInteger(words[1]);
}

bool isSkipped(std::string_view line) {
  return line.empty() || startsWith(trimmed(line), "%");
}

Fit fit(const Input& input) {
  int seen = 0;
  for (const std::string& line : input.preview.lines) {
    if (isSkipped(line)) continue;
    if (seen > 0 && isTypeLine(line)) return Fit::certain;
    if (++seen == linesToType) break;
  }
  return Fit::no;
}

/// The bracketed groups of a line.
std::vector<FortranFormat> parseFormats(const std::string& line) {
  std::vector<FortranFormat> formats;
  std::size_t start = 0;
  int depth = 0;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (line[i] == '(' && depth++ == 0) start = i;
    if (line[i] == ')' && depth > 0 && --depth == 0) {
      formats.push_back(FortranFormat::parse(std::string_view(line).substr(start, i - start)));
    }
  }
  return formats;
}

/// A "group" is a column of an assembled matrix, or an element.
class HarwellBoeingParser : public MatrixParser {
 public:
  explicit HarwellBoeingParser(Input& input) : MatrixParser(std::move(input.source), input.request.limits) {
    std::string countsLine;
    std::string typeLine;
    while (countsLine.empty() || !isTypeLine(typeLine)) {
      const std::string_view line = nextHeaderLine();
      if (!isSkipped(line)) countsLine = std::exchange(typeLine, lowerCase(line));
    }
    std::vector<std::string_view> words;
    splitWords(countsLine, words);
    hasRightHandSides_ = words.size() > 4 && toInteger(words[4]).value_or(0) > 0;
    splitWords(typeLine, words);
    parseType(words[0]);
    parseSizes(words);

    formats_ = parseFormats(lowerCase(nextHeaderLine()));
    if (formats_.size() < (header_.field == Field::pattern ? 2U : 3U)) {
      text_.fail(
          "expected the Fortran formats of the pointers, indices and values, as in (16I5) (16I5) (4E20.12)");
    }
    formats_.resize(3);
    if (hasRightHandSides_) nextHeaderLine();
  }

 private:
  void parseType(std::string_view type) {
    header_.typeLine = text_.line();
    if (type[0] == 'q') text_.fail("type " + inQuotes(type) + " keeps its values in another file");
    if (type.substr(1) == "re") text_.fail("type " + inQuotes(type) + " has elements that are not square");
    if (type[0] == 'c') header_.field = Field::complex;
    if (type[0] == 'p') header_.field = Field::pattern;
    if (type[1] == 's') header_.symmetry = Symmetry::symmetric;
    if (type[1] == 'h') header_.symmetry = Symmetry::hermitian;
    if (type[1] == 'z') header_.symmetry = Symmetry::skew;
    header_.elemental = type[2] == 'e';
  }

  void parseSizes(const std::vector<std::string_view>& words) {
    const std::int64_t rows = text_.count(words[1], "number of rows");
    groups_ = text_.count(words[2], header_.elemental ? "number of elements" : "number of columns");
    indexCount_ = text_.count(words[3], "number of indices");
    if (header_.elemental && words.size() > 4) announcedValues_ = text_.count(words[4], "number of values");
    setSize(rows, header_.elemental ? rows : groups_);
    checkEntryCount(std::max({groups_, indexCount_, announcedValues_}));
    header_.entries = indexCount_;
    if (groups_ > INT_MAX) text_.fail("more than " + std::to_string(INT_MAX) + " elements");
  }

  std::string_view nextHeaderLine() {
    const auto line = text_.nextFilledLine();
    if (!line) text_.fail("truncated: the file ends inside its header");
    return *line;
  }

  void parseEntries(EntrySink& sink) override {
    const std::int64_t entries = readPointers();
    FortranFields indices(text_, formats_[1], indexCount_, "indices");
    for (std::int64_t i = 0; i < indexCount_; ++i)
      indices_.push(text_.index(indices.next(), "row index", header_.rows));
    groupSizes_.rewind();
    indices_.rewind();

    FortranFields values(text_, formats_[2], header_.field == Field::complex ? 2 * entries : entries,
                         "values");
    for (int group = 0; group < groups_; ++group) {
      const int size = groupSizes_.pop();
      if (header_.elemental) {
        addElement(size, values, sink);
      } else {
        for (int i = 0; i < size; ++i) addEntry(indices_.pop(), group, values, sink);
      }
    }
    noteUnfinishedLine();
    while (text_.nextFilledLine()) {
      if (!hasRightHandSides_) text_.fail("more data than the header announces");
    }
  }

  /// Returns the number of entries that they stand for.
  std::int64_t readPointers() {
    FortranFields pointers(text_, formats_[0], groups_ + 1, "pointers");
    std::int64_t previous = text_.count(pointers.next(), "pointer");
    if (previous != 1) text_.fail("the first pointer is " + std::to_string(previous) + ", not 1");
    std::int64_t entries = 0;
    for (std::int64_t group = 0; group < groups_; ++group) {
      const std::int64_t pointer = text_.count(pointers.next(), "pointer");
      if (pointer < previous || pointer - 1 > indexCount_ || pointer - previous > INT_MAX) {
        text_.fail("the pointer " + std::to_string(pointer) + " is out of range " + std::to_string(previous) +
                   " to " + std::to_string(indexCount_ + 1));
      }
      groupSizes_.push(static_cast<int>(pointer - previous));
      entries += std::min(entriesIn(pointer - previous), INT64_MAX / 2 - entries);
      checkEntryCount(entries);
      previous = pointer;
    }
    if (previous - 1 != indexCount_) failOnCount("indices", previous - 1, indexCount_);
    if (header_.field != Field::pattern && announcedValues_ > 0 && entries != announcedValues_) {
      failOnCount("values", entries, announcedValues_);
    }
    return entries;
  }

  [[noreturn]] void failOnCount(const std::string& what, std::int64_t found, std::int64_t announced) const {
    text_.fail("the pointers stand for " + std::to_string(found) + " " + what +
               ", but the header announces " + std::to_string(announced));
  }

  std::int64_t entriesIn(std::int64_t size) const {
    if (!header_.elemental) return size;
    if (header_.symmetry == Symmetry::general) return size * size;
    return size * (header_.symmetry == Symmetry::skew ? size - 1 : size + 1) / 2;
  }

  /// An element is a dense matrix on its own list of rows, by columns, and with a symmetry its lower
  /// triangle.
  void addElement(int size, FortranFields& values, EntrySink& sink) {
    rows_.resize(static_cast<std::size_t>(size));
    for (int& row : rows_) row = indices_.pop();
    const bool triangle = header_.symmetry != Symmetry::general;
    const std::size_t belowDiagonal = header_.symmetry == Symmetry::skew ? 1 : 0;
    for (std::size_t j = 0; j < rows_.size(); ++j) {
      for (std::size_t i = triangle ? j + belowDiagonal : 0; i < rows_.size(); ++i) {
        const auto [real, imaginary] = addEntry(rows_[i], rows_[j], values, sink);
        // A collapsed element names a row twice, and then the unstored mirror image lands on the diagonal
        // too.
        if (triangle && i != j && rows_[i] == rows_[j]) {
          sink.add(rows_[i], rows_[i], real,
                   header_.symmetry == Symmetry::hermitian ? -imaginary : imaginary);
        }
      }
    }
  }

  std::pair<double, double> addEntry(int row, int column, FortranFields& values, EntrySink& sink) const {
    const double real = header_.field == Field::pattern ? 1 : values.nextReal();
    const double imaginary = header_.field == Field::complex ? values.nextReal() : 0;
    if (std::isinf(real) || std::isinf(imaginary))
      text_.fail("the format's scale factor makes a value infinite");
    sink.add(row, column, real, imaginary);
    return {real, imaginary};
  }

  bool hasRightHandSides_ = false;
  std::int64_t groups_ = 0;
  std::int64_t indexCount_ = 0;
  std::int64_t announcedValues_ = 0;
  std::vector<FortranFormat> formats_;
  /// All indices come before the first value.
  Spool<int> groupSizes_;
  Spool<int> indices_;
  std::vector<int> rows_;
};

}  // namespace

const Format harwellBoeingFormat{"harwell-boeing", "a Harwell-Boeing file", Format::text, fit,
                                 parseWith<HarwellBoeingParser>};

}  // namespace epic::io
