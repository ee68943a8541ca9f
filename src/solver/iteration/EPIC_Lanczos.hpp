// The iteration with no T.
//
// Every residual then points along one vector, so the search space is a Krylov space, and the Lanczos
// recurrence builds it with no product of its own for a residual. One Krylov space holds one copy of each
// value. So further runs from random vectors follow, orthogonal to the pairs found, until one shows that no
// wanted value is left. The vectors become the start of the whole iteration, which alone judges them.
#pragma once

#include <optional>

#include "EPIC_Iteration.hpp"
#include "EPIC_KrylovBasis.hpp"

namespace epic::detail {

template <class Scalar>
class Lanczos {
 public:
  static bool suits(const Iteration<Scalar>& whole);

  /// `whole` is prepared, but not begun. With the hooks' shift σ, T is (A − σM)⁻¹, and the recurrence runs on
  /// T M, whose values are 1 / (λ − σ).
  Lanczos(Iteration<Scalar>& whole, const SolveHooks& hooks);

  /// The start for `whole`. Nothing if the given one is good already, or the wanted values are no end of the
  /// spectrum.
  std::optional<VectorSource> run(const VectorSource& start, long long mostColumns, const Announce& announce);

 private:
  using Number = Real<Scalar>;
  using Ritz = typename KrylovBasis<Scalar>::Ritz;
  enum class Outcome { FoundPairs, FoundNone, Stopped, Unsuited };

  bool fillsSlice() const;
  bool isWarm(const VectorSource& start);
  bool begin(const VectorSource& start);
  Outcome iterate(long long mostColumns, const Announce& announce);
  int columnsPerStep() const;
  /// The Ritz pairs in the order of Which.
  std::vector<int> ranked(const Ritz& ritz) const;
  /// How many of the leading ones take a place in the list.
  int countEntering(const Ritz& ritz, const std::vector<int>& order) const;
  void lock(const Ritz& ritz, std::vector<int> entering);
  bool hasInnerProduct() const { return whole_.operators_.has(Operand::M); }
  Number goal(Number value) const;
  /// A value must rank this far before another to take its place.
  Number margin(Number value) const;
  Anasazi::EPICProgress progress(const Ritz& ritz, const std::vector<int>& entering) const;

  struct Locked {
    Number value;
    Number residual;
    /// Among the locked columns.
    int column;
  };

  Iteration<Scalar>& whole_;
  std::optional<double> shift_;
  std::optional<Interval> slice_;
  /// No block step could improve on its vectors.
  bool isFinal_;
  /// With SM, the least values, for as long as none lies below the target.
  Wanted end_;
  int frozen_;
  Columns block_;
  KrylovBasis<Scalar> basis_;
  /// In the order of Which.
  std::vector<Locked> locked_;
  /// The largest Ritz value so far, in magnitude.
  Number norm_ = 0;
};

}  // namespace epic::detail
