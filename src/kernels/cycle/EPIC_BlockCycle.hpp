// A multigrid V-cycle and a polynomial, in single precision, that take several columns through a matrix at
// once.
#pragma once

#include <Teuchos_RCP.hpp>
#include <Tpetra_Operator.hpp>

#include <string>
#include <vector>

#include "EPIC_CycleSmoother.hpp"
#include "EPIC_SpectrumEstimate.hpp"
#include "kernels/tpetra/EPIC_TpetraTypes.hpp"

namespace epic::detail::EPIC_NODE {

/// One level of a hierarchy, finest first. The restriction is always Pᵀ.
struct CycleLevel {
  /// Symmetric and fill-complete. Below the finest level it may live on a smaller communicator: the ranks
  /// that are left out give null, or end their list of levels earlier.
  Teuchos::RCP<const tpetra::CrsMatrix<double>> a;
  /// From the next level to this one; null on the last. On each rank its domain map lists the rows of the
  /// next level's A, in their order.
  Teuchos::RCP<const tpetra::CrsMatrix<double>> p;
};

/// Symmetric up to single-precision rounding. apply() takes any widths in any order and honours alpha and
/// beta. It makes one all-reduce for each 8 columns, which keeps them in the range of single precision.
using BlockCycle = tpetra::Operator<double>;

/// Collective. The cycle copies the matrices and keeps no reference to them.
/// `coarsestSolve` acts on the last level's rows, with alpha = 1, beta = 0 and widths 1, 2, 4 or 8. If it is
/// null, that level is only smoothed.
/// Null where the cycle does not suit the hierarchy, with the cause in `objection`, the same on all ranks.
/// Throws std::invalid_argument for a smoother out of range.
Teuchos::RCP<BlockCycle> makeBlockCycle(const std::vector<CycleLevel>& levels,
                                        const Teuchos::RCP<const tpetra::Operator<double>>& coarsestSolve,
                                        const CycleSmoother& smoother, std::string& objection);

/// S p(S A S − shift I) S for a diagonal S, where p(λ) ≈ 1/λ is the polynomial of the Chebyshev iteration.
/// apply() is as for the BlockCycle. Until it is configured, p = 1.
class BlockPolynomial : public tpetra::Operator<double> {
 public:
  /// p has this degree, from 0 to 64, and takes as many products. |1 − λ p(λ)| is least on [lowest, highest],
  /// where 0 < lowest ≤ highest, and p is positive for all λ below lowest + highest.
  /// Costs nothing. Throws std::invalid_argument for values out of range.
  virtual void configure(int degree, double shift, double lowest, double highest) = 0;

  /// Of S A S, after so many Lanczos steps in single precision. Collective.
  virtual SpectrumEstimate spectrum(int steps) = 0;
};

/// Collective. It copies A, which is symmetric and may be indefinite. `rowFactors` is S on this rank's rows.
/// Null, on all ranks, unless A is fill-complete and its row, range and domain maps are the same.
Teuchos::RCP<BlockPolynomial> makeBlockPolynomial(const tpetra::CrsMatrix<double>& a,
                                                  const std::vector<double>& rowFactors);

}  // namespace epic::detail::EPIC_NODE
