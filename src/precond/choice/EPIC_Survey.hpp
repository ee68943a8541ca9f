// What one pass over the entries of A and M shows, before any T is chosen.
#pragma once

#include <Teuchos_Comm.hpp>

#include <functional>
#include <vector>

#include "support/EPIC_CsrRows.hpp"

namespace epic::detail {

/// The same on all ranks.
struct PencilTraits {
  int ranks = 1;
  /// Of each rank.
  int threads = 1;
  bool usesDevice = false;
  double rows = 0;
  double entries = 0;
  /// Zero for the identity.
  double massEntries = 0;
  /// Of the scalar type.
  double epsilon = 0;
  int scalarBytes = 0;
  bool isComplex = false;

  /// All entries are finite, and neither A nor the trace of M is zero.
  bool usable = false;
  bool diagonal = false;
  /// |aᵢᵢ| / mᵢᵢ of a soft row, or the like of its couplings if the diagonal is zero: a typical eigenvalue.
  double scale = 0;
  /// Gershgorin's bound below the least eigenvalue. It is only an estimate unless M is diagonal.
  double lowerBound = 0;
  /// The same above the greatest.
  double highestBound = 0;
  /// With a mass on every row that is not zero in A.
  bool massIsDiagonal = true;
  bool massHasCouplings = false;
  /// False where a multiple of the identity stands in for an M whose entries cannot be read.
  bool massIsKnown = true;
  /// The least Rayleigh quotient of the unit vectors and the vector of ones.
  double upperBound = 0;
  /// One of those is zero but for rounding, or less.
  bool singular = false;
  /// Some row with a mass has a zero diagonal entry and others that are not, so A is indefinite.
  bool hollow = false;
  /// Rows with mᵢᵢ = 0; those of them that are zero in A; the others with aᵢᵢ ≤ 0, which are
  /// multipliers; and those with aᵢᵢ < 0.
  double masslessRows = 0;
  double voidRows = 0;
  double multiplierRows = 0;
  double negativeRows = 0;
  /// M is the stiffness, as in buckling, and A has no definite sign.
  bool massIsStiffness = false;
  /// M is diagonal and definite.
  bool takesPolynomial = false;

  /// Gershgorin's bound above the eigenvalues of D⁻¹A.
  double jacobiBound = 0;
  /// The mean of Σⱼ|aᵢⱼ| / |aᵢᵢ| over j ≠ i, with no row counted as more than 10.
  double meanCoupling = 0;
  /// The mean of |Σⱼaᵢⱼ| / Σⱼ|aᵢⱼ|: near zero where A nearly annihilates constants.
  double constantDefect = 0;
  /// The mean of each row's strongest coupling |aᵢⱼ| / √(aᵢᵢaⱼⱼ), and the share of couplings far below that.
  double strongCoupling = 0;
  double weakShare = 0;

  int unknownsPerNode = 1;
  /// How a ball in the graph grows when its radius doubles: under 4 on a surface, under 8 in a solid.
  double growth = 0;
  /// Some rows are far longer than the rest.
  bool hasHubs = false;
  /// The rows are dealt to the ranks with no regard to the graph.
  bool scattered = false;
  /// They can be moved to better ranks.
  bool canPartition = false;
  /// The most rows that a rank owns, and the most that it needs of others.
  double mostOwnRows = 0;
  double mostGhosts = 0;

  static constexpr double surfaceGrowth = 4.3;
  static constexpr double expanderGrowth = 12;

  bool isSurfaceLike() const { return growth < surfaceGrowth; }
  bool isExpander() const { return growth > expanderGrowth; }
  bool isMeshLike() const { return !isExpander() && !hasHubs && (!scattered || canPartition); }
};

/// A coupling is weak below this fraction of the typical strong one.
inline constexpr double weakCouplingRatio = 0.08;

template <class Scalar>
struct LocalPencil {
  CsrRows<Scalar> a;
  /// Null for massScale·I.
  const CsrRows<Scalar>* m = nullptr;
  double massScale = 1;
  /// The rows are numbered consecutively across the ranks.
  long long firstRow = 0;
  std::function<long long(int)> globalColumn;
  /// mⱼⱼ for each local column of A. Empty without `m`.
  std::vector<double> massOfColumns = {};
};

/// From the traits of its real form.
PencilTraits ofComplexPencil(PencilTraits real);

/// Collective.
template <class Scalar>
PencilTraits surveyPencil(const LocalPencil<Scalar>& pencil, const Teuchos::Comm<int>& comm);

}  // namespace epic::detail
