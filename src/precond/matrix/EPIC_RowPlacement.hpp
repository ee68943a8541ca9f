// Moves the rows of Tpetra matrices, within a rank or between ranks. The matrices are in the form of a
// WorkingPencil's, and every function is collective.
#pragma once

#include "EPIC_TpetraRows.hpp"

namespace epic::detail::EPIC_NODE {

/// The rows that each rank has in a partition of the graph. Runs of `rowsPerNode` stay whole.
template <class Scalar>
MapPointer partitionedRows(const tpetra::CrsMatrix<Scalar>& matrix, int rowsPerNode);

/// Each rank's own rows, in an order that keeps neighbours close. Null if no rank would gain.
template <class Scalar>
MapPointer locallyOrderedRows(const tpetra::CrsMatrix<Scalar>& matrix, int rowsPerNode);

/// The matrix with the rows of the import's target, which take the numbers of `map` in their order.
template <class Scalar>
MatrixPointer<Scalar> withRowsMoved(const MatrixPointer<Scalar>& matrix, const tpetra::Import& import,
                                    const MapPointer& map);

/// The same local matrix, with the numbers that the map has for its rows.
template <class Scalar>
MatrixPointer<Scalar> numberedAs(const MapPointer& map, const MatrixPointer<Scalar>& matrix);

/// The numbers that the import's target rows have in `numbers`, which is laid out as its source.
MapPointer numbersAfter(const tpetra::Import& import, const tpetra::Map& numbers);

}  // namespace epic::detail::EPIC_NODE
