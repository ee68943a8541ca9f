// One rank's rows of a sparse matrix as the kernels take them in: compressed, and on the host.
#pragma once

#include <cstddef>
#include <vector>

namespace epic::detail {

struct SparsePattern {
  /// One more than there are rows.
  std::vector<std::size_t> starts{0};
  const int* columns = nullptr;

  /// Where each column's entry lies in the vectors that the matrix multiplies. Empty: at its own number.
  std::vector<int> places;
  /// The length of those vectors. All of it must hold finite values.
  int vectorLength = 0;

  int rows() const { return static_cast<int>(starts.size()) - 1; }
  int place(std::size_t entry) const { return places.empty() ? columns[entry] : places[columns[entry]]; }
};

template <class Scalar>
struct SparseRows : SparsePattern {
  const Scalar* values = nullptr;
};

}  // namespace epic::detail
