#include "EPIC_LearntModes.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <vector>

#include "kernels/tpetra/EPIC_TpetraAlgebra.hpp"
#include "support/EPIC_Dense.hpp"
#include "support/EPIC_Phase.hpp"

namespace epic::detail::EPIC_NODE {
namespace {

/// A direction whose share of the Gram matrix is smaller than this is rounding's.
constexpr double dependence = 1e-12;
/// As many columns as the cycle takes at once. That leaves some beside the six null modes of a free body.
constexpr int width = 8;
/// The modes need only be smooth, which they are long before they converge.
constexpr int searchSteps = 8;
/// A cycle that removes this share of every smooth error has too little to gain from further vectors.
constexpr double soundReach = 0.15;

MatrixPointer<double> diagonalPart(const tpetra::CrsMatrix<double>& a) {
  RowAssembler diagonal(globalNumbers(*a.getRowMap()));
  const HostRows<double> rows(a);
  for (int i = 0; i < rows.rows(); ++i) {
    diagonal.add(i, rows.diagonal(i));
    diagonal.endRow();
  }
  return diagonal.finish(a.getRowMap(), a.getRowMap());
}

/// Of the small pencil, ascending, in the part of the space where `mass` is clearly definite.
HermitianEigenpairs<double> ritzPairs(const Matrix<double>& stiffness, const Matrix<double>& mass) {
  std::vector<double> units(mass.rows());
  for (int i = 0; i < mass.rows(); ++i) units[i] = mass(i, i) > 0 ? 1 / std::sqrt(mass(i, i)) : 0;
  const auto gram = Lapack<double>::eigenpairs(scaledRows(units, scaledColumns(hermitianPart(mass), units)));
  std::vector<int> kept;
  std::vector<double> lengths;
  for (int j = 0; j < mass.rows(); ++j) {
    if (!(gram.values[j] > dependence)) continue;
    kept.push_back(j);
    lengths.push_back(1 / std::sqrt(gram.values[j]));
  }
  if (kept.empty()) return {};
  const Matrix<double> basis = scaledRows(units, scaledColumns(gram.vectors.columns(kept), lengths));
  auto pairs = Lapack<double>::eigenpairs(hermitianPart(sandwich(basis, stiffness, basis)));
  pairs.vectors = basis * pairs.vectors;
  return pairs;
}

/// The first rank's least pairs, as LAPACK may round otherwise on another. Empty if there are too few.
std::optional<HermitianEigenpairs<double>> agreedPairs(VectorAlgebra<double, Vectors>& algebra,
                                                       const Matrix<double>& stiffnessThenMass, int count) {
  const int size = stiffnessThenMass.rows();
  HermitianEigenpairs<double> pairs;
  if (isFinite(stiffnessThenMass))
    pairs = ritzPairs(stiffnessThenMass.columns(0, size), stiffnessThenMass.columns(size, size));
  int found = static_cast<int>(pairs.values.size());
  pairs.vectors = found < count ? Matrix<double>(size, count) : pairs.vectors.columns(0, count);
  pairs.values.resize(count);
  algebra.broadcast(&found, sizeof found);
  if (found < count) return std::nullopt;
  algebra.broadcast(pairs.vectors.data(), pairs.vectors.size() * sizeof(double));
  algebra.broadcast(pairs.values.data(), pairs.values.size() * sizeof(double));
  return pairs;
}

/// LOBPCG on A and its diagonal D, which no units and no support can mislead. The basis is [X P W].
class RoughModes {
 public:
  RoughModes(const MatrixPointer<double>& a, const Teuchos::RCP<const tpetra::Operator<double>>& cycle)
      : algebra_(makeTpetraAlgebra<double>(a->getRowMap(), {a, diagonalPart(*a), cycle}, true)),
        basis_(algebra_->allocate(3 * width, "EPIC::learnt::basis")),
        timesA_(algebra_->allocate(3 * width, "EPIC::learnt::timesA")),
        timesD_(algebra_->allocate(3 * width, "EPIC::learnt::timesD")),
        residuals_(algebra_->allocate(width, "EPIC::learnt::residuals")) {
    algebra_->randomize(timesA_.head(width), 1);
    algebra_->apply(Operand::M, timesA_.head(width), residuals_);
  }

  /// False if the space has collapsed.
  bool step() {
    const int size = held_ + width;
    const Columns fresh = basis_.part(held_, width);
    algebra_->apply(Operand::T, residuals_, fresh);
    algebra_->apply(Operand::A, fresh, timesA_.part(held_, width));
    algebra_->apply(Operand::M, fresh, timesD_.part(held_, width));
    const auto pairs = agreedPairs(
        *algebra_, algebra_->innerProducts(basis_.head(size), {timesA_.head(size), timesD_.head(size)}),
        width);
    if (!pairs) return false;

    Matrix<double> next(size, 2 * width);
    next.setBlock(0, 0, pairs->vectors);
    next.setBlock(width, width, pairs->vectors.block(width, 0, held_, width));
    held_ = std::min(size, 2 * width);
    for (const Columns& block : {basis_, timesA_, timesD_})
      algebra_->combine(block.head(size), next.columns(0, held_), block.head(held_));
    algebra_->copy(timesA_.head(width), residuals_);
    algebra_->formResiduals(residuals_, timesD_.head(width), pairs->values);
    return true;
  }

  /// Gives the combinations of the modes with the least reach (Ax)ᵀT(Ax) / xᵀAx, which is the share of such
  /// an error that one cycle removes. False if the cycle reaches them all well.
  bool storeWorstReached(Vectors& target) {
    const int count = static_cast<int>(target.getNumVectors());
    const Columns modes = basis_.head(width);
    algebra_->apply(Operand::T, timesA_.head(width), residuals_);
    const auto worst =
        agreedPairs(*algebra_, algebra_->innerProducts(timesA_.head(width), {residuals_, modes}), count);
    if (!worst || worst->values.front() > soundReach) return false;
    algebra_->combine(modes, worst->vectors, residuals_.head(count));
    algebra_->store(residuals_.head(count), target);
    return true;
  }

 private:
  std::unique_ptr<VectorAlgebra<double, Vectors>> algebra_;
  Columns basis_, timesA_, timesD_, residuals_;
  /// The columns of X and P.
  int held_ = 0;
};

}  // namespace

Teuchos::RCP<Vectors> learnNearNullSpace(const MatrixPointer<double>& a, int unknownsPerNode,
                                         const Teuchos::RCP<const tpetra::Operator<double>>& cycle) {
  RoughModes search(a, cycle);
  for (int step = 0; step < searchSteps; ++step) {
    stopIfAsked(*a->getComm());
    if (!search.step()) return Teuchos::null;
  }
  const int count = 2 * unknownsPerNode;
  const auto vectors = Teuchos::rcp(new Vectors(a->getRowMap(), count));
  if (!search.storeWorstReached(*vectors->subViewNonConst(Teuchos::Range1D(unknownsPerNode, count - 1))))
    return Teuchos::null;
  const auto view = vectors->getLocalViewHost(Tpetra::Access::ReadWrite);
  for (std::size_t row = 0; row < view.extent(0); ++row) view(row, row % unknownsPerNode) = 1;
  return vectors;
}

}  // namespace epic::detail::EPIC_NODE
