// BlockKrylovSchur's keys and defaults, as EPIC's settings.
#include <algorithm>

#include "EPIC_Settings.hpp"

namespace epic::detail {
namespace {

/// An operator with an inner solve is asked for somewhat more than the tolerance, and is no more symmetric
/// than that.
constexpr double asymmetryPerTolerance = 100;
constexpr double mostAsymmetry = 0.01;

}  // namespace

Settings parseKrylovSchurSettings(Teuchos::ParameterList& list, int nev, bool singlePrecision,
                                  std::optional<Which> order) {
  ParameterReader reader(solverParameters(), list);
  const bool hasLimit = reader.isGiven("Maximum Restarts");
  const int blockSize = reader.integer("Block Size", 1);
  const int wantedBlocks = (nev + blockSize - 1) / blockSize;
  const int keptBlocks = wantedBlocks + list.get("Extra NEV Blocks", 0);
  const int blocks = reader.integer("Num Blocks", 3 * wantedBlocks);
  const int restarts = reader.integer("Maximum Restarts");
  if (!order) list.get("Which", "LM");
  reader.boolean("Relative Convergence Tolerance");
  if (!reader.isSet("Convergence Tolerance")) {
    list.setEntry("Convergence Tolerance",
                  validSolverParameters(singlePrecision).getEntry("Convergence Tolerance"));
  }

  Teuchos::ParameterList own = list;
  if (order) own.set("Which", toString(*order));
  own.set("Maximum Iterations", hasLimit ? blocksWithinRestarts(restarts, blocks, keptBlocks) : 0);
  own.set("Use Locking", false).set("Mass Is Inner Product", true);
  // BlockKrylovSchur tests what its recurrence says of a residual, which rounding does not hold up.
  if (!reader.isGiven("Accept Rounding Floor")) own.set("Accept Rounding Floor", true);
  Settings settings = parseSettings(own, nev, singlePrecision);
  settings.allowedAsymmetry = std::min(asymmetryPerTolerance * settings.convergence.tolerance, mostAsymmetry);
  return settings;
}

}  // namespace epic::detail
