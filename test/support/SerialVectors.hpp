// A user's own vector type, which Anasazi knows only through MultiVecTraits. It refuses wrong shapes.
#pragma once

#include <AnasaziMultiVecTraits.hpp>
#include <Teuchos_Assert.hpp>
#include <Teuchos_SerialDenseMatrix.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <numeric>
#include <ostream>
#include <vector>

#include "Dense.hpp"
#include "Scalars.hpp"

namespace epic::test {

/// A copy is a view: it shares its columns with the original.
template <class Scalar>
class SerialVectors {
 public:
  using Column = std::vector<Scalar>;

  SerialVectors(int rows, int cols, Scalar value = Scalar(0)) : rows_(rows) {
    for (int j = 0; j < cols; ++j) columns_.push_back(std::make_shared<Column>(rows, value));
  }

  explicit SerialVectors(const Dense& values) : SerialVectors(values.rows(), values.cols()) {
    for (int j = 0; j < cols(); ++j) {
      for (int i = 0; i < rows_; ++i) (*this)[j][i] = narrow<Scalar>(values(i, j));
    }
  }

  int rows() const { return rows_; }
  int cols() const { return static_cast<int>(columns_.size()); }
  Column& operator[](int col) { return *columns_.at(col); }
  const Column& operator[](int col) const { return *columns_.at(col); }

  SerialVectors view(const std::vector<int>& indices) const {
    SerialVectors result(rows_, 0);
    for (const int index : indices) result.columns_.push_back(columns_.at(index));
    return result;
  }

  SerialVectors deepCopy() const {
    SerialVectors result = *this;
    for (auto& column : result.columns_) column = std::make_shared<Column>(*column);
    return result;
  }

 private:
  int rows_;
  std::vector<std::shared_ptr<Column>> columns_;
};

template <class Scalar>
Dense toDense(const SerialVectors<Scalar>& vectors) {
  Dense result(vectors.rows(), vectors.cols());
  for (int j = 0; j < vectors.cols(); ++j) std::copy(vectors[j].begin(), vectors[j].end(), &result(0, j));
  return result;
}

}  // namespace epic::test

template <class Scalar>
class Anasazi::MultiVecTraits<Scalar, epic::test::SerialVectors<Scalar>> {
  using MV = epic::test::SerialVectors<Scalar>;
  using Column = typename MV::Column;
  using Small = Teuchos::SerialDenseMatrix<int, Scalar>;
  using Traits = Teuchos::ScalarTraits<Scalar>;

 public:
  /// Anasazi does not promise that a clone is zero, so this one is not.
  static Teuchos::RCP<MV> Clone(const MV& model, int cols) {
    TEUCHOS_ASSERT(cols > 0);
    return Teuchos::rcp(new MV(model.rows(), cols, Scalar(777)));
  }

  static Teuchos::RCP<MV> CloneCopy(const MV& x) { return Teuchos::rcp(new MV(x.deepCopy())); }

  template <class Indices>
  static Teuchos::RCP<MV> CloneCopy(const MV& x, const Indices& indices) {
    return CloneCopy(select(x, indices));
  }

  template <class Indices>
  static Teuchos::RCP<MV> CloneViewNonConst(MV& x, const Indices& indices) {
    return Teuchos::rcp(new MV(select(x, indices)));
  }

  template <class Indices>
  static Teuchos::RCP<const MV> CloneView(const MV& x, const Indices& indices) {
    return Teuchos::rcp(new MV(select(x, indices)));
  }

  static std::ptrdiff_t GetGlobalLength(const MV& x) { return x.rows(); }
  static int GetNumberVecs(const MV& x) { return x.cols(); }

  /// y ← α x c + β y. As in BLAS, y may not overlap x.
  static void MvTimesMatAddMv(Scalar alpha, const MV& x, const Small& c, Scalar beta, MV& y) {
    TEUCHOS_ASSERT(x.cols() == c.numRows() && y.cols() == c.numCols());
    for (int j = 0; j < y.cols(); ++j) {
      Column& target = y[j];
      for (Scalar& value : target) value = beta == Scalar(0) ? beta : beta * value;
      for (int k = 0; k < x.cols(); ++k) {
        const Column& source = x[k];
        TEUCHOS_ASSERT(&source != &target);
        const Scalar factor = alpha * c(k, j);
        for (int i = 0; i < y.rows(); ++i) target[i] += factor * source[i];
      }
    }
  }

  /// z ← α x + β y
  static void MvAddMv(Scalar alpha, const MV& x, Scalar beta, const MV& y, MV& z) {
    TEUCHOS_ASSERT(x.cols() == z.cols() && y.cols() == z.cols());
    for (int j = 0; j < z.cols(); ++j) {
      std::transform(x[j].begin(), x[j].end(), y[j].begin(), z[j].begin(),
                     [&](Scalar left, Scalar right) { return alpha * left + beta * right; });
    }
  }

  static void MvScale(MV& x, Scalar factor) { MvScale(x, std::vector<Scalar>(x.cols(), factor)); }

  static void MvScale(MV& x, const std::vector<Scalar>& factors) {
    for (int j = 0; j < x.cols(); ++j) {
      for (Scalar& value : x[j]) value *= factors.at(j);
    }
  }

  /// c ← α xᴴ y
  static void MvTransMv(Scalar alpha, const MV& x, const MV& y, Small& c) {
    TEUCHOS_ASSERT(x.cols() <= c.numRows() && y.cols() <= c.numCols());
    for (int j = 0; j < y.cols(); ++j) {
      for (int i = 0; i < x.cols(); ++i) c(i, j) = alpha * dot(x[i], y[j]);
    }
  }

  /// dots[j] ← y[j]ᴴ x[j]
  static void MvDot(const MV& x, const MV& y, std::vector<Scalar>& dots) {
    TEUCHOS_ASSERT(x.cols() == y.cols());
    for (int j = 0; j < x.cols(); ++j) dots.at(j) = dot(y[j], x[j]);
  }

  static void MvNorm(const MV& x, std::vector<epic::test::Magnitude<Scalar>>& norms) {
    for (int j = 0; j < x.cols(); ++j) norms.at(j) = std::sqrt(std::real(dot(x[j], x[j])));
  }

  template <class Indices>
  static void SetBlock(const MV& source, const Indices& indices, MV& x) {
    MV target = select(x, indices);
    for (int j = 0; j < target.cols(); ++j) target[j] = source[j];
  }

  static void Assign(const MV& source, MV& x) {
    TEUCHOS_ASSERT(source.cols() == x.cols());
    for (int j = 0; j < x.cols(); ++j) x[j] = source[j];
  }

  static void MvRandom(MV& x) {
    for (int j = 0; j < x.cols(); ++j) std::generate(x[j].begin(), x[j].end(), Traits::random);
  }

  static void MvInit(MV& x, Scalar value = Scalar(0)) {
    for (int j = 0; j < x.cols(); ++j) std::fill(x[j].begin(), x[j].end(), value);
  }

  static void MvPrint(const MV& x, std::ostream& out) { out << x.rows() << " x " << x.cols() << '\n'; }

 private:
  static MV select(const MV& x, const std::vector<int>& indices) {
    TEUCHOS_ASSERT(!indices.empty());
    return x.view(indices);
  }

  static MV select(const MV& x, const Teuchos::Range1D& range) {
    std::vector<int> indices(range.size());
    std::iota(indices.begin(), indices.end(), static_cast<int>(range.lbound()));
    return select(x, indices);
  }

  static Scalar dot(const Column& x, const Column& y) {
    Scalar sum = 0;
    for (std::size_t i = 0; i < x.size(); ++i) sum += Traits::conjugate(x[i]) * y[i];
    return sum;
  }
};
