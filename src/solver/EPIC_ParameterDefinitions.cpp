// The table of the manager's keys. docs/parameters.md is generated from it.
#include <limits>

#include "EPIC_Settings.hpp"
#include "support/EPIC_Threads.hpp"

namespace epic::detail {
namespace {

using P = Parameter;

ParameterTable keysSharedWithLobpcg() {
  constexpr double precision = 2 * std::numeric_limits<double>::epsilon();
  return {
      P::choice("Which", {"SR", "LR", "SM", "LM"},
                "The smallest or largest eigenvalues, by real value or by magnitude."),
      P::integer("Block Size", 1,
                 "The columns through T that count as one iteration. Status tests see this many Ritz pairs, "
                 "or nev if that is more.")
          .atLeast(1)
          .defaultingTo("nev"),
      P::integer("Maximum Iterations", 100, "0 or less means no limit.").defaultingTo("no limit"),
      P::real("Convergence Tolerance", precision, "A pair passes when its residual is below this.")
          .atLeast(0)
          .defaultingTo("as low as rounding allows"),
      P::boolean("Relative Convergence Tolerance", true,
                 "Divide the residual by the magnitude of the eigenvalue."),
      P::choice("Convergence Norm", {"2", "M"}, "The residual's 2-norm, or √(rᴴMr)."),
      P::boolean("Use Locking", false,
                 "Count a pair that passes the locking test as converged. Converged pairs rest either way."),
      P::real("Locking Tolerance", precision / 10, "As the convergence tolerance, for the locking test.")
          .atLeast(0)
          .defaultingTo("a tenth of the convergence tolerance"),
      P::boolean("Relative Locking Tolerance", true, "As for convergence."),
      P::choice("Locking Norm", {"2", "M"}, "As for convergence."),
      P::integer("Max Locked", 1, "The most pairs to lock.").atLeast(0).defaultingTo("nev"),
      P::integer("Locking Quorum", 1, "No effect: locking a pair costs nothing here.").atLeast(1),
      P::choice("Orthogonalization", {"SVQB", "DGKS", "ICGS"},
                "No effect: the solver orthogonalises where it sees the need."),
      P::boolean("Full Ortho", true, "No effect."),
      P::boolean("Recover", true, "No effect: rank loss is always recovered from."),
      P::integer("Verbosity", 0, "A sum of `Anasazi::MsgType` values. A single `MsgType` is accepted too."),
      P::object("Output Stream", "RCP<Teuchos::FancyOStream>", "Where to print.")
          .defaultingTo("standard output"),
      P::integer("Output Processor", 0, "The rank that prints, where no stream is given."),
      P::object("Init", "RCP<Anasazi::LOBPCGState>", "Its X replaces the problem's initial vectors."),
  };
}

ParameterTable keysOfRestarts() {
  return {
      P::integer(
          "Maximum Restarts", 20,
          "Where `Maximum Iterations` is not given: the limit is the iterations that so many restarts of "
          "BlockDavidson or BlockKrylovSchur would take.")
          .defaultingTo("no limit"),
      P::integer("Num Blocks", 2, "The blocks of that solver's basis. It only enters the limit.").atLeast(1),
      P::integer("Num Restart Blocks", 1, "Those that its restarts keep. It only enters the limit.")
          .atLeast(1),
  };
}

ParameterTable wantedKeys() {
  const std::string none = "none, for which 1e300 stands";
  return {
      P::real("Target", notGiven, "Find the nev values nearest this one, in ascending order.")
          .defaultingTo(none),
      P::real("Interval Lower Bound", notGiven,
              "With the upper bound: find every value in this closed interval, whatever nev is.")
          .defaultingTo(none),
      P::real("Interval Upper Bound", notGiven, "At least the lower bound.").defaultingTo(none),
      P::boolean("Buckling", false,
                 "The problem's M is the geometric stiffness K_G. Find the smallest positive λ of "
                 "(A + λ K_G) x = 0."),
      P::choice("Spectral Transformation", {"None", "Shift-Invert", "Buckling", "Cayley"},
                "With the `Target` as σ, `Which` then speaks of 1/(λ − σ), λ/(λ − σ) or (λ + σ)/(λ − σ)."),
      P::boolean("Mass Is Inner Product", false,
                 "Solve A x = λ x for an A that is self-adjoint in the inner product of M, such as a "
                 "shift-and-invert operator. `EPICKrylovSchurSolMgr` always does."),
      P::boolean(
          "Real Form", false,
          "The problem is complex, and is held in Tpetra's `double`: real and imaginary parts alternate "
          "in each vector, and each entry a + ib is the block [a −b; b a]. Each value is found once."),
      P::object("Sparse Constraints", "RCP<const Tpetra::CrsMatrix<Scalar>>",
                "Keep the vectors M-orthogonal to its columns, which may be many. It has the rows of A."),
      P::boolean("Certify", false,
                 "Confirm by an inertia count that no value is missing, and find any that is."),
  };
}

ParameterTable ownKeys() {
  return {
      P::choice("Variant", {"Adaptive", "Paper"},
                "The block method that needs no constants, or Algorithm 1 of the paper."),
      P::real("Strong Convexity", 0,
              "The paper's μ. 0 means 6 for Paper, and an estimate from the iteration for Adaptive.")
          .atLeast(0),
      P::real("Smoothness", paperConstant, "The paper's L, at least μ. Only Paper uses it.").above(0),
      P::integer("Basis Size", 0,
                 "The most columns in the search space, or 0 to choose from nev. It is raised to the least "
                 "that works, the number of pairs plus 4.")
          .atLeast(0),
      P::integer("Step Width", 0, "The most columns through T in one step, or 0 to choose from nev.")
          .atLeast(0),
      P::choice("Convergence Measure", {"Anasazi", "Scale Free"},
                "LOBPCG's ‖Ax − λMx‖ with xᴴMx = 1, or that divided by ‖Mx‖, which does not depend on the "
                "units of A or M and lets null modes pass."),
      P::boolean("Accept Rounding Floor", false,
                 "Count a pair as converged when rounding, not the iteration, keeps it from the tolerance.")
          .defaultingTo("true if no tolerance is given"),
      P::boolean("Guard", true, "Search for a missed eigenvalue before reporting convergence."),
      P::integer("Random Seed", 1, "For the solver's own random vectors, with `Tuned Kernels`."),
      P::integer("Threads", 0,
                 "The host threads of each rank. With 0 the library takes those of Tpetra's node, and the "
                 "command and Python take the cores that they may use.")
          .atLeast(0)
          .atMost(mostThreads),
      P::boolean("Tuned Kernels", true,
                 "Use the fused kernels on Tpetra vectors. False goes through `MultiVecTraits`, unless `Real "
                 "Form` is set."),
      P::sublist("Automatic Preconditioner",
                 "The T to build when the problem has none and A is a `Tpetra::CrsMatrix`."),
  };
}

}  // namespace

const ParameterTable& solverParameters() {
  static const ParameterTable table = [] {
    ParameterTable all = keysSharedWithLobpcg();
    for (const ParameterTable& more : {keysOfRestarts(), wantedKeys(), ownKeys()})
      all.insert(all.end(), more.begin(), more.end());
    return all;
  }();
  return table;
}

Teuchos::ParameterList validSolverParameters(bool singlePrecision) {
  Teuchos::ParameterList list = validParameters(solverParameters(), "EPIC");
  list.sublist("Automatic Preconditioner").setParameters(validParameters(preconditionerParameters(), ""));
  if (singlePrecision) {
    constexpr float precision = 2 * std::numeric_limits<float>::epsilon();
    list.getEntry("Convergence Tolerance").setAnyValue(Teuchos::any(precision), true);
    list.getEntry("Locking Tolerance").setAnyValue(Teuchos::any(precision / 10), true);
  }
  return list;
}

}  // namespace epic::detail
