// T as a factorisation of A − σM, and the count from one.
#pragma once

#include <cmath>
#include <optional>
#include <string>

#include "EPIC_DirectSolver.hpp"
#include "precond/EPIC_PreconditionerBuilder.hpp"
#include "precond/matrix/EPIC_WorkingPencil.hpp"

namespace epic::detail::EPIC_NODE {

template <class Scalar>
class FactorBuilder {
 public:
  using Block = tpetra::MultiVector<Scalar>;
  using Matrix = tpetra::CrsMatrix<Scalar>;

  FactorBuilder(WorkingPencil<Scalar>& pencil, const PencilTraits& traits, bool isRealForm)
      : pencil_(pencil), traits_(traits), solver_(isRealForm) {}

  std::optional<FactorSize> analyse() { return solver_.analyse(*pencil_.widened()); }
  void solve(const Block& b, Block& x) { solver_.solve(b, x); }
  void release() { solver_.release(); }
  void forgetOrdering() { solver_.forgetOrdering(); }
  void forgetValues() { massIsSemidefinite_ = false; }
  double regularization() const { return isJoint_ ? std::pow(traits_.epsilon, jointRaise) : 0; }

  /// `shifted` is the pencil's at the plan's shift.
  BuildOutcome build(const Plan& plan, const Matrix& shifted) {
    if (!analyse()) return {Status::Failed, "the matrix is too large to factor."};
    FactorRequest request;
    request.single = plan.single;
    if (plan.interior || traits_.multiplierRows > 0) request.purpose = FactorRequest::Purpose::Indefinite;
    // A matrix that is definite only by rounding would give a T that sees nothing but its null space.
    if (plan.shift == 0) request.leastPivot = std::pow(traits_.epsilon, singularPivot);

    BuildOutcome outcome = judge(factor(shifted, request), plan);
    const bool isBuilt = outcome.status == Status::Built;
    const bool mayBeJoint = !isJoint_ && !plan.single && plan.shift != 0 && traits_.multiplierRows == 0 &&
                            traits_.massIsKnown && !traits_.massIsStiffness &&
                            (!traits_.massIsDiagonal || traits_.masslessRows > traits_.voidRows);
    if (!mayBeJoint || (isBuilt && !findsWeightlessDirection(shifted))) return outcome;
    if (!isBuilt && outcome.status != Status::NotDefinite) return outcome;

    isJoint_ = true;
    BuildOutcome raised = judge(factor(shifted, request), plan);
    isJoint_ = raised.status == Status::Built && (isBuilt || findsWeightlessDirection(shifted));
    if (!isJoint_) return isBuilt ? judge(factor(shifted, request), plan) : outcome;
    raised.warning =
        "A and M are singular together, to rounding. The directions on which both vanish have no "
        "eigenvalue, and are set aside.";
    return raised;
  }

  Count countBelow(double value) {
    if (isJoint_) return {{}, false, "A and M are singular together, so the pivots' signs are rounding's"};
    if (!analyse()) return {{}, false, "the matrix is too large to factor"};
    FactorRequest request;
    request.purpose = FactorRequest::Purpose::Count;
    // The pivots count eigenvalues only if M is semidefinite.
    if (!massIsSemidefinite_ && traits_.massHasCouplings) {
      const FactorOutcome ofMass =
          solver_.factorRaised(*pencil_.widenedMass(), request, std::pow(traits_.epsilon, massRaise));
      if (!ofMass.negativePivots) return noCount(ofMass);
      if (*ofMass.negativePivots > 0) {
        return {{}, false, "M is not positive semidefinite: its factorisation has a negative pivot", true};
      }
      massIsSemidefinite_ = true;
    }
    const FactorOutcome outcome = solver_.factor(*pencil_.shifted(value, false).matrix, request);
    if (!outcome.negativePivots) return noCount(outcome);
    return {*outcome.negativePivots - static_cast<long long>(traits_.multiplierRows)};
  }

 private:
  using Status = BuildOutcome::Status;

  /// As powers of ε: a pivot that small is a zero, and a diagonal raised by so much keeps T from magnifying
  /// the rounding along directions on which A and M both vanish.
  static constexpr double singularPivot = 0.7;
  static constexpr double jointRaise = 0.625;
  /// So raised, a singular M is definite even if it was saved with six digits.
  static constexpr double massRaise = 0.25;

  static Count noCount(const FactorOutcome& outcome) {
    return {{},
            outcome.status == FactorOutcome::Status::Singular,
            outcome.cause.substr(0, outcome.cause.find_last_not_of('.') + 1)};
  }

  FactorOutcome factor(const Matrix& shifted, const FactorRequest& request) {
    if (!isJoint_) return solver_.factor(shifted, request);
    return solver_.factorRaised(shifted, request, regularization());
  }

  BuildOutcome judge(const FactorOutcome& outcome, const Plan& plan) const {
    switch (outcome.status) {
      case FactorOutcome::Status::NotDefinite:
      case FactorOutcome::Status::Singular:
        return {Status::NotDefinite, "A - shift*M is not positive definite."};
      case FactorOutcome::Status::OutOfMemory:
        return {Status::Failed, outcome.cause};
      case FactorOutcome::Status::Unsupported:
        return {Status::Unsupported, outcome.cause};
      case FactorOutcome::Status::Done:
        break;
    }
    if (!outcome.negativePivots || isJoint_) return {};
    const long long below = *outcome.negativePivots - static_cast<long long>(traits_.multiplierRows);
    if (!plan.interior && below > 0) return {Status::NotDefinite, "eigenvalues lie below the shift."};
    return {Status::Built, {}, below};
  }

  /// Inverse iteration finds the softest direction z of K = A − σM. A mode has mass there. If instead
  /// zᴴMz is lost beside Σ mᵢᵢ|zᵢ|², then A vanishes on z too.
  bool findsWeightlessDirection(const Matrix& shifted) {
    using Vector = tpetra::Vector<Scalar>;
    constexpr int iterations = 2;
    constexpr double reach = 10;
    const double raise = std::pow(traits_.epsilon, jointRaise);
    // A row with no mass is lent so little that only a mechanism, and no stiff link, can lose to it.
    const double lent = reach * traits_.epsilon / raise / traits_.scale;
    const MapPointer map = pencil_.map();
    Vector stiffness(map);
    Vector mass(map);
    shifted.getLocalDiagCopy(stiffness);
    pencil_.mass()->getLocalDiagCopy(mass);
    Vector z = randomSigns<Scalar>(map);
    {
      const auto k = stiffness.getData();
      const auto m = mass.getDataNonConst();
      const auto entries = z.getDataNonConst();
      for (int i = 0; i < k.size(); ++i) {
        const auto size = static_cast<Real<Scalar>>(std::abs(k[i]));
        if (m[i] == Scalar(0) && !pencil_.isVoid(i)) m[i] = size * static_cast<Real<Scalar>>(lent);
        entries[i] = size > 0 ? entries[i] / std::sqrt(size) : Scalar(0);
      }
    }
    Vector product(map);
    for (int step = 0; step < iterations; ++step) {
      product.elementWiseMultiply(Scalar(1), stiffness, z, Scalar(0));
      solver_.solve(product, z);
    }
    pencil_.mass()->apply(z, product);
    const double weight = sizeOfDot(z, product);
    product.elementWiseMultiply(Scalar(1), mass, z, Scalar(0));
    return weight < (isJoint_ ? reach * reach : reach) * raise * sizeOfDot(z, product);
  }

  WorkingPencil<Scalar>& pencil_;
  const PencilTraits& traits_;
  DirectSolver<Scalar> solver_;
  /// A and M are singular together, so the diagonal is raised.
  bool isJoint_ = false;
  bool massIsSemidefinite_ = false;
};

}  // namespace epic::detail::EPIC_NODE
