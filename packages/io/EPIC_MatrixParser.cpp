#include "EPIC_MatrixParser.hpp"

#include <algorithm>
#include <climits>

#include "EPIC_Archive.hpp"
#include "EPIC_FileError.hpp"
#include "EPIC_HugePages.hpp"
#include "EPIC_Words.hpp"

namespace epic::io {
namespace {

constexpr const char* unknownFormat = "not a Matrix Market, Harwell-Boeing or Rutherford-Boeing file: ";

/// Names the things that people download by mistake.
void refuseKnownStrangers(ByteSource& source) {
  const std::string start = lowerCase(source.peek(16));
  const auto refuse = [&source](const char* what) {
    throw FileError(source.name(), 1, std::string(unknownFormat) + "it is " + what);
  };
  if (startsWith(start, "matlab 5.0 mat") || startsWith(start, "matlab 7.3 mat")) refuse("a MATLAB file");
  if (startsWith(start, "<!doctype html") || startsWith(start, "<html")) refuse("a web page");
  if (startsWith(start, "\x89hdf")) refuse("an HDF5 file");
  if (startsWith(start, "\x93numpy")) refuse("a NumPy file");
}

bool isTypeLine(std::string_view line) {
  std::vector<std::string_view> words;
  splitWords(line, words);
  return words.size() >= 4 && isHarwellBoeingType(words[0]) && toInteger(words[1]);
}

std::string countInWords(std::int64_t count) {
  return count == INT64_MAX ? "more than 9e15" : std::to_string(count);
}

}  // namespace

void EntrySink::reserve() {
  batch_.entries.reserve(batchSize_);
  preferHugePages(batch_.entries.data(), batchSize_);
}

std::unique_ptr<MatrixParser> MatrixParser::open(const std::string& path, const SizeLimits& limits,
                                                 const std::string& suffix) {
  SourcePtr source = openText(path, suffix, limits.bytes);
  refuseKnownStrangers(*source);
  TextReader text(std::move(source));

  constexpr std::string_view bannerWord = "matrixmarket";
  constexpr int linesToType = 3;
  std::string previous;
  std::int64_t firstLine = 0;
  for (int seen = 0; seen < linesToType;) {
    const auto raw = text.nextFilledLine();
    if (!raw) break;
    if (firstLine == 0) firstLine = text.line();
    const std::string line = lowerCase(trimmed(*raw));
    if (line[0] == '%') {
      const std::size_t word = std::min(line.find_first_not_of("% \t"), line.size());
      const bool isBanner = line.compare(word, bannerWord.size(), bannerWord) == 0;
      if (isBanner) return parseMatrixMarket(std::move(text), line.substr(word + bannerWord.size()), limits);
      continue;
    }
    if (seen > 0 && isTypeLine(line)) return parseHarwellBoeing(std::move(text), previous, line, limits);
    previous = line;
    ++seen;
  }
  if (firstLine == 0) throw FileError(text.name(), 1, "the file is empty");
  throw FileError(
      text.name(), firstLine,
      std::string(unknownFormat) +
          "it has no first line such as '%%MatrixMarket matrix coordinate real symmetric', and no "
          "type such as RSA on its third");
}

void MatrixParser::readEntries(std::size_t batchSize, EntrySink::Consumer consumer) {
  EntrySink sink(batchSize, header_.field, std::move(consumer));
  parseEntries(sink);
  sink.flush();
}

void MatrixParser::setSize(std::int64_t rows, std::int64_t columns) {
  const std::int64_t larger = std::max(rows, columns);
  const std::string claim =
      "the header claims " + countInWords(larger) + (larger == rows ? " rows, " : " columns, ");
  if (larger > INT_MAX) text_.fail(claim + "over the limit of " + std::to_string(INT_MAX) + " for any file");
  if (larger > limits_.rows) text_.fail(claim + overLimit(limits_.rows));
  const std::string shape = std::to_string(rows) + " by " + std::to_string(columns);
  if (rows == 0 || columns == 0) text_.fail("the matrix is empty: " + shape);
  if (rows != columns && header_.symmetry != Symmetry::general) {
    text_.fail("the matrix is declared to have a symmetry, but it is not square: " + shape);
  }
  header_.rows = rows;
  header_.columns = columns;
  header_.sizeLine = text_.line();
}

void MatrixParser::checkEntryCount(std::int64_t entries) const {
  if (entries <= limits_.entries) return;
  text_.fail("the file claims " + countInWords(entries) + " entries, " + overLimit(limits_.entries));
}

void MatrixParser::noteUnfinishedLine() {
  if (!text_.lineIsUnfinished()) return;
  notes_.emplace_back(
      FileError(text_.name(), text_.line(),
                "the last line has no line end; if the file was cut short, so was its last number")
          .what());
}

}  // namespace epic::io
