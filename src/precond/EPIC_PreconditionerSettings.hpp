// The sublist "Automatic Preconditioner", parsed.
#pragma once

#include <Teuchos_ParameterList.hpp>
#include <Teuchos_any.hpp>

#include <optional>
#include <string>
#include <vector>

#include "../support/EPIC_ParameterTable.hpp"

namespace epic::detail {

enum class PreconditionerType { Automatic, None, Multigrid, MueLu, Belos, Ifpack2, Cholesky, Amesos2 };

/// The value of "Type" that asks for it.
std::string toString(PreconditionerType type);

struct PreconditionerSettings {
  static constexpr double defaultMemoryBudget = 2048;

  PreconditionerType type = PreconditionerType::Automatic;
  /// The user's σ. Without one it is chosen.
  std::optional<double> shift;
  /// For a factorisation, in MiB on the rank that holds it.
  double memoryBudget = defaultMemoryBudget;
  bool blockCycle = true;
  /// The manager keeps T for its next solve().
  bool reuse = false;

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
};

const ParameterTable& preconditionerParameters();

/// Writes the defaults that it uses into the sublist, and adds a warning for each near miss of a key.
PreconditionerSettings parsePreconditionerSettings(Teuchos::ParameterList& sublist,
                                                   std::vector<std::string>& warnings);

}  // namespace epic::detail
