#include "EPIC_BackEnd.hpp"

#include <algorithm>

#include "EPIC_Factor.hpp"
#include "EPIC_Memory.hpp"
#include "EPIC_Mumps.hpp"

namespace epic::detail {
namespace {

/// A factorisation and a few hundred solves take MUMPS at least so many times as long as they take us.
constexpr double mumpsSlowdown = 2.5;
/// Below so many entries MUMPS' cost for each row, which more ranks do not lessen, exceeds our whole solve.
constexpr double leastEntriesForMumps = 2e7;

/// One term for each thing that memory grows with. `value` counts numbers of the factor's precision.
struct Footprint {
  double valuesPerFactorEntry;
  /// For the largest front, and the updates that wait beside it.
  double valuesPerSquaredColumn;
  double valuesPerRow;
  double bytesPerRow;
  double valuesPerMatrixEntry;
  double bytesPerMatrixEntry;
};
constexpr Footprint multifrontalFootprint{1.1, 3, 2 * widestSolve, 200, 0.5, 6};
constexpr Footprint mumpsFootprint{1.25, 3, 4 * widestSolve, 300, 1, 10};
/// The graph, its copies and its coarser forms, if no two rows are alike.
constexpr Footprint orderingFootprint{0, 0, 0, 200, 0, 36};
/// BLAS' and MPI's buffers, and the rounding to large pages.
constexpr double fixedBytes = 16 * bytesPerMiB;
/// MUMPS gives the fullest rank so many times its even share.
constexpr double mumpsImbalance = 1.25;

double mumpsShare(int ranks) {
  return std::min(1.0, mumpsImbalance / ranks);
}

}  // namespace

BackEnd chooseBackEnd(const FactorSize& size, int ranks) {
  const bool sharesBetter = mumpsSlowdown * size.parts * mumpsShare(ranks) < size.largestShare;
  return sharesBetter && size.entries >= leastEntriesForMumps && canRunMumps() ? BackEnd::Mumps
                                                                               : BackEnd::Multifrontal;
}

double peakBytes(const FactorSize& size, const FactorRequest& request, double rows, double entries,
                 int ranks) {
  const bool definite = request.purpose == FactorRequest::Purpose::Definite;
  const double valueBytes = definite && request.single ? sizeof(float) : sizeof(double);
  const auto bytes = [&](const Footprint& footprint, double share, int parts = 1) {
    const double shared =
        footprint.valuesPerFactorEntry * size.entries / parts + footprint.valuesPerMatrixEntry * entries;
    const double whole = footprint.valuesPerSquaredColumn * size.longestColumn * size.longestColumn / parts +
                         footprint.valuesPerRow * rows;
    return valueBytes * (share * shared + whole) + footprint.bytesPerMatrixEntry * entries +
           footprint.bytesPerRow * rows;
  };
  const BackEnd backEnd = chooseBackEnd(size, ranks);
  double peak = bytes(orderingFootprint, 1);
  if (backEnd == BackEnd::Multifrontal)
    peak = std::max(peak, bytes(multifrontalFootprint, size.largestShare, size.parts));
  if (backEnd == BackEnd::Mumps || !definite) {
    peak = std::max(peak, bytes(mumpsFootprint, mumpsShare(ranks)));
  }
  return peak + fixedBytes;
}

}  // namespace epic::detail
