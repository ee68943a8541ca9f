// Applies the stopping rules, pair by pair, and remembers how each pair stands.
//
//   settled    =  meets the tolerance, or has stopped improving at the rounding floor
//   converged  =  (meets the tolerance, or its floor is accepted) and (has a digit, or is a null mode)
#pragma once

#include <optional>
#include <vector>

#include "EPIC_PairHistory.hpp"
#include "EPIC_StoppingRules.hpp"
#include "solver/EPIC_Hooks.hpp"
#include "solver/subspace/EPIC_Residuals.hpp"

namespace epic::detail {

template <class Scalar>
class StoppingTest {
 public:
  using Number = Real<Scalar>;

  enum class Standing { Open, Passed, AtFloor };

  struct Pair {
    Standing standing = Standing::Open;
    bool locked = false;
    Measurement<Number> last;
    PairHistory<Number> history;
    /// Set for a null mode: the value that its residual is relative to.
    std::optional<Number> reference;
    /// Its Scale Free residual is the weighed one.
    bool weighed = false;
    Rounding<Number> rounding;
    int roundingVisit = 0;
    /// How often it seemed to pass and then failed on a fresh residual.
    int relapses = 0;
    /// The residual at which nothing helped any more, although that was above the floor.
    Number givenUpAt = 0;
    /// If not 0, its residual is known to be nothing but the noise in A's products.
    Number noise = 0;
    /// When it settled: its last fall times its visits, which a value that crawls has still to go.
    Number fallToCome = 0;

    Number floor() const { return rules::floorOf(rounding.residual, rounding); }
    /// A bound on the error in its value that the caller has not allowed for.
    Number doubt() const {
      return std::max(standing == Standing::Passed ? 0 : last.residual, rounding.value);
    }
  };

  StoppingTest(const Settings& settings, int nev, const SearchSpace<Scalar>& space,
               Residuals<Scalar>& residuals);

  /// `norm` is the size of M⁻¹A, roughly. It says when rounding is worth measuring, and passes no pair.
  void describeProblem(const RowFacts& rows, double order, Number norm);
  bool needsMassNorm() const;

  /// Reopens pairs whose place another has taken, and applies the user's verdict.
  void review(const Verdict& verdict);
  /// The measurements are those of the pairs, in turn.
  void judge(const std::vector<int>& indices, const std::vector<Measurement<Number>>& measurements,
             Products products);
  /// The leading pairs have left the space, and as many new ones are wanted.
  void dropLeading(int count);
  /// The pair's residual gave no new direction.
  void stall(int index) { pairs_[index].history.stall(); }
  /// Rounding explains why the pair has stopped, so it counts as at the floor from now on.
  void giveUp(int index);
  void setNoise(int index, Number noise);
  /// Whether values that look null need a gap above them.
  void requireGap(bool isRequired) {
    requiresGap_ = isRequired;
    areAllNull_ = false;
  }
  /// Until that is called again: the list holds only null modes, so their gap lies beyond it.
  void acceptNullModes() { areAllNull_ = true; }
  /// T has changed, so a lack of progress until now means nothing.
  void forgetHistory();
  void measureRounding(const std::vector<int>& indices);
  /// Of a vector that has just been judged.
  void setValueRounding(int index, Number rounding) { pairs_[index].rounding.value = rounding; }
  /// The pairs share one projected problem, so the rounding of the noisiest disturbs them all.
  Number highestFloor() const;
  /// The size of the wanted values. The distance of the Rayleigh–Ritz shift bounds it, but grows far beyond
  /// it once rough directions fill the space.
  Number wantedScale() const;

  const Pair& pair(int index) const { return pairs_[index]; }
  bool isSettled(int index) const { return pairs_[index].standing != Standing::Open; }
  bool isConverged(int index) const;
  /// The figure that is held against the tolerance.
  Number residual(int index) const { return residual(pairs_[index], settings_.convergence); }
  /// The `residual` at which the pair passes.
  Number goal(int index) const;
  /// The greater of the plain and the weighed residual, of those that still have to fall.
  Number openResidual(int index) const;

 private:
  /// Where a pair's weighed residual lies against its rounding.
  struct Floor {
    /// Within so many times the rounding, it is at the floor.
    int reach = 0;
    bool isReached = false;
    /// All that could take it lower has been tried.
    bool isFinal = false;
  };

  Standing decide(int index, Standing before, Number margin);
  /// Also sets what the pair's residual is relative to, and whether that is the weighed one.
  Floor locate(int index, Standing before);
  bool isStillFalling(const Pair& pair, const Floor& floor) const;
  bool hasStoppedImproving(int index, const Floor& floor) const;

  bool isAcceptedAtFloor(const Pair& pair) const;
  bool hasDigit(const Pair& pair) const;
  bool isNullMode(const Pair& pair) const;
  Number likelyError(const Pair& pair) const;

  rules::Surroundings<Number> surroundings() const;
  Number residual(const Pair& pair, const Criterion& criterion) const;
  Number weighedGoal(const Pair& pair, const Criterion& criterion) const;
  bool meetsWeighedGoal(const Pair& pair) const;
  bool passes(int index, Number margin, bool weighedIsAtFloor) const;
  bool leavesADigit(const Pair& pair) const;
  void record(int index, const Measurement<Number>& measurement);
  bool isOverdue(const Pair& pair) const;
  bool needsRounding(const Pair& pair) const;
  int reachOfFloor(int index, Standing before) const;

  const Settings& settings_;
  const SearchSpace<Scalar>& space_;
  Residuals<Scalar>& residuals_;
  std::vector<Pair> pairs_;
  RowFacts rows_;
  double order_ = 1;
  Number norm_ = 0;
  bool userDecides_ = false;
  bool requiresGap_ = false;
  bool areAllNull_ = false;
  /// The measurements until a first pair had half of the digits, and those of such pairs since.
  long long visitsToHalfTheDigits_ = 0;
  long long visitsBeyondHalf_ = 0;
};

}  // namespace epic::detail
