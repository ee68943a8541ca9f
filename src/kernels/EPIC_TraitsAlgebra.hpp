// The block algebra for any vector type, through Anasazi's traits.
#pragma once

#include <AnasaziMultiVecTraits.hpp>
#include <AnasaziOperatorTraits.hpp>
#include <Teuchos_RCP.hpp>
#include <Teuchos_SerialDenseMatrix.hpp>

#include <array>
#include <limits>
#include <numeric>
#include <utility>

#include "EPIC_BlockAlgebra.hpp"

namespace epic::detail {

/// It uses only the traits that LOBPCG needs too. They know no communicator and no seed, so there is no
/// broadcast, and random vectors are the vector type's own.
template <class Scalar, class MV, class OP>
class TraitsAlgebra : public VectorAlgebra<Scalar, MV> {
 public:
  /// The operators are in the order of Operand. New vectors are cloned from `model`.
  TraitsAlgebra(Teuchos::RCP<const MV> model, std::array<Teuchos::RCP<const OP>, operandCount> operators)
      : model_(std::move(model)), operators_(std::move(operators)) {}

  std::int64_t globalRows() const override { return MVT::GetGlobalLength(*model_); }
  bool has(Operand operand) const override { return !operatorFor(operand).is_null(); }
  double bytesPerRow(Operand /*operand*/) const override { return std::numeric_limits<double>::max(); }
  void broadcast(void* /*bytes*/, std::size_t /*size*/) override {}

  Columns allocate(int columns, const std::string& /*label*/) override {
    std::size_t slot = 0;
    while (slot < blocks_.size() && !blocks_[slot].is_null()) ++slot;
    if (slot == blocks_.size()) blocks_.emplace_back();
    blocks_[slot] = MVT::Clone(*model_, columns);
    MVT::MvInit(*blocks_[slot], Scalar(0));
    return {static_cast<int>(slot), 0, columns};
  }

  void release(Columns block) override { blocks_[block.block] = Teuchos::null; }

  void randomize(Columns target, std::uint64_t /*seed*/) override { MVT::MvRandom(*writable(target)); }

  void copy(Columns source, Columns target) override {
    MVT::SetBlock(*readable(source), indices(target), *blocks_[target.block]);
  }

  void combine(Columns source, const Matrix<Scalar>& coefficients, Columns target) override {
    if (source.block != target.block) {
      MVT::MvTimesMatAddMv(Scalar(1), *readable(source), dense(coefficients), Scalar(0), *writable(target));
      return;
    }
    if (staging_.count < target.count) {
      if (staging_.count > 0) release(staging_);
      staging_ = allocate(target.count, "");
    }
    combine(source, coefficients, staging_.head(target.count));
    copy(staging_.head(target.count), target);
  }

  void subtract(Columns source, const Matrix<Scalar>& coefficients, Columns target) override {
    MVT::MvTimesMatAddMv(Scalar(-1), *readable(source), dense(coefficients), Scalar(1), *writable(target));
  }

  // One all-reduce for each right range: the traits cannot join them.
  Matrix<Scalar> innerProducts(Columns left, const std::vector<Columns>& right) override {
    Matrix<Scalar> products(left.count, 0);
    for (const Columns& range : right) {
      Dense part(left.count, range.count);
      MVT::MvTransMv(Scalar(1), *readable(left), *readable(range), part);
      const int done = products.cols();
      products = products.resized(left.count, done + range.count);
      for (int j = 0; j < range.count; ++j) std::copy_n(part[j], left.count, &products(0, done + j));
    }
    return products;
  }

  ResidualNorms<Scalar> formResiduals(Columns ax, Columns mx,
                                      const std::vector<Real<Scalar>>& values) override {
    Matrix<Scalar> diagonal(ax.count, ax.count);
    for (int j = 0; j < ax.count; ++j) diagonal(j, j) = values[j];
    subtract(mx, diagonal, ax);
    ResidualNorms<Scalar> norms{values, values};
    MVT::MvNorm(*readable(ax), norms.residual);
    MVT::MvNorm(*readable(mx), norms.mass);
    return norms;
  }

  void apply(Operand operand, Columns source, Columns target) override {
    Anasazi::OperatorTraits<Scalar, MV, OP>::Apply(*operatorFor(operand), *readable(source),
                                                   *writable(target));
  }

  void load(const MV& source, int first, Columns target) override {
    MVT::SetBlock(*MVT::CloneView(source, indices({0, first, target.count})), indices(target),
                  *blocks_[target.block]);
  }

  void store(Columns source, MV& target) override {
    MVT::SetBlock(*readable(source), indices({0, 0, source.count}), target);
  }

 private:
  using MVT = Anasazi::MultiVecTraits<Scalar, MV>;
  using Dense = Teuchos::SerialDenseMatrix<int, Scalar>;

  static std::vector<int> indices(Columns columns) {
    std::vector<int> list(columns.count);
    std::iota(list.begin(), list.end(), columns.first);
    return list;
  }

  static Dense dense(const Matrix<Scalar>& matrix) {
    Dense copy(matrix.rows(), matrix.cols(), false);
    std::copy_n(matrix.data(), matrix.size(), copy.values());
    return copy;
  }

  const Teuchos::RCP<const OP>& operatorFor(Operand operand) const {
    return operators_[static_cast<std::size_t>(operand)];
  }
  Teuchos::RCP<const MV> readable(Columns columns) const {
    return MVT::CloneView(*blocks_[columns.block], indices(columns));
  }
  Teuchos::RCP<MV> writable(Columns columns) {
    return MVT::CloneViewNonConst(*blocks_[columns.block], indices(columns));
  }

  Teuchos::RCP<const MV> model_;
  std::array<Teuchos::RCP<const OP>, operandCount> operators_;
  std::vector<Teuchos::RCP<MV>> blocks_;
  /// For a combination whose target lies in its source's block.
  Columns staging_;
};

}  // namespace epic::detail
