#include "EPIC_PaperMethod.hpp"

#include "solver/EPIC_Agreement.hpp"

namespace epic::detail {

template <class Scalar>
PaperMethod<Scalar>::PaperMethod(Operators<Scalar>& operators, SearchSpace<Scalar>& space,
                                 Residuals<Scalar>& residuals, int pairs, double strongConvexity,
                                 double smoothness)
    : operators_(operators),
      space_(space),
      residuals_(residuals),
      pairs_(pairs),
      mu_(static_cast<Number>(strongConvexity)),
      tau_(static_cast<Number>(std::sqrt(strongConvexity / smoothness))),
      massQ_(operators.algebra(), 1, "EPIC::Mq"),
      qTilde_(operators.algebra(), 1, "EPIC::TMq") {}

template <class Scalar>
Scalar PaperMethod<Scalar>::massProduct(const Matrix<Scalar>& left, const Matrix<Scalar>& right) const {
  return sandwich(left, space_.pencil().m, right)(0, 0);
}

template <class Scalar>
void PaperMethod<Scalar>::anchorAt(int pair) {
  pair_ = pair;
  q_ = s_ = space_.ritz().vectors.columns(pair, 1);
  space_.basis().combine(space_.expand(q_), qTilde_.all());
  operators_.apply(Operand::M, qTilde_.all(), massQ_.all());
  operators_.apply(Operand::T, massQ_.all(), qTilde_.all());
  pivot_ = operators_.algebra().innerProducts(massQ_.all(), {qTilde_.all()})(0, 0);
}

// r̃ = Π T r, with r = 2(Ax̄ − ρMx̄) and Π = I − q̃qᴴM / qᴴMq̃.
template <class Scalar>
Matrix<Scalar> PaperMethod<Scalar>::appendProjectedResidual(const Matrix<Scalar>& xBar, Number rho) {
  BlockAlgebra<Scalar>& algebra = operators_.algebra();
  residuals_.replaceFirst(xBar, rho);
  const Number scale = residuals_.precondition(1).front();
  // The second pass is the recomplementation, which mends the cancellation in the first.
  for (int pass = 0; pass < 2 && pivot_ != Scalar(0); ++pass) {
    const Matrix<Scalar> weight = algebra.innerProducts(massQ_.all(), {space_.tail(1)});
    algebra.subtract(qTilde_.all(), (Scalar(1) / pivot_) * weight, space_.tail(1));
  }
  return Scalar(2 * scale * sense(space_.wanted(), rho)) * space_.append(1);
}

template <class Scalar>
bool PaperMethod<Scalar>::step(const std::vector<int>& pairs) {
  const Matrix<Scalar> x = space_.ritz().vectors.columns(pairs.front(), 1);
  bool restarts = pair_ != pairs.front() || !(std::abs(massProduct(q_, x)) >= leastOverlap) || !isFinite(s_);
  agree(operators_.algebra(), 0, restarts);
  if (restarts) anchorAt(pairs.front());

  // Extrapolation: ȳ = (y + τs)/(1 + τ), with y = x/α and x̄ = βȳ
  const Matrix<Scalar> yBar =
      Scalar(1 / (1 + tau_)) * ((Scalar(1) / massProduct(q_, x)) * x + Scalar(tau_) * s_);
  const Number beta = 1 / std::sqrt(std::abs(massProduct(yBar, yBar)));
  const Matrix<Scalar> xBar = Scalar(beta) * yBar;
  const Number rho = std::real(sandwich(xBar, space_.pencil().a, xBar)(0, 0));

  // Locally optimal step: x₊ minimises the Rayleigh quotient over span{q, x, x̄, r̃}
  const int before = space_.dimension();
  const Matrix<Scalar> rTilde = appendProjectedResidual(xBar, rho);
  const int order = space_.dimension();

  // Nesterov step: s₊ = (1 − τ)s + τȳ − (τβ/μ)r̃, less its parts along the earlier pairs
  s_ = (Scalar(1 - tau_) * s_ + Scalar(tau_) * yBar).resized(order, 1) - Scalar(tau_ * beta / mu_) * rTilde;
  const Matrix<Scalar> earlier = space_.ritz().vectors.columns(0, pair_);
  s_ = s_ - earlier * sandwich(earlier, space_.pencil().m, s_);

  // x̄₊ lies in span{x₊, z₊}, so three vectors carry the state
  q_ = q_.resized(order, 1);
  const Matrix<Scalar> map = space_.compress(pairs_, sideBySide(q_, s_));
  q_ = map * q_;
  s_ = map * s_;
  s_ = (Scalar(1) / massProduct(q_, s_)) * s_;
  return order > before;
}

EPIC_INSTANTIATE_CLASS(PaperMethod);

}  // namespace epic::detail
