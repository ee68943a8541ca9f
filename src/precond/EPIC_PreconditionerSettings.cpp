#include "EPIC_PreconditionerSettings.hpp"

#include <algorithm>
#include <cmath>

namespace epic::detail {
namespace {

/// In the order of PreconditionerType.
const std::vector<std::string>& typeNames() {
  static const std::vector<std::string> names{"Automatic", "None",    "Multigrid", "MueLu",
                                              "Belos",     "Ifpack2", "Cholesky",  "Amesos2"};
  return names;
}

Teuchos::any objectOrEmpty(const Teuchos::ParameterList& list, const std::string& key) {
  return list.isParameter(key) ? list.getEntry(key).getAny() : Teuchos::any();
}

}  // namespace

std::string toString(PreconditionerType type) {
  return typeNames().at(static_cast<std::size_t>(type));
}

const ParameterTable& preconditionerParameters() {
  static const ParameterTable table{
      Parameter::choice("Type", typeNames(),
                        "Automatic chooses T and strengthens it during the solve. None goes without. MueLu "
                        "is MueLu's own cycle with exactly the sublist \"MueLu\". Each other name keeps to "
                        "one kind of T."),
      Parameter::real("Shift", 0,
                      "T approximates the inverse of A - shift*M, which should be positive definite.")
          .defaultingTo("chosen from the matrix and the iteration"),
      Parameter::real("Memory Budget", 2048,
                      "The most memory, in MiB on one rank, that a factorisation is estimated to need if "
                      "Automatic is to choose it, or a count is to be made. 0 rules both out.")
          .atLeast(0)
          .defaultingTo("half of the memory that is free, shared among the ranks of a node"),
      Parameter::boolean("Block Cycle", true,
                         "Apply MueLu's hierarchy through EPIC's single-precision block cycle where that "
                         "suits. If false, always through MueLu's own cycle, and no polynomial is chosen."),
      Parameter::boolean(
          "Move Rows", true,
          "Work on a copy of A and M whose rows lie closer to their neighbours, on the same rank "
          "or another, where that pays. The vectors come back on the caller's rows."),
      Parameter::boolean(
          "Reuse", true,
          "Keep T, the ordering and the eigenvectors for the manager's next solve(). If false, each "
          "solve starts afresh, and nothing of it stays in memory."),
      Parameter::integer(
          "Expected Solves", 1,
          "Among how many solves the cost of building T is shared. The manager raises it as solves "
          "come.")
          .atLeast(1),
      Parameter::object("Near Null Space", "RCP<Tpetra::MultiVector<Scalar>>",
                        "Vectors that A nearly annihilates, such as rigid-body modes, with a row for each of "
                        "A's."),
      Parameter::object("Coordinates", "RCP<Tpetra::MultiVector<double>>",
                        "One to three columns with a row for each node, in the order of A's rows. They give "
                        "the unknowns per node and, for a solid or a shell, the rigid-body modes."),
      Parameter::sublist("MueLu", "Any MueLu parameter. It overrides EPIC's choice."),
      Parameter::sublist("Belos", "Parameters of the conjugate gradient iteration around the cycle."),
      Parameter::sublist("Ifpack2",
                         "Parameters of the Ifpack2 preconditioner, with its name under \"Preconditioner\"."),
      Parameter::sublist("Amesos2",
                         "Parameters of the Amesos2 solver, with its name under \"Solver\". If it is not "
                         "empty, Automatic factors with Amesos2 in the place of Cholesky."),
  };
  return table;
}

PreconditionerSettings parsePreconditionerSettings(Teuchos::ParameterList& sublist,
                                                   std::vector<std::string>& warnings) {
  ParameterReader reader(preconditionerParameters(), sublist);
  for (const std::string& sentence : reader.nearMisses()) warnings.push_back(sentence);

  PreconditionerSettings settings;
  const auto& names = typeNames();
  settings.type = static_cast<PreconditionerType>(
      std::find(names.begin(), names.end(), reader.choice("Type")) - names.begin());
  if (reader.isSet("Shift")) {
    settings.shift = reader.real("Shift");
    if (!std::isfinite(*settings.shift)) reader.rejectValue("Shift", "a finite number");
  }
  if (reader.isSet("Memory Budget")) settings.memoryBudget = reader.real("Memory Budget");
  settings.blockCycle = reader.boolean("Block Cycle");
  settings.movesRows = reader.boolean("Move Rows");
  settings.alwaysReuses = reader.isGiven("Reuse") && reader.boolean("Reuse");
  settings.reuse = reader.boolean("Reuse");
  settings.expectedSolves = reader.integer("Expected Solves");
  settings.nearNullSpace = objectOrEmpty(sublist, "Near Null Space");
  settings.coordinates = objectOrEmpty(sublist, "Coordinates");
  settings.muelu = reader.sublist("MueLu");
  settings.belos = reader.sublist("Belos");
  settings.ifpack2 = reader.sublist("Ifpack2");
  settings.amesos2 = reader.sublist("Amesos2");
  return settings;
}

}  // namespace epic::detail
