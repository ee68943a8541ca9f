#include "EPIC_MatrixParser.hpp"

#include <algorithm>
#include <climits>
#include <cmath>
#include <iterator>

#include "EPIC_FileError.hpp"
#include "support/EPIC_LargePages.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

std::string countInWords(std::int64_t count) {
  return count == INT64_MAX ? "more than 9e15" : std::to_string(count);
}

}  // namespace

void EntrySink::reserve() {
  detail::reserveLarge(batch_.entries, batchSize_);
}

void MatrixParser::readEntries(std::size_t batchSize, EntrySink::Consumer consumer) {
  EntrySink sink(batchSize, header_.field, std::move(consumer));
  parseEntries(sink);
  sink.flush();
}

void MatrixParser::shareRowsWith(MatrixParser& second) {
  const std::vector<Unknown>& mine = labels_.unknowns;
  const std::vector<Unknown>& theirs = second.labels_.unknowns;
  if (!mine.empty() && !theirs.empty()) {
    std::vector<Unknown> all;
    std::set_union(mine.begin(), mine.end(), theirs.begin(), theirs.end(), std::back_inserter(all));
    if (all.size() > mine.size()) {
      const Unknown extra = *std::mismatch(mine.begin(), mine.end(), all.begin()).second;
      second.note(0, std::to_string(all.size() - mine.size()) + " of its rows, such as " + extra.name() +
                         ", are not in " + name() + "; they are taken to be zero there");
    }
    adoptUnknowns(all);
    second.adoptUnknowns(all);
  } else if (second.header_.openEnded && second.header_.rows < header_.rows) {
    second.note(0, "its last entry is in row " + std::to_string(second.header_.rows) + " of " +
                       std::to_string(header_.rows) + "; the later rows are taken to be zero");
    second.setFoundSize(header_.rows, header_.rows);
  }
}

void MatrixParser::setSize(std::int64_t rows, std::int64_t columns) {
  const std::int64_t larger = std::max(rows, columns);
  const std::string claim =
      "the header claims " + countInWords(larger) + (larger == rows ? " rows, " : " columns, ");
  if (larger > INT_MAX) text_.fail(claim + "over the limit of " + std::to_string(INT_MAX) + " for any file");
  if (larger > limits_.rows) text_.fail(claim + overLimit(limits_.rows));
  const std::string shape = std::to_string(rows) + " by " + std::to_string(columns);
  if (rows <= 0 || columns <= 0) text_.fail("the matrix is empty: " + shape);
  if (rows != columns && header_.symmetry != Symmetry::general) {
    text_.fail("the matrix is declared to have a symmetry, but it is not square: " + shape);
  }
  header_.rows = rows;
  header_.columns = columns;
  header_.sizeLine = text_.line();
}

void MatrixParser::setFoundSize(std::int64_t rows, std::int64_t columns) {
  if (rows == 0) throw FileError(name(), "the matrix has no entries");
  setSize(rows, columns);
  header_.sizeLine = 0;
}

void MatrixParser::checkRowCount(std::int64_t rows) const {
  if (rows <= limits_.rows && rows < INT_MAX) return;
  text_.fail("the matrix reaches " + countInWords(rows) + " rows, " +
             (rows < INT_MAX ? overLimit(limits_.rows) : "too many for any file"));
}

void MatrixParser::checkEntryCount(std::int64_t entries) const {
  if (entries <= limits_.entries) return;
  text_.fail("the file claims " + countInWords(entries) + " entries, " + overLimit(limits_.entries));
}

void MatrixParser::checkEntry(std::int64_t row, std::int64_t column, double real, double imaginary) const {
  if (row < 0 || row >= header_.rows || column < 0 || column >= header_.columns) {
    text_.fail("an entry lies outside the matrix of " + std::to_string(header_.rows) + " by " +
               std::to_string(header_.columns) + ": counted from 0, in row " + std::to_string(row) +
               " and column " + std::to_string(column));
  }
  if (std::isfinite(real) && std::isfinite(imaginary)) return;
  text_.fail("the entry " + entryName(static_cast<int>(row), static_cast<int>(column)) +
             (std::isnan(real) || std::isnan(imaginary) ? " is NaN" : " is infinite"));
}

void MatrixParser::addChecked(EntrySink& sink, std::int64_t row, std::int64_t column, double real,
                              double imaginary) const {
  checkEntry(row, column, real, imaginary);
  if (header_.dense && real == 0 && imaginary == 0) return;
  sink.add(static_cast<int>(row), static_cast<int>(column), real, imaginary);
}

void MatrixParser::note(std::int64_t line, const std::string& text) {
  notes_.emplace_back(FileError(name(), line, text).what());
}

void MatrixParser::noteUnfinishedLine() {
  if (!text_.lineIsUnfinished()) return;
  note(text_.line(), "the last line has no line end; if the file was cut short, so was its last number");
}

void MatrixParser::noteAdjacency() {
  note(0, "the file is a graph, and is read as its adjacency matrix W; add --laplacian for D - W");
}

}  // namespace epic::io
