// Algorithm 1 of Shao, Chen and Bai: preconditioned LONAG for one pair, in the paper's notation.
//
// Later pairs come by deflation: each is iterated M-orthogonally to those before it. The other wanted Ritz
// vectors stay in the space, so for one pair it is span{q, x, x̄, r̃}.
#pragma once

#include "EPIC_Method.hpp"
#include "solver/subspace/EPIC_Residuals.hpp"

namespace epic::detail {

template <class Scalar>
class PaperMethod : public Method {
 public:
  using Number = Real<Scalar>;

  PaperMethod(Operators<Scalar>& operators, SearchSpace<Scalar>& space, Residuals<Scalar>& residuals,
              int pairs, double strongConvexity, double smoothness);

  bool step(const std::vector<int>& pairs) override;
  void restart() override { pair_ = -1; }

  /// The coordinates of q, and of z/γ: the point s of the chart.
  const Matrix<Scalar>& anchor() const { return q_; }
  const Matrix<Scalar>& point() const { return s_; }

 private:
  Scalar massProduct(const Matrix<Scalar>& left, const Matrix<Scalar>& right) const;
  void anchorAt(int pair);
  Matrix<Scalar> appendProjectedResidual(const Matrix<Scalar>& xBar, Number rho);

  Operators<Scalar>& operators_;
  SearchSpace<Scalar>& space_;
  Residuals<Scalar>& residuals_;
  int pairs_;
  Number mu_;
  Number tau_;

  int pair_ = -1;
  Matrix<Scalar> q_;
  Matrix<Scalar> s_;
  /// Mq, q̃ = TMq and qᴴMq̃.
  OwnedBlock<Scalar> massQ_;
  OwnedBlock<Scalar> qTilde_;
  Scalar pivot_ = 1;
};

}  // namespace epic::detail
