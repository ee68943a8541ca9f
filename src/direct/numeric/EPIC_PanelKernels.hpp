// The dense kernels of a front. They take the place of BLAS, which may not be safe to call from several
// threads, or may start threads of its own.
#pragma once

#include <cstddef>
#include <vector>

#include "support/EPIC_Scalar.hpp"

namespace epic::detail {

/// A part of a column-major matrix.
template <class T>
struct Panel {
  T* values;
  std::ptrdiff_t stride;
  int rows;
  int columns;

  T* column(int j) const { return values + j * stride; }
  Panel block(int row, int firstColumn, int height, int width) const {
    return {column(firstColumn) + row, stride, height, width};
  }
};

/// One object serves one call at a time. A large call is shared among the threads.
template <class T>
class PanelKernels {
 public:
  /// A panel of more columns would not stay in the cache.
  static constexpr int widest = 256 / partsOf<T>;

  /// C ← C − V diag(weights) Vᴴ on and below the diagonal; some entries above it are spoilt. Null weights are
  /// ones.
  void updateLower(Panel<T> c, Panel<T> v, const Real<T>* weights = nullptr);

  /// B ← BL⁻ᴴ for the lower triangle of L, or for that with ones on its diagonal.
  void solveFromRight(Panel<T> b, Panel<T> l, bool isUnit);

  /// A = LLᴴ, in the lower triangle. False if a pivot is not positive.
  bool factorDefinite(Panel<T> a);

 private:
  void subtractProduct(Panel<T> c, Panel<T> a, Panel<T> b, const Real<T>* weights, bool isLower);
  void solveRows(Panel<T> b, Panel<T> l, bool isUnit);

  std::vector<Real<T>> packed_;
};

}  // namespace epic::detail
