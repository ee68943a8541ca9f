#include "Recipe.hpp"

#include <algorithm>
#include <initializer_list>
#include <sstream>

#include "Random.hpp"

namespace epic::test {
namespace {

template <class Choice>
Choice upTo(Choice last, Random& random) {
  return static_cast<Choice>(random.integer(0, static_cast<int>(last)));
}

template <class Choice>
const char* nameOf(Choice choice, std::initializer_list<const char*> names) {
  return *(names.begin() + static_cast<int>(choice));
}

void drawSizes(Recipe& recipe, Random& random) {
  recipe.order = random.chance(0.2) ? random.integer(1, 12) : random.integer(13, 72);
  if (recipe.order == 1 && recipe.mass == Mass::Semidefinite) recipe.mass = Mass::Definite;
  if (recipe.mass == Mass::Semidefinite) recipe.nullity = random.integer(1, recipe.order / 2);
  const int finite = recipe.order - recipe.nullity;
  if (random.chance(0.25)) recipe.constraints = random.integer(0, std::min(4, finite - 1));
  recipe.nev = random.integer(1, std::min(finite - recipe.constraints, random.oneOf({2, 6, 6, 14})));
  recipe.blockSize = random.oneOf({recipe.nev, recipe.nev, 1, random.integer(1, recipe.nev + 4)});
  recipe.multiplicity = random.oneOf({1, 1, 2, 3, 6});
}

}  // namespace

Recipe drawRecipe(int seed, bool realDoubleOnly) {
  Random random(seed);
  Recipe recipe;
  recipe.seed = seed;
  recipe.single = random.chance(0.25) && !realDoubleOnly;
  recipe.complex = random.chance(0.3) && !realDoubleOnly;
  recipe.spectrum = upTo(Spectrum::Negative, random);
  recipe.structure = upTo(Structure::Full, random);
  recipe.mass = upTo(Mass::Semidefinite, random);
  recipe.preconditioner = upTo(Preconditioner::Exact, random);
  recipe.start = random.chance(0.2) ? Start::Random : upTo(Start::Unwanted, random);
  recipe.measure = upTo(Measure::ScaleFree, random);
  recipe.which = random.oneOf({"SR", "SR", "SR", "SM", "LR", "LM"});
  recipe.digits = recipe.single ? random.integer(3, 4) : random.integer(5, 10);
  drawSizes(recipe, random);
  if (random.chance(0.4)) {
    const int range = recipe.single ? 10 : 34;
    recipe.stiffnessExponent = random.integer(-range, range);
    if (recipe.mass != Mass::None) recipe.massExponent = random.integer(-range, range);
  }
  if (random.chance(0.1)) recipe.stepWidth = random.integer(1, 8);
  if (random.chance(0.1)) recipe.basisSize = std::max(recipe.nev, recipe.blockSize) + random.integer(4, 30);
  // A singular M adds infinite eigenvalues at the upper end, so only the lower end can be asked for.
  if (recipe.mass == Mass::Semidefinite) recipe.which = "SR";
  // Anasazi's relative test cannot pass for a null mode.
  if (recipe.spectrum == Spectrum::Singular && recipe.measure == Measure::Relative) {
    recipe.measure = Measure::ScaleFree;
  }
  return recipe;
}

std::string describe(const Recipe& recipe) {
  std::ostringstream out;
  out << "seed" << recipe.seed << (recipe.complex ? "_complex" : "") << (recipe.single ? "_float" : "_double")
      << "_n" << recipe.order << "_nev" << recipe.nev << "_b" << recipe.blockSize << '_' << recipe.which
      << '_'
      << nameOf(recipe.spectrum,
                {"linear", "geometric", "clustered", "scattered", "singular", "indefinite", "negative"})
      << "_copies" << recipe.multiplicity << '_' << nameOf(recipe.structure, {"diagonal", "blocks", "full"})
      << '_' << nameOf(recipe.mass, {"no", "definite", "semidefinite"}) << "M_"
      << nameOf(recipe.preconditioner, {"no", "jacobi", "approximate", "exact"}) << "T_"
      << nameOf(recipe.start,
                {"random", "zero", "oneColumn", "wide", "repeated", "answer", "nearAnswer", "unwanted"})
      << "Start_aux" << recipe.constraints << '_'
      << nameOf(recipe.measure, {"relative", "absolute", "scaleFree"}) << recipe.digits << "_scale"
      << recipe.stiffnessExponent << '_' << recipe.massExponent;
  if (recipe.basisSize > 0) out << "_basis" << recipe.basisSize;
  if (recipe.stepWidth > 0) out << "_width" << recipe.stepWidth;
  std::string name = out.str();
  std::replace(name.begin(), name.end(), '-', 'm');
  return name;
}

}  // namespace epic::test
