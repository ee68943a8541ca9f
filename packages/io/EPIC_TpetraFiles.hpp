// Tpetra matrices and vectors to and from files. docs/formats.md describes the files.
//
// Every function is collective and throws FileError on every rank. Only rank 0 opens a file, and it holds one
// batch at a time. Scalar is double, or std::complex<double> where Tpetra has it.
#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_RCP.hpp>
#include <Tpetra_CrsMatrix_fwd.hpp>
#include <Tpetra_Map_fwd.hpp>
#include <Tpetra_MultiVector_fwd.hpp>
#include <Tpetra_Vector_fwd.hpp>
#include <string>
#include <vector>

#include "EPIC_FileError.hpp"
#include "EPIC_SizeLimits.hpp"

namespace epic::io {

using CommPtr = Teuchos::RCP<const Teuchos::Comm<int>>;
using MapPtr = Teuchos::RCP<const Tpetra::Map<>>;

struct MatrixOptions {
  /// The rows' distribution, contiguous and from 0; a file of another size is refused. Null: even shares.
  MapPtr rowMap;
  /// Used without a rowMap: the map of the coordinates, so that the rows of a node go to the rank that has
  /// it.
  MapPtr nodeMap;
  /// The file is an adjacency matrix W, and the result is D - W. Self-loops are dropped.
  bool laplacian = false;
  SizeLimits limits;
};

template <class Scalar>
struct MatrixFromFile {
  Teuchos::RCP<Tpetra::CrsMatrix<Scalar>> matrix;  ///< Fill complete, and exactly symmetric (Hermitian).
  Teuchos::RCP<Tpetra::Vector<Scalar>> degrees;    ///< The diagonal of D for a Laplacian, or null.
  std::vector<std::string> notes;  ///< What had to be assumed, for the user to see. The same on every rank.
};

/// Whether `path` needs a complex Scalar. False for a pipe, which cannot be read twice.
bool holdsComplexValues(const std::string& path, const Teuchos::Comm<int>& comm,
                        const SizeLimits& limits = {});

template <class Scalar>
MatrixFromFile<Scalar> readMatrix(const std::string& path, const CommPtr& comm,
                                  const MatrixOptions& options = {});

/// One vector for each column of the file, which must have as many rows as `map` (contiguous and from 0).
template <class Scalar>
Teuchos::RCP<Tpetra::MultiVector<Scalar>> readVectors(const std::string& path, const MapPtr& map,
                                                      const SizeLimits& limits = {});

/// One row for each node and 1 to 3 columns, in even shares. Read them first, for MatrixOptions::nodeMap.
Teuchos::RCP<Tpetra::MultiVector<double>> readCoordinates(const std::string& path, const CommPtr& comm,
                                                          const SizeLimits& limits = {});

/// A Matrix Market array whose digits read back exactly. Replaces `path` atomically.
template <class Scalar>
void writeVectors(const std::string& path, const Tpetra::MultiVector<Scalar>& vectors);

/// A point cloud for ParaView with one field for each column of `modes`: XML if `path` ends in .vtp or .vtu,
/// the legacy format (.vtk) otherwise. `modes` has the same number of consecutive rows for every node.
/// Replaces `path` atomically.
template <class Scalar>
void writeModeShapes(const std::string& path, const Tpetra::MultiVector<double>& coordinates,
                     const Tpetra::MultiVector<Scalar>& modes, const std::vector<double>& eigenvalues);

}  // namespace epic::io
