// Tpetra matrices and vectors to and from files. docs/formats.md describes the files.
//
// Every function is collective and throws FileError on every rank. Only rank 0 needs to see a file.
// Scalar is double, or std::complex<double> where Tpetra has it. Where it has not, `realForm` holds complex
// values in double: real and imaginary parts alternate in a vector, and an entry a + ib is [a −b; b a].
#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_RCP.hpp>
#include <Tpetra_CrsMatrix_fwd.hpp>
#include <Tpetra_Map_fwd.hpp>
#include <Tpetra_MultiVector_fwd.hpp>
#include <Tpetra_Vector_fwd.hpp>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "EPIC_FileError.hpp"
#include "EPIC_SizeLimits.hpp"
#include "mesh/EPIC_Body.hpp"

namespace epic::io {

using CommPtr = Teuchos::RCP<const Teuchos::Comm<int>>;
using MapPtr = Teuchos::RCP<const Tpetra::Map<>>;

struct MatrixOptions {
  /// The rows' distribution, contiguous and from 0; a file of another size is refused. Null: even shares.
  MapPtr rowMap;
  /// Used without a rowMap: the map of the coordinates, so that the rows of a node go to the rank that has
  /// it. A file that names its unknowns does without.
  MapPtr nodeMap;
  /// The file is an adjacency matrix W, and the result is D - W. Self-loops are dropped.
  bool laplacian = false;
  bool realForm = false;
  /// One of formatNames(), or empty to go by the content.
  std::string format;
  /// A matrix with the same rows, such as M; empty for none.
  std::string secondPath;
  SizeLimits limits;
  /// Is told the rows, and the entries that the files store, before memory is taken for them. It may throw,
  /// on all ranks alike.
  std::function<void(std::int64_t rows, std::int64_t entries)> checkSize;
};

template <class Scalar>
struct MatrixFromFile {
  Teuchos::RCP<Tpetra::CrsMatrix<Scalar>> matrix;  ///< Fill complete, and exactly symmetric (Hermitian).
  Teuchos::RCP<Tpetra::Vector<Scalar>> degrees;    ///< The diagonal of D for a Laplacian, or null.
  Teuchos::RCP<Tpetra::CrsMatrix<Scalar>> second;
  MapPtr rows;                     ///< The file's, of which a real form has two each.
  std::int64_t entries = 0;        ///< Of the complex matrix, if `matrix` is its real form.
  RowLabels labels;                ///< On rank 0.
  std::vector<std::string> notes;  ///< What had to be assumed, for the user to see. The same on every rank.
};

/// Whether `path` needs a complex Scalar. False for a pipe, which cannot be read twice.
bool holdsComplexValues(const std::string& path, const Teuchos::Comm<int>& comm,
                        const MatrixOptions& options = {});

template <class Scalar>
MatrixFromFile<Scalar> readMatrix(const std::string& path, const CommPtr& comm,
                                  const MatrixOptions& options = {});

struct ColumnOptions {
  SizeLimits limits;
  /// The matrix's, for a file that names its unknowns too.
  const RowLabels* labels = nullptr;
  /// Is added to, as in MatrixFromFile.
  std::vector<std::string>* notes = nullptr;
  bool realForm = false;
};

/// One vector for each column of the file, which must have as many rows as `map` (contiguous and from 0).
template <class Scalar>
Teuchos::RCP<Tpetra::MultiVector<Scalar>> readVectors(const std::string& path, const MapPtr& map,
                                                      const ColumnOptions& options = {});

/// One of the two is null.
template <class Scalar>
struct Columns {
  Teuchos::RCP<Tpetra::MultiVector<Scalar>> dense;
  /// Its range map is the one given, and its columns are in even shares.
  Teuchos::RCP<Tpetra::CrsMatrix<Scalar>> sparse;
};

/// As readVectors(), but a sparse file with more than `mostDense` columns stays sparse.
template <class Scalar>
Columns<Scalar> readColumns(const std::string& path, const MapPtr& map, std::int64_t mostDense,
                            const ColumnOptions& options = {});

/// A real matrix of any shape. Its rows and its columns are in even shares.
Teuchos::RCP<Tpetra::CrsMatrix<double>> readRectangularMatrix(const std::string& path, const CommPtr& comm,
                                                              const std::string& format,
                                                              const ColumnOptions& options = {});

/// One row for each node and 1 to 3 columns, in even shares. Read them first, for MatrixOptions::nodeMap.
Teuchos::RCP<Tpetra::MultiVector<double>> readCoordinates(const std::string& path, const CommPtr& comm,
                                                          const ColumnOptions& options = {});

/// All the nodes' positions on rank 0.
std::vector<Point> gatherPoints(const Tpetra::MultiVector<double>& coordinates);

/// As CSV, .npy or a Matrix Market array, whose digits read back exactly. Replaces `path` atomically.
template <class Scalar>
void writeVectors(const std::string& path, const Tpetra::MultiVector<Scalar>& vectors,
                  const RowLabels& labels = {}, bool realForm = false);

/// The body for ParaView, with its cells and one field for each column of `modes`. Replaces `path`
/// atomically.
template <class Scalar>
void writeModeShapes(const std::string& path, const Body& body, const Tpetra::MultiVector<Scalar>& modes,
                     const std::vector<double>& eigenvalues, bool realForm = false);

/// A point cloud for ParaView with one field for each column of `modes`: XML if `path` ends in .vtp or .vtu,
/// the legacy format (.vtk) otherwise. `modes` has the same number of consecutive rows for every node.
/// Replaces `path` atomically.
template <class Scalar>
void writeModeShapes(const std::string& path, const Tpetra::MultiVector<double>& coordinates,
                     const Tpetra::MultiVector<Scalar>& modes, const std::vector<double>& eigenvalues,
                     bool realForm = false);

}  // namespace epic::io
