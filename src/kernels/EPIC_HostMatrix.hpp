// A Tpetra matrix as the host can read it. On a GPU, Tpetra refuses a host view while its caller holds a
// device view, so the arrays are read where they live.
#pragma once

#include <Tpetra_CrsMatrix.hpp>

#include <cstddef>
#include <vector>

#include "EPIC_TpetraTypes.hpp"

namespace epic::detail::EPIC_NODE {

/// The matrix outlives this.
template <class Scalar>
class HostMatrix {
 public:
  using Value = typename tpetra::CrsMatrix<Scalar>::impl_scalar_type;

  explicit HostMatrix(const tpetra::CrsMatrix<Scalar>& matrix) {
    const auto local = matrix.getLocalMatrixDevice();
    starts_ = onHost(local.graph.row_map);
    columns_ = onHost(local.graph.entries);
    values_ = onHost(local.values);
  }

  /// One more than there are rows.
  std::vector<std::size_t> starts() const {
    if (starts_.size() == 0) return {0};
    return {starts_.data(), starts_.data() + starts_.size()};
  }
  const int* columns() const { return columns_.data(); }
  const Value* values() const { return values_.data(); }

 private:
  using Offset = typename tpetra::CrsMatrix<Scalar>::local_matrix_device_type::non_const_size_type;
  template <class T>
  using Array = Kokkos::View<const T*, Kokkos::HostSpace>;

  template <class View, class T = typename View::non_const_value_type>
  static Array<T> onHost(const View& view) {
    if (!usesDevice()) return Array<T>(view.data(), view.size());
    const Kokkos::View<T*, Kokkos::HostSpace> copy(
        Kokkos::view_alloc(Kokkos::WithoutInitializing, "EPIC::host::matrix"), view.size());
    Kokkos::deep_copy(copy, view);
    return copy;
  }

  Array<Offset> starts_;
  Array<int> columns_;
  Array<Value> values_;
};

}  // namespace epic::detail::EPIC_NODE
