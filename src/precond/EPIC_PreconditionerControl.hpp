// How the solver talks to a T that this library builds, and may strengthen or shift as the solve goes on.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "support/EPIC_Wanted.hpp"

namespace epic::detail {

/// So many pairs that a window has left behind cost a step as much as one column of the basis.
inline constexpr int pairsBehindPerColumn = 3;
/// The values that a slice of an interval is meant to hold. It costs two factorisations, and its algebra goes
/// with their square.
inline constexpr int usualSlice = 32;

/// What the iteration has shown so far. The same on all ranks.
struct IterationProgress {
  /// The finite Ritz values that the basis keeps, ascending: the wanted ones and some spare ones.
  std::vector<double> ritzValues;
  int wanted = 0;
  /// The leading pairs that need no more work.
  int settled = 0;
  /// Those of them that have left the basis, which is kept M-orthogonal to them.
  int behind = 0;
  /// The residual of the first pair that is not settled, and the one at which it will be.
  double residual = 0;
  double residualGoal = 0;
  /// Columns through T in this solve, and in the step just taken.
  long long columns = 0;
  int stepWidth = 0;
  /// The mean number of columns in the basis, which sets the cost of the algebra around T.
  int basisSize = 0;
  /// T gave no new direction in the step just taken, or none that helps, or values that are not finite.
  bool failed = false;
};

struct PreconditionerSummary {
  std::string name;
  /// Why this one, with each change made during the solve.
  std::string reason;
  /// T approximates (A − shift·M)⁻¹.
  double shift = 0;
  /// Something asked for or usually used could not be built. Printed at Warnings verbosity.
  std::vector<std::string> warnings;
};

struct Count {
  std::optional<long long> eigenvalues;
  /// A pivot was too small for its sign to be sure, so another value may do.
  bool isDoubtful = false;
  /// A clause, where there is no count.
  std::string whyNot = {};
  /// That is why, so the pivots count nothing.
  bool massIsIndefinite = false;
};

/// Equal groups of ranks that each solve with a copy of the pencil.
struct RankSplit {
  int groups = 1;
  /// In MiB on each rank. A group alone would take the others' memory for free.
  double memoryBudget = 0;
};

/// Why there is no counter.
inline constexpr const char* noEntries = "A and M are not both a Tpetra::CrsMatrix";

/// Every call is collective, and ends alike on all ranks.
class EigenvalueCounter {
 public:
  virtual ~EigenvalueCounter() = default;

  /// The finite eigenvalues below this one, from the negative pivots of A − value·M.
  virtual Count countBelow(double value) = 0;
  /// All of them, if M is definite on the rows that have a mass.
  virtual long long mostEigenvalues() const = 0;
  /// No eigenvalue lies outside. Either end may be infinite.
  virtual Interval spectrumBounds() const = 0;
  /// This far from zero, a count is not confused by null modes.
  virtual double nullWidth() const = 0;
  /// The eigenvectors that there is memory for.
  virtual long long mostVectors() const = 0;
};

class PreconditionerControl : public EigenvalueCounter {
 public:
  /// Called once after each step, on all ranks. True when T has changed; the search space is kept.
  virtual bool adapt(const IterationProgress& progress) = 0;

  /// Makes T serve the next solve, of so many values around this one.
  virtual void aimAt(double target, int nev) = 0;
  /// The same with T an inverse at this very shift, or just below where that is singular.
  virtual void invertAt(double shift, int nev) = 0;

  /// The fastest way through so many slices of an interval that fits in memory.
  virtual RankSplit splitRanks(int slices) const = 0;

  /// No more pairs are left behind, so T must serve them all again.
  virtual void closeWindow() = 0;

  /// An earlier solve has used this T, or its ordering.
  virtual bool hasServedBefore() const = 0;

  /// SR or LR if the entries show that the largest magnitudes lie at that end, and otherwise LM.
  virtual Which endOfLargestMagnitudes() const = 0;
  /// T is a function of M⁻¹A, so that steps filter a block as Lanczos does, and the solve is long enough for
  /// the guard's steps to be noticed.
  virtual bool mayWaiveGuard() const = 0;
  /// Beside the work so far, a count would hardly be noticed.
  virtual bool countsCheaply() const = 0;
  /// Nothing has shown a value below the target, if there is one, so T serves the least values.
  virtual bool servesLeast() const = 0;
  /// T is an inverse, exact but for rounding.
  virtual bool isFactored() const = 0;
  /// The columns that a step takes at about the cost of one.
  virtual int freeWidth() const = 0;
  /// Lanczos on this T should cost less than block steps, and enough to be noticed.
  virtual bool favoursLanczos() const = 0;
  /// Where A and M are singular together: the share of their diagonal below which T tells no direction from
  /// nothing. Otherwise 0.
  virtual double regularization() const = 0;

  virtual PreconditionerSummary summary() const = 0;
};

}  // namespace epic::detail
