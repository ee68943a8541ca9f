// For B with no more columns than rows, the right vectors are eigenvectors of BᵀB. That squares the condition
// number, so the values are taken from B itself, and the least ones are refined on an augmented matrix.
#include "EPIC_SingularValues.hpp"

#include "EPIC_Driver.hpp"
#include "EPIC_SingularPencils.hpp"
#include "solver/EPIC_Reports.hpp"

#include <Teuchos_LAPACK.hpp>
#include <Teuchos_SerialDenseMatrix.hpp>

#include <AnasaziTpetraAdapter.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <utility>

namespace epic::driver {
namespace {

using Dense = Teuchos::SerialDenseMatrix<int, double>;
using Traits = Anasazi::MultiVecTraits<double, Vectors>;
using Report = Anasazi::EPICReport;
using Anasazi::EPICStopReason;

/// Vectors from BᵀB leave an error of ε‖B‖²/σ in the values, for the last wanted σ. Below this share of ‖B‖,
/// that is more than 10⁻¹² ‖B‖.
constexpr double refinedBelow = 1e-4;
/// Another follows each that has lowered the last value tenfold.
constexpr int mostRefinements = 4;
/// In α. At zero itself, the shift would keep a distance that suits the whole matrix, and not these values.
constexpr double besideZero = 1e-6;

double normOf(const Vectors& column) {
  return column.getVector(0)->norm2();
}

/// Gram–Schmidt, repeated where a column shrinks. A column that vanishes gives way to a random one.
void orthonormalize(Vectors& block) {
  constexpr int passes = 4;
  for (int j = 0; j < static_cast<int>(block.getNumVectors()); ++j) {
    const auto column = block.subViewNonConst(Teuchos::Range1D(j, j));
    for (int pass = 0; pass < passes; ++pass) {
      if (normOf(*column) == 0 || pass == passes - 1) {
        column->randomize();
      }
      column->scale(1 / normOf(*column));
      if (j == 0) {
        break;
      }
      const auto earlier = block.subView(Teuchos::Range1D(0, j - 1));
      Dense overlaps(j, 1);
      Traits::MvTransMv(1, *earlier, *column, overlaps);
      Traits::MvTimesMatAddMv(-1, *earlier, overlaps, 1, *column);
      if (const double left = normOf(*column); left > 0.5) {
        column->scale(1 / left);
        break;
      }
    }
  }
}

Teuchos::RCP<Vectors> times(const Vectors& block, const Dense& coefficients) {
  const auto product = Teuchos::rcp(new Vectors(block.getMap(), coefficients.numCols()));
  Traits::MvTimesMatAddMv(1, block, coefficients, 0, *product);
  return product;
}

class TripletSearch {
 public:
  TripletSearch(const Pencil<double>& pencil, const Teuchos::ParameterList& list,
                const Anasazi::EPICProgressCallback& onStep)
      : pencil_(pencil),
        matrix_(Teuchos::rcp_dynamic_cast<const Matrix>(pencil.a)),
        b_(matrix_ ? detail::tunedOperator(*matrix_) : pencil.a),
        list_(list),
        onStep_(onStep),
        wantsLargest_(list.get<std::string>("Which") == "LR") {}

  SingularTriplets run() {
    solveGram();
    for (int round = 0; round < mostRefinements && needsRefining(); ++round) {
      refine();
    }
    return std::move(triplets_);
  }

 private:
  Eigenpairs<double> solve(const Pencil<double>& pencil, Teuchos::ParameterList list) {
    Eigenpairs<double> pairs = driver::solve(pencil, list, onStep_);
    detail::keepPairs(triplets_.report, {});
    detail::append(triplets_.report, pairs.report);
    return pairs;
  }

  void solveGram() {
    Pencil<double> gram = pencil_;
    Teuchos::ParameterList list = list_;
    if (!wantsLargest_ && matrix_ && hasSparseGram(*matrix_)) {
      gram.a = gramMatrix(*matrix_);
    } else {
      gram.a = Teuchos::rcp(
          new GramOperator(b_, matrix_ ? detail::tunedOperator(*transposed(matrix_)) : Teuchos::null));
      list.sublist(preconditionerSublist).set("Type", "None");
    }
    const Eigenpairs<double> pairs = solve(gram, list);
    if (pairs.vectors) {
      project(Teuchos::null, *pairs.vectors, 0);
    }
  }

  bool needsRefining() {
    const EPICStopReason reason = triplets_.report.stopReason;
    const bool hasEnded = reason == EPICStopReason::Converged || reason == EPICStopReason::RoundingFloor;
    if (wantsLargest_ || !matrix_ || !triplets_.right || !hasEnded) {
      return false;
    }
    const double columns = static_cast<double>(matrix_->getDomainMap()->getGlobalNumElements());
    const double norm = matrix_->getFrobeniusNorm() / std::sqrt(columns);
    const double last = triplets_.report.eigenvalues.back();
    const double resolved = std::exchange(resolved_, last);
    return last < refinedBelow * norm && last < resolved / 10 &&
           last > std::numeric_limits<double>::epsilon() / refinedBelow * norm;
  }

  // [−αI B; Bᵀ 0] has the values λ ≥ 0 with λ(λ + α) = σ², and all its others are at most −α. With α = 2σₖ
  // the wanted ones end at 0.42 σₖ.
  void refine() {
    const double alpha = 2 * triplets_.report.eigenvalues.back();
    const AugmentedMatrix augmented(*matrix_, alpha);
    Pencil<double> pencil;
    pencil.a = augmented.matrix();
    pencil.nev = pencil_.nev;
    triplets_.report.warnings.clear();
    const Eigenpairs<double> pairs =
        solve(pencil, Teuchos::ParameterList(list_).set("Target", besideZero * alpha));
    triplets_.left = triplets_.right = Teuchos::null;
    if (pairs.vectors) {
      project(augmented.leftPart(*pairs.vectors), *augmented.rightPart(*pairs.vectors), alpha);
    }
  }

  /// The SVD of UᵀBV, for orthonormal bases of the two. Without left vectors, U spans BV.
  void project(const Teuchos::RCP<const Vectors>& left, const Vectors& right, double alpha) {
    const int count = static_cast<int>(right.getNumVectors());
    Vectors v(right, Teuchos::Copy);
    if (left) {
      orthonormalize(v);
    }
    Vectors products(pencil_.a->getRangeMap(), count);
    b_->apply(v, products);
    Vectors u(left ? *left : products, Teuchos::Copy);
    orthonormalize(u);
    Dense small(count, count);
    Traits::MvTransMv(1, u, products, small);

    std::vector<double> values(count);
    Dense toLeft(count, count);
    Dense toRight(count, count);
    std::vector<double> work(5 * static_cast<std::size_t>(count));
    int info = 0;
    Teuchos::LAPACK<int, double>().GESVD('A', 'A', count, count, small.values(), count, values.data(),
                                         toLeft.values(), count, toRight.values(), count, work.data(),
                                         static_cast<int>(work.size()), nullptr, &info);
    if (info != 0) {
      throw std::runtime_error("LAPACK's SVD of the projected matrix did not converge");
    }
    Dense leftOrdered(count, count);
    Dense rightOrdered(count, count);
    for (int j = 0; j < count; ++j) {
      const int from = wantsLargest_ ? j : count - 1 - j;
      for (int i = 0; i < count; ++i) {
        leftOrdered(i, j) = toLeft(i, from);
        rightOrdered(i, j) = toRight(from, i);
      }
      setValue(j, values[from], alpha);
    }
    triplets_.left = times(u, leftOrdered);
    triplets_.right = times(v, rightOrdered);
  }

  // σ² is λ for BᵀB, and λ(λ + α) for the augmented matrix.
  void setValue(int pair, double value, double alpha) {
    Report& report = triplets_.report;
    const double slope = alpha > 0 ? 2 * std::abs(report.eigenvalues[pair]) + alpha : 1;
    const double errorOfSquare = slope * report.errorEstimates[pair];
    report.errorEstimates[pair] = errorOfSquare / (value + std::hypot(value, std::sqrt(errorOfSquare)));
    if (alpha == 0 && value > 0) {
      report.residualNorms[pair] /= value;
    }
    report.eigenvalues[pair] = value;
  }

  const Pencil<double>& pencil_;
  Teuchos::RCP<const Matrix> matrix_;
  Teuchos::RCP<const Tpetra::Operator<double>> b_;
  const Teuchos::ParameterList& list_;
  const Anasazi::EPICProgressCallback& onStep_;
  bool wantsLargest_;
  /// The last value before the latest refinement.
  double resolved_ = std::numeric_limits<double>::infinity();
  SingularTriplets triplets_;
};

}  // namespace

SingularTriplets findSingularTriplets(const Pencil<double>& pencil, const Teuchos::ParameterList& list,
                                      const Anasazi::EPICProgressCallback& onStep) {
  const bool isWide =
      pencil.a->getDomainMap()->getGlobalNumElements() > pencil.a->getRangeMap()->getGlobalNumElements();
  if (!isWide) {
    return TripletSearch(pencil, list, onStep).run();
  }
  Pencil<double> tall = pencil;
  tall.a = transposed(Teuchos::rcp_dynamic_cast<const Matrix>(pencil.a, true));
  SingularTriplets triplets = TripletSearch(tall, list, onStep).run();
  std::swap(triplets.left, triplets.right);
  return triplets;
}

}  // namespace epic::driver
