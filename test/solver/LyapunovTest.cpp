// The paper's theorem, checked step by step: 𝓛 = φ(y) − φ(y*) + (μ/2)‖s − y*‖²_P falls by 1 − √(μ/L).
#include <gtest/gtest.h>

#include "Random.hpp"
#include "SerialSolve.hpp"
#include "solver/iteration/EPIC_AdaptiveMethod.hpp"
#include "solver/iteration/EPIC_PaperMethod.hpp"

namespace epic::test {
namespace {

using Small = detail::Matrix<double>;
using Lapack = detail::Lapack<double>;

constexpr int order = 80;

Small randomMatrix(int rows, int cols, std::uint64_t seed) {
  Random random(seed);
  Small matrix(rows, cols);
  std::generate_n(matrix.data(), matrix.size(), [&] { return random.uniform(-1, 1); });
  return matrix;
}

std::vector<double> logSpacedUpTo(double last) {
  std::vector<double> values(order);
  for (int i = 0; i < order; ++i) values[i] = std::pow(last, static_cast<double>(i) / (order - 1));
  return values;
}

// A = diag(λ) and M = I, in the chart around a q that is near e₁.
class Lyapunov : public testing::Test {
 protected:
  Lyapunov() {
    const Small near = Small::identity(order).columns(0, 1) + 1e-5 * randomMatrix(order, 1, 1);
    const Small frame = orthonormalBasis(sideBySide(near, randomMatrix(order, order - 1, 2)), 0.0);
    q_ = frame.columns(0, 1);
    complement_ = frame.columns(1, order - 1);
  }

  /// T = A^(−1/2) U D Uᵀ A^(−1/2), with D from 1 to 30.
  void usePreconditioner() {
    std::vector<double> inverseRoots = logSpacedUpTo(1 / std::sqrt(eigenvalues_.back()));
    const Small half = scaledRows(inverseRoots, orthonormalBasis(randomMatrix(order, order, 3), 0.0));
    t_ = scaledColumns(half, logSpacedUpTo(30)) * adjoint(half);
    hasPreconditioner_ = true;
  }

  /// μ and L are the ends of the Hessian 2Qᵀ(A − λ₁)Q against P, widened to hold around y* too.
  void useInnerProduct(const Small& p) {
    p_ = p;
    const Small identity = Small::identity(order);
    const Small hessian =
        2.0 * sandwich(complement_, scaledColumns(identity, eigenvalues_) - identity, complement_);
    const Small root = Lapack::inverseCholesky(p).value();
    const std::vector<double> ends = Lapack::eigenpairs(sandwich(root, hessian, root)).values;
    mu_ = 0.98 * ends.front();
    smoothness_ = 1.02 * ends.back();
  }

  void startAtAnchor() {
    const auto apply = [this](const std::vector<double>& x, std::vector<double>& y) {
      std::copy_n((t_ * column(x)).data(), order, y.begin());
    };
    const Teuchos::RCP<const Operator> t =
        hasPreconditioner_ ? Teuchos::rcp(new Operator{apply}) : Teuchos::null;
    const auto start = Teuchos::rcp(new Vectors(order, 1));
    std::copy_n(q_.data(), order, (*start)[0].begin());
    algebra_.emplace(start, std::array<Teuchos::RCP<const Operator>, detail::operandCount>{
                                serialOperator<double>(diagonal(eigenvalues_)), Teuchos::null, t});
    operators_.emplace(*algebra_, 1);
    space_.emplace(*operators_, 8, 1);
    residuals_.emplace(*operators_, *space_);
    algebra_->load(*start, 0, space_->tail(1));
    space_->append(1);
  }

  /// Takes steps until 𝓛 is down to 10⁻¹⁴ of its first value. `point` gives the coordinates of s.
  void expectProvedRate(detail::Method& method, const std::function<Small()>& point) {
    const double rate = 1 - std::sqrt(mu_ / smoothness_);
    const double first = lyapunov(Small::identity(1));
    int steps = 0;
    for (double before = first; before > 1e-14 * first; ++steps) {
      residuals_->measure({0}, 0, {});
      ASSERT_TRUE(method.step({0}));
      const double after = lyapunov(point());
      ASSERT_LE(after, rate * before) << "at step " << steps;
      before = after;
    }
    EXPECT_GT(steps, 30) << "too easy a problem to test a rate on";
  }

  void expectPaperRate() {
    useInnerProduct(sandwich(complement_, Lapack::inverse(t_).value(), complement_));
    startAtAnchor();
    detail::PaperMethod<double> method(*operators_, *space_, *residuals_, 1, mu_, smoothness_);
    expectProvedRate(method, [&] { return method.point(); });
  }

  void expectAdaptiveRate() {
    useInnerProduct(Lapack::inverse(sandwich(complement_, t_, complement_)).value());
    startAtAnchor();
    // The least space there is, so that the sequence passes through a compression at nearly every step.
    const detail::Shape shape = detail::withCapacity(detail::automaticShape(1, 1), 1);
    detail::AdaptiveMethod<double> method(*space_, *residuals_, shape, mu_);
    expectProvedRate(method, [&] { return method.sequence().point(); });
  }

 private:
  static Small column(const std::vector<double>& x) {
    Small result(order, 1);
    std::copy(x.begin(), x.end(), result.data());
    return result;
  }

  std::vector<double> tall(const Small& coordinates) {
    Vectors vector(order, 1);
    space_->basis().combine(coordinates, space_->basis().scratch(1));
    algebra_->store(space_->basis().scratch(1), vector);
    return vector[0];
  }

  /// ψ(x) = Qᵀx / qᵀx
  Small chart(const Small& x) const { return (1 / adjointTimes(q_, x)(0, 0)) * adjointTimes(complement_, x); }

  double lyapunov(const Small& point) {
    const Small error = chart(column(tall(point))) - chart(Small::identity(order).columns(0, 1));
    return excess(eigenvalues_, tall(space_->ritz().vectors.columns(0, 1))) +
           mu_ / 2 * sandwich(error, p_, error)(0, 0);
  }

  std::vector<double> eigenvalues_ = logSpacedUpTo(50);
  Small q_;
  Small complement_;
  Small t_ = Small::identity(order);
  bool hasPreconditioner_ = false;
  Small p_;
  double mu_ = 0;
  double smoothness_ = 0;

  std::optional<detail::TraitsAlgebra<double, Vectors, Operator>> algebra_;
  std::optional<detail::Operators<double>> operators_;
  std::optional<detail::SearchSpace<double>> space_;
  std::optional<detail::Residuals<double>> residuals_;
};

TEST_F(Lyapunov, FallsAtTheProvedRateInEic) {
  expectPaperRate();
}

TEST_F(Lyapunov, FallsAtTheProvedRateInEpic) {
  usePreconditioner();
  expectPaperRate();
}

TEST_F(Lyapunov, FallsAtTheProvedRateInTheAdaptiveVariantWithoutPreconditioner) {
  expectAdaptiveRate();
}

TEST_F(Lyapunov, FallsAtTheProvedRateInTheAdaptiveVariant) {
  usePreconditioner();
  expectAdaptiveRate();
}

}  // namespace
}  // namespace epic::test
