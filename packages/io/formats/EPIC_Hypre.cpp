// hypre's IJ matrices and vectors, with one file for each rank that wrote them: NAME.00000, NAME.00001, ...
#include <algorithm>
#include <climits>
#include <optional>

#include "EPIC_FileError.hpp"
#include "bytes/EPIC_Archive.hpp"
#include "input/EPIC_Formats.hpp"
#include "input/EPIC_SpooledParser.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

using Words = std::vector<std::string_view>;

constexpr std::size_t partDigits = 5;

/// Where the number of the part is, at the end of `path` or before the ending of a compressed file.
std::optional<std::size_t> partNumberIn(std::string_view path) {
  for (const std::string_view packing : {"", ".gz", ".bz2", ".xz", ".zst"}) {
    if (!endsWith(path, packing) || path.size() <= packing.size() + partDigits) continue;
    const std::size_t start = path.size() - packing.size() - partDigits;
    if (path[start - 1] == '.' && isDigits(path.substr(start, partDigits))) return start;
  }
  return std::nullopt;
}

/// The first and last row, and for a matrix the first and last column.
bool isRangeLine(const Words& words) {
  return (words.size() == 2 || words.size() == 4) &&
         std::all_of(words.begin(), words.end(),
                     [](std::string_view word) { return isDigits(word) || word == "-1"; });
}

Fit fit(const Input& input) {
  std::vector<Words> lines;
  for (const std::string& line : input.preview.lines) {
    if (!line.empty()) splitWords(line, lines.emplace_back());
    if (lines.size() == 2) break;
  }
  if (lines.empty() || !isRangeLine(lines[0])) return Fit::no;
  const bool isMatrix = lines[0].size() == 4;
  if (partNumberIn(input.path) && (isMatrix || input.isFor(Purpose::columns))) return Fit::certain;
  const bool startsAtBase = lines[0][0] == "0" || lines[0][0] == "1";
  return isMatrix && startsAtBase && lines.size() == 2 && lines[1].size() == 3 ? Fit::certain : Fit::no;
}

/// The first part's header sets the base of the indices, and the last one's the size.
class HypreParser : public SpooledParser {
 public:
  explicit HypreParser(Input& input) : SpooledParser(std::move(input.source), input.request.limits) {
    const auto numberAt = partNumberIn(input.path);
    if (!numberAt) readPart(true);
    for (int part = 0; numberAt && openPart(input.path, *numberAt, part); ++part) readPart(part == 0);
    if (widestColumn_ >= columns_) {
      throw FileError(input.file, "the entries reach column " + std::to_string(widestColumn_ + columnBase_) +
                                      ", beyond the last part's; a file after " + name() + " is missing");
    }
    text_.source().rename(input.file);
    header_.dense = isVector_;
    setFoundSize(rows_, columns_);
  }

  /// A line would not say of which part it is.
  std::int64_t line() const override { return 0; }

 private:
  bool openPart(std::string path, std::size_t numberAt, int part) {
    const std::string number = std::to_string(part);
    if (number.size() > partDigits) return false;
    path.replace(numberAt, partDigits, std::string(partDigits - number.size(), '0') + number);
    try {
      text_ = TextReader(openText(path, limits().bytes));
    } catch (const MissingFile&) {
      if (part == 0) throw;
      return false;
    }
    return true;
  }

  void readPart(bool isFirst) {
    const std::int64_t firstRow = rows_;
    readRanges(isFirst);
    while (const auto line = text_.nextFilledLine()) {
      splitWords(*line, words_);
      if (words_.size() != (isVector_ ? 2U : 3U)) {
        text_.fail(std::string("expected a row") + (isVector_ ? "" : ", a column") +
                   " and a value, but found " + inQuotes(*line));
      }
      const std::int64_t row = text_.integer(words_[0], "row index") - rowBase_;
      const std::int64_t column = isVector_ ? 0 : text_.integer(words_[1], "column index") - columnBase_;
      if (row < firstRow || row >= rows_ || column < 0 || column >= INT_MAX) {
        text_.fail("the entry " + inQuotes(*line) + " is outside the range that the first line gives");
      }
      widestColumn_ = std::max(widestColumn_, column);
      add(static_cast<int>(row), static_cast<int>(column), text_.real(words_.back()));
      noteUnfinishedLine();
    }
  }

  void readRanges(bool isFirst) {
    splitWords(text_.nextFilledLine().value_or(""), words_);
    if (isFirst) isVector_ = words_.size() == 2;
    if (!isRangeLine(words_) || isVector_ != (words_.size() == 2)) {
      text_.fail("expected the first and last row of the part and, for a matrix, its first and last column");
    }
    const auto bound = [this](std::size_t k) {
      return k < words_.size() ? text_.integer(words_[k], "bound") : 0;
    };
    if (isFirst) {
      rowBase_ = bound(0);
      columnBase_ = bound(2);
    }
    if (bound(1) < bound(0)) return;
    if (bound(0) - rowBase_ != rows_) {
      text_.fail("the part starts at row " + std::to_string(bound(0)) + ", but the one before ends at " +
                 std::to_string(rows_ + rowBase_ - 1));
    }
    checkRowCount(rows_ = bound(1) - rowBase_ + 1);
    columns_ = std::max(columns_, bound(3) - columnBase_ + 1);
  }

  bool isVector_ = false;
  std::int64_t rowBase_ = 0;
  std::int64_t columnBase_ = 0;
  std::int64_t rows_ = 0;
  std::int64_t columns_ = 0;
  std::int64_t widestColumn_ = -1;
  Words words_;
};

}  // namespace

const Format hypreFormat{"hypre", "a part of a hypre IJ matrix", Format::text, fit, parseWith<HypreParser>};

}  // namespace epic::io
