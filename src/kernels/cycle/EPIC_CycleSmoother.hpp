// The smoother of the block cycle.
#pragma once

namespace epic::detail {

/// A GPU that has the whole coarsest level multiplies by its inverse, if it has no more rows than this.
inline constexpr int mostRowsToInvert = 300;

/// A Chebyshev polynomial in D⁻¹A, applied before and after each coarse correction. It damps the
/// eigenvalues in [λ / eigenvalueRatio, λ], for a bound λ on the largest that the cycle finds itself.
struct CycleSmoother {
  static constexpr int maxDegree = 16;

  /// From 1 to maxDegree, on the finest level and on the others.
  int fineDegree = 2;
  int coarseDegree = 2;
  /// Above 1.
  double eigenvalueRatio = 10;

  /// Positive. It multiplies the coarse corrections of the first two aggregations, which are too
  /// small. The cycle stays positive definite whatever the value.
  double correctionWeight = 1.35;
  /// So many of the finest levels are not coarsened by aggregation, and need no such weight.
  int nestedLevels = 0;
};

}  // namespace epic::detail
