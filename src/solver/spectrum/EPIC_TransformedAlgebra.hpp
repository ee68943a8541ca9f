// The algebra of a pencil, with a spectral transformation in the place of A.
#pragma once

#include <cmath>
#include <limits>
#include <utility>

#include "solver/subspace/EPIC_Operators.hpp"
#include "support/EPIC_Wanted.hpp"

namespace epic::detail {

/// Its A is offset + scale (A − σM)⁻¹M, which is self-adjoint in the inner product of M. It has no T.
template <class Scalar>
class TransformedAlgebra final : public BlockAlgebra<Scalar> {
 public:
  using Number = Real<Scalar>;

  /// The pencil's T is the inverse of A − σM.
  TransformedAlgebra(Operators<Scalar>& pencil, const Transformation& transformation, bool isOwnT)
      : pencil_(pencil),
        algebra_(pencil.algebra()),
        transformation_(transformation),
        factorOfT_(static_cast<Number>(isOwnT ? 1 : transformation.factorOfCallersInverse())),
        one_(algebra_, 1, "EPIC::transformed"),
        two_(algebra_, 2, "EPIC::transformed") {
    refines_ = isOwnT && hasGrownErrors();
  }

  /// y = factor (A − σM)⁻¹M x + offset x, for one column. The two may be the same.
  void invert(Columns x, Number factor, Number offset, Columns y) {
    const Columns solution = two_.head(1);
    pencil_.apply(Operand::M, x, one_.all());
    pencil_.apply(Operand::T, one_.all(), solution);
    if (refines_) {
      subtractShiftedProduct(solution, one_.all());
      pencil_.apply(Operand::T, one_.all(), two_.part(1, 1));
      algebra_.subtract(two_.part(1, 1), number(-1), solution);
    }
    algebra_.copy(x, two_.part(1, 1));
    algebra_.combine(two_.all(), stacked(number(factor * factorOfT_), number(offset)), y);
  }

  void apply(Operand operand, Columns source, Columns target) override {
    if (operand == Operand::M) return pencil_.apply(operand, source, target);
    for (int j = 0; j < source.count; ++j) {
      invert(source.part(j, 1), static_cast<Number>(transformation_.scale),
             static_cast<Number>(transformation_.offset), target.part(j, 1));
    }
  }

  bool has(Operand operand) const override { return operand < Operand::T && algebra_.has(operand); }
  bool isForeign(Operand operand) const override {
    return operand == Operand::A || algebra_.isForeign(operand);
  }
  double bytesPerRow(Operand operand) const override {
    return operand == Operand::A ? std::numeric_limits<double>::max() : algebra_.bytesPerRow(operand);
  }

  std::int64_t globalRows() const override { return algebra_.globalRows(); }
  Columns allocate(int columns, const std::string& label) override {
    return algebra_.allocate(columns, label);
  }
  void release(Columns block) override { algebra_.release(block); }
  void randomize(Columns target, std::uint64_t seed) override { algebra_.randomize(target, seed); }
  void copy(Columns source, Columns target) override { algebra_.copy(source, target); }
  void combine(Columns source, const Matrix<Scalar>& coefficients, Columns target) override {
    algebra_.combine(source, coefficients, target);
  }
  void subtract(Columns source, const Matrix<Scalar>& coefficients, Columns target) override {
    algebra_.subtract(source, coefficients, target);
  }
  Matrix<Scalar> innerProducts(Columns left, const std::vector<Columns>& right) override {
    return algebra_.innerProducts(left, right);
  }
  ResidualNorms<Scalar> formResiduals(Columns ax, Columns mx, const std::vector<Number>& values) override {
    ResidualNorms<Scalar> norms = algebra_.formResiduals(ax, mx, values);
    return {std::move(norms.residual), std::move(norms.mass)};
  }
  void broadcast(void* bytes, std::size_t size) override { algebra_.broadcast(bytes, size); }
  std::string massDefect() override { return algebra_.massDefect(); }

 private:
  static Matrix<Scalar> number(Number value) { return Scalar(value) * Matrix<Scalar>::identity(1); }

  /// b −= (A − σM) x
  void subtractShiftedProduct(Columns x, Columns b) {
    const OwnedBlock<Scalar> products(algebra_, 2, "EPIC::transformed");
    pencil_.apply(Operand::A, x, products.head(1));
    pencil_.apply(Operand::M, x, products.part(1, 1));
    algebra_.subtract(products.all(), stacked(number(1), number(static_cast<Number>(-transformation_.shift))),
                      b);
  }

  // A factor may have a backward error that no preconditioner shows, but that would be the pairs' own here.
  bool hasGrownErrors() {
    constexpr int stableBackwardError = 100;
    const Columns b = one_.all();
    const Columns x = two_.head(1);
    const auto norm = [&] { return std::sqrt(std::abs(algebra_.innerProducts(b, {b})(0, 0))); };
    pencil_.randomize(x);
    algebra_.combine(x, number(0), b);
    subtractShiftedProduct(x, b);
    const Number size = norm();
    pencil_.apply(Operand::T, b, x);
    subtractShiftedProduct(x, b);
    return norm() > stableBackwardError * epsilon<Scalar> * size;
  }

  Operators<Scalar>& pencil_;
  BlockAlgebra<Scalar>& algebra_;
  Transformation transformation_;
  Number factorOfT_;
  OwnedBlock<Scalar> one_;
  OwnedBlock<Scalar> two_;
  /// Each solve is followed by one step of iterative refinement.
  bool refines_ = false;
};

}  // namespace epic::detail
