// Adaptive EPIC: LONAG for a few columns at a time, in a search space that also keeps recent directions.
#pragma once

#include "EPIC_Method.hpp"
#include "EPIC_NesterovSequence.hpp"
#include "EPIC_Shape.hpp"
#include "solver/subspace/EPIC_Residuals.hpp"

namespace epic::detail {

template <class Scalar>
class AdaptiveMethod : public Method {
 public:
  AdaptiveMethod(SearchSpace<Scalar>& space, Residuals<Scalar>& residuals, Shape shape,
                 std::optional<double> strongConvexity)
      : space_(space),
        residuals_(residuals),
        shape_(shape),
        keepsAnchor_(strongConvexity.has_value()),
        sequence_(strongConvexity) {}

  // Tall traffic: V is read once here and once for the residuals, and rewritten every few steps.
  bool step(const std::vector<int>& pairs) override {
    const int count = static_cast<int>(pairs.size());
    const int before = space_.dimension();
    typename NesterovSequence<Scalar>::Departure departure{
        pairs, {}, space_.ritz().vectors.columns(pairs), {}};
    for (const int pair : pairs) departure.values.push_back(space_.ritz().values[pair]);

    // W = T (AX − MXΘ), and X₊ = the Ritz vectors of span{V, W}
    const std::vector<Real<Scalar>> scales = residuals_.precondition(count);
    departure.directions = scaledColumns(space_.append(count), scales);
    if (space_.dimension() == before || space_.ritz().finite() <= pairs.back()) {
      restart();
      return false;
    }

    // S₊ = (1 − τ)S + τY − (τ/μ)W, which lies in that span whatever τ is
    sequence_.advance(space_, departure);

    // V = [X₊ and spare Ritz vectors, X, S₊]
    if (space_.dimension() + shape_.width > shape_.capacity) {
      Matrix<Scalar> directions = sideBySide(departure.vectors, sequence_.point());
      if (keepsAnchor_) directions = sideBySide(directions, sequence_.anchor());
      sequence_.mapCoordinates(space_.compress(shape_.kept, directions));
    }
    return true;
  }

  void restart() override { sequence_.restart(); }
  double lastDecrease() const override { return sequence_.lastDecrease(); }
  bool findsPreconditionerIndefinite() const override { return sequence_.slopesHaveBothSigns(); }

  const NesterovSequence<Scalar>& sequence() const { return sequence_; }

 private:
  SearchSpace<Scalar>& space_;
  Residuals<Scalar>& residuals_;
  Shape shape_;
  /// The proof needs one chart throughout. Otherwise the anchor's projection serves, and costs no column.
  bool keepsAnchor_;
  NesterovSequence<Scalar> sequence_;
};

}  // namespace epic::detail
