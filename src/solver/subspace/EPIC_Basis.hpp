// The tall side of the search space: V, the products AV and MV where they are worth storing, and the
// pencil (VᴴAV, VᴴMV). Where M is only the inner product, the pencil is (VᴴMAV, VᴴMV) and a residual is Ax −
// θx.
#pragma once

#include "EPIC_Operators.hpp"
#include "EPIC_RayleighRitz.hpp"

namespace epic::detail {

/// Stored products gather rounding as the basis is compressed; fresh ones come from A and M themselves.
enum class Products { Stored, Fresh };

template <class Scalar>
class Basis {
 public:
  /// Work on tall vectors goes `chunk` columns at a time.
  Basis(Operators<Scalar>& operators, int capacity, int chunk);

  int size() const { return pencil_.order(); }
  int capacity() const { return vectors_.all().count; }
  int chunk() const { return first_.all().count; }
  const Pencil<Scalar>& pencil() const { return pencil_; }
  /// What the rounding in the pencil is proportional to: the sizes of the columns as they were measured,
  /// carried through every transformation since.
  const Pencil<Scalar>& exposure() const { return exposure_; }

  Columns columns(int first, int count) const { return vectors_.part(first, count); }
  /// Where to put columns before `extend`.
  Columns tail(int count) const { return vectors_.part(size(), count); }
  /// Takes in columns of the tail. Throws, with the basis unchanged, if anything about them is not finite.
  void extend(int count);
  void truncate(int size);
  /// Drops these columns. The last ones take their places.
  void remove(int first, int count);
  /// From now on, new columns are made M-orthogonal to these, which are M-orthonormal and lie elsewhere.
  void keepClearOf(Columns others) { others_ = others; }

  /// Replaces the columns from `first` on by V · coefficients, and transforms the products and the pencil.
  void transform(int first, const Matrix<Scalar>& coefficients);
  /// The same, with the products and the pencil computed anew, for coefficients that cancel.
  void replace(int first, const Matrix<Scalar>& coefficients);
  /// Computes the products and the pencil anew for the columns from `first` on.
  void recompute(int first);

  /// target = V · coefficients
  void combine(const Matrix<Scalar>& coefficients, Columns target) const;

  /// For x = V · coefficients, in at most one chunk: ax = Ax − MV · correction. Returns where Mx is, until
  /// the next call. The correction may have no columns.
  Columns multiply(const Matrix<Scalar>& coefficients, const Matrix<Scalar>& correction, Products products,
                   Columns ax);

  /// Free between calls.
  Columns scratch(int count) const { return first_.head(count); }

  /// Frees all but V, after which only `columns` and `combine` work.
  void releaseWork();

 private:
  void combineFrom(const OwnedBlock<Scalar>& block, const Matrix<Scalar>& coefficients, Columns target) const;
  void extendByChunk(int count);
  void clearOfOthers(Columns added);
  [[noreturn]] void blameNonFinite(Columns added, bool stiffnessIsFinite);

  Operators<Scalar>& operators_;
  BlockAlgebra<Scalar>& algebra_;
  OwnedBlock<Scalar> vectors_;
  OwnedBlock<Scalar> stiffness_;
  OwnedBlock<Scalar> mass_;
  OwnedBlock<Scalar> first_;
  OwnedBlock<Scalar> second_;
  Columns others_;
  Pencil<Scalar> pencil_;
  Pencil<Scalar> exposure_;
};

}  // namespace epic::detail
