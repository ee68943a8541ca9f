#include "EPIC_SpooledParser.hpp"

#include <algorithm>
#include <climits>

#include "EPIC_FileError.hpp"
#include "EPIC_RowAssembly.hpp"

namespace epic::io {
namespace {

/// The finaliser of SplitMix64, in which every bit changes every other.
std::uint64_t mixed(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return bits ^ (bits >> 31);
}

int placeIn(const std::vector<Unknown>& sorted, const Unknown& unknown) {
  return static_cast<int>(std::lower_bound(sorted.begin(), sorted.end(), unknown) - sorted.begin());
}

}  // namespace

/// Not mixed, so that neighbouring nodes stay close in memory.
std::size_t SpooledParser::Hash::operator()(const Unknown& unknown) const {
  constexpr std::size_t usualDirections = 7;
  return static_cast<std::size_t>(unknown.node) * usualDirections +
         static_cast<std::size_t>(unknown.direction);
}

void SpooledParser::add(int row, int column, double real, double imaginary) {
  // Programs pad with zeros, which would cost time in every product.
  if (real == 0 && imaginary == 0 && !header_.edgeList) return;
  if (count_ == limits().entries) text_.fail("the number of entries is " + overLimit(limits().entries));
  header_.entries = ++count_;
  records_.push({{row, column, real}, text_.line()});
  if (header_.field == Field::complex) imaginaryParts_.push(imaginary);
  if (row == column) return;
  (row > column ? hasLower_ : hasUpper_) = true;
  const std::uint64_t hash = mixed(static_cast<std::uint64_t>(placeOf(row, column)));
  mirrorBalance_ += row > column ? hash : 0 - hash;
}

int SpooledParser::indexOf(Unknown unknown) {
  const auto [place, isNew] = indices_.try_emplace(unknown, static_cast<int>(indices_.size()));
  if (isNew) checkRowCount(static_cast<std::int64_t>(indices_.size()));
  return place->second;
}

void SpooledParser::sortUnknowns() {
  std::vector<std::pair<Unknown, int>> sorted(indices_.begin(), indices_.end());
  indices_.clear();
  std::sort(sorted.begin(), sorted.end());
  rowOf_.resize(sorted.size());
  for (const auto& [unknown, index] : sorted) {
    rowOf_[index] = static_cast<int>(labels_.unknowns.size());
    labels_.unknowns.push_back(unknown);
  }
  header_.hasUnknowns = !header_.edgeList;
}

void SpooledParser::numberUnknowns() {
  sortUnknowns();
  columnsAreUnknowns_ = true;
  setFoundSize(static_cast<std::int64_t>(rowOf_.size()), static_cast<std::int64_t>(rowOf_.size()));
}

void SpooledParser::numberUnknowns(std::vector<int> columns) {
  sortUnknowns();
  columnOf_ = std::move(columns);
  setFoundSize(static_cast<std::int64_t>(rowOf_.size()), static_cast<std::int64_t>(columnOf_.size()));
}

void SpooledParser::adoptUnknowns(const std::vector<Unknown>& sorted) {
  for (int& row : rowOf_) {
    const Unknown& unknown = labels_.unknowns[row];
    if (!std::binary_search(sorted.begin(), sorted.end(), unknown)) {
      throw FileError(text_.name(), "the problem has no row for " + unknown.name());
    }
    row = placeIn(sorted, unknown);
  }
  labels_.unknowns = sorted;
  const auto rows = static_cast<std::int64_t>(sorted.size());
  setFoundSize(rows, columnsAreUnknowns_ ? rows : header_.columns);
}

void SpooledParser::parseEntries(EntrySink& sink) {
  const std::vector<int>& columnOf = columnsAreUnknowns_ ? rowOf_ : columnOf_;
  records_.rewind();
  imaginaryParts_.rewind();
  for (std::int64_t done = 0; done < count_; ++done) {
    const auto [entry, line] = records_.pop();
    replayedLine_ = line;
    sink.add(rowOf_.empty() ? entry.row : rowOf_[entry.row],
             columnOf.empty() ? entry.column + columnShift_ : columnOf[entry.column], entry.real,
             header_.field == Field::complex ? imaginaryParts_.pop() : 0);
  }
}

}  // namespace epic::io
