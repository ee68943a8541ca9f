#include "EPIC_Front.hpp"

#include <Teuchos_BLAS_wrappers.hpp>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>

// Teuchos does not wrap these. The last argument is the length of the string.
#define EPIC_DECLARE_PIVOTING(name, NAME, T)                                                         \
  extern "C" void F77_BLAS_MANGLE(name, NAME)(const char*, const int*, T*, const int*, T*, int*, T*, \
                                              const int*, int*, std::size_t);                        \
  static auto pivotingRoutine(const T* /*values*/) {                                                 \
    return F77_BLAS_MANGLE(name, NAME);                                                              \
  }
EPIC_DECLARE_PIVOTING(ssytrf_rk, SSYTRF_RK, float)
EPIC_DECLARE_PIVOTING(dsytrf_rk, DSYTRF_RK, double)
EPIC_DECLARE_PIVOTING(chetrf_rk, CHETRF_RK, std::complex<float>)
EPIC_DECLARE_PIVOTING(zhetrf_rk, ZHETRF_RK, std::complex<double>)

namespace epic::detail {
namespace {

/// LAPACK's block size for a symmetric factorisation.
constexpr int lapackBlock = 64;
/// Rotates the parts of columns j and j + 1 in F₂₁.
template <class T>
void rotate(const Front<T>& front, int j, Real<T> cosine, T sine) {
  rotatePair(front.column(j) + front.width, front.column(j + 1) + front.width, front.below(), cosine, sine);
}

}  // namespace

// Subtracts V diag(weights) Vᴴ from row and column `firstRow` on, where V is those rows of some columns.
template <class T>
void FrontEliminator<T>::update(const Front<T>& front, int firstRow, int first, int columns,
                                const Real<T>* weights) {
  const int order = front.height - firstRow;
  kernels_.updateLower(front.block(firstRow, firstRow, order, order),
                       front.block(firstRow, first, order, columns), weights);
  interrupts_.pass(static_cast<std::size_t>(order) * order);
}

template <class T>
bool FrontEliminator<T>::eliminateDefinite(const Front<T>& front, const double* least) {
  for (int first = 0; first < front.width; first += kernels_.widest) {
    const int columns = std::min(kernels_.widest, front.width - first);
    const int next = first + columns;
    const Panel<T> pivots = front.block(first, first, columns, columns);
    if (!kernels_.factorDefinite(pivots)) return false;
    kernels_.solveFromRight(front.block(next, first, front.height - next, columns), pivots, false);
    update(front, next, first, columns, nullptr);
  }
  for (int j = 0; j < front.width; ++j) {
    const Real<T> root = std::real(front.column(j)[j]);
    if (!(root * root > least[j])) return false;
    pivots_.diagonal.push_back(1 / (root * root));
  }
  forEachRunOfColumns(front.width, front.height, [&](int first, int last) {
    for (int j = first; j < last; ++j) {
      T* column = front.column(j) + j;
      scaleValues(column, front.height - j, 1 / std::real(column[0]));
    }
  });
  return true;
}

template <class T>
bool FrontEliminator<T>::eliminateIndefinite(const Front<T>& front) {
  if (!factorPivotBlock(front)) return false;
  kernels_.solveFromRight(front.block(front.width, 0, front.below(), front.width),
                          front.block(0, 0, front.width, front.width), true);
  const std::size_t firstRotation = pivots_.rotations.size();
  if (!diagonalisePivots(front)) return false;
  // F₂₁ now holds W = L₂₁DQ, so that L₂₁DL₂₁ᴴ = W diag(λ)⁻¹ Wᴴ and L₂₁ = W diag(λ)⁻¹ Qᴴ.
  for (int first = 0; first < front.width; first += kernels_.widest) {
    update(front, front.width, first, std::min(kernels_.widest, front.width - first),
           inverses(front) + first);
  }
  for (int j = 0; j < front.width; ++j)
    scaleValues(front.column(j) + front.width, front.below(), inverses(front)[j]);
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
  {
    const std::lock_guard turn(lapackTurn_);
    int info = 0;
    pivotingRoutine(front.values)("L", &front.width, front.values, &front.height, subdiagonal_.data(),
                                  exchanges_.data(), work_.data(), &workSize, &info, 1);
    if (info != 0) return false;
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
  using Number = Real<T>;
  for (int j = 0; j < front.width; ++j) {
    if (exchanges_[j] > 0) continue;
    // Jacobi's rotation for [a b̄; b d].
    T& a = front.column(j)[j];
    T& d = front.column(j + 1)[j + 1];
    const Number size = std::abs(subdiagonal_[j]);
    const Number ratio = std::real(a - d) / (2 * size);
    const Number tangent = std::copysign(Number(1), ratio) / (std::abs(ratio) + std::hypot(Number(1), ratio));
    const Number cosine = 1 / std::hypot(Number(1), tangent);
    const T sine = tangent * cosine * (subdiagonal_[j] / size);
    a += tangent * size;
    d -= tangent * size;
    pivots_.rotations.push_back({front.rows[j], front.rows[j + 1], cosine, sine});
    rotate(front, j, cosine, sine);
    ++j;
  }
  for (int j = 0; j < front.width; ++j) {
    const Number inverse = 1 / std::real(front.column(j)[j]);
    if (!std::isnormal(inverse)) return false;
    pivots_.diagonal.push_back(inverse);
  }
  return true;
}

EPIC_INSTANTIATE_CLASS(FrontEliminator);

}  // namespace epic::detail
