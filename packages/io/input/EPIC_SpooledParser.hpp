// The base of the formats that must be read to their end before the size or the numbering is known.
#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "EPIC_MatrixParser.hpp"
#include "bytes/EPIC_Spool.hpp"

namespace epic::io {

/// The constructor of a format calls add() for every entry, and then sets the size.
class SpooledParser : public MatrixParser {
 public:
  std::int64_t line() const override { return replayedLine_; }
  bool canBeReadAgain() const override { return true; }
  void adoptUnknowns(const std::vector<Unknown>& sorted) override;

 protected:
  using MatrixParser::MatrixParser;

  /// From the line last read. The header must say by now whether the values are complex.
  void add(int row, int column, double real, double imaginary = 0);

  /// The index to give add() for an unknown, in a format that has no row numbers.
  int indexOf(Unknown unknown);
  /// Gives the unknowns their rows, in ascending order, and makes the matrix square.
  void numberUnknowns();
  /// The same for the rows alone. `columns` has the final place of each column that add() was given.
  void numberUnknowns(std::vector<int> columns);

  /// Moves every entry to the right.
  void shiftColumns(int count) { columnShift_ = count; }

  bool hasBothTriangles() const { return hasLower_ && hasUpper_; }
  /// Whether every entry came with its mirror image, whatever their values.
  bool hasSymmetricPattern() const { return mirrorBalance_ == 0; }

 private:
  struct Record {
    Entry entry;
    std::int64_t line;
  };
  struct Hash {
    std::size_t operator()(const Unknown& unknown) const;
  };

  void parseEntries(EntrySink& sink) override;
  void sortUnknowns();

  Spool<Record> records_;
  Spool<double> imaginaryParts_;
  std::int64_t count_ = 0;
  std::int64_t replayedLine_ = 0;
  std::unordered_map<Unknown, int, Hash> indices_;
  /// From what add() was given to the final place; empty where they are the same.
  std::vector<int> rowOf_;
  std::vector<int> columnOf_;
  int columnShift_ = 0;
  bool columnsAreUnknowns_ = false;
  bool hasLower_ = false;
  bool hasUpper_ = false;
  /// The hashes of the lower triangle's places less those of the upper's.
  std::uint64_t mirrorBalance_ = 0;
};

}  // namespace epic::io
