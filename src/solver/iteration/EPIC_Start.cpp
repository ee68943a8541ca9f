#include "EPIC_Start.hpp"

#include <algorithm>
#include <utility>

#include "solver/EPIC_Agreement.hpp"
#include "solver/EPIC_Failure.hpp"

namespace epic::detail {
namespace {

/// Chance alone spreads the products of a billion equal rows by less than this.
constexpr double worthSampling = 1e6;

// vᴴ(A − Aᴴ)w is about ‖A − Aᴴ‖ and ‖Aw‖ about ‖A‖, for entries of size 1.
template <class Scalar>
Real<Scalar> asymmetryOf(const Matrix<Scalar>& projected, Real<Scalar> productNorm) {
  const Matrix<Scalar> skew = projected - adjoint(projected);
  const Real<Scalar> size = std::max({std::abs(skew(0, 1)), std::abs(skew(0, 0)), std::abs(skew(1, 1))});
  return productNorm > 0 ? size / productNorm : 0;
}

}  // namespace

template <class Scalar>
OperatorProbe<Real<Scalar>> Start<Scalar>::probe(RowRequest request, double allowedAsymmetry) {
  using Number = Real<Scalar>;
  BlockAlgebra<Scalar>& algebra = operators_.algebra();
  if (const std::string defect = algebra.massDefect(); !defect.empty()) {
    throw NumericalFailure(StopReason::IndefiniteMass, defect);
  }
  const OwnedBlock<Scalar> w(algebra, 2, "EPIC::probe");
  const OwnedBlock<Scalar> products(algebra, 4, "EPIC::probe products");
  const Columns aw = products.head(2);
  const Columns mw = products.part(2, 2);
  // Where M is only the inner product, the residual is Aw − θw, and wᴴMAw is what is Hermitian.
  const bool isInnerProduct = operators_.massIsInnerProduct();
  const Columns partner = isInnerProduct ? w.all() : mw;
  const auto project = [&](RowWeight weight) {
    operators_.randomize(w.all(), weight);
    operators_.apply(Operand::A, w.all(), aw);
    operators_.apply(Operand::M, w.all(), mw);
    const Matrix<Scalar> projected = algebra.innerProducts(w.all(), {aw, mw});
    if (!isFinite(projected)) {
      throw NumericalFailure(StopReason::NotFinite, sentence(isFinite(projected.columns(0, 2)) ? "M" : "A",
                                                             " gave a NaN or an infinity."));
    }
    return Pencil<Scalar>{isInnerProduct ? algebra.innerProducts(mw, {aw}) : projected.columns(0, 2),
                          projected.columns(2, 2)};
  };

  OperatorProbe<Number> probe;
  if (!isInnerProduct) operators_.weighRows(request);
  Pencil<Scalar> pencil = project(RowWeight::Start);
  // With no mass, no row needs a weight for the largest values.
  const bool needsWeights = !isInnerProduct && (request.avoidsStiffRows || operators_.has(Operand::M));
  request.samples = needsWeights && !operators_.rows().hasEntries &&
                    (algebra.spreadOfRows(aw) > worthSampling || algebra.spreadOfRows(mw) > worthSampling);
  if (request.samples) {
    operators_.weighRows(request);
    pencil = project(RowWeight::Start);
  }
  ResidualNorms<Scalar> norms = algebra.formResiduals(aw, partner, {0, 0});
  if (const Number mass = std::real(pencil.m(0, 0)); mass > 0) {
    const Number value = std::real(pencil.a(0, 0)) / mass;
    probe.mass = mass;
    probe.norm = std::max(norms.weighed(0), norms.weighed(1)) /
                 std::max(norms.weighedMassOf(0), norms.weighedMassOf(1));
    probe.residual =
        algebra.formResiduals(aw.head(1), partner.head(1), {value}).weighed(0) / norms.weighedMassOf(0);
  }

  // With the weight Energy on both sides, each row counts alike.
  if (!operators_.rows().isEven) {
    pencil = project(RowWeight::Energy);
    operators_.scaleRows(RowWeight::Energy, products.all());
    norms = algebra.formResiduals(aw, mw, {0, 0});
  }
  Number sizeOfA = std::max(norms.residual[0], norms.residual[1]);
  Number sizeOfM = std::max(norms.mass[0], norms.mass[1]);
  if (isInnerProduct) {
    const Number sizeOfW = std::exchange(sizeOfM, algebra.formResiduals(aw, mw, {0, 0}).mass[0]);
    sizeOfA *= sizeOfM / sizeOfW;
  }
  const Number ofStiffness = asymmetryOf(pencil.a, sizeOfA);
  const Number ofMass = asymmetryOf(pencil.m, sizeOfM);
  probe.asymmetry = std::max(ofStiffness, ofMass);
  probe.asymmetric = ofMass > ofStiffness ? "M" : "A";

  // An operator with an inner solve is only nearly Hermitian. Less than this is blamed if the solve stalls.
  if (probe.asymmetry > std::max<double>(std::cbrt(epsilon<Scalar>), allowedAsymmetry)) {
    const bool isOperator = isInnerProduct && ofStiffness >= ofMass;
    throw NumericalFailure(
        StopReason::NotHermitian,
        sentence(isOperator ? "The operator" : probe.asymmetric, " is not symmetric (Hermitian)",
                 isOperator ? " in the inner product of M" : "", ": it differs from its adjoint by about ",
                 probe.asymmetry, " of its norm."));
  }
  return probe;
}

template <class Scalar>
void Start<Scalar>::imposeConstraints(const std::vector<VectorSource>& constraints) {
  for (const VectorSource& source : constraints) {
    space_.aim(Which::SR, source.columns);
    if (load(source, source.columns, false) == 0) continue;
    const int independent = space_.ritz().finite();
    space_.compress(independent, {});
    space_.freeze(independent);
  }
}

template <class Scalar>
int Start<Scalar>::load(const VectorSource& source, int most, bool freeRowsOnly) {
  const int wanted = std::min(source.columns, most);
  for (int done = 0; done < wanted && space_.room() > 0;) {
    const int count = std::min(wanted - done, space_.room());
    source.load(done, space_.tail(count));
    if (freeRowsOnly) operators_.scaleRows(RowWeight::Free, space_.tail(count));
    space_.append(count);
    done += count;
  }
  return space_.dimension();
}

template <class Scalar>
void Start<Scalar>::fillWithRandomVectors(int pairs) {
  // More than one round is needed only where M is singular or the space nearly full. The last ones
  // take in the pinned rows too.
  constexpr int rounds = 4;
  for (int round = 0; round < rounds; ++round) {
    if (round > 0 && space_.ritz().finite() < pairs && space_.room() < pairs - space_.ritz().finite()) {
      space_.compress(space_.ritz().finite(), {});
    }
    const int count = std::min(pairs - space_.ritz().finite(), space_.room());
    if (count <= 0) return;
    // Beside a start of null modes alone, any other value looks infinite.
    if (round > 0) space_.forgetShift();
    operators_.randomize(space_.tail(count), round < rounds / 2 ? RowWeight::Start : RowWeight::Energy);
    space_.append(count);
  }
}

template <class Scalar>
bool Start<Scalar>::mixInRandomVectors(const OperatorProbe<Real<Scalar>>& probe) {
  const int count = space_.ritz().finite();
  if (space_.room() == 0 || count == 0 || !(probe.mass > 0)) return false;
  if (!(residuals_.measure({0}, 0, {}).front().residual > probe.residual / 2)) return false;
  space_.compress(count, {});
  const Scalar share(randomShare / std::sqrt(probe.mass));
  for (int first = 0; first < count; first += space_.room()) {
    const Columns random = space_.tail(std::min(space_.room(), count - first));
    operators_.randomize(random);
    operators_.algebra().subtract(random, share * Matrix<Scalar>::identity(random.count),
                                  space_.leadingColumns(count).part(first, random.count));
  }
  space_.freeze(0);  // The columns stay where they are, which is now the tail.
  space_.append(count);
  return true;
}

EPIC_INSTANTIATE_CLASS(Start);

}  // namespace epic::detail
