#include "RandomCase.hpp"

#include <algorithm>
#include <cmath>
#include <complex>

#include "Checks.hpp"
#include "Random.hpp"

namespace epic::test {
namespace {

/// Value number `index` of about `count` distinct ones.
double drawValue(const Recipe& recipe, int index, int count, Random& random) {
  const double fraction = static_cast<double>(index) / count;
  switch (recipe.spectrum) {
    case Spectrum::Linear:
      return index + 1;
    case Spectrum::Geometric:
      return std::pow(recipe.single ? 1e2 : 1e4, fraction);
    case Spectrum::Clustered:
      return index < 5 ? 1 + 1e-3 * index : 2 + 50 * fraction;
    case Spectrum::Scattered:
      return random.uniform(1, 50);
    case Spectrum::Singular:
      return index;
    case Spectrum::Indefinite:
      return random.uniform(1, 30) * (random.chance(0.4) ? -1 : 1);
    case Spectrum::Negative:
      return -(index + 1);
  }
  return 0;
}

std::vector<double> drawSpectrum(const Recipe& recipe, int count, Random& random) {
  std::vector<double> values;
  for (int index = 0; static_cast<int>(values.size()) < count; ++index) {
    const double value = drawValue(recipe, index, count, random);
    values.insert(values.end(), random.integer(1, recipe.multiplicity), value);
  }
  values.resize(count);
  return values;
}

/// A unitary matrix of the recipe's structure.
Dense drawUnitary(const Recipe& recipe, Random& random) {
  const int order = recipe.order;
  int side = order;
  if (recipe.structure == Structure::Diagonal) side = 1;
  if (recipe.structure == Structure::Blocks) side = (order + 2) / 3;
  std::vector<Sparse> blocks;
  for (int first = 0; first < order; first += side) {
    const int size = std::min(side, order - first);
    blocks.push_back(toSparse(orthonormalized(random.matrix(size, size, recipe.complex))));
  }
  return toDense(blockDiagonal(blocks));
}

std::vector<double> drawScales(int count, double spread, Random& random) {
  std::vector<double> factors(count);
  for (double& factor : factors) factor = std::pow(spread, random.uniform(-0.5, 0.5));
  return factors;
}

/// Scaled, and rounded as the solver will hold it.
Sparse stored(const Dense& matrix, int exponent, bool single) {
  Sparse result = std::ldexp(1.0, exponent) * toSparse(matrix);
  if (!single) return result;
  for (auto& entry : result.entries) entry.value = std::complex<float>(entry.value);
  return result;
}

/// A = Bᴴ diag(stiffness) B and M = Bᴴ diag(mass) B, with B = Q diag(scales) and Q unitary.
struct Factors {
  std::vector<double> stiffness;
  std::vector<double> mass;
  Dense b;
  Dense bInverseAdjoint;
};

Factors drawPencil(const Recipe& recipe, Random& random) {
  const int finite = recipe.order - recipe.nullity;
  Factors factors{drawSpectrum(recipe, finite, random), std::vector<double>(finite, 1.0), {}, {}};
  for (int i = finite; i < recipe.order; ++i) {
    factors.stiffness.push_back(random.uniform(1, 30));
    factors.mass.push_back(0);
  }
  for (int i = recipe.order - 1; i > 0; --i) {
    const int other = random.integer(0, i);
    std::swap(factors.stiffness[i], factors.stiffness[other]);
    std::swap(factors.mass[i], factors.mass[other]);
  }
  const double spread = recipe.mass == Mass::None ? 1 : random.uniform(1, recipe.single ? 3 : 10);
  std::vector<double> scales = drawScales(recipe.order, spread, random);
  const Dense q = drawUnitary(recipe, random);
  factors.b = q * Dense::diagonal(scales);
  for (double& scale : scales) scale = 1 / scale;
  factors.bInverseAdjoint = q * Dense::diagonal(scales);
  return factors;
}

/// Positive definite, and like |A − σM|⁻¹ for a σ just beyond the first wanted value.
Dense drawPreconditioner(const Recipe& recipe, const Factors& factors, Random& random) {
  std::vector<double> finite;
  for (int i = 0; i < recipe.order; ++i) {
    if (factors.mass[i] > 0) finite.push_back(factors.stiffness[i]);
  }
  const double first = sortedBy(recipe.which, finite).front();
  std::vector<double> distances(recipe.order);
  for (int i = 0; i < recipe.order; ++i) {
    const double value = factors.stiffness[i];
    const double gap = recipe.which[1] == 'M' ? std::abs(value) - std::abs(first) : value - first;
    distances[i] = factors.mass[i] > 0 ? std::abs(gap) + std::max(1.0, 0.1 * std::abs(first)) : value;
  }
  if (recipe.preconditioner == Preconditioner::Jacobi) {
    return toDense(jacobi(toSparse(congruent(Dense::diagonal(distances), factors.b))));
  }
  for (double& distance : distances) distance = 1 / std::sqrt(distance);
  const double spread = recipe.preconditioner == Preconditioner::Exact ? 1 : 20;
  const Dense error =
      congruent(Dense::diagonal(drawScales(recipe.order, spread, random)), drawUnitary(recipe, random));
  return congruent(error, Dense::diagonal(distances) * factors.bInverseAdjoint);
}

/// All the finite pairs, in the order of "Which".
Eigenpairs orderedPairs(const Recipe& recipe, const Task& task) {
  Eigenpairs ascending = referenceEigenpairs(task);
  Eigenpairs ordered{sortedBy(recipe.which, ascending.values), Dense(recipe.order, 0)};
  for (const double value : ordered.values) {
    const auto at = std::find(ascending.values.begin(), ascending.values.end(), value);
    const int column = static_cast<int>(at - ascending.values.begin());
    ordered.vectors = sideBySide(ordered.vectors, ascending.vectors.columns(column, 1));
    *at = std::nan("");
  }
  return ordered;
}

/// `allowed` holds the eigenvectors that the constraints leave, wanted ones first.
Dense drawStart(const Recipe& recipe, const Dense& allowed, Random& random) {
  const auto noise = [&](int cols) { return random.matrix(recipe.order, cols, recipe.complex); };
  const int nev = recipe.nev;
  switch (recipe.start) {
    case Start::Random:
      return noise(recipe.blockSize);
    case Start::Zero:
      return {recipe.order, recipe.blockSize};
    case Start::OneColumn:
      return noise(1);
    case Start::Wide:
      return noise(random.integer(nev + 1, 5 * nev + 12));
    case Start::Repeated:
      return noise(1) * random.matrix(1, nev + 1);
    case Start::Answer:
      return allowed.columns(0, nev);
    case Start::NearAnswer:
      return allowed.columns(0, nev) + allowed.maxNorm() * std::pow(10, -random.integer(2, 12)) * noise(nev);
    case Start::Unwanted:
      break;
  }
  // Exact eigenvectors, from which one or more of the wanted ones are missing.
  const int skipped = std::min(random.integer(1, nev), allowed.cols() - nev);
  const int kept = random.integer(0, nev - std::max(1, skipped));
  return sideBySide(allowed.columns(0, kept), allowed.columns(kept + skipped, nev - kept));
}

/// The recipe's tolerance in the units of its measure, but always well above the rounding floor.
void setStoppingTest(const Recipe& recipe, const Eigenpairs& wanted, double epsilon, Task& task) {
  const double unit = std::ldexp(1.0, recipe.stiffnessExponent - recipe.massExponent);
  const double massNorm = task.m ? rowSumNorm(*task.m) : 1;
  double tolerance = 0;
  for (int j = 0; j < recipe.nev; ++j) {
    const Dense x = wanted.vectors.columns(j, 1);
    const double massLength = massTimes(task, x).columnNorm(0);
    const double size = std::max(std::abs(wanted.values[j]), unit);
    const double floor = epsilon * (rowSumNorm(task.a) + size * massNorm) * x.columnNorm(0);
    double residual =
        std::max(std::pow(10, -recipe.digits) * size * massLength, (recipe.single ? 30 : 300) * floor);
    if (recipe.measure != Measure::Absolute) residual /= size;
    if (recipe.measure == Measure::ScaleFree) residual /= massLength;
    tolerance = std::max(tolerance, residual);
  }
  task.list.set("Convergence Tolerance", tolerance);
  task.list.set("Relative Convergence Tolerance", recipe.measure != Measure::Absolute);
  task.list.set("Relative Locking Tolerance", recipe.measure != Measure::Absolute);
  if (recipe.measure == Measure::ScaleFree) task.list.set("Convergence Measure", "Scale Free");
}

void setPencil(const Recipe& recipe, const Factors& factors, bool single, Task& task) {
  task.a = stored(congruent(Dense::diagonal(factors.stiffness), factors.b), recipe.stiffnessExponent, single);
  if (recipe.mass == Mass::None) return;
  task.m = stored(congruent(Dense::diagonal(factors.mass), factors.b), recipe.massExponent, single);
}

}  // namespace

RandomCase makeCase(const Recipe& recipe, double epsilon) {
  Random random(~static_cast<std::uint64_t>(recipe.seed));
  const Factors factors = drawPencil(recipe, random);
  RandomCase result;
  Task& task = result.task;
  // The reference is taken before any rounding to single precision, which would regularization the rank of M.
  setPencil(recipe, factors, false, task);
  const Eigenpairs all = orderedPairs(recipe, task);
  setPencil(recipe, factors, recipe.single, task);
  if (recipe.preconditioner != Preconditioner::None) {
    task.t = stored(drawPreconditioner(recipe, factors, random), -recipe.stiffnessExponent, recipe.single);
  }

  const int first = recipe.constraints;
  const Eigenpairs allowed{{all.values.begin() + first, all.values.end()},
                           all.vectors.columns(first, all.vectors.cols() - first)};
  task.nev = recipe.nev;
  task.constraints = all.vectors.columns(0, first);
  task.start = drawStart(recipe, allowed.vectors, random);
  task.list.set("Which", recipe.which).set("Block Size", recipe.blockSize).set("Random Seed", recipe.seed);
  task.list.set("Basis Size", recipe.basisSize).set("Step Width", recipe.stepWidth);
  task.list.set("Use Locking", recipe.blockSize < recipe.nev || random.chance(0.2));
  task.list.set("Maximum Iterations", (recipe.interior() ? 1000 : 10000) * recipe.nev / recipe.blockSize);
  setStoppingTest(recipe, allowed, epsilon, task);

  result.expected.assign(allowed.values.begin(), allowed.values.begin() + recipe.nev);
  result.sensitivity = std::sqrt(eigenpairs(all.vectors.adjoint() * all.vectors).values.back());
  return result;
}

}  // namespace epic::test
