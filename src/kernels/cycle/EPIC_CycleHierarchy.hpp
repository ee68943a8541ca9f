// The block cycle without Tpetra: its levels, and the recursion over them.
//
// Each level holds D^(−1/2) A D^(−1/2) for the diagonal D of its A, and P to match. The entries of such a
// matrix are at most 1 whatever the units, so single precision holds them, and the smoother needs no
// diagonal.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "EPIC_CycleKernels.hpp"
#include "EPIC_CycleSmoother.hpp"
#include "EPIC_PackedVectors.hpp"
#include "kernels/sparse/EPIC_Halo.hpp"

namespace epic::detail::EPIC_NODE {

struct DistributedRows {
  const SparseRows<double>* rows = nullptr;
  const HaloPlan* plan = nullptr;
};

/// `p` is null on the last level, and both are on a level that this rank has no part in.
struct LevelRows {
  DistributedRows a;
  DistributedRows p;
};

/// Every call is collective over the ranks of the finest level.
class CycleHierarchy {
 public:
  using Solve = std::function<void(ColumnRange<double> b, ColumnRange<double> x)>;

  /// Without a solve, the last level is only smoothed.
  CycleHierarchy(const std::vector<LevelRows>& levels, Solve coarsestSolve, const CycleSmoother& smoother);

  /// Empty, or why the cycle must not be used.
  const std::string& objection() const { return objection_; }

  /// y = alpha · cycle(x) + beta · y. They may be the same columns, and need not be padded.
  void apply(ColumnRange<const double> x, ColumnRange<double> y, double alpha, double beta);

 private:
  enum class Role { Absent, Solved, Smoothed, Coarsened };
  /// The gravest last.
  enum class Defect { None, Indefinite, Diagonal, NotFinite };

  struct Level {
    Role role = Role::Absent;
    int rows = 0;
    SlicedMatrix<float> a;
    SlicedMatrix<float> prolongation;
    SlicedMatrix<float> restriction;
    Halo<float> halo;
    /// Of the next level's rows, for the two transfers.
    Halo<float> coarseHalo;
    std::vector<float> steps;
    PackedVectors vectors;
  };

  /// How a level's rows are held: their factors D^(−1/2), and their order.
  struct Frame {
    std::vector<double> scaling;
    RowOrder order;
  };

  std::vector<double> scalingOf(const DistributedRows& a, bool isFinest, Role role);
  void setUpSmoothing(Level& level, const DistributedRows& a, const Frame& frame);
  void setUpTransfers(Level& level, const DistributedRows& p, const Frame& fine, const Frame& coarse);
  void setUpCoarsest(const std::vector<double>& scaling);
  void note(Defect defect);
  void agree();

  /// Returns the solution, unless it is unpacked into `output`.
  Term cycle(std::size_t depth, int width, const Unpacking* output);
  Term correct(std::size_t depth, int width, Term x);
  Term smooth(Level& level, int width, Term x, float step, const Unpacking* output);
  Term solveCoarsest(Level& level, int width, const Unpacking* output);

  Teuchos::RCP<const Teuchos::Comm<int>> comm_;
  std::vector<Level> levels_;
  CycleKernels kernels_;
  CycleSmoother smoother_;
  PackedInput input_;

  Solve coarsestSolve_;
  DeviceArray<double> coarsestUnscaling_;
  TallBlock<double> coarsestVectors_;

  Defect defect_ = Defect::None;
  std::string objection_;
};

}  // namespace epic::detail::EPIC_NODE
