// A, M and T, counted and timed.
#pragma once

#include <Teuchos_RCP.hpp>
#include <Teuchos_Time.hpp>

#include <array>
#include <cstdint>
#include <utility>

#include "AnasaziEPICTypes.hpp"
#include "kernels/EPIC_BlockAlgebra.hpp"

namespace epic::detail {

struct Usage {
  long long columns = 0;
  double seconds = 0;
};

template <class Scalar>
class Operators {
 public:
  Operators(BlockAlgebra<Scalar>& algebra, int seed, bool massIsInnerProduct = false);

  BlockAlgebra<Scalar>& algebra() const { return algebra_; }
  bool has(Operand operand) const { return algebra_.has(operand); }
  /// The problem is A x = λ x, and A is self-adjoint in the inner product of an M that is present.
  bool massIsInnerProduct() const { return massIsInnerProduct_; }
  const Usage& usage(Operand operand) const { return usage_[index(operand)]; }
  void reportUsage(Anasazi::EPICReport& report) const;
  /// New directions that would have gone through T.
  void countDirections(int columns) { usage_[index(Operand::T)].columns += columns; }

  /// An absent operand is the identity.
  void apply(Operand operand, Columns source, Columns target);

  /// Until this is called, no row has a weight.
  void weighRows(const RowRequest& request) {
    rows_ = algebra_.weighRows(request);
    usage_[index(Operand::A)].columns += rows_.sampledColumns[0];
    usage_[index(Operand::M)].columns += rows_.sampledColumns[1];
  }
  const RowFacts& rows() const { return rows_; }
  void scaleRows(RowWeight weight, Columns target) {
    if (!rows_.isEven) algebra_.scaleRows(weight, target);
  }

  /// Other entries at each call, and the same ones in each solve.
  void randomize(Columns target, RowWeight weight = RowWeight::Start) {
    algebra_.randomize(target, nextSeed_++);
    scaleRows(weight, target);
  }

  /// Applies a projector in place, if there is one.
  void project(Operand projector, Columns target, Columns scratch);

 private:
  static std::size_t index(Operand operand) { return static_cast<std::size_t>(operand); }
  void precondition(Columns source, Columns target);

  BlockAlgebra<Scalar>& algebra_;
  std::array<Usage, 3> usage_;
  std::array<Teuchos::RCP<Teuchos::Time>, 3> timers_;
  std::uint64_t nextSeed_;
  bool massIsInnerProduct_;
  RowFacts rows_;
  bool preconditionsBlocks_ = true;
  int lastBlockWidth_ = 0;
};

/// A block that lives as long as this object.
template <class Scalar>
class OwnedBlock {
 public:
  OwnedBlock(BlockAlgebra<Scalar>& algebra, int columns, const std::string& label)
      : algebra_(algebra), columns_(columns > 0 ? algebra.allocate(columns, label) : Columns{}) {}
  OwnedBlock(const OwnedBlock&) = delete;
  OwnedBlock& operator=(const OwnedBlock&) = delete;
  ~OwnedBlock() { release(); }

  void release() {
    if (exists()) algebra_.release(std::exchange(columns_, {}));
  }

  bool exists() const { return columns_.count > 0; }
  Columns all() const { return columns_; }
  Columns head(int count) const { return columns_.head(count); }
  Columns part(int first, int count) const { return columns_.part(first, count); }

 private:
  BlockAlgebra<Scalar>& algebra_;
  Columns columns_;
};

}  // namespace epic::detail
