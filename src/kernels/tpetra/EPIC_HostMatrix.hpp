// A Tpetra matrix as the host can read it.
#pragma once

#include <Tpetra_CrsMatrix.hpp>

#include <cstddef>
#include <vector>

#include "EPIC_TpetraTypes.hpp"
#include "support/EPIC_LargePages.hpp"

namespace epic::detail::EPIC_NODE {

/// On a GPU, Tpetra refuses a host view while anyone holds a device view, as the caller may. So the caller's
/// arrays are copied, and the library's own are read in the mirror that Tpetra keeps.
enum class Owner { Caller, Library };

/// The matrix outlives this, and does not change.
template <class Scalar>
class HostMatrix {
 public:
  using Value = typename tpetra::CrsMatrix<Scalar>::impl_scalar_type;

  HostMatrix(const tpetra::CrsMatrix<Scalar>& matrix, Owner owner) {
    if (usesDevice() && owner == Owner::Library) {
      take(matrix.getLocalMatrixHost(), false);
    } else {
      take(matrix.getLocalMatrixDevice(), usesDevice());
    }
  }

  /// One more than there are rows.
  std::vector<std::size_t> starts() const {
    if (starts_.size() == 0) return {0};
    return tabulate(starts_.size(), [&](int row) -> std::size_t { return starts_.data()[row]; });
  }
  const int* columns() const { return columns_.data(); }
  const Value* values() const { return values_.data(); }

 private:
  using Offset = typename tpetra::CrsMatrix<Scalar>::local_matrix_device_type::non_const_size_type;
  template <class T>
  using Array = Kokkos::View<const T*, Kokkos::HostSpace>;

  template <class Local>
  void take(const Local& local, bool copies) {
    starts_ = onHost(local.graph.row_map, copies);
    columns_ = onHost(local.graph.entries, copies);
    values_ = onHost(local.values, copies);
  }

  /// It holds no view of Tpetra's, which would forbid those on the other side.
  template <class View, class T = typename View::non_const_value_type>
  static Array<T> onHost(const View& view, bool copies) {
    if (!copies) return Array<T>(view.data(), view.size());
    const Kokkos::View<T*, Kokkos::HostSpace> copy(
        Kokkos::view_alloc(Kokkos::WithoutInitializing, "EPIC::host::matrix"), view.size());
    preferLargePages(copy.data(), copy.size() * sizeof(T));
    touchPages(copy.data(), copy.size() * sizeof(T));
    Kokkos::deep_copy(copy, view);
    return copy;
  }

  Array<Offset> starts_;
  Array<int> columns_;
  Array<Value> values_;
};

}  // namespace epic::detail::EPIC_NODE
