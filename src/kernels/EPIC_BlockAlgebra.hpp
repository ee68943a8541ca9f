// All that the solver asks of tall vectors and operators. It is the seam that keeps the solver free of
// vector types, so that the solver is compiled once for each scalar.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "support/EPIC_Matrix.hpp"
#include "support/EPIC_Scalar.hpp"

namespace epic::detail {

/// Adjacent columns of one allocated block.
struct Columns {
  int block = -1;
  int first = 0;
  int count = 0;

  Columns part(int offset, int length) const { return {block, first + offset, length}; }
  Columns head(int length) const { return part(0, length); }
};

/// The last two keep vectors to sparse constraints, and take the constraints' forces out of residuals.
enum class Operand { A, M, T, Projector, ResidualProjector };
inline constexpr int operandCount = 5;

/// With mᵢ the mass of row i and sᵢ its size. All are 1 where the entries cannot be read.
enum class RowWeight {
  Residual,  ///< 1/√mᵢ, but less on stiff rows.
  Start,     ///< The same on free rows, and 0 on the others.
  Energy,    ///< About 1/√sᵢ, which leaves no row out.
  Size,      ///< √sᵢ
  Mass,      ///< √mᵢ
  Free,      ///< 0 on rows that are void or pinned by a penalty, and 1 on the others.
  Pinned,    ///< 1/aᵢᵢ on pinned rows, and 0 on the others.
};
inline constexpr int rowWeightCount = 7;

struct RowRequest {
  /// So many rows at least are neither stiff nor pinned, nor is any whose aᵢᵢ/mᵢᵢ is near the target.
  long long pairs = 1;
  double target = 0;
  /// False where the largest values are wanted, whose vectors live on the stiff rows.
  bool avoidsStiffRows = true;
  /// Sample an operator whose entries cannot be read.
  bool samples = false;
  /// Only values near the target are wanted, so a row with a hugely negative aᵢᵢ is stiff too.
  bool avoidsNegativeRows = false;
};

/// The same on all ranks.
struct RowFacts {
  /// Read, or sampled.
  bool hasEntries = false;
  /// The aᵢᵢ/mᵢᵢ of a soft row.
  double typicalValue = 0;
  /// The mean sᵢ/mᵢ of the free rows, which the rounding in a vector that is spread out goes with.
  double meanSize = 0;
  /// Weights change no norm by much; the same of the masses alone.
  bool isEven = true;
  bool massIsEven = true;
  /// By how much a random vector may fall short on the stiffest free rows.
  double leastShare = 1;
  bool hasPinnedRows = false;
  /// Rows that are zero in both A and M.
  long long voidRows = 0;
  /// The columns that sampling took through A and through M.
  std::array<int, 2> sampledColumns{};
};

template <class Scalar>
struct ResidualNorms {
  std::vector<Real<Scalar>> residual;  ///< ‖Ax − θMx‖₂
  std::vector<Real<Scalar>> mass;      ///< ‖Mx‖₂
  /// Empty where the rows are even. The same two with the weight Residual, and the first on free rows.
  std::vector<Real<Scalar>> weighedResidual = {};
  std::vector<Real<Scalar>> weighedMass = {};
  std::vector<Real<Scalar>> freeResidual = {};

  Real<Scalar> weighed(int j) const { return weighedResidual.empty() ? residual[j] : weighedResidual[j]; }
  Real<Scalar> weighedMassOf(int j) const { return weighedMass.empty() ? mass[j] : weighedMass[j]; }
};

/// Every call is collective, and no call passes an empty range of columns.
template <class Scalar>
class BlockAlgebra {
 public:
  virtual ~BlockAlgebra() = default;

  virtual std::int64_t globalRows() const = 0;

  /// False where M is the identity or there is no T. Such an operand is never applied.
  virtual bool has(Operand operand) const = 0;

  /// Applying it may run the caller's code.
  virtual bool isForeign(Operand /*operand*/) const { return true; }

  /// What a product with A or M costs, as the bytes read for each row; the greatest double where unknown.
  /// The same on all ranks. The solver stores AV and MV only where applying them again would cost more.
  virtual double bytesPerRow(Operand operand) const = 0;

  /// A new block with unspecified contents, which lives until it is released.
  virtual Columns allocate(int columns, const std::string& label) = 0;
  virtual void release(Columns block) = 0;

  /// Entries in [−1, 1) that depend on the seed and the row's place alone.
  virtual void randomize(Columns target, std::uint64_t seed) = 0;

  /// The two ranges do not overlap.
  virtual void copy(Columns source, Columns target) = 0;

  /// target = source · coefficients. The target may overlap the source in any way.
  virtual void combine(Columns source, const Matrix<Scalar>& coefficients, Columns target) = 0;

  /// target −= source · coefficients. The two ranges do not overlap.
  virtual void subtract(Columns source, const Matrix<Scalar>& coefficients, Columns target) = 0;

  /// leftᴴ [right₀ right₁ …], reading left once, in one all-reduce. A right range may lie inside left.
  virtual Matrix<Scalar> innerProducts(Columns left, const std::vector<Columns>& right) = 0;

  /// ax −= mx · diag(values), and the norms of the new ax and of mx, in one all-reduce.
  virtual ResidualNorms<Scalar> formResiduals(Columns ax, Columns mx,
                                              const std::vector<Real<Scalar>>& values) = 0;

  /// target = operand · source. The two ranges lie in different blocks.
  virtual void apply(Operand operand, Columns source, Columns target) = 0;

  /// Overwrites the bytes with those of the first rank. Does nothing where the ranks are not known.
  virtual void broadcast(void* bytes, std::size_t size) = 0;

  /// Empty, or why the entries of M show that it is indefinite. The same on all ranks.
  virtual std::string massDefect() { return {}; }

  /// Sets the weights from the entries of A and M.
  virtual RowFacts weighRows(const RowRequest& /*request*/) { return {}; }
  /// The greatest norm of a row of these two columns over the least that is not zero; 1 where that is
  /// unknown.
  virtual double spreadOfRows(Columns /*pair*/) { return 1; }
  virtual void scaleRows(RowWeight /*weight*/, Columns /*target*/) {}
  /// In one all-reduce. Only where weighRows() has found entries.
  virtual std::vector<double> weighedNorms(RowWeight /*weight*/, Columns /*source*/) { return {}; }
};

/// Moves columns between the blocks and the caller's own vector type.
template <class Scalar, class MV>
class VectorAlgebra : public BlockAlgebra<Scalar> {
 public:
  /// Copies target.count columns of source, from its column `first` on.
  virtual void load(const MV& source, int first, Columns target) = 0;
  /// Fills target, which has source.count columns.
  virtual void store(Columns source, MV& target) = 0;
};

}  // namespace epic::detail
