// Decides, pair by pair, whether more work is needed and whether more work would help.
#pragma once

#include <optional>
#include <vector>

#include "EPIC_Hooks.hpp"
#include "EPIC_NullModes.hpp"
#include "EPIC_PairHistory.hpp"
#include "EPIC_Settings.hpp"

namespace epic::detail {

template <class Scalar>
class StoppingTest {
 public:
  using Number = Real<Scalar>;

  /// The iteration gets within this factor of the measured rounding, and seldom nearer than a tenth of it.
  static constexpr Number floorReach = 30;

  enum class Standing { Open, Passed, AtFloor };

  struct Pair {
    Standing standing = Standing::Open;
    bool locked = false;
    Measurement<Number> last;
    PairHistory<Number> history;
    /// Set for a null mode: the value that its residual is relative to.
    std::optional<Number> reference;
    /// 0 until measured.
    Number noise = 0;
    int noiseVisit = 0;
    /// How often it seemed to pass and then failed on a fresh residual.
    int relapses = 0;
  };

  StoppingTest(const Settings& settings, int nev, const SearchSpace<Scalar>& space,
               Residuals<Scalar>& residuals, bool preconditioned);

  /// The size of M⁻¹A, roughly.
  void setNorm(Number norm) { norm_ = norm; }
  bool needsMassNorm() const;

  /// Reopens pairs whose place another has taken, and applies the user's verdict.
  void review(const Verdict& verdict);
  void judge(int index, const Measurement<Number>& measurement, Products products);
  /// The pair's residual gave no new direction.
  void stall(int index) { pairs_[index].history.stall(); }
  /// T has changed, so a lack of progress until now means nothing.
  void forgetHistory();
  void measureNoise(int index);
  /// The pairs share one projected problem, so the rounding of the noisiest disturbs them all.
  Number greatestNoise() const;

  const Pair& pair(int index) const { return pairs_[index]; }
  bool isSettled(int index) const { return pairs_[index].standing != Standing::Open; }
  bool isConverged(int index) const;
  /// The figure that is held against the tolerance.
  Number residual(int index) const { return residual(pairs_[index], settings_.convergence); }
  /// The `distance` at which the pair passes.
  Number goal(int index) const;

 private:
  Number residual(const Pair& pair, const Criterion& criterion) const;
  bool passes(int index, Number margin) const;
  bool needsNoise(const Pair& pair) const;
  NullModes<Number> nullModesAround(const Pair& pair) const;
  void findReference(Pair& pair, Standing before) const;
  bool trustsSpares() const;
  bool isAtFloor(int index, Standing before) const;

  const Settings& settings_;
  const SearchSpace<Scalar>& space_;
  Residuals<Scalar>& residuals_;
  std::vector<Pair> pairs_;
  bool preconditioned_;
  Number norm_ = 0;
  bool userDecides_ = false;
};

}  // namespace epic::detail
