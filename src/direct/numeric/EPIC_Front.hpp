// The dense step of a multifrontal factorisation: F₁₁ = L₁₁DL₁₁ᴴ, L₂₁ = F₂₁L₁₁⁻ᴴD⁻¹, F₂₂ ← F₂₂ − L₂₁DL₂₁ᴴ.
#pragma once

#include <algorithm>
#include <cstddef>
#include <mutex>
#include <vector>

#include "EPIC_PanelKernels.hpp"
#include "EPIC_Sweeps.hpp"
#include "direct/EPIC_InterruptCheck.hpp"
#include "support/EPIC_Threads.hpp"

namespace epic::detail {

/// The lower triangle of a column-major square. Its first `width` unknowns are to be eliminated.
template <class T>
struct Front {
  T* values = nullptr;
  int width = 0;
  int height = 0;
  /// The number of each row, or of its real part. Pivoting exchanges some of the first `width`.
  int* rows = nullptr;

  int below() const { return height - width; }
  T* column(int j) const { return values + static_cast<std::size_t>(j) * height; }
  Panel<T> block(int row, int first, int count, int columns) const {
    return {column(first) + row, height, count, columns};
  }
};

/// Calls work(first, last) for runs of whole strips, on several threads if the columns are worth it.
template <class Work>
void forEachRunOfColumns(int columns, int height, const Work& work) {
  constexpr int run = 4 * stripWidth;
  constexpr std::ptrdiff_t leastEntries = 100'000;
  if (std::ptrdiff_t{columns} * height < leastEntries) return work(0, columns);
  runTasks((columns + run - 1) / run,
           [&](int task) { work(task * run, std::min(task * run + run, columns)); });
}

template <class T>
void scaleValues(T* values, int count, Real<T> factor) {
  auto* numbers = reinterpret_cast<Real<T>*>(values);
#pragma omp simd
  for (int i = 0; i < partsOf<T> * count; ++i) numbers[i] *= factor;
}

/// [u v] ← [u v][c −s̄; s c]
template <class T>
void rotatePair(T* u, T* v, int count, Real<T> cosine, T sine) {
#pragma omp simd
  for (int i = 0; i < count; ++i) {
    const T first = u[i];
    u[i] = cosine * first + plainProduct(sine, v[i]);
    v[i] = cosine * v[i] - plainProduct(conjugate(sine), first);
  }
}

/// D⁻¹, with its diagonal in the order of the pivots.
template <class T>
struct InversePivots {
  /// A pivot of order 2 is Q diag(λ) Qᴴ with Q = [c −s̄; s c], and its two rows hold 1/λ in `diagonal`.
  struct Rotation {
    /// The numbers of its rows.
    int first, second;
    Real<T> cosine;
    T sine;
  };

  std::vector<Real<T>> diagonal;
  std::vector<Rotation> rotations;
};

/// Each elimination leaves L below the diagonal of the first columns, and is false if it refuses a pivot.
template <class T>
class FrontEliminator {
 public:
  /// Threads take turns at LAPACK, since a serial BLAS may keep its buffers in globals.
  FrontEliminator(InversePivots<T>& pivots, InterruptCheck& interrupts, std::mutex& lapackTurn)
      : pivots_(pivots), interrupts_(interrupts), lapackTurn_(lapackTurn) {}

  /// By Cholesky's method. Pivot j must be above least[j].
  bool eliminateDefinite(const Front<T>& front, const double* least);

  /// With Bunch and Kaufman's bounded pivoting, but within F₁₁ alone, so nothing bounds L₂₁.
  bool eliminateIndefinite(const Front<T>& front);

 private:
  bool factorPivotBlock(const Front<T>& front);
  bool diagonalisePivots(const Front<T>& front);
  void update(const Front<T>& front, int firstRow, int first, int columns, const Real<T>* weights);

  /// Those of the front that was eliminated last.
  const Real<T>* inverses(const Front<T>& front) const { return &*(pivots_.diagonal.end() - front.width); }

  InversePivots<T>& pivots_;
  InterruptCheck& interrupts_;
  std::mutex& lapackTurn_;
  PanelKernels<T> kernels_;
  std::vector<T> subdiagonal_, work_;
  std::vector<int> exchanges_;
};

}  // namespace epic::detail
