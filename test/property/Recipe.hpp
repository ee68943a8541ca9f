// The choices that make one random case. They follow from the seed alone.
#pragma once

#include <string>

namespace epic::test {

enum class Spectrum { Linear, Geometric, Clustered, Scattered, Singular, Indefinite, Negative };
/// Of the eigenvectors. With the first two, a subspace can be invariant exactly, and not just to rounding.
enum class Structure { Diagonal, Blocks, Full };
enum class Mass { None, Definite, Semidefinite };
enum class Preconditioner { None, Jacobi, Approximate, Exact };
enum class Start { Random, Zero, OneColumn, Wide, Repeated, Answer, NearAnswer, Unwanted };
enum class Measure { Relative, Absolute, ScaleFree };

struct Recipe {
  int seed = 0;
  bool single = false;
  bool complex = false;
  int order = 0;
  int nev = 0;
  int blockSize = 0;
  /// The most copies of one eigenvalue.
  int multiplicity = 0;
  /// This many eigenvectors, from the wanted end, are given as auxiliary vectors.
  int constraints = 0;
  /// Of M.
  int nullity = 0;
  /// A and M are scaled by these powers of two, which is exact.
  int stiffnessExponent = 0;
  int massExponent = 0;
  /// The residuals are to fall to 10^−digits, where rounding allows.
  int digits = 0;
  /// The keys of the same names; 0 leaves the choice to the solver.
  int basisSize = 0;
  int stepWidth = 0;
  std::string which;
  Spectrum spectrum = Spectrum::Linear;
  Structure structure = Structure::Full;
  Mass mass = Mass::None;
  Preconditioner preconditioner = Preconditioner::None;
  Start start = Start::Random;
  Measure measure = Measure::Relative;

  /// The wanted values lie inside the spectrum, where no method of this kind is sure to converge.
  bool interior() const { return which == "SM" && spectrum == Spectrum::Indefinite; }
};

Recipe drawRecipe(int seed, bool realDoubleOnly);

/// The seed and every choice, in the characters that the name of a test may have.
std::string describe(const Recipe& recipe);

}  // namespace epic::test
