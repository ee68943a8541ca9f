#include "EPIC_Survey.hpp"

#include <Teuchos_CommHelpers.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <vector>

#include "EPIC_BallGrowth.hpp"
#include "support/EPIC_LargePages.hpp"
#include "support/EPIC_Quantile.hpp"
#include "support/EPIC_Sampling.hpp"
#include "support/EPIC_Scalar.hpp"

namespace epic::detail {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
/// Tests of the pattern and of the couplings look at about this many rows on each rank.
constexpr int sampleSize = 1000;
/// In ε: sums that should cancel in assembly, and couplings that should be zero, are off by less.
constexpr int sumRounding = 100;
/// Rows come in nodes if this share of those tried does; supports may take unknowns from the others.
constexpr double alikeShare = 0.7;
constexpr double mostCoupling = 10;
constexpr int mostUnknownsPerNode = 6;
/// A graph has hubs if the mean square of its degrees is this many times the square of their mean.
constexpr double hubSpread = 4;
/// Rows are scattered if this share of the entries is remote. Parts with fewer rows than the second have much
/// surface however well they are cut.
constexpr double remoteShare = 0.25;
constexpr double largePart = 5000;
/// So are they if one rank has this many times its even share.
constexpr double mostImbalance = 1.5;

template <std::size_t Count>
void reduce(const Teuchos::Comm<int>& comm, Teuchos::EReductionType how,
            const std::array<double*, Count>& values) {
  std::array<double, Count> local{};
  std::array<double, Count> global{};
  for (std::size_t i = 0; i < Count; ++i) local[i] = *values[i];
  Teuchos::reduceAll<int, double>(comm, how, Count, local.data(), global.data());
  for (std::size_t i = 0; i < Count; ++i) *values[i] = global[i];
}

template <class... Values>
void sumOverRanks(const Teuchos::Comm<int>& comm, Values&... values) {
  reduce(comm, Teuchos::REDUCE_SUM, std::array{&values...});
}

struct RowSums {
  double diagonal = 0;
  double offDiagonal = 0;
  double sum = 0;
  /// Σ |aᵢⱼ| / √mⱼⱼ off the diagonal.
  double overMass = 0;
  /// Set for a row of a mixed form, which meets only rows without mass.
  double condensed = 0;

  void add(const RowSums& other) {
    diagonal += other.diagonal;
    offDiagonal += other.offDiagonal;
    sum += other.sum;
  }
};

template <class Scalar>
RowSums sumRow(const CsrRows<Scalar>& matrix, int row, const std::vector<double>& toUnitMass) {
  RowSums sums;
  for (std::size_t k = matrix.start[row]; k < matrix.start[row + 1]; ++k) {
    sums.sum += std::real(matrix.value[k]);
    if (matrix.column[k] == row) {
      sums.diagonal += std::real(matrix.value[k]);
    } else {
      const double size = std::abs(matrix.value[k]);
      sums.offDiagonal += size;
      if (!toUnitMass.empty()) sums.overMass += size * toUnitMass[matrix.column[k]];
    }
  }
  return sums;
}

/// Σ |aᵢⱼ|² / |aⱼⱼ| over the rank's own rows j: what eliminating them puts on the diagonal.
template <class Scalar>
double condensedDiagonal(const CsrRows<Scalar>& a, int row) {
  double sum = 0;
  for (std::size_t k = a.start[row]; k < a.start[row + 1]; ++k) {
    const double pivot = a.column[k] < a.rows() ? std::abs(a.diagonal(a.column[k])) : 0;
    if (pivot > 0) sum += std::norm(a.value[k]) / pivot;
  }
  return sum;
}

/// Bounds on the least eigenvalue, and on the largest of D⁻¹A, from the rows seen so far.
struct Bounds {
  /// Gershgorin's, for M⁻¹A and for M^(−1/2) A M^(−1/2). No scaling of the rows changes the second.
  double lower = infinity;
  double scaledLower = infinity;
  double upper = infinity;
  double minusHighest = infinity;
  double minusScaledHighest = infinity;
  double minusJacobi = 0;

  void add(const RowSums& row, double mass) {
    if (row.diagonal > 0) minusJacobi = std::min(minusJacobi, -1 - row.offDiagonal / row.diagonal);
    if (!(mass > 0)) return;
    lower = std::min(lower, (row.diagonal - row.offDiagonal) / mass);
    scaledLower = std::min(scaledLower, row.diagonal / mass - row.overMass / std::sqrt(mass));
    minusHighest = std::min(minusHighest, -(row.diagonal + row.offDiagonal) / mass);
    minusScaledHighest = std::min(minusScaledHighest, -row.diagonal / mass - row.overMass / std::sqrt(mass));
    upper = std::min(upper, row.diagonal / mass);
  }

  std::array<double*, 6> all() {
    return {&lower, &scaledLower, &upper, &minusHighest, &minusScaledHighest, &minusJacobi};
  }
};

/// Over some of the rows.
struct ValueSums {
  RowSums a;
  RowSums m;
  double constantDefect = 0;
  double coupling = 0;
  double hollowRows = 0;
  double masslessRows = 0;
  double voidRows = 0;
  double multiplierRows = 0;
  double negativeRows = 0;
  Bounds bounds;
  ExponentCounts ratios;

  void add(const RowSums& row, const RowSums& mass) {
    const double size = std::abs(row.diagonal) + row.offDiagonal;
    a.add({std::abs(row.diagonal), row.offDiagonal, row.sum});
    m.add(mass);
    if (size > 0) constantDefect += std::abs(row.sum) / size;
    if (size > 0) coupling += std::min(row.offDiagonal / std::abs(row.diagonal), mostCoupling);
    bounds.add(row, mass.diagonal);
    if (mass.diagonal > 0) {
      if (row.diagonal == 0 && size > 0) ++hollowRows;
      ratios.add(row.diagonal != 0 ? std::abs(row.diagonal) / mass.diagonal
                                   : row.overMass / std::sqrt(mass.diagonal) + row.condensed / mass.diagonal);
      return;
    }
    ++masslessRows;
    if (row.diagonal <= 0) ++(size == 0 ? voidRows : multiplierRows);
    if (row.diagonal < 0) ++negativeRows;
  }

  std::array<double*, 13> totals() {
    return {&a.diagonal, &a.offDiagonal,  &a.sum,       &m.diagonal, &m.offDiagonal,
            &m.sum,      &constantDefect, &coupling,    &hollowRows, &masslessRows,
            &voidRows,   &multiplierRows, &negativeRows};
  }

  void join(ValueSums& other) {
    for (std::size_t k = 0; k < totals().size(); ++k) *totals()[k] += *other.totals()[k];
    for (std::size_t k = 0; k < bounds.all().size(); ++k)
      *bounds.all()[k] = std::min(*bounds.all()[k], *other.bounds.all()[k]);
    ratios.add(other.ratios);
  }
};

template <class Scalar>
ValueSums sumValues(const LocalPencil<Scalar>& pencil, const Teuchos::Comm<int>& comm) {
  const std::vector<double>& masses = pencil.massOfColumns;
  const auto toUnitMass =
      tabulate(masses.size(), [&](int j) { return masses[j] > 0 ? 1 / std::sqrt(masses[j]) : 0; });
  const auto sumRange = [&](IndexRange range) {
    ValueSums sums;
    for (auto i = static_cast<int>(range.first); i < range.last; ++i) {
      RowSums row = sumRow(pencil.a, i, toUnitMass);
      if (!pencil.m) row.overMass = row.offDiagonal / std::sqrt(pencil.massScale);
      const RowSums mass =
          pencil.m ? sumRow(*pencil.m, i, {}) : RowSums{pencil.massScale, 0, pencil.massScale};
      if (mass.diagonal > 0 && row.diagonal == 0 && row.overMass == 0)
        row.condensed = condensedDiagonal(pencil.a, i);
      sums.add(row, mass);
    }
    return sums;
  };
  ValueSums all;
  for (ValueSums& part : mapRanges(pencil.a.rows(), sumRange)) all.join(part);
  reduce(comm, Teuchos::REDUCE_SUM, all.totals());
  reduce(comm, Teuchos::REDUCE_MIN, all.bounds.all());
  all.ratios = all.ratios.overRanks(comm);
  return all;
}

void describeValues(const ValueSums& sums, PencilTraits& traits) {
  const RowSums& a = sums.a;
  const RowSums& m = sums.m;
  const Bounds& bounds = sums.bounds;
  traits.masslessRows = sums.masslessRows;
  traits.voidRows = sums.voidRows;
  traits.multiplierRows = sums.multiplierRows;
  traits.negativeRows = sums.negativeRows;
  traits.scale = sums.ratios.lowestTenth();
  traits.usable = std::isfinite(a.diagonal + a.offDiagonal + m.diagonal + m.offDiagonal) && traits.scale > 0;
  traits.massHasCouplings = m.offDiagonal != 0;
  // No shift makes a row without mass dominant, so the bounds are then no surer than with couplings.
  traits.massIsDiagonal = !traits.massHasCouplings && sums.masslessRows == sums.voidRows;
  traits.diagonal = a.offDiagonal == 0 && traits.massIsDiagonal;
  traits.takesPolynomial = traits.massIsDiagonal && traits.masslessRows == 0;
  traits.lowerBound = std::max(bounds.lower, bounds.scaledLower);
  traits.highestBound = -std::max(bounds.minusHighest, bounds.minusScaledHighest);
  traits.upperBound = bounds.upper;
  traits.singular = bounds.upper <= 0;
  if (m.sum > std::sqrt(traits.epsilon) * m.diagonal && traits.multiplierRows == 0) {
    const double rounding = sumRounding * traits.epsilon * (a.diagonal + a.offDiagonal);
    traits.upperBound = std::min(bounds.upper, (a.sum + rounding) / m.sum);
    traits.singular = traits.singular || (a.sum < rounding && !traits.diagonal);
  }
  traits.hollow = sums.hollowRows > 0;
  traits.jacobiBound = -bounds.minusJacobi;
  traits.constantDefect = sums.constantDefect / traits.rows;
  traits.meanCoupling = sums.coupling / traits.rows;
}

/// |aᵢⱼ| / √|aᵢᵢaⱼⱼ| for the local neighbours of a row, leaving out what is zero but for rounding.
template <class Scalar>
std::vector<double> couplings(const CsrRows<Scalar>& a, int row, const std::vector<double>& rootOfDiagonal) {
  std::vector<double> result;
  for (std::size_t k = a.start[row]; k < a.start[row + 1]; ++k) {
    const int column = a.column[k];
    if (column == row || column >= a.rows()) continue;
    const double coupling = std::abs(a.value[k]) / (rootOfDiagonal[row] * rootOfDiagonal[column]);
    if (std::isfinite(coupling) && coupling > sumRounding * epsilon<Scalar>) result.push_back(coupling);
  }
  return result;
}

template <class Scalar>
void surveyCouplings(const CsrRows<Scalar>& a, const Teuchos::Comm<int>& comm, PencilTraits& traits) {
  const auto rootOfDiagonal =
      tabulate(a.rows(), [&](int i) -> double { return std::sqrt(std::abs(a.diagonal(i))); });
  std::vector<double> all;
  double rows = 0;
  for (int i = 0; i < std::min(a.rows(), sampleSize); ++i) {
    const std::vector<double> row = couplings(a, sampled(i, a.rows()), rootOfDiagonal);
    if (row.empty()) continue;
    ++rows;
    traits.strongCoupling += std::min(1.0, *std::max_element(row.begin(), row.end()));
    all.insert(all.end(), row.begin(), row.end());
  }
  sumOverRanks(comm, rows, traits.strongCoupling);
  traits.strongCoupling /= std::max(rows, 1.0);

  const double threshold = weakCouplingRatio * traits.strongCoupling;
  auto weak =
      static_cast<double>(std::count_if(all.begin(), all.end(), [&](double c) { return c < threshold; }));
  auto count = static_cast<double>(all.size());
  sumOverRanks(comm, weak, count);
  traits.weakShare = weak / std::max(count, 1.0);
}

/// The row is coupled to the next, whose columns are its own moved on by one. A wide stencil would otherwise
/// pass for nodes of its reach.
bool startsStencil(const CsrPattern& a, int row) {
  const int* own = a.column + a.start[row];
  const int* next = a.column + a.start[row + 1];
  const auto isMovedOn = [&](int column, int other) { return column >= a.rows() || other == column + 1; };
  return std::find(own, next, row + 1) != next &&
         std::equal(own, next, next, a.column + a.start[row + 2], isMovedOn);
}

/// The unknowns of a node are consecutive, and all meet the same nodes.
int detectUnknownsPerNode(const CsrPattern& a, long long firstRow,
                          const std::function<long long(int)>& globalColumn, double globalRows,
                          const Teuchos::Comm<int>& comm) {
  const auto nodesMetBy = [&](int row, int size) {
    std::vector<long long> nodes;
    for (std::size_t k = a.start[row]; k < a.start[row + 1]; ++k)
      nodes.push_back(globalColumn(a.column[k]) / size);
    std::sort(nodes.begin(), nodes.end());
    nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
    return nodes;
  };
  for (int size = mostUnknownsPerNode; size > 1; --size) {
    if (static_cast<long long>(globalRows) % size != 0) continue;
    const int skipped = static_cast<int>((size - firstRow % size) % size);
    const int nodes = std::max(0, a.rows() - skipped) / size;
    double tried = 0;
    double alike = 0;
    for (int i = 0; i < std::min(nodes, sampleSize / 4); ++i) {
      const int first = skipped + size * sampled(i, nodes);
      const std::vector<long long> met = nodesMetBy(first, size);
      if (met.size() < 2) continue;  // A fixed node says nothing.
      int row = first + 1;
      while (row < first + size && nodesMetBy(row, size) == met) ++row;
      ++tried;
      if (row == first + size && !startsStencil(a, first)) ++alike;
    }
    sumOverRanks(comm, tried, alike);
    if (alike > alikeShare * tried) return size;
  }
  return 1;
}

void surveyGraph(const CsrPattern& a, const Teuchos::Comm<int>& comm, PencilTraits& traits) {
  auto squaredLengths =
      sumOver<double>(a.rows(), [&](int i) { return static_cast<double>(a.length(i)) * a.length(i); });
  auto remote = sumOver<double>(a.rows(), [&](int i) {
    return std::count_if(a.column + a.start[i], a.column + a.start[i + 1],
                         [&](int c) { return c >= a.rows(); });
  });
  sumOverRanks(comm, squaredLengths, remote);

  traits.hasHubs = squaredLengths * traits.rows > hubSpread * traits.entries * traits.entries;
  const int columns = 1 + greatestOver(a.entries(), -1, [&](std::ptrdiff_t k) { return a.column[k]; });
  traits.mostOwnRows = a.rows();
  traits.mostGhosts = columns - a.rows();
  reduce<2>(comm, Teuchos::REDUCE_MAX, {&traits.mostOwnRows, &traits.mostGhosts});
  const bool isUneven = traits.mostOwnRows * traits.ranks > mostImbalance * traits.rows;
  traits.scattered =
      (remote > remoteShare * traits.entries || isUneven) && traits.rows > largePart * traits.ranks;
}

}  // namespace

template <class Scalar>
PencilTraits surveyPencil(const LocalPencil<Scalar>& pencil, const Teuchos::Comm<int>& comm) {
  PencilTraits traits;
  traits.ranks = comm.getSize();
  traits.epsilon = epsilon<Scalar>;
  traits.scalarBytes = sizeof(Scalar);
  traits.isComplex = isComplex<Scalar>;
  traits.rows = pencil.a.rows();
  traits.entries = static_cast<double>(pencil.a.entries());
  traits.massEntries = pencil.m ? static_cast<double>(pencil.m->entries()) : 0;
  sumOverRanks(comm, traits.rows, traits.entries, traits.massEntries);

  describeValues(sumValues(pencil, comm), traits);
  if (!traits.usable) return traits;
  surveyCouplings(pencil.a, comm, traits);
  surveyGraph(pencil.a, comm, traits);
  traits.growth = ballGrowth(pencil.a, pencil.globalColumn, comm);
  if (!traits.hasHubs) {
    traits.unknownsPerNode =
        detectUnknownsPerNode(pencil.a, pencil.firstRow, pencil.globalColumn, traits.rows, comm);
  }
  return traits;
}

PencilTraits ofComplexPencil(PencilTraits real) {
  for (double* rows : {&real.rows, &real.masslessRows, &real.voidRows, &real.multiplierRows,
                       &real.negativeRows, &real.mostOwnRows, &real.mostGhosts})
    *rows /= 2;
  real.entries /= 4;
  real.massEntries /= 4;
  real.scalarBytes *= 2;
  real.isComplex = true;
  real.unknownsPerNode = real.unknownsPerNode % 2 == 0 ? real.unknownsPerNode / 2 : 1;
  return real;
}

#define EPIC_INSTANTIATE(Scalar) \
  template PencilTraits surveyPencil(const LocalPencil<Scalar>&, const Teuchos::Comm<int>&);
EPIC_FOR_PRECONDITIONER_SCALARS(EPIC_INSTANTIATE)
#undef EPIC_INSTANTIATE

}  // namespace epic::detail
