// The storage of tall vectors.
#pragma once

#include <cstddef>
#include <functional>
#include <string>

#include "kernels/EPIC_KernelPlatform.hpp"

namespace epic::detail::EPIC_NODE {

/// Adjacent columns in device memory. In those of a TallBlock, zeros fill up the last tile of rows.
template <class Scalar>
struct ColumnRange {
  Scalar* data = nullptr;
  std::ptrdiff_t stride = 0;
  int rows = 0;
  int count = 0;

  KOKKOS_FORCEINLINE_FUNCTION Scalar* column(int j) const { return data + j * stride; }
  ColumnRange part(int first, int length) const { return {column(first), stride, rows, length}; }
  ColumnRange<const Scalar> readOnly() const { return {data, stride, rows, count}; }
};

template <class Scalar>
bool overlap(ColumnRange<Scalar> a, ColumnRange<Scalar> b) {
  const std::less<const Scalar*> before;
  return before(a.data, b.column(b.count)) && before(b.data, a.column(a.count));
}

/// An entry in a list of columns that may come from several blocks.
template <class Scalar>
struct ColumnStart {
  const Scalar* data;
};

/// Each column has its rows, zeros up to a whole tile, and then room for the rows of other ranks that a
/// sparse product needs, so that the product works on the column where it lies.
template <class Scalar>
class TallBlock {
 public:
  TallBlock() = default;
  TallBlock(const std::string& label, int rows, int ghostRows, int columns);

  ColumnRange<Scalar> all() const { return all_; }
  ColumnRange<Scalar> part(int first, int count) const { return all_.part(first, count); }

 private:
  DeviceArray<Scalar> values_;
  ColumnRange<Scalar> all_;
};

}  // namespace epic::detail::EPIC_NODE
