// The sizes of an operator's rows, from its products with random vectors, where its entries cannot be read.
#pragma once

#include <Teuchos_CommHelpers.hpp>
#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>

#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

#include "kernels/tpetra/EPIC_TpetraTypes.hpp"
#include "support/EPIC_FailureWatch.hpp"
#include "support/EPIC_Scalar.hpp"
#include "support/EPIC_TrilinosVersion.hpp"

namespace epic::detail::EPIC_NODE {

/// It equilibrates A as Ruiz does: each round divides row and column i by the root of the row's norm.
template <class Scalar>
class RowSampling {
 public:
  static constexpr int width = 4;
  /// Each halves the decades between the rows, so these take a hundred down to less than one.
  static constexpr int rounds = 9;

  /// Collective.
  RowSampling(const tpetra::Operator<Scalar>& op, const Teuchos::RCP<const tpetra::Map>& map)
      : roots_(localSize(*map), 1), diagonal_(roots_.size()), isDominant_(roots_.size()) {
    tpetra::MultiVector<Scalar> x(map, width);
    tpetra::MultiVector<Scalar> y(map, width);
    std::mt19937_64 generator(map->getComm()->getRank());
    for (int round = 0; round < rounds; ++round) {
      draw(x, generator);
      together("an operator", [&] { op.apply(x, y); });
      learn(x, y);
    }
  }

  /// aᵢᵢ where that dominates its row, and else about Σⱼ|aᵢⱼ| in the scale of aᵢᵢ.
  const std::vector<double>& diagonal() const { return diagonal_; }
  const std::vector<bool>& isDominant() const { return isDominant_; }

 private:
  /// The share of a dominant row's products that its diagonal may leave unexplained.
  static constexpr double unexplained = 1e-3;
  /// Of a row of a stiffness matrix, its sum of magnitudes over its 2-norm.
  static constexpr double sumOverNorm = 2;

  void draw(tpetra::MultiVector<Scalar>& x, std::mt19937_64& generator) const {
    for (int j = 0; j < width; ++j) {
      const auto column = x.getDataNonConst(j);
      for (std::size_t i = 0; i < roots_.size(); ++i) {
        const double uniform =
            2 * static_cast<double>(generator()) / static_cast<double>(generator.max()) - 1;
        column[i] = static_cast<Real<Scalar>>(uniform / roots_[i]);
      }
    }
  }

  void learn(const tpetra::MultiVector<Scalar>& x, const tpetra::MultiVector<Scalar>& y) {
    const auto in = x.get2dView();
    const auto out = y.get2dView();
    for (std::size_t i = 0; i < roots_.size(); ++i) {
      double inSquares = 0;
      double outSquares = 0;
      double cross = 0;
      for (int j = 0; j < width; ++j) {
        const double given = std::real(in[j][i]) * roots_[i];
        const double product = std::abs(out[j][i]) / roots_[i];
        inSquares += given * given;
        outSquares += product * product;
        cross += given * (std::real(out[j][i]) / roots_[i]);
      }
      const double norm = std::sqrt(outSquares / inSquares);
      const double slope = cross / inSquares;
      isDominant_[i] = std::abs(slope) > (1 - unexplained * unexplained) * norm;
      diagonal_[i] = (isDominant_[i] ? slope : sumOverNorm * norm) * roots_[i] * roots_[i];
      if (std::isnormal(norm)) roots_[i] *= std::sqrt(norm);
    }
  }

  std::vector<double> roots_;
  std::vector<double> diagonal_;
  std::vector<bool> isDominant_;
};

}  // namespace epic::detail::EPIC_NODE
