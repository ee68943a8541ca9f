#include "EPIC_CostModel.hpp"

#include <algorithm>
#include <cmath>

#include "precond/multigrid/EPIC_MultigridPlan.hpp"

namespace epic::detail {
namespace {

/// For each row of A and each of its entries.
struct Price {
  double row;
  double entry;
};

/// In nanoseconds, measured on one core. docs/internals/choice.md says how.
namespace price {
constexpr Price product{12, 0.4};
constexpr Price diagonal{3, 0};
constexpr Price innerStep{20, 1.5};
constexpr Price cycle{6, 1};
/// For each degree.
constexpr Price polynomial{3, 0.3};
constexpr Price incompleteSolve{20, 5};
constexpr Price multigridSetUp{800, 150};
constexpr Price polynomialSetUp{100, 40};
constexpr Price incompleteSetUp{0, 800};
constexpr Price assembly{600, 10};
/// To partition the graph and move one matrix, and to send one value of a halo.
constexpr Price moving{3000, 100};
constexpr double ghost = 2;
/// An ordering works on the graph of the nodes. In a solid it is a nested dissection.
constexpr double orderingEntry = 7;
constexpr Price surfaceOrdering{0, 150};
constexpr Price solidOrdering{2200, 330};
/// MueLu's set-up, however small the matrix.
constexpr double multigridStart = 1e7;
/// For each row and column of the basis.
constexpr double basisEntry = 0.7;
/// In double precision, for each entry of the factor and each multiply-add that makes it.
constexpr double factorEntry = 15;
constexpr double multiplyAdd = 0.048;
/// KLU2 keeps L and U with an index for each entry, and uses no dense kernels.
constexpr double sparseMultiplyAdd = 3.5;
constexpr double sparseMemory = 2.5;
/// A solve reads the factor once for all columns, and then works for each.
constexpr double solveRead = 0.7;
constexpr double solveEntry = 0.06;
constexpr double solveRow = 8;
/// Beside a definite factor in double precision.
constexpr double single = 0.6;
constexpr double pivoting = 1.25;
}  // namespace price

/// Not measured, but typical of a cluster's network and of a GPU of the class of an A100.
namespace machine {
constexpr double message = 2000;
/// Those of a brick in a grid.
constexpr int neighbours = 6;
/// Its memory's bandwidth over one core's, less what the kernels lose.
constexpr double deviceSpeed = 50;
constexpr double kernelLaunch = 8000;
/// Between the device and the host.
constexpr double copiedByte = 0.1;
}  // namespace machine

/// The share of a phase on the host that further threads do not shorten, for want of work or of bandwidth.
namespace serial {
constexpr double kernels = 0.1;
constexpr double factor = 0.1;
constexpr double dissection = 0.4;
constexpr double packing = 0.3;
}  // namespace serial

/// What the columns of a step pay together, whatever their length.
struct Latencies {
  double reductions;
  double exchanges;
  double kernels;
};
namespace latencies {
/// Two broadcasts count as one reduction.
constexpr Latencies algebra{3, 4, 20};
constexpr Latencies innerStep{2, 1, 6};
constexpr Latencies packing{1, 0, 2};
constexpr Latencies sweep{0, 1, 1};
}  // namespace latencies
constexpr double usualStepWidth = 4;
/// Each level of multigrid has about this many times fewer rows than the one above.
constexpr double coarsening = 15;

/// The top separator of nested dissection, and the factor's entries and multiply-adds in its square and cube.
struct Dissection {
  double separator;
  double entries;
  double multiplyAdds;
};
/// The separators are so many times √n, n^⅔ and n. On a surface the entries also go with log₂ n.
constexpr Dissection surface{1.5, 0.8, 2.5};
constexpr Dissection solid{0.8, 5, 2.5};
constexpr Dissection expander{0.125, 0.5, 0.17};
/// A separator is one node thick where rows have about this many entries.
constexpr double thinStencil = 10;

double costOf(const Price& price, const PencilTraits& traits) {
  return price.row * traits.rows + price.entry * traits.entries;
}

/// How many nodes thick a separator is.
double reachOf(const PencilTraits& traits) {
  return std::sqrt(std::max(1.0, traits.entries / traits.rows / thinStencil));
}

/// Amdahl's law.
double gainOfThreads(double serialShare, const PencilTraits& traits) {
  return 1 / (serialShare + (1 - serialShare) / traits.threads);
}

/// How many cores the kernels are worth.
double coresOf(const PencilTraits& traits) {
  return traits.ranks * (traits.usesDevice ? machine::deviceSpeed : gainOfThreads(serial::kernels, traits));
}

/// The part of one core's work on a factor that the slowest rank waits for.
double shareOfFactor(const FactorSize& size, const PencilTraits& traits) {
  return size.largestShare / gainOfThreads(serial::factor, traits);
}

/// One column's share. A reduction goes up a tree and down again.
double costOf(const Latencies& counts, const PencilTraits& traits) {
  const double messages = counts.reductions * 2 * std::ceil(std::log2(traits.ranks)) +
                          counts.exchanges * std::min(machine::neighbours, traits.ranks - 1);
  const double launches = traits.usesDevice ? counts.kernels : 0;
  return (machine::message * messages + machine::kernelLaunch * launches) / usualStepWidth;
}

/// The products of a cycle or a polynomial, each of which waits for its halo.
double sweepsOf(const Plan& plan, const PencilTraits& traits) {
  if (plan.kind == Kind::Polynomial) return plan.degree;
  if (plan.kind != Kind::Multigrid && plan.kind != Kind::MueLu) return 0;
  const double levels = std::ceil(std::log(traits.rows / coarsestRows) / std::log(coarsening));
  return std::max(levels, 0.0) * (2 * CycleSmoother().fineDegree + 2);
}

/// One column's way to a factor and back: from all ranks to all, and off the device.
double wayToFactor(const PencilTraits& traits) {
  const double copied = traits.usesDevice ? 2 * traits.scalarBytes * traits.rows / traits.ranks : 0;
  return machine::copiedByte * copied + costOf(latencies::packing, traits) +
         2 * machine::message * (traits.ranks - 1) / usualStepWidth;
}

}  // namespace

// A complex matrix is worked on as the real one of twice the order.
CostModel::CostModel(const PencilTraits& traits) : traits_(traits) {
  if (!traits.isComplex) return;
  traits_.rows *= 2;
  traits_.unknownsPerNode *= 2;
  traits_.entries *= 4;
  traits_.massEntries *= 4;
  traits_.mostOwnRows *= 2;
  traits_.mostGhosts *= 2;
  traits_.scalarBytes /= 2;
}

double CostModel::algebra(int basisSize) const {
  const double bases = traits_.massEntries > 0 ? 1.5 : 1;
  return (costOf(price::product, traits_) + price::product.entry * traits_.massEntries +
          price::basisEntry * bases * basisSize * traits_.rows) /
             coresOf(traits_) +
         costOf(latencies::algebra, traits_);
}

bool CostModel::waitsForLaunches(int basisSize) const {
  return traits_.usesDevice && 2 * costOf(latencies::algebra, traits_) > algebra(basisSize);
}

double CostModel::innerStep() const {
  return costOf(price::innerStep, traits_) / coresOf(traits_) + costOf(latencies::innerStep, traits_);
}

double CostModel::ordering() const {
  const Price& ofNodes = traits_.isSurfaceLike() ? price::surfaceOrdering : price::solidOrdering;
  const double unknowns = traits_.unknownsPerNode;
  const double gain = traits_.isSurfaceLike() ? 1 : gainOfThreads(serial::dissection, traits_);
  return price::orderingEntry * traits_.entries +
         (ofNodes.row * traits_.rows + ofNodes.entry * traits_.entries / unknowns) / unknowns / gain;
}

// PT-Scotch bisects the whole graph once for each doubling of the ranks.
double CostModel::partitioning() const {
  const double once = costOf(price::moving, traits_) + price::moving.entry * traits_.massEntries;
  return once * std::log2(traits_.ranks) / traits_.ranks;
}

double CostModel::lostToLayout(const Plan& plan, int basisSize) const {
  const double products = 1 + (traits_.massEntries > 0 ? 1 : 0) + sweepsOf(plan, traits_);
  const double excess = traits_.mostOwnRows * traits_.ranks / traits_.rows - 1;
  const double onOwnRows = algebra(basisSize) + (plan.isFactored() ? 0 : apply(plan, {}, 1));
  // A good part has about the surface of a square or a cube.
  const double even = traits_.rows / traits_.ranks;
  const double needed =
      reachOf(traits_) * (traits_.isSurfaceLike() ? 4 * std::sqrt(even) : 6 * std::cbrt(even * even));
  return price::ghost * products * std::max(0.0, traits_.mostGhosts - needed) + excess * onOwnRows;
}

double CostModel::setUp(const Plan& plan, const FactorSize& size) const {
  switch (plan.kind) {
    case Kind::None:
      return 0;
    case Kind::Diagonal:
      return innerStep();
    case Kind::Polynomial:
      return costOf(price::polynomialSetUp, traits_) / traits_.ranks /
             gainOfThreads(serial::packing, traits_);
    case Kind::Ifpack2:
      return costOf(price::incompleteSetUp, traits_) / traits_.ranks;
    case Kind::Multigrid:
    case Kind::MueLu:
      return price::multigridStart + costOf(price::multigridSetUp, traits_) / traits_.ranks +
             (traits_.scattered && traits_.isMeshLike() ? partitioning() : 0);
    case Kind::Amesos2:
      return costOf(price::assembly, traits_) + price::sparseMultiplyAdd * size.multiplyAdds;
    case Kind::Cholesky:
      break;
  }
  const double dense =
      (price::factorEntry * size.entries + price::multiplyAdd * size.multiplyAdds) / size.parts;
  const double form = plan.single ? price::single : plan.interior ? price::pivoting : 1;
  return (costOf(price::assembly, traits_) + form * dense) * shareOfFactor(size, traits_);
}

double CostModel::apply(const Plan& plan, const FactorSize& size, int width) const {
  if (plan.isFactored()) {
    const double perEntry = price::solveEntry + price::solveRead / size.parts / std::max(width, 1);
    return (price::solveRow * traits_.rows + (plan.single ? price::single : 1) * perEntry * size.entries) *
               (plan.kind == Kind::Cholesky ? shareOfFactor(size, traits_) : size.largestShare) +
           wayToFactor(traits_);
  }
  const Price& price = plan.kind == Kind::Polynomial ? price::polynomial
                       : plan.kind == Kind::Ifpack2  ? price::incompleteSolve
                       : plan.kind <= Kind::Diagonal ? price::diagonal
                                                     : price::cycle;
  // Ifpack2's triangular solves gain nothing from threads.
  const double cores = plan.kind == Kind::Ifpack2 ? traits_.ranks : coresOf(traits_);
  const double sweeps = sweepsOf(plan, traits_);
  const double once = std::max(1, plan.degree) * costOf(price, traits_) / cores +
                      sweeps * costOf(latencies::sweep, traits_) +
                      (sweeps > 0 ? costOf(latencies::packing, traits_) : 0);
  return plan.innerSteps == 0 ? once : plan.innerSteps * (once + innerStep());
}

double CostModel::memory(const Plan& plan, const FactorSize& size) const {
  FactorRequest request;
  request.single = plan.single;
  if (plan.interior || traits_.multiplierRows > 0) request.purpose = FactorRequest::Purpose::Indefinite;
  const bool isSparse = plan.kind == Kind::Amesos2;
  const double real = Factorization<double>::memory(size, request, traits_.rows, traits_.entries,
                                                    isSparse ? 1 : traits_.ranks);
  return (isSparse ? price::sparseMemory : 1) * real;
}

FactorSize CostModel::guessFactor() const {
  const double rows = traits_.rows;
  const double reach = reachOf(traits_);
  const Dissection& shape = traits_.isExpander() ? expander : traits_.isSurfaceLike() ? surface : solid;
  double separator = traits_.isSurfaceLike() ? surface.separator * reach * std::sqrt(rows)
                                             : solid.separator * reach * std::cbrt(rows * rows);
  if (traits_.isExpander()) separator = std::max(separator, expander.separator * rows);
  separator = std::min(separator, rows);

  const double top = separator * separator;
  const double entries = shape.entries * top * (traits_.isSurfaceLike() ? std::log2(rows + 1) : 1);
  // The fronts near the root are shared badly, so the gain is only the root of the ranks.
  return {std::min(entries, rows * rows / 2),
          std::min(shape.multiplyAdds * top * separator, rows * rows * rows / 6), separator,
          1 / std::sqrt(traits_.ranks), traits_.isComplex ? 2 : 1};
}

}  // namespace epic::detail
