#include "EPIC_MovingShift.hpp"

#include <algorithm>
#include <cmath>

namespace epic::detail {
namespace {

/// A pair takes so many columns at the shift, and one more for each so many eigenvalues that lie between.
constexpr double columnsAtShift = 5;
constexpr double pairsPerColumn = 16;
/// A shift serves at least the pairs of a few steps.
constexpr int leastSpan = 32;
/// Where in its span the shift lies. Pairs below it converge more slowly than those above.
constexpr double placeInSpan = 0.4;

double columnsPerPair(double distance) {
  return columnsAtShift + distance / pairsPerColumn;
}

// The values ahead are taken to be spaced as those behind are, but each lies below its Ritz value.
double valueAhead(const std::vector<double>& values, int front, int ahead) {
  const int back = std::min(front, 2 * ahead);
  const double guess = values[front] + (values[front] - values[front - back]) * ahead / back;
  const std::size_t bound = front + ahead;
  return bound < values.size() ? std::min(guess, (values[bound - 1] + values[bound]) / 2) : guess;
}

}  // namespace

std::optional<MovedShift> chooseMovedShift(const Situation& known, const Plan& present,
                                           const IterationProgress& progress) {
  const bool goesUp = known.target.which == "SR" ||
                      !LowSpectrum(progress, 0, known.traits).reachesBelow(known.target.centre.value_or(0));
  const bool mayMove = known.type == PreconditionerType::Automatic && known.mayMoveShift &&
                       known.mayShift() && goesUp && known.isFunctionOfPencil(present);
  const std::vector<double>& values = progress.ritzValues;
  const int front = progress.settled;
  const int left = progress.wanted - front;
  if (!mayMove || present.kind != Kind::Cholesky || progress.behind == 0 || left < leastSpan / 2)
    return std::nullopt;

  const CostModel cost(known.traits);
  const FactorSize& size = known.factorSize.value();
  Plan plan{Kind::Cholesky, 0, false, true};
  const auto column = [&](const Plan& with) {
    return cost.apply(with, size, progress.stepWidth) + cost.algebra(progress.basisSize);
  };
  const double setUp = cost.setUp(plan, size);
  // A pair costs setUp / span + column · columnsPerPair(span / 2), which is least here.
  const double best = std::sqrt(2 * pairsPerColumn * setUp / column(plan));
  const double span = std::min<double>(std::max<double>(best, leastSpan), left);
  const double returning = present.interior ? 0 : cost.setUp(present, size);
  const double moving = returning + left * (setUp / span + column(plan) * columnsPerPair(span / 2));
  const auto below = std::lower_bound(values.begin(), values.end(), present.shift) - values.begin();
  const double staying =
      left * column(present) * columnsPerPair(std::abs(front + left / 2.0 - static_cast<double>(below)));
  if (moving >= staying || cost.memory(plan, size) > known.memoryBudget) return std::nullopt;

  plan.shift = valueAhead(values, front, static_cast<int>(placeInSpan * span));
  return MovedShift{plan, front + static_cast<int>(span)};
}

}  // namespace epic::detail
