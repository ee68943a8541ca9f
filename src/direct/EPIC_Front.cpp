#include "EPIC_Front.hpp"

#include <Teuchos_BLAS.hpp>
#include <Teuchos_LAPACK.hpp>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <type_traits>
#include <utility>

// Teuchos does not wrap these. The last argument is the length of the string.
extern "C" {
void F77_BLAS_MANGLE(ssytrf_rk, SSYTRF_RK)(const char*, const int*, float*, const int*, float*, int*, float*,
                                           const int*, int*, std::size_t);
void F77_BLAS_MANGLE(dsytrf_rk, DSYTRF_RK)(const char*, const int*, double*, const int*, double*, int*,
                                           double*, const int*, int*, std::size_t);
}

namespace epic::detail {
namespace {

/// LAPACK's block size for a symmetric factorisation.
constexpr int lapackBlock = 64;
/// The columns in one update of F₂₂: enough for BLAS to reach its peak.
constexpr int updateColumns = 256;
/// OpenBLAS solves with a triangle at a fraction of its speed in a product, so wider ones are halved.
constexpr int widestTriangle = 32;

/// B ← BL⁻ᵀ, where both have the same stride.
template <class T>
void solveFromRight(Teuchos::EDiag diagonal, int rows, int width, const T* l, T* b, int stride,
                    Lookout& lookout) {
  const Teuchos::BLAS<int, T> blas;
  if (width <= widestTriangle) {
    return blas.TRSM(Teuchos::RIGHT_SIDE, Teuchos::LOWER_TRI, Teuchos::TRANS, diagonal, rows, width, T(1), l,
                     stride, b, stride);
  }
  const int half = (width / 2 + widestTriangle - 1) / widestTriangle * widestTriangle;
  const std::size_t offset = static_cast<std::size_t>(half) * stride;
  solveFromRight(diagonal, rows, half, l, b, stride, lookout);
  lookout.pass(static_cast<std::size_t>(rows) * half);
  blas.GEMM(Teuchos::NO_TRANS, Teuchos::TRANS, rows, width - half, half, T(-1), b, stride, l + half, stride,
            T(1), b + offset, stride);
  solveFromRight(diagonal, rows, width - half, l + offset + half, b + offset, stride, lookout);
}

/// Adds sign·VVᵀ to the front from row and column `first` on.
template <class T>
void update(const Front<T>& front, int first, T sign, const T* v, int columns, int stride, Lookout& lookout) {
  const int order = front.height - first;
  Teuchos::BLAS<int, T>().SYRK(Teuchos::LOWER_TRI, Teuchos::NO_TRANS, order, columns, sign, v, stride, T(1),
                               front.column(first) + first, front.height);
  lookout.pass(static_cast<std::size_t>(order) * order);
}

/// Rotates the parts of columns j and j + 1 in F₂₁.
template <class T>
void rotate(const Front<T>& front, int j, T cosine, T sine) {
  rotatePair(front.column(j) + front.width, front.column(j + 1) + front.width, front.below(), cosine, sine);
}

}  // namespace

template <class T>
bool FrontEliminator<T>::eliminateDefinite(const Front<T>& front, const double* least) {
  // In panels, so that no call of BLAS keeps the lookout waiting.
  for (int first = 0; first < front.width; first += updateColumns) {
    const int columns = std::min(updateColumns, front.width - first);
    const int next = first + columns;
    T* panel = front.column(first) + first;
    int info = 0;
    Teuchos::LAPACK<int, T>().POTRF('L', columns, panel, front.height, &info);
    if (info != 0) return false;
    if (next == front.height) break;
    solveFromRight(Teuchos::NON_UNIT_DIAG, front.height - next, columns, panel, panel + columns, front.height,
                   lookout_);
    update(front, next, T(-1), panel + columns, columns, front.height, lookout_);
  }
  for (int j = 0; j < front.width; ++j) {
    T* column = front.column(j) + j;
    const T root = column[0];
    if (!(root * root > least[j])) return false;
    pivots_.diagonal.push_back(1 / (root * root));
    scaleValues(column, front.height - j, 1 / root, column);
  }
  return true;
}

template <class T>
bool FrontEliminator<T>::eliminateIndefinite(const Front<T>& front) {
  if (!factorPivotBlock(front)) return false;
  if (front.below() > 0) {
    solveFromRight(Teuchos::UNIT_DIAG, front.below(), front.width, front.values, front.values + front.width,
                   front.height, lookout_);
  }
  const std::size_t firstRotation = pivots_.rotations.size();
  if (!diagonalisePivots(front)) return false;
  // F₂₁ now holds W = L₂₁DQ, so that L₂₁DL₂₁ᵀ = W diag(λ)⁻¹ Wᵀ and L₂₁ = W diag(λ)⁻¹ Qᵀ.
  if (front.below() > 0) updateBySign(front);
  for (int j = 0; j < front.width; ++j) {
    T* column = front.column(j) + front.width;
    scaleValues(column, front.below(), inverses(front)[j], column);
  }
  int j = 0;
  for (std::size_t k = firstRotation; k < pivots_.rotations.size(); ++k) {
    const auto& rotation = pivots_.rotations[k];
    while (front.rows[j] != rotation.first) ++j;
    rotate(front, j, rotation.cosine, -rotation.sine);
  }
  return true;
}

template <class T>
bool FrontEliminator<T>::factorPivotBlock(const Front<T>& front) {
  const int workSize = front.width * lapackBlock;
  work_.resize(std::max<std::size_t>(work_.size(), workSize));
  subdiagonal_.resize(front.width);
  exchanges_.resize(front.width);
  const auto run = [&](auto routine) {
    int info = 0;
    routine("L", &front.width, front.values, &front.height, subdiagonal_.data(), exchanges_.data(),
            work_.data(), &workSize, &info, 1);
    return info == 0;
  };
  if constexpr (std::is_same_v<T, float>) {
    if (!run(F77_BLAS_MANGLE(ssytrf_rk, SSYTRF_RK))) return false;
  } else {
    if (!run(F77_BLAS_MANGLE(dsytrf_rk, DSYTRF_RK))) return false;
  }
  for (int j = 0; j < front.width; ++j) {
    const int other = std::abs(exchanges_[j]) - 1;
    if (other == j) continue;
    std::swap(front.rows[j], front.rows[other]);
    std::swap_ranges(front.column(j) + front.width, front.column(j + 1), front.column(other) + front.width);
  }
  return true;
}

template <class T>
bool FrontEliminator<T>::diagonalisePivots(const Front<T>& front) {
  for (int j = 0; j < front.width; ++j) {
    if (exchanges_[j] > 0) continue;
    // Jacobi's rotation for [a b; b d].
    T& a = front.column(j)[j];
    T& d = front.column(j + 1)[j + 1];
    const T b = subdiagonal_[j];
    const T ratio = (a - d) / (2 * b);
    const T tangent = std::copysign(T(1), ratio) / (std::abs(ratio) + std::hypot(T(1), ratio));
    const T cosine = 1 / std::hypot(T(1), tangent);
    a += tangent * b;
    d -= tangent * b;
    pivots_.rotations.push_back({front.rows[j], front.rows[j + 1], cosine, tangent * cosine});
    rotate(front, j, cosine, tangent * cosine);
    ++j;
  }
  for (int j = 0; j < front.width; ++j) {
    const T inverse = 1 / front.column(j)[j];
    if (!std::isnormal(inverse)) return false;
    pivots_.diagonal.push_back(inverse);
  }
  return true;
}

// BLAS has no symmetric product with signs, so the columns of each sign go through its SYRK on their own.
template <class T>
void FrontEliminator<T>::updateBySign(const Front<T>& front) {
  const std::size_t below = front.below();
  work_.resize(std::max(work_.size(), below * std::min(front.width, updateColumns)));
  for (const T sign : {T(1), T(-1)}) {
    int columns = 0;
    for (int j = 0; j < front.width; ++j) {
      if (const T inverse = sign * inverses(front)[j]; inverse > 0) {
        scaleValues(front.column(j) + front.width, front.below(), std::sqrt(inverse),
                    work_.data() + columns++ * below);
      }
      if (columns == updateColumns || (columns > 0 && j + 1 == front.width)) {
        update(front, front.width, -sign, work_.data(), std::exchange(columns, 0), front.below(), lookout_);
      }
    }
  }
}

template class FrontEliminator<float>;
template class FrontEliminator<double>;

}  // namespace epic::detail
