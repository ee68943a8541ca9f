#include "EPIC_BackEnd.hpp"

#include <algorithm>

#include "EPIC_Factor.hpp"
#include "EPIC_Memory.hpp"
#include "EPIC_Mumps.hpp"

namespace epic::detail {
namespace {

/// In MUMPS' solve a row costs as much as so many entries of the factor do in ours.
constexpr double mumpsRowInEntries = 1000;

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
/// The graph, its transpose and METIS' coarser ones, if no two rows are alike.
constexpr Footprint orderingFootprint{0, 0, 0, 200, 0, 36};
/// BLAS' and MPI's buffers, and the rounding to large pages.
constexpr double fixedBytes = 16 * bytesPerMiB;
/// The fullest rank holds at most so many times its even share.
constexpr double imbalance = 1.4;

}  // namespace

BackEnd chooseBackEnd(const FactorSize& size, int ranks) {
  (void)mumpsRowInEntries;
  return ranks <= 2 || size.entries < 2e7 || !canRunMumps() ? BackEnd::Multifrontal : BackEnd::Mumps;
}

double peakBytes(const FactorSize& size, const FactorRequest& request, double rows, double entries,
                 int ranks) {
  const bool definite = request.purpose == FactorRequest::Purpose::Definite;
  const double valueBytes = definite && request.single ? sizeof(float) : sizeof(double);
  const auto bytes = [&](const Footprint& footprint, double share) {
    const double values = footprint.valuesPerFactorEntry * size.entries +
                          footprint.valuesPerSquaredColumn * size.longestColumn * size.longestColumn +
                          footprint.valuesPerRow * rows + footprint.valuesPerMatrixEntry * entries;
    return share * (valueBytes * values + footprint.bytesPerMatrixEntry * entries) +
           footprint.bytesPerRow * rows;
  };
  const BackEnd backEnd = chooseBackEnd(size, ranks);
  double peak = bytes(orderingFootprint, 1);
  if (backEnd == BackEnd::Multifrontal) peak = std::max(peak, bytes(multifrontalFootprint, 1));
  if (backEnd == BackEnd::Mumps || !definite) {
    peak = std::max(peak, bytes(mumpsFootprint, std::min(1.0, imbalance / ranks)));
  }
  return peak + fixedBytes;
}

}  // namespace epic::detail
