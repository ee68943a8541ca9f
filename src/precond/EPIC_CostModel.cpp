#include "EPIC_CostModel.hpp"

#include <algorithm>
#include <cmath>

namespace epic::detail {
namespace {

/// For each row of A and each of its entries.
struct Price {
  double row;
  double entry;
};

/// In nanoseconds, measured on one core. docs/preconditioners.md says how.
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
/// An ordering works on the graph of the nodes. In a solid it is a nested dissection.
constexpr double orderingEntry = 7;
constexpr Price surfaceOrdering{0, 150};
constexpr Price solidOrdering{3000, 450};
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
/// A complex matrix is factored as a real one of twice the order.
constexpr double complexMemory = 4;
/// A solve reads the factor once for all columns, and then works for each.
constexpr double solveRead = 0.7;
constexpr double solveEntry = 0.06;
constexpr double solveRow = 8;
/// Beside a definite factor in double precision.
constexpr double single = 0.6;
constexpr double pivoting = 1.25;
}  // namespace price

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

}  // namespace

double CostModel::algebra(int basisSize) const {
  const double bases = traits_.massEntries > 0 ? 1.5 : 1;
  return (costOf(price::product, traits_) + price::product.entry * traits_.massEntries +
          price::basisEntry * bases * basisSize * traits_.rows) /
         traits_.ranks;
}

double CostModel::innerStep() const {
  return costOf(price::innerStep, traits_) / traits_.ranks;
}

double CostModel::ordering() const {
  const Price& ofNodes = traits_.isSurfaceLike() ? price::surfaceOrdering : price::solidOrdering;
  const double unknowns = traits_.unknownsPerNode;
  return price::orderingEntry * traits_.entries +
         (ofNodes.row * traits_.rows + ofNodes.entry * traits_.entries / unknowns) / unknowns;
}

double CostModel::setUp(const Plan& plan, const FactorSize& size) const {
  switch (plan.rung) {
    case Rung::None:
      return 0;
    case Rung::Diagonal:
      return innerStep();
    case Rung::Polynomial:
      return costOf(price::polynomialSetUp, traits_) / traits_.ranks;
    case Rung::Ifpack2:
      return costOf(price::incompleteSetUp, traits_) / traits_.ranks;
    case Rung::Multigrid:
    case Rung::MueLu:
      return price::multigridStart + costOf(price::multigridSetUp, traits_) / traits_.ranks;
    case Rung::Amesos2:
      return costOf(price::assembly, traits_) + price::sparseMultiplyAdd * size.multiplyAdds;
    case Rung::Cholesky:
      break;
  }
  const double dense = price::factorEntry * size.entries + price::multiplyAdd * size.multiplyAdds;
  const double kind = plan.single ? price::single : plan.interior ? price::pivoting : 1;
  return (costOf(price::assembly, traits_) + kind * dense) * size.largestShare;
}

double CostModel::apply(const Plan& plan, const FactorSize& size, int width) const {
  if (plan.isFactored()) {
    const double perEntry = price::solveEntry + price::solveRead / std::max(width, 1);
    return (price::solveRow * traits_.rows + (plan.single ? price::single : 1) * perEntry * size.entries) *
           size.largestShare;
  }
  const Price& price = plan.rung == Rung::Polynomial ? price::polynomial
                       : plan.rung == Rung::Ifpack2  ? price::incompleteSolve
                       : plan.rung <= Rung::Diagonal ? price::diagonal
                                                     : price::cycle;
  const double once = std::max(plan.smoothing, plan.degree) * costOf(price, traits_) / traits_.ranks;
  return plan.innerSteps == 0 ? once : plan.innerSteps * (once + innerStep());
}

double CostModel::memory(const Plan& plan, const FactorSize& size) const {
  FactorRequest request;
  request.single = plan.single;
  if (plan.interior || traits_.multiplierRows > 0) request.purpose = FactorRequest::Purpose::Indefinite;
  const bool isSparse = plan.rung == Rung::Amesos2;
  const double real = Factorization<double>::memory(size, request, traits_.rows, traits_.entries,
                                                    isSparse ? 1 : traits_.ranks);
  return (isSparse ? price::sparseMemory : 1) * (traits_.isComplex ? price::complexMemory : 1) * real;
}

FactorSize CostModel::guessFactor() const {
  const double rows = traits_.rows;
  const double reach = std::sqrt(std::max(1.0, traits_.entries / rows / thinStencil));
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
          1 / std::sqrt(traits_.ranks)};
}

}  // namespace epic::detail
