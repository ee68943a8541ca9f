// One rank's rows of a sparse matrix on the host, for the code that needs no Tpetra.
#pragma once

#include <TpetraCore_config.h>

#include <algorithm>
#include <complex>
#include <cstddef>
#include <vector>

namespace epic::detail {

/// Compressed rows over borrowed arrays. Column i < rows() is the unknown of row i; the others are remote.
struct CsrPattern {
  std::vector<std::size_t> start{0};
  const int* column = nullptr;

  int rows() const { return static_cast<int>(start.size()) - 1; }
  std::size_t entries() const { return start.back(); }
  int length(int row) const { return static_cast<int>(start[row + 1] - start[row]); }

  /// The end of the row if it has no diagonal entry.
  std::size_t findDiagonal(int row) const {
    return std::find(column + start[row], column + start[row + 1], row) - column;
  }
};

template <class Scalar>
struct CsrRows : CsrPattern {
  const Scalar* value = nullptr;

  Scalar diagonal(int row) const {
    const std::size_t k = findDiagonal(row);
    return k < start[row + 1] ? value[k] : Scalar(0);
  }
};

}  // namespace epic::detail

#ifdef HAVE_TPETRA_INST_FLOAT
#define EPIC_IF_TPETRA_FLOAT(Macro) Macro(float)
#else
#define EPIC_IF_TPETRA_FLOAT(Macro)
#endif
#ifdef HAVE_TPETRA_INST_DOUBLE
#define EPIC_IF_TPETRA_DOUBLE(Macro) Macro(double)
#else
#define EPIC_IF_TPETRA_DOUBLE(Macro)
#endif
#ifdef HAVE_TPETRA_INST_COMPLEX_FLOAT
#define EPIC_IF_TPETRA_COMPLEX_FLOAT(Macro) Macro(std::complex<float>)
#else
#define EPIC_IF_TPETRA_COMPLEX_FLOAT(Macro)
#endif
#ifdef HAVE_TPETRA_INST_COMPLEX_DOUBLE
#define EPIC_IF_TPETRA_COMPLEX_DOUBLE(Macro) Macro(std::complex<double>)
#else
#define EPIC_IF_TPETRA_COMPLEX_DOUBLE(Macro)
#endif

/// Expands the macro for each scalar type that this Tpetra is built for.
#define EPIC_FOR_PRECONDITIONER_SCALARS(Macro) \
  EPIC_IF_TPETRA_FLOAT(Macro)                  \
  EPIC_IF_TPETRA_DOUBLE(Macro) EPIC_IF_TPETRA_COMPLEX_FLOAT(Macro) EPIC_IF_TPETRA_COMPLEX_DOUBLE(Macro)
