// Test matrices as lists of entries, from which every vector type builds its own operator.
#pragma once

#include <vector>

#include "Dense.hpp"

namespace epic::test {

/// Square. Repeated entries add up.
struct Sparse {
  struct Entry {
    int row;
    int col;
    Complex value;
  };

  int order = 0;
  std::vector<Entry> entries;
};

Sparse toSparse(const Dense& matrix);
Dense toDense(const Sparse& matrix);

Dense operator*(const Sparse& matrix, const Dense& vectors);
Sparse operator*(double factor, Sparse matrix);
Sparse operator+(Sparse left, const Sparse& right);
/// The largest sum of magnitudes in a row, which bounds the 2-norm of a Hermitian matrix.
double rowSumNorm(const Sparse& matrix);

Sparse diagonal(const std::vector<double>& values);
Sparse identity(int order);
Sparse tridiagonal(int order, double below, double middle, double above);
Sparse blockDiagonal(const std::vector<Sparse>& blocks);
/// The reciprocals of the diagonal, with 1 where that is zero.
Sparse jacobi(const Sparse& matrix);

/// The Laplacian of a path whose edges have these weights.
Sparse weightedPath(const std::vector<double>& weights);

enum class Boundary { Fixed, Free, Periodic };

/// The (2d + 1)-point Laplacian on a grid with d sides. laplacian({n}) is tridiag(−1, 2, −1).
Sparse laplacian(const std::vector<int>& sides, Boundary boundary = Boundary::Fixed);
/// All its eigenvalues from the closed form, ascending.
std::vector<double> laplacianEigenvalues(const std::vector<int>& sides, Boundary boundary = Boundary::Fixed);

}  // namespace epic::test
