// The sublist "Automatic Preconditioner", parsed.
#pragma once

#include <Teuchos_ParameterList.hpp>
#include <Teuchos_any.hpp>

#include <optional>
#include <string>
#include <vector>

#include "support/EPIC_ParameterTable.hpp"

namespace epic::detail {

enum class PreconditionerType { Automatic, None, Multigrid, MueLu, Belos, Ifpack2, Cholesky, Amesos2 };

/// The value of "Type" that asks for it.
std::string toString(PreconditionerType type);

struct PreconditionerSettings {
  PreconditionerType type = PreconditionerType::Automatic;
  /// The user's σ. Without one it is chosen.
  std::optional<double> shift;
  /// For a factorisation, in MiB on each rank. Without one it follows the memory that there is.
  std::optional<double> memoryBudget;
  bool blockCycle = true;
  bool movesRows = true;
  /// The solver keeps T and its vectors for the next solve.
  bool reuse = true;
  /// It does so even for a solve of the very same problem, which otherwise repeats the last one bit for bit.
  bool alwaysReuses = false;
  int expectedSolves = 1;

  /// Empty, or an RCP of a Tpetra::MultiVector; the type is checked where Tpetra is known.
  Teuchos::any nearNullSpace;
  Teuchos::any coordinates;

  Teuchos::ParameterList muelu;
  Teuchos::ParameterList belos;
  Teuchos::ParameterList ifpack2;
  Teuchos::ParameterList amesos2;
};

/// What the solve is after.
struct PreconditionerTarget {
  std::string which = "SR";
  int nev = 1;
  /// With SM, where magnitudes are measured from.
  std::optional<double> centre = {};
  /// The iteration is kept off a null space of A that is too large for multigrid to see through.
  bool hasLargeNullSpace = false;
  /// See Projector.
  std::optional<long long> removedNullModes = 0;
  /// The pencil is (K_G, A).
  bool isBuckling = false;
  /// No T is built yet: it is only to count, or each solve will name its own centre.
  bool isDeferred = false;
  /// The largest values are wanted, so T is made for the least ones of (−A, M).
  bool isNegated = false;
  /// Both ends are wanted, so T is an inverse of M.
  bool invertsMass = false;
  /// The last solve's T may serve even if A and M are unchanged.
  bool continuesSequence = false;
  /// If T moves the rows, the rest of the solve will work on them where they then are.
  bool followsRows = false;
  /// As in Settings.
  bool isRealForm = false;
};

const ParameterTable& preconditionerParameters();

/// Writes the defaults that it uses into the sublist, and adds a warning for each near miss of a key.
PreconditionerSettings parsePreconditionerSettings(Teuchos::ParameterList& sublist,
                                                   std::vector<std::string>& warnings);

}  // namespace epic::detail
