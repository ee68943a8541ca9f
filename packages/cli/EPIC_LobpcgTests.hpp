// Status tests that hold Anasazi's LOBPCG to EPIC's measure of a residual.
#pragma once

#include "EPIC_Lobpcg.hpp"
#include "solver/verify/EPIC_StoppingRules.hpp"
#include "support/EPIC_Quantile.hpp"

#include <AnasaziLOBPCG.hpp>
#include <AnasaziStatusTest.hpp>
#include <AnasaziTpetraAdapter.hpp>
#include <Tpetra_RowMatrix.hpp>
#include <Tpetra_Vector.hpp>

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <optional>
#include <vector>

namespace epic::cli {

template <class Scalar>
std::vector<double> columnNorms(const Tpetra::MultiVector<Scalar>& vectors) {
  std::vector<double> norms(vectors.getNumVectors());
  vectors.norm2(Teuchos::arrayViewFromVector(norms));
  return norms;
}

/// The most that a Ritz value may say about rounding: from aᵢᵢ/mᵢᵢ of ordinary rows, which no penalty moves.
template <class Scalar>
double ordinaryNorm(const Pencil<Scalar>& pencil) {
  // The norm of M⁻¹A exceeds those ratios by what the other entries of a row add.
  constexpr double rowsOverDiagonal = 100;
  const auto diagonalOf = [&](const Tpetra::Operator<Scalar>* op) {
    Tpetra::Vector<Scalar> diagonal(pencil.a->getDomainMap());
    diagonal.putScalar(op ? 0 : 1);
    if (const auto* matrix = dynamic_cast<const Tpetra::RowMatrix<Scalar>*>(op))
      matrix->getLocalDiagCopy(diagonal);
    std::vector<Scalar> entries(diagonal.getLocalLength());
    diagonal.get1dCopy(Teuchos::arrayViewFromVector(entries));
    return entries;
  };
  const std::vector<Scalar> a = diagonalOf(pencil.a.get());
  const std::vector<Scalar> m = diagonalOf(pencil.m.get());
  detail::ExponentCounts ratios;
  for (std::size_t row = 0; row < a.size(); ++row) ratios.add(std::abs(a[row]) / std::abs(m[row]));
  const double typical = ratios.overRanks(*pencil.a->getDomainMap()->getComm()).lowestTenth();
  return typical > 0 ? rowsOverDiagonal * typical : std::numeric_limits<double>::max();
}

template <class Scalar>
class ResidualMeasure {
 public:
  using MultiVector = Tpetra::MultiVector<Scalar>;

  ResidualMeasure(const detail::Settings& settings, const Pencil<Scalar>& pencil)
      : criterion_(settings.convergence),
        scaleFree_(settings.scaleFree),
        m_(pencil.m),
        largestNorm_(ordinaryNorm(pencil)) {}

  void observe(const std::vector<double>& ritzValues) {
    ritzValues_ = ritzValues;
    for (const double value : ritzValues) {
      norm_ = std::max(norm_, std::min(std::abs(value), largestNorm_));
    }
  }

  /// For r = Ax − θMx with xᴴMx = 1. Without an M, `mx` is not read.
  std::vector<double> operator()(const MultiVector& r, const MultiVector* mx,
                                 const std::vector<double>& theta) const {
    std::vector<double> measures = norms(r);
    const std::vector<double> mass =
        scaleFree_ && !m_.is_null() ? norms(*mx) : std::vector<double>(measures.size(), 1);
    for (std::size_t j = 0; j < measures.size(); ++j) {
      measures[j] /= mass[j] * (criterion_.relative ? scaleOf(theta[j]) : 1);
    }
    return measures;
  }

  bool isNullMode(std::size_t column) const { return nullReference(ritzValues_[column]).has_value(); }

 private:
  std::optional<double> nullReference(double value) const {
    if (!scaleFree_) {
      return std::nullopt;
    }
    const double noise = 2 * std::numeric_limits<double>::epsilon() * norm_;
    const int count = static_cast<int>(ritzValues_.size());
    return detail::rules::nullReference<double>(value, {noise, noise, noise},
                                                {ritzValues_, count, norm_, {}});
  }

  double scaleOf(double value) const {
    const double scale = nullReference(value).value_or(std::abs(value));
    return scale > 0 ? scale : 1;
  }

  std::vector<double> norms(const MultiVector& vectors) const {
    if (scaleFree_ || !criterion_.massNorm || m_.is_null()) {
      return columnNorms(vectors);
    }
    MultiVector weighted(vectors.getMap(), vectors.getNumVectors());
    m_->apply(vectors, weighted);
    std::vector<Scalar> squares(vectors.getNumVectors());
    vectors.dot(weighted, Teuchos::arrayViewFromVector(squares));
    std::vector<double> roots(squares.size());
    std::transform(squares.begin(), squares.end(), roots.begin(),
                   [](Scalar square) { return std::sqrt(std::abs(square)); });
    return roots;
  }

  detail::Criterion criterion_;
  bool scaleFree_;
  Teuchos::RCP<const Tpetra::Operator<Scalar>> m_;
  double largestNorm_;
  std::vector<double> ritzValues_;
  /// The largest Ritz value so far, for the size of M⁻¹A.
  double norm_ = 0;
};

/// Passes when a function of the solver names at least `quorum` columns.
template <class Scalar>
class ColumnTest : public Anasazi::StatusTest<Scalar, Tpetra::MultiVector<Scalar>, Tpetra::Operator<Scalar>> {
 public:
  using Solver = Anasazi::Eigensolver<Scalar, Tpetra::MultiVector<Scalar>, Tpetra::Operator<Scalar>>;
  using Lobpcg = Anasazi::LOBPCG<Scalar, Tpetra::MultiVector<Scalar>, Tpetra::Operator<Scalar>>;

  ColumnTest(std::function<std::vector<int>(Lobpcg&)> select, int quorum)
      : select_(std::move(select)), quorum_(quorum) {}

  Anasazi::TestStatus checkStatus(Solver* solver) override {
    columns_ = select_(dynamic_cast<Lobpcg&>(*solver));
    status_ = static_cast<int>(columns_.size()) >= quorum_ ? Anasazi::Passed : Anasazi::Failed;
    return status_;
  }
  Anasazi::TestStatus getStatus() const override { return status_; }
  std::vector<int> whichVecs() const override { return columns_; }
  int howMany() const override { return static_cast<int>(columns_.size()); }
  void reset() override { status_ = Anasazi::Undefined; }
  void clearStatus() override { status_ = Anasazi::Undefined; }
  std::ostream& print(std::ostream& out, int indent) const override {
    return out << std::string(indent, ' ') << "- Residual test: " << columns_.size() << " passed\n";
  }

 private:
  std::function<std::vector<int>(Lobpcg&)> select_;
  int quorum_;
  std::vector<int> columns_;
  Anasazi::TestStatus status_ = Anasazi::Undefined;
};

}  // namespace epic::cli
