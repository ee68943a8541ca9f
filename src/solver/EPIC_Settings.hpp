// The manager's ParameterList, parsed.
#pragma once

#include <Teuchos_ParameterList.hpp>

#include <optional>
#include <string>
#include <vector>

#include "precond/EPIC_PreconditionerSettings.hpp"
#include "support/EPIC_ParameterTable.hpp"
#include "support/EPIC_Wanted.hpp"

namespace epic::detail {

enum class Variant { Adaptive, Paper };

struct Criterion {
  double tolerance = 0;
  bool relative = true;
  /// √(rᴴMr) in place of ‖r‖₂.
  bool massNorm = false;
};

struct Settings {
  Wanted which;
  Variant variant = Variant::Adaptive;
  /// Krylov–Schur's problem: A x = λ x, for an A that is self-adjoint in the inner product of M.
  bool massIsInnerProduct = false;
  /// A and M are the real forms of complex matrices, and each vector stands for a complex one.
  bool isRealForm = false;
  /// Of A's norm, where that is more than rounding's.
  double allowedAsymmetry = 0;
  /// TraceMin lists the largest values from the least of them up.
  bool listsMostWantedLast = false;

  int blockSize = 1;
  bool blockSizeIsNev = false;
  /// 0 or less for no limit.
  int maximumIterations = 0;
  /// The list is one for a manager that restarts, whose callers may read a timer of that.
  bool hasRestarts = false;

  Criterion convergence;
  bool scaleFree = false;
  bool acceptFloor = false;
  bool guard = true;
  bool certify = false;

  Criterion locking;
  /// 0 without locking.
  int maxLocked = 0;
  /// The user's locking test replaces the criterion.
  bool lockingByTest = false;

  /// The paper's μ and L.
  std::optional<double> strongConvexity;
  double smoothness = 0;

  /// 0 for automatic.
  int basisSize = 0;
  int stepWidth = 0;
  int threads = 0;

  int seed = 0;
  bool tunedKernels = true;
  int verbosity = 0;
  /// Where failures and misspelt keys are printed: at Errors, unless the list has a verbosity.
  int verbosityOfFaults = 0;
  int outputProcessor = 0;
  PreconditionerSettings preconditioner;
  /// Empty, or an RCP of a Tpetra::CrsMatrix; the type is checked where Tpetra is known.
  Teuchos::any sparseConstraints;

  std::vector<std::string> warnings;
};

/// The paper's choice of both μ and L for its real matrices.
inline constexpr double paperConstant = 6;

/// As a target or a bound. A caller may start from the valid parameters, so they must ask for neither.
inline constexpr double notGiven = 1e300;

const ParameterTable& solverParameters();

/// Every key, with the sublist of the automatic preconditioner filled in.
Teuchos::ParameterList validSolverParameters(bool singlePrecision);

/// Writes the defaults that it uses back into the list, tolerances in the precision of the solve.
Settings parseSettings(Teuchos::ParameterList& list, int nev, bool singlePrecision);

/// The same for a list of BlockKrylovSchur's. `order` is that of its sort manager, if it has one.
Settings parseKrylovSchurSettings(Teuchos::ParameterList& list, int nev, bool singlePrecision,
                                  std::optional<Which> order);

/// The blocks that a solver with a basis of so many takes in, if it keeps `kept` of them at each restart.
int blocksWithinRestarts(int restarts, int blocks, int kept);

}  // namespace epic::detail
