#include "EPIC_Basis.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "solver/EPIC_Failure.hpp"

namespace epic::detail {
namespace {

// A stored product is read once a step and rewritten at each compression, about 1.5 passes in all.
template <class Scalar>
int storedColumns(const Operators<Scalar>& operators, Operand operand, int capacity) {
  if (operators.massIsInnerProduct()) return operand == Operand::A ? capacity : 0;
  const BlockAlgebra<Scalar>& algebra = operators.algebra();
  const double bytesIfStored = 1.5 * capacity * sizeof(Scalar);
  return algebra.has(operand) && algebra.bytesPerRow(operand) > bytesIfStored ? capacity : 0;
}

// The first and the count of the rows from the first nonzero one to the last; at least one row.
template <class Scalar>
std::pair<int, int> usedRows(const Matrix<Scalar>& coefficients) {
  const auto isZero = [&](int row) {
    for (int j = 0; j < coefficients.cols(); ++j) {
      if (coefficients(row, j) != Scalar(0)) return false;
    }
    return true;
  };
  int first = 0;
  int last = coefficients.rows() - 1;
  while (first < last && isZero(first)) ++first;
  while (last > first && isZero(last)) --last;
  return {first, last - first + 1};
}

template <class Scalar>
void addBorder(Matrix<Scalar>& hermitian, const Matrix<Scalar>& border) {
  const int added = border.cols();
  const int old = border.rows() - added;
  hermitian = hermitian.resized(old + added, old + added);
  hermitian.setBlock(0, old, border);
  hermitian.setBlock(old, 0, adjoint(border));
  hermitian.setBlock(old, old, hermitianPart(border.block(old, 0, added, added)));
}

}  // namespace

template <class Scalar>
Basis<Scalar>::Basis(Operators<Scalar>& operators, int capacity, int chunk)
    : operators_(operators),
      algebra_(operators.algebra()),
      vectors_(algebra_, capacity, "EPIC::V"),
      stiffness_(algebra_, storedColumns(operators, Operand::A, capacity), "EPIC::AV"),
      mass_(algebra_, storedColumns(operators, Operand::M, capacity), "EPIC::MV"),
      first_(algebra_, chunk, "EPIC::X"),
      second_(algebra_, operators.has(Operand::M) ? chunk : 0, "EPIC::MX") {}

template <class Scalar>
void Basis<Scalar>::extend(int count) {
  const int before = size();
  try {
    for (int done = 0; done < count; done += chunk()) extendByChunk(std::min(chunk(), count - done));
  } catch (const NumericalFailure&) {
    truncate(before);
    throw;
  }
}

template <class Scalar>
void Basis<Scalar>::extendByChunk(int count) {
  const Columns added = tail(count);
  operators_.project(Operand::Projector, added, first_.head(count));
  if (others_.count > 0) clearOfOthers(added);
  Columns stiffness = stiffness_.exists() ? stiffness_.part(size(), count) : first_.head(count);
  operators_.apply(Operand::A, added, stiffness);
  if (operators_.massIsInnerProduct()) {
    operators_.apply(Operand::M, stiffness, first_.head(count));
    stiffness = first_.head(count);
  }
  Columns mass = added;
  if (operators_.has(Operand::M)) {
    mass = mass_.exists() ? mass_.part(size(), count) : second_.head(count);
    operators_.apply(Operand::M, added, mass);
  }
  const Matrix<Scalar> borders = algebra_.innerProducts(vectors_.head(size() + count), {stiffness, mass});
  if (!isFinite(borders)) blameNonFinite(added, isFinite(borders.columns(0, count)));
  addBorder(pencil_.a, borders.columns(0, count));
  addBorder(pencil_.m, borders.columns(count, count));
  exposure_ = exposure_.resized(size());
  for (int k = size() - count; k < size(); ++k) {
    exposure_.a(k, k) = std::abs(pencil_.a(k, k));
    exposure_.m(k, k) = std::abs(pencil_.m(k, k));
  }
}

// W −= X XᴴMW
template <class Scalar>
void Basis<Scalar>::clearOfOthers(Columns added) {
  const bool hasMass = operators_.has(Operand::M);
  const Columns mass = hasMass ? second_.head(added.count) : added;
  if (hasMass) operators_.apply(Operand::M, added, mass);
  algebra_.subtract(others_, algebra_.innerProducts(others_, {mass}), added);
}

template <class Scalar>
void Basis<Scalar>::remove(int first, int count) {
  const int moved = std::min(count, size() - first - count);
  std::vector<int> origins(size() - count);
  std::iota(origins.begin(), origins.end(), 0);
  std::iota(origins.begin() + first, origins.begin() + first + moved, size() - moved);
  for (const OwnedBlock<Scalar>* block : {&vectors_, &stiffness_, &mass_}) {
    if (block->exists() && moved > 0)
      algebra_.copy(block->part(size() - moved, moved), block->part(first, moved));
  }
  const Matrix<Scalar> selection = Matrix<Scalar>::identity(size()).columns(origins);
  pencil_ = pencil_.restrictedTo(selection);
  exposure_ = exposure_.restrictedTo(selection);
}

template <class Scalar>
void Basis<Scalar>::truncate(int size) {
  pencil_ = pencil_.resized(size);
  exposure_ = exposure_.resized(size);
}

template <class Scalar>
void Basis<Scalar>::blameNonFinite(Columns added, bool stiffnessIsFinite) {
  const bool columnsAreFinite = isFinite(algebra_.innerProducts(added, {added}));
  const char* culprit = stiffnessIsFinite ? "M" : "A";
  if (!columnsAreFinite) {
    culprit = operators_.usage(Operand::T).columns > 0 ? "T" : "An initial or auxiliary vector";
  }
  throw NumericalFailure(StopReason::NotFinite, sentence(culprit, " gave a NaN or an infinity."));
}

template <class Scalar>
void Basis<Scalar>::transform(int first, const Matrix<Scalar>& coefficients) {
  if (coefficients.cols() > 0) {
    for (const OwnedBlock<Scalar>* block : {&vectors_, &stiffness_, &mass_}) {
      if (block->exists()) combineFrom(*block, coefficients, block->part(first, coefficients.cols()));
    }
  }
  const Matrix<Scalar> whole = sideBySide(Matrix<Scalar>::identity(first), coefficients);
  pencil_ = pencil_.restrictedTo(whole);
  exposure_ = exposure_.restrictedTo(whole);
}

template <class Scalar>
void Basis<Scalar>::replace(int first, const Matrix<Scalar>& coefficients) {
  truncate(first);
  if (coefficients.cols() == 0) return;
  combine(coefficients, tail(coefficients.cols()));
  extend(coefficients.cols());
}

template <class Scalar>
void Basis<Scalar>::recompute(int first) {
  const std::pair before{pencil_, exposure_};
  truncate(first);
  try {
    extend(before.first.order() - first);
  } catch (const NumericalFailure&) {
    std::tie(pencil_, exposure_) = before;
    throw;
  }
}

template <class Scalar>
void Basis<Scalar>::combine(const Matrix<Scalar>& coefficients, Columns target) const {
  combineFrom(vectors_, coefficients, target);
}

// Just after a compression a Ritz vector is one column, and the others need not be read.
template <class Scalar>
void Basis<Scalar>::combineFrom(const OwnedBlock<Scalar>& block, const Matrix<Scalar>& coefficients,
                                Columns target) const {
  const auto [first, count] = usedRows(coefficients);
  algebra_.combine(block.part(first, count), coefficients.block(first, 0, count, coefficients.cols()),
                   target);
}

template <class Scalar>
Columns Basis<Scalar>::multiply(const Matrix<Scalar>& coefficients, const Matrix<Scalar>& correction,
                                Products products, Columns ax) {
  const int count = coefficients.cols();
  const bool hasMass = operators_.has(Operand::M) && !operators_.massIsInnerProduct();
  const bool storedA = products == Products::Stored && stiffness_.exists();
  const bool storedM = products == Products::Stored && mass_.exists();
  const Columns x = first_.head(count);
  const Columns mx = hasMass ? second_.head(count) : x;

  const bool corrects = correction.cols() > 0;
  const bool correctsThroughM = corrects && hasMass && !mass_.exists();
  if (correctsThroughM) {
    combine(correction, x);
    operators_.apply(Operand::M, x, mx);
  }

  if (!storedA || !storedM) combine(coefficients, x);
  if (storedA) {
    combineFrom(stiffness_, coefficients, ax);
  } else {
    operators_.apply(Operand::A, x, ax);
  }

  if (correctsThroughM) {
    algebra_.subtract(mx, Matrix<Scalar>::identity(count), ax);
  } else if (corrects) {
    algebra_.subtract((hasMass ? mass_ : vectors_).head(correction.rows()), correction, ax);
  }

  if (storedM) {
    combineFrom(mass_, coefficients, mx);
  } else if (hasMass) {
    operators_.apply(Operand::M, x, mx);
  }
  return mx;
}

template <class Scalar>
void Basis<Scalar>::releaseWork() {
  for (OwnedBlock<Scalar>* block : {&stiffness_, &mass_, &first_, &second_}) block->release();
}

EPIC_INSTANTIATE_CLASS(Basis);

}  // namespace epic::detail
