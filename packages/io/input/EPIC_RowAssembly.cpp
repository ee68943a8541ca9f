#include "EPIC_RowAssembly.hpp"

#include <algorithm>
#include <bitset>
#include <cmath>
#include <complex>
#include <functional>
#include <tuple>
#include <utility>

#include "support/EPIC_LargePages.hpp"
#include "support/EPIC_Scalar.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

using detail::conjugate;

template <class Scalar>
Scalar mirrorImage(Scalar value, Symmetry symmetry) {
  if (symmetry == Symmetry::skew) return -value;
  return symmetry == Symmetry::hermitian ? conjugate(value) : value;
}

/// Stable, so that a_ij and a_ji sum their parts in the same order, on any number of ranks.
template <class Scalar>
void sortRow(int* columns, Scalar* values, std::size_t size) {
  constexpr std::size_t shortRow = 64;
  if (size <= shortRow) {
    for (std::size_t i = 1; i < size; ++i) {
      const int column = columns[i];
      const Scalar value = values[i];
      std::size_t k = i;
      for (; k > 0 && columns[k - 1] > column; --k) {
        columns[k] = columns[k - 1];
        values[k] = values[k - 1];
      }
      columns[k] = column;
      values[k] = value;
    }
    return;
  }
  std::vector<std::pair<int, Scalar>> row(size);
  for (std::size_t k = 0; k < size; ++k) row[k] = {columns[k], values[k]};
  std::stable_sort(row.begin(), row.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
  for (std::size_t k = 0; k < size; ++k) std::tie(columns[k], values[k]) = row[k];
}

}  // namespace

template <class Scalar>
RowAssembly<Scalar>::RowAssembly(const MatrixHeader& header, RowRange own, std::vector<EntryBatch> batches)
    : header_(header), own_(own), batches_(std::move(batches)) {
  if (own_.count < header_.rows) renumber();
  order_ = own_.count + static_cast<int>(ghosts_.size());
  count(header_.symmetry != Symmetry::general);
}

template <class Scalar>
void RowAssembly<Scalar>::renumber() {
  // A bit for each row of the whole matrix, and the ghosts before each word of them.
  constexpr unsigned bits = 64;
  std::vector<std::bitset<bits>> isGhost(header_.rows / bits + 1);
  for (const EntryBatch& batch : batches_) {
    for (const Entry& entry : batch.entries) {
      for (const int index : {entry.row, entry.column}) {
        if (!own_.contains(index)) isGhost[index / bits][index % bits] = true;
      }
    }
  }
  std::vector<int> before(isGhost.size());
  for (std::size_t word = 0; word < isGhost.size(); ++word) {
    before[word] = own_.count + static_cast<int>(ghosts_.size());
    for (unsigned bit = 0; bit < bits && isGhost[word].any(); ++bit) {
      if (isGhost[word][bit]) ghosts_.push_back(static_cast<int>(word * bits + bit));
    }
  }
  const auto local = [&](int index) {
    if (own_.contains(index)) return index - own_.first;
    return before[index / bits] + static_cast<int>((isGhost[index / bits] << (bits - index % bits)).count());
  };
  for (EntryBatch& batch : batches_) {
    for (Entry& entry : batch.entries) entry = {local(entry.row), local(entry.column), entry.real};
  }
}

template <class Scalar>
int RowAssembly<Scalar>::globalIndex(int index) const {
  return index < own_.count ? own_.first + index : ghosts_[index - own_.count];
}

template <class Scalar>
void RowAssembly<Scalar>::count(bool mirror) {
  offsets_.assign(static_cast<std::size_t>(order_) + 1, 0);
  hasDiagonal_.assign(order_, 0);
  std::size_t* sizes = offsets_.data() + 1;
  char* hasDiagonal = hasDiagonal_.data();
  bool lower = false;
  bool upper = false;
  for (const EntryBatch& batch : batches_) {
    for (const Entry& entry : batch.entries) {
      ++sizes[entry.row];
      if (entry.row == entry.column) {
        hasDiagonal[entry.row] = 1;
      } else if (mirror) {
        ++sizes[entry.column];
      }
      lower |= entry.row > entry.column;
      upper |= entry.row < entry.column;
    }
  }
  hasLower_ = lower;
  hasUpper_ = upper;
  for (int row = 0; row < order_; ++row) sizes[row] += offsets_[row] + (hasDiagonal[row] != 0 ? 0 : 1);
}

template <class Scalar>
void RowAssembly<Scalar>::scatter(bool mirror) {
  // Each row's offset runs to its end, which is the next row's start.
  const auto put = [next = offsets_.data(), columns = columns_, values = values_](int row, int column,
                                                                                  Scalar value) {
    const std::size_t at = next[row]++;
    columns[at] = column;
    values[at] = value;
  };
  const Symmetry symmetry = header_.symmetry;
  for (const EntryBatch& batch : batches_) {
    for (std::size_t k = 0; k < batch.entries.size(); ++k) {
      const Entry entry = batch.entries[k];
      const auto value = batch.valueAt<Scalar>(k);
      put(entry.row, entry.column, value);
      if (mirror && entry.row != entry.column) put(entry.column, entry.row, mirrorImage(value, symmetry));
    }
  }
  for (int row = 0; row < order_; ++row) {
    if (hasDiagonal_[row] == 0) put(row, row, Scalar(0));
  }
  std::copy_backward(offsets_.begin(), offsets_.end() - 1, offsets_.end());
  offsets_[0] = 0;
}

template <class Scalar>
std::optional<Fault> RowAssembly<Scalar>::merge(int row, std::size_t kept, std::size_t repeated) {
  const int i = globalIndex(row);
  const int j = globalIndex(columns_[kept]);
  if (header_.edgeList) {
    if (values_[kept] == values_[repeated]) return std::nullopt;
    std::string cause = "ambiguous: the edge " + entryName(i, j) + " is listed with the weights ";
    appendNumber(cause, std::real(values_[kept]));
    appendNumber(cause += " and ", std::real(values_[repeated]));
    return Fault{i, j, cause + ", so there is no single undirected graph"};
  }
  if (!(header_.elemental && header_.field == Field::pattern)) values_[kept] += values_[repeated];
  if (std::isfinite(std::abs(values_[kept]))) return std::nullopt;
  return Fault{i, j, "the sum of the entries at " + entryName(i, j) + " is infinite in double precision"};
}

template <class Scalar>
std::optional<Fault> RowAssembly<Scalar>::sortAndSum() {
  std::optional<Fault> fault;
  bool repeated = false;
  for (int row = 0; row < order_; ++row) {
    const std::size_t begin = offsets_[row];
    const std::size_t end = offsets_[row + 1];
    if (std::adjacent_find(columns_ + begin, columns_ + end, std::greater_equal<>()) == columns_ + end)
      continue;
    sortRow(columns_ + begin, values_ + begin, end - begin);
    for (std::size_t kept = begin, k = begin + 1; k < end; ++k) {
      if (columns_[k] != columns_[kept]) {
        kept = k;
        continue;
      }
      if (!fault) fault = merge(row, kept, k);
      columns_[k] = -1;
      repeated = true;
    }
  }
  if (repeated) removeMarked();
  return fault;
}

template <class Scalar>
void RowAssembly<Scalar>::removeMarked() {
  std::size_t kept = 0;
  std::size_t k = 0;
  for (int row = 0; row < order_; ++row) {
    for (; k < offsets_[row + 1]; ++k) {
      if (columns_[k] < 0) continue;
      columns_[kept] = columns_[k];
      values_[kept++] = values_[k];
    }
    offsets_[row + 1] = kept;
  }
}

template <class Scalar>
std::optional<Fault> RowAssembly<Scalar>::fill(int* columns, Scalar* values) {
  columns_ = columns;
  values_ = values;
  detail::preferLargePages(columns, offsets_.back() * sizeof(*columns));
  detail::preferLargePages(values, offsets_.back() * sizeof(*values));
  const bool mirror = header_.symmetry != Symmetry::general;
  // An element's triangle follows its own numbering, so elements do add to both triangles.
  if (mirror && hasLower_ && hasUpper_ && !header_.elemental && !header_.edgeList) {
    if (auto fault = findEntryInBothTriangles()) return fault;
  }
  scatter(mirror);
  batches_.clear();
  return sortAndSum();
}

template <class Scalar>
std::vector<Scalar> RowAssembly<Scalar>::makeLaplacian() {
  std::vector<Scalar> degrees(own_.count);
  for (int row = 0; row < own_.count; ++row) {
    std::size_t diagonal = 0;
    for (std::size_t k = offsets_[row]; k < offsets_[row + 1]; ++k) {
      if (columns_[k] == row) {
        diagonal = k;
        continue;
      }
      hasNegativeWeights_ |= std::real(values_[k]) < 0;
      degrees[row] += values_[k];
      values_[k] = -values_[k];
    }
    values_[diagonal] = degrees[row];
  }
  return degrees;
}

template <class Scalar>
void forEachOwnEntry(const MatrixHeader& header, RowRange own, const std::vector<EntryBatch>& batches,
                     const EntryVisitor<Scalar>& visit) {
  const auto add = [&](int row, int column, Scalar value) {
    if (own.contains(row)) visit(row, column, value);
  };
  for (const EntryBatch& batch : batches) {
    for (std::size_t k = 0; k < batch.entries.size(); ++k) {
      const Entry entry = batch.entries[k];
      const auto value = batch.valueAt<Scalar>(k);
      add(entry.row, entry.column, value);
      if (header.symmetry != Symmetry::general && entry.row != entry.column) {
        add(entry.column, entry.row, mirrorImage(value, header.symmetry));
      }
    }
  }
}

template class RowAssembly<double>;
template class RowAssembly<std::complex<double>>;
template void forEachOwnEntry(const MatrixHeader&, RowRange, const std::vector<EntryBatch>&,
                              const EntryVisitor<double>&);
template void forEachOwnEntry(const MatrixHeader&, RowRange, const std::vector<EntryBatch>&,
                              const EntryVisitor<std::complex<double>>&);

}  // namespace epic::io
