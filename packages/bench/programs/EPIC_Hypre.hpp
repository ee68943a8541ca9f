// BoomerAMG, which all peers outside Trilinos share, and hypre's own LOBPCG. One rank.
#pragma once

#include "EPIC_Harness.hpp"

#include <HYPRE_IJ_mv.h>
#include <HYPRE_parcsr_ls.h>

#include <list>

namespace epic::bench {

class HypreMatrix {
 public:
  explicit HypreMatrix(const SparseRows& rows);
  HypreMatrix(const HypreMatrix&) = delete;
  HypreMatrix& operator=(const HypreMatrix&) = delete;
  ~HypreMatrix() { HYPRE_IJMatrixDestroy(assembled_); }

  HYPRE_ParCSRMatrix get() const { return matrix_; }

 private:
  HYPRE_IJMatrix assembled_ = nullptr;
  HYPRE_ParCSRMatrix matrix_ = nullptr;
};

/// Memory that belongs to someone else, seen as a vector.
class HypreView {
 public:
  explicit HypreView(int rows);
  HypreView(const HypreView&) = delete;
  HypreView& operator=(const HypreView&) = delete;
  ~HypreView() { HYPRE_ParVectorDestroy(vector_); }

  HYPRE_ParVector of(const double* values);

 private:
  HYPRE_ParVector vector_ = nullptr;
};

/// One V-cycle from a zero guess. It keeps the only copy of A that hypre has.
class BoomerAmg {
 public:
  /// Loads the matrix. setUp() does the work that is timed.
  explicit BoomerAmg(const Request& request);
  BoomerAmg(const BoomerAmg&) = delete;
  BoomerAmg& operator=(const BoomerAmg&) = delete;
  ~BoomerAmg() { HYPRE_BoomerAMGDestroy(solver_); }

  void setUp();
  void apply(HYPRE_ParVector x, HYPRE_ParVector y);
  void apply(const double* x, double* y) { apply(x_.of(x), y_.of(y)); }

  const HypreMatrix& matrix() const { return a_; }
  long long applications() const { return applications_; }

 private:
  void separateDirections();
  void interpolateRotations();

  const Request& request_;
  HypreMatrix a_;
  HypreView x_;
  HypreView y_;
  std::vector<std::vector<double>> rigidModes_;
  std::list<HypreView> rotationViews_;
  std::vector<HYPRE_ParVector> rotations_;
  HYPRE_Solver solver_ = nullptr;
  long long applications_ = 0;
};

void solveWithHypreLobpcg(const Request& request);

}  // namespace epic::bench
