// From a heap of entries to one rank's compressed rows of a symmetric matrix.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "EPIC_MatrixParser.hpp"

namespace epic::io {

/// The rows [first, first + count) of the whole matrix.
struct RowRange {
  int first = 0;
  int count = 0;

  bool contains(int row) const { return row >= first && row - first < count; }
};

/// Why the entries make no symmetric matrix. Indices are the whole matrix's, from 0.
struct Fault {
  int row;
  int column;
  std::string cause;
};

/// The same for an entry and its mirror image. Of several faults the one with the lowest place is reported.
inline std::int64_t placeOf(int row, int column) {
  return (std::int64_t{std::min(row, column)} << 32) + std::max(row, column);
}

/// Is given every entry whose row or column is one of its own. Renumbered with its own indices first and the
/// "ghosts" behind, they form a square matrix whose symmetry can be checked without asking another rank.
/// Call fill(), symmetrise() if needed, then makeLaplacian() if wanted. Scalar is double or its complex.
template <class Scalar>
class RowAssembly {
 public:
  RowAssembly(const MatrixHeader& header, RowRange own, std::vector<EntryBatch> batches);

  /// The other ranks' indices that occur, in ascending order.
  const std::vector<int>& ghosts() const { return ghosts_; }
  /// Where each row starts; the own rows come first.
  const std::vector<std::size_t>& offsets() const { return offsets_; }

  /// Writes the rows to the caller's arrays of offsets().back() elements, which the later steps change in
  /// place: sorted, with repeated entries summed, and each with a diagonal entry.
  std::optional<Fault> fill(int* columns, Scalar* values);

  bool needsSymmetrising() const;
  /// For each own row the size of its diagonal entry or, where that is zero, of its largest.
  std::vector<double> scales() const;
  /// Replaces a_ij and a_ji by their mean. `scales` holds the own rows' and then the ghosts'.
  std::optional<Fault> symmetrise(const std::vector<double>& scales);

  /// W becomes D - W. Returns the own rows' degrees.
  std::vector<Scalar> makeLaplacian();
  bool hasNegativeWeights() const { return hasNegativeWeights_; }

 private:
  void renumber();
  void count(bool mirror);
  void scatter(bool mirror);
  std::optional<Fault> sortAndSum();
  std::optional<Fault> merge(int row, std::size_t kept, std::size_t repeated);
  std::optional<Fault> findEntryInBothTriangles();
  void removeMarked();
  /// Calls visit(i, j, position of a_ij, position of a_ji) for every i >= j; a missing entry's is `absent`.
  template <class Visit>
  void forEachPair(Visit visit) const;
  int globalIndex(int index) const;
  Fault unsymmetric(int row, int column, Scalar lower, Scalar upper) const;

  static constexpr std::size_t absent = ~std::size_t{0};

  MatrixHeader header_;
  RowRange own_;
  std::vector<EntryBatch> batches_;
  std::vector<int> ghosts_;
  int order_ = 0;
  std::vector<std::size_t> offsets_;
  std::vector<char> hasDiagonal_;
  int* columns_ = nullptr;
  Scalar* values_ = nullptr;
  bool hasLower_ = false;
  bool hasUpper_ = false;
  bool hasNegativeWeights_ = false;
};

template <class Scalar>
using EntryVisitor = std::function<void(int row, int column, Scalar value)>;

/// Visits the own rows' entries, with the mirror images that they stand for.
template <class Scalar>
void forEachOwnEntry(const MatrixHeader& header, RowRange own, const std::vector<EntryBatch>& batches,
                     const EntryVisitor<Scalar>& visit);

}  // namespace epic::io
