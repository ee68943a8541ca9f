#include "EPIC_BlockCycle.hpp"

#include <Teuchos_CommHelpers.hpp>

#include <algorithm>
#include <deque>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>

#include "EPIC_CycleHierarchy.hpp"
#include "EPIC_PolynomialInverse.hpp"
#include "kernels/sparse/EPIC_BlockProduct.hpp"
#include "kernels/tpetra/EPIC_LocalMatrix.hpp"
#include "kernels/tpetra/EPIC_TpetraColumns.hpp"

namespace epic::detail::EPIC_NODE {
namespace {

using MultiVector = tpetra::MultiVector<double>;
using MapPtr = Teuchos::RCP<const tpetra::Map>;

// This rank's levels, ended by an empty one if it has no part in the coarsest.
std::vector<CycleLevel> ownLevels(std::vector<CycleLevel> levels) {
  levels.emplace_back();
  std::size_t last = 0;
  while (!levels[last].a.is_null() && !levels[last].p.is_null()) ++last;
  levels.resize(last + 1);
  if (levels[last].a.is_null()) levels[last].p = Teuchos::null;
  return levels;
}

bool listSameRows(const tpetra::Map& a, const tpetra::Map& b) {
  return localSize(a) == localSize(b) && a.isLocallyFitted(b);
}

// Each rank makes the same collective calls, whatever it has found so far.
bool mapsFit(const std::vector<CycleLevel>& levels) {
  int misfits = 0;
  for (std::size_t depth = 0; depth < levels.size() && !levels[depth].a.is_null(); ++depth) {
    const auto& [a, p] = levels[depth];
    misfits += holdsWholeRows(*a) && listSameRows(*a->getDomainMap(), *a->getRowMap()) ? 0 : 1;
    if (p.is_null()) continue;
    const auto& coarse = levels[depth + 1].a;
    const bool fits = holdsWholeRows(*p) && listSameRows(*p->getRowMap(), *a->getRowMap()) &&
                      (coarse.is_null() ? localSize(*p->getDomainMap()) == 0
                                        : listSameRows(*p->getDomainMap(), *coarse->getRowMap()));
    misfits += fits ? 0 : 1;
  }
  int total = 0;
  Teuchos::reduceAll(*levels.front().a->getComm(), Teuchos::REDUCE_SUM, 1, &misfits, &total);
  return total == 0;
}

/// The product with the inverse, which keeps a cycle on the GPU. It is in double, as the level may be nearly
/// singular.
CycleHierarchy::Solve byInverse(const tpetra::Operator<double>& solve, const MapPtr& map) {
  const int order = static_cast<int>(localSize(*map));
  std::vector<double> values;
  std::vector<int> columns;
  SparseRows<double> inverse;
  for (int first = 0; first < order; first += maxPackedWidth) {
    const int count = std::min(maxPackedWidth, order - first);
    MultiVector units(map, maxPackedWidth);
    MultiVector solutions(map, maxPackedWidth);
    for (int j = 0; j < count; ++j) units.replaceLocalValue(first + j, j, 1);
    solve.apply(units, solutions);
    // It is symmetric, so its columns serve as its rows.
    for (int j = 0; j < count; ++j) {
      const auto solution = solutions.getData(j);
      values.insert(values.end(), solution.begin(), solution.end());
      for (int column = 0; column < order; ++column) columns.push_back(column);
      inverse.starts.push_back(values.size());
    }
  }
  inverse.columns = columns.data();
  inverse.values = values.data();
  inverse.vectorLength = paddedRows(order);
  return [matrix = SlicedMatrix<double>(inverse)](ColumnRange<double> b, ColumnRange<double> x) {
    multiplyBlock(matrix, b, x);
  };
}

CycleHierarchy::Solve onColumns(const Teuchos::RCP<const tpetra::Operator<double>>& solve,
                                const MapPtr& map) {
  if (usesDevice() && map->getComm()->getSize() == 1 && localSize(*map) <= mostRowsToInvert)
    return byInverse(*solve, map);
  const auto caller = std::make_shared<OperatorCaller<double>>(map);
  caller->reserve(maxPackedWidth);
  return
      [caller, solve](ColumnRange<double> b, ColumnRange<double> x) { caller->applyForeign(*solve, b, x); };
}

CycleHierarchy makeHierarchy(const std::vector<CycleLevel>& levels,
                             const Teuchos::RCP<const tpetra::Operator<double>>& coarsestSolve,
                             const CycleSmoother& smoother) {
  std::deque<LocalMatrix<double>> matrices;
  const auto rowsOf = [&](const Teuchos::RCP<const tpetra::CrsMatrix<double>>& matrix) -> DistributedRows {
    if (matrix.is_null()) return {};
    const LocalMatrix<double>& local = matrices.emplace_back(*matrix, Owner::Library);
    return {&local.rows, &local.plan};
  };
  std::vector<LevelRows> rows;
  for (const CycleLevel& level : levels) rows.push_back({rowsOf(level.a), rowsOf(level.p)});

  if (coarsestSolve.is_null() || levels.back().a.is_null()) return {rows, nullptr, smoother};
  return {rows, onColumns(coarsestSolve, levels.back().a->getRowMap()), smoother};
}

/// The Tpetra::Operator of a CycleHierarchy or a PolynomialInverse.
template <class Interface, class Method>
class BlockOperator : public Interface {
 public:
  BlockOperator(MapPtr map, Method method) : map_(std::move(map)), method_(std::move(method)) {}

  MapPtr getDomainMap() const override { return map_; }
  MapPtr getRangeMap() const override { return map_; }
  bool hasTransposeApply() const override { return true; }

  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    if (x.getNumVectors() != y.getNumVectors() || x.getLocalLength() != localSize(*map_) ||
        y.getLocalLength() != localSize(*map_)) {
      throw std::invalid_argument(
          "A block preconditioner needs two multivectors of one width on its own map.");
    }
    if (x.isConstantStride() && y.isConstantStride()) {
      const auto input = x.getLocalViewDevice(Tpetra::Access::ReadOnly);
      const auto output = y.getLocalViewDevice(Tpetra::Access::ReadWrite);
      method_.apply(columnsOf(input), columnsOf(output), alpha, beta);
      ExecutionSpace().fence();
      return;
    }
    for (std::size_t j = 0; j < x.getNumVectors(); ++j) {
      apply(*x.getVector(j), *y.getVectorNonConst(j), mode, alpha, beta);
    }
  }

 protected:
  Method& method() const { return method_; }

 private:
  MapPtr map_;
  /// It holds the work vectors.
  mutable Method method_;
};

using TpetraBlockCycle = BlockOperator<BlockCycle, CycleHierarchy>;

class TpetraBlockPolynomial final : public BlockOperator<BlockPolynomial, PolynomialInverse> {
 public:
  using BlockOperator::BlockOperator;

  void configure(int degree, double shift, double lowest, double highest) override {
    method().configure(degree, shift, lowest, highest);
  }
  SpectrumEstimate spectrum(int steps) override { return method().spectrum(steps); }
};

}  // namespace

Teuchos::RCP<BlockCycle> makeBlockCycle(const std::vector<CycleLevel>& levels,
                                        const Teuchos::RCP<const tpetra::Operator<double>>& coarsestSolve,
                                        const CycleSmoother& smoother, std::string& objection) {
  if (levels.empty() || levels.front().a.is_null()) {
    throw std::invalid_argument("The block cycle needs the finest level's matrix on every rank.");
  }
  const std::vector<CycleLevel> own = ownLevels(levels);
  if (!mapsFit(own)) {
    objection = "the maps of the levels do not fit each other";
    return Teuchos::null;
  }
  CycleHierarchy hierarchy = makeHierarchy(own, coarsestSolve, smoother);
  objection = hierarchy.objection();
  if (!objection.empty()) return Teuchos::null;
  return Teuchos::rcp(new TpetraBlockCycle(levels.front().a->getRangeMap(), std::move(hierarchy)));
}

Teuchos::RCP<BlockPolynomial> makeBlockPolynomial(const tpetra::CrsMatrix<double>& a,
                                                  const std::vector<double>& rowFactors) {
  if (!holdsWholeRows(a) || !a.getDomainMap()->isSameAs(*a.getRowMap())) return Teuchos::null;
  if (rowFactors.size() != localRows(a)) {
    throw std::invalid_argument("The block polynomial has " + std::to_string(rowFactors.size()) +
                                " factors for " + std::to_string(localRows(a)) + " rows.");
  }
  const LocalMatrix<double> local(a, Owner::Library);
  return Teuchos::rcp(new TpetraBlockPolynomial(a.getRangeMap(), {local.rows, local.plan, rowFactors}));
}

}  // namespace epic::detail::EPIC_NODE
