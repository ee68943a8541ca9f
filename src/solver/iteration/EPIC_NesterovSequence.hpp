// LONAG's sequence s for a block of Ritz vectors, with neither L nor an extrapolated point.
// docs/internals/method.md derives it. All vectors are coordinates in the search space.
#pragma once

#include <array>
#include <deque>
#include <optional>
#include <vector>

#include "solver/subspace/EPIC_SearchSpace.hpp"

namespace epic::detail {

template <class Scalar>
class NesterovSequence {
 public:
  using Number = Real<Scalar>;

  /// The Ritz pairs before a step, and T times their residuals.
  struct Departure {
    std::vector<int> pairs;
    std::vector<Number> values;
    Matrix<Scalar> vectors;
    Matrix<Scalar> directions;
  };

  /// Without μ it is estimated.
  explicit NesterovSequence(std::optional<double> strongConvexity) : strongConvexity_(strongConvexity) {}

  /// Follows a step that has left `departure` for the present Ritz pairs of the space.
  void advance(const SearchSpace<Scalar>& space, const Departure& departure);
  void mapCoordinates(const Matrix<Scalar>& map);
  void restart() { pairs_.clear(); }

  /// The first column's Δ.
  Number lastDecrease() const { return lastDecrease_; }
  /// Of ⟨r, Tr⟩, each in a fair share of the steps since the last restart.
  bool slopesHaveBothSigns() const { return 10 * std::min(slopes_[0], slopes_[1]) > slopes_[0] + slopes_[1]; }

  /// The chart's anchor Q, and the point S in it, with QᴴMS = I.
  const Matrix<Scalar>& anchor() const { return anchor_; }
  const Matrix<Scalar>& point() const { return point_; }

 private:
  /// An earlier step's ‖g‖², and how far φ has fallen since.
  struct Witness {
    Number gradientSquared = 0;
    Number decrease = 0;
  };

  void anchorAt(const std::vector<int>& pairs, const Matrix<Scalar>& vectors);
  Number strongConvexity(int column, Number gradientSquared, Number decrease);

  std::optional<double> strongConvexity_;
  std::vector<int> pairs_;
  Matrix<Scalar> anchor_;
  Matrix<Scalar> point_;
  std::vector<std::deque<Witness>> witnesses_;
  std::array<int, 2> slopes_{};
  Number lastDecrease_ = 0;
};

}  // namespace epic::detail
