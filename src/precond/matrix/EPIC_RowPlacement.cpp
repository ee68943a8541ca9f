#include "EPIC_RowPlacement.hpp"

#include <Tpetra_Import.hpp>

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "EPIC_Partition.hpp"
#include "kernels/sparse/EPIC_SlicedMatrix.hpp"

namespace epic::detail::EPIC_NODE {
namespace {

using Numbers = std::vector<tpetra::Global>;

MapPointer mapOf(const Numbers& numbers, const tpetra::Map& sameRanks) {
  const auto unknownSize = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();
  return Teuchos::rcp(new tpetra::Map(unknownSize, numbers, 0, sameRanks.getComm()));
}

Numbers numbersOf(const tpetra::Map& map) {
  const auto numbers = localElements(map);
  return {numbers.begin(), numbers.end()};
}

Numbers imported(const tpetra::Import& import, const Numbers& numbers) {
  tpetra::Vector<tpetra::Global> before(import.getSourceMap(), false);
  std::copy(numbers.begin(), numbers.end(), before.getDataNonConst().begin());
  tpetra::Vector<tpetra::Global> after(import.getTargetMap(), false);
  after.doImport(before, import, Tpetra::INSERT);
  const auto result = after.getData();
  return {result.begin(), result.end()};
}

/// From a number for each row to one for each local column.
template <class Scalar>
Numbers ofColumns(const tpetra::CrsMatrix<Scalar>& matrix, const Numbers& ofRows) {
  const auto import = matrix.getCrsGraph()->getImporter();
  return import.is_null() ? ofRows : imported(*import, ofRows);
}

// Tpetra's general transfer takes ten times as long, and one thread.
template <class Scalar>
MatrixPointer<Scalar> permuted(const tpetra::CrsMatrix<Scalar>& matrix, const std::vector<int>& order,
                               const MapPointer& map) {
  using Local = typename tpetra::CrsMatrix<Scalar>::local_matrix_device_type;
  const HostRows<Scalar> rows(matrix);
  const int count = rows.rows();
  std::vector<int> position(localSize(*matrix.getColMap()));
  std::iota(position.begin(), position.end(), 0);
  for (int k = 0; k < count; ++k) position[order[k]] = k;

  const auto unset = Kokkos::view_alloc(std::string("EPIC::tpetra::permuted"), Kokkos::WithoutInitializing);
  const typename Local::row_map_type::non_const_type starts(unset, count + 1);
  const typename Local::index_type::non_const_type columns(unset, rows.entries());
  const typename Local::values_type values(unset, rows.entries());
  const auto hostStarts = Kokkos::create_mirror_view(starts);
  const auto hostColumns = Kokkos::create_mirror_view(columns);
  const auto hostValues = Kokkos::create_mirror_view(values);
  hostStarts(0) = 0;
  for (int k = 0; k < count; ++k) hostStarts(k + 1) = hostStarts(k) + rows.length(order[k]);
  forEachRange(count, [&](IndexRange range) {
    // The new column above, and the place in the old row below.
    std::vector<std::uint64_t> keys;
    for (std::ptrdiff_t k = range.first; k < range.last; ++k) {
      const std::size_t first = rows.start[order[k]];
      keys.resize(rows.length(order[k]));
      for (std::size_t j = 0; j < keys.size(); ++j)
        keys[j] = static_cast<std::uint64_t>(position[rows.column[first + j]]) << 32U | j;
      std::sort(keys.begin(), keys.end());
      std::size_t next = hostStarts(k);
      for (const std::uint64_t key : keys) {
        hostColumns(next) = static_cast<int>(key >> 32U);
        hostValues(next++) = rows.value[first + static_cast<std::uint32_t>(key)];
      }
    }
  });
  Kokkos::deep_copy(starts, hostStarts);
  Kokkos::deep_copy(columns, hostColumns);
  Kokkos::deep_copy(values, hostValues);

  const Numbers own = numbersOf(*map);
  Numbers numbers(count);
  for (int row = 0; row < count; ++row) numbers[row] = own[position[row]];
  numbers = ofColumns(matrix, numbers);
  std::copy(own.begin(), own.end(), numbers.begin());
  const Local local("EPIC::tpetra::permuted", count, static_cast<int>(numbers.size()), rows.entries(), values,
                    starts, columns);
  const MapPointer columnMap = map->getComm()->getSize() == 1 ? map : mapOf(numbers, *map);
  return Teuchos::rcp(new tpetra::CrsMatrix<Scalar>(local, map, columnMap, map, map));
}

}  // namespace

template <class Scalar>
MapPointer partitionedRows(const tpetra::CrsMatrix<Scalar>& matrix, int rowsPerNode) {
  const Numbers columns = numbersOf(*matrix.getColMap());
  const std::vector<long long> own = partitionRows(HostRows<Scalar>(matrix), {columns.begin(), columns.end()},
                                                   rowsPerNode, matrix.getComm());
  return mapOf({own.begin(), own.end()}, *matrix.getRowMap());
}

template <class Scalar>
MapPointer locallyOrderedRows(const tpetra::CrsMatrix<Scalar>& matrix, int rowsPerNode) {
  const HostRows<Scalar> rows(matrix);
  const tpetra::Map& map = *matrix.getRowMap();
  const RowOrder order = orderForKernels({rows.start, rows.column, {}, 0});
  if (holdsOnAllRanks(map, !order.renumbers())) return Teuchos::null;
  Numbers numbers;
  numbers.reserve(rows.rows());
  for (int k = 0; k < rows.rows(); ++k) {
    const int row = order.rowAt(k);
    for (int part = 0; row % rowsPerNode == 0 && part < rowsPerNode; ++part)
      numbers.push_back(map.getMinGlobalIndex() + row + part);
  }
  return mapOf(numbers, map);
}

template <class Scalar>
MatrixPointer<Scalar> withRowsMoved(const MatrixPointer<Scalar>& matrix, const tpetra::Import& import,
                                    const MapPointer& map) {
  const MapPointer rows = import.getTargetMap();
  if (!holdsOnAllRanks(*rows, import.getNumRemoteIDs() == 0)) {
    return numberedAs<Scalar>(map, Tpetra::importAndFillCompleteCrsMatrix<tpetra::CrsMatrix<Scalar>>(
                                       withImporter(matrix), import, rows, rows));
  }
  std::vector<int> order;
  for (const tpetra::Global row : localElements(*rows))
    order.push_back(import.getSourceMap()->getLocalElement(row));
  return permuted(*matrix, order, map);
}

template <class Scalar>
MatrixPointer<Scalar> numberedAs(const MapPointer& map, const MatrixPointer<Scalar>& matrix) {
  if (matrix->getRowMap() == map) return matrix;
  const MapPointer columns = mapOf(ofColumns(*matrix, numbersOf(*map)), *map);
  return Teuchos::rcp(new tpetra::CrsMatrix<Scalar>(matrix->getLocalMatrixDevice(), map, columns, map, map));
}

MapPointer numbersAfter(const tpetra::Import& import, const tpetra::Map& numbers) {
  return mapOf(imported(import, numbersOf(numbers)), numbers);
}

#define EPIC_INSTANTIATE(Scalar)                                                                    \
  template MapPointer partitionedRows(const tpetra::CrsMatrix<Scalar>&, int);                       \
  template MapPointer locallyOrderedRows(const tpetra::CrsMatrix<Scalar>&, int);                    \
  template MatrixPointer<Scalar> withRowsMoved(const MatrixPointer<Scalar>&, const tpetra::Import&, \
                                               const MapPointer&);                                  \
  template MatrixPointer<Scalar> numberedAs(const MapPointer&, const MatrixPointer<Scalar>&);
EPIC_FOR_PRECONDITIONER_SCALARS(EPIC_INSTANTIATE)
#undef EPIC_INSTANTIATE

}  // namespace epic::detail::EPIC_NODE
