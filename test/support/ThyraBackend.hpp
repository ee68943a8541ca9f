// The Backend of ManagerRun.hpp for Thyra's own vectors, on one rank.
#pragma once

#include <AnasaziThyraAdapter.hpp>
#include <Thyra_DefaultSpmdVectorSpace.hpp>
#include <Thyra_LinearOpDefaultBase.hpp>

#include <utility>

#include "ManagerRun.hpp"

namespace epic::test {

class ThyraBackend {
 public:
  using Scalar = double;
  using MV = Thyra::MultiVectorBase<double>;
  using OP = Thyra::LinearOpBase<double>;

  explicit ThyraBackend(const Task& task) : space_(Thyra::defaultSpmdVectorSpace<double>(task.a.order)) {}

  Teuchos::RCP<MV> vectors(const Dense& values) const {
    const auto result = Thyra::createMembers(space_, values.cols());
    scatter(values, *result);
    return result;
  }

  static Dense gather(const MV& x) {
    const Thyra::ConstDetachedMultiVectorView<double> view(x);
    Dense all(static_cast<int>(view.subDim()), static_cast<int>(view.numSubCols()));
    for (int j = 0; j < all.cols(); ++j) {
      for (int i = 0; i < all.rows(); ++i) all(i, j) = view(i, j);
    }
    return all;
  }

  Teuchos::RCP<const OP> assembled(const Sparse& matrix) const {
    return matrixFree([matrix](const Dense& x) { return matrix * x; });
  }

  Teuchos::RCP<const OP> matrixFree(const Action& action) const {
    return Teuchos::rcp(new MatrixFree(space_, action));
  }

 private:
  using Space = Teuchos::RCP<const Thyra::VectorSpaceBase<double>>;

  class MatrixFree : public Thyra::LinearOpDefaultBase<double> {
   public:
    MatrixFree(const Space& space, Action action) : space_(space), action_(std::move(action)) {}

    Space range() const override { return space_; }
    Space domain() const override { return space_; }

   protected:
    bool opSupportedImpl(Thyra::EOpTransp mode) const override { return mode == Thyra::NOTRANS; }

    void applyImpl(Thyra::EOpTransp /*mode*/, const MV& x, const Teuchos::Ptr<MV>& y, double alpha,
                   double beta) const override {
      TEUCHOS_ASSERT(alpha == 1 && beta == 0);
      scatter(action_(gather(x)), *y);
    }

   private:
    Space space_;
    Action action_;
  };

  static void scatter(const Dense& values, MV& x) {
    Thyra::DetachedMultiVectorView<double> view(x);
    for (int j = 0; j < values.cols(); ++j) {
      for (int i = 0; i < values.rows(); ++i) view(i, j) = values(i, j).real();
    }
  }

  Space space_;
};

}  // namespace epic::test
