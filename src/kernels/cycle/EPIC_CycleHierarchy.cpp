#include "EPIC_CycleHierarchy.hpp"

#include <Teuchos_CommHelpers.hpp>

#include <algorithm>
#include <cmath>
#include <sstream>
#include <stdexcept>
#include <utility>

#include "EPIC_Chebyshev.hpp"
#include "kernels/sparse/EPIC_SparseOperator.hpp"
#include "kernels/sparse/EPIC_Transpose.hpp"

namespace epic::detail::EPIC_NODE {
namespace {

std::vector<double> inverses(const std::vector<double>& values) {
  return tabulate(values.size(), [&](int i) { return values[i] != 0 ? 1 / values[i] : 0; });
}

void requireValid(const CycleSmoother& smoother) {
  const auto [least, most] = std::minmax(smoother.fineDegree, smoother.coarseDegree);
  if (least < 1 || most > CycleSmoother::maxDegree || !(smoother.eigenvalueRatio > 1)) {
    std::ostringstream text;
    text << "The block cycle's smoother has degrees " << smoother.fineDegree << " and "
         << smoother.coarseDegree << " and the eigenvalue ratio " << smoother.eigenvalueRatio
         << ". A degree must be from 1 to " << CycleSmoother::maxDegree << ", and the ratio above 1.";
    throw std::invalid_argument(text.str());
  }
}

}  // namespace

CycleHierarchy::CycleHierarchy(const std::vector<LevelRows>& levels, Solve coarsestSolve,
                               const CycleSmoother& smoother)
    : comm_(levels.front().a.plan->comm),
      levels_(levels.size()),
      smoother_(smoother),
      coarsestSolve_(std::move(coarsestSolve)) {
  requireValid(smoother);
  Frame finer;
  for (std::size_t depth = 0; depth < levels.size(); ++depth) {
    const LevelRows& source = levels[depth];
    Level& level = levels_[depth];
    Frame frame;
    if (source.a.rows != nullptr) {
      const Role roleIfLast = coarsestSolve_ ? Role::Solved : Role::Smoothed;
      level.role = source.p.rows != nullptr ? Role::Coarsened : roleIfLast;
      level.rows = source.a.rows->rows();
      frame.scaling = scalingOf(source.a, depth == 0, level.role);
      if (level.role == Role::Solved) {
        setUpCoarsest(frame.scaling);
      } else {
        frame.order = orderForKernels(*source.a.rows);
        setUpSmoothing(level, source.a, frame);
      }
    }
    int ghostRows = level.halo.ghostRows();
    if (depth == 0) {
      input_ = PackedInput(frame.scaling, frame.order);
    } else {
      setUpTransfers(levels_[depth - 1], levels[depth - 1].p, finer, frame);
      ghostRows = std::max(ghostRows, levels_[depth - 1].coarseHalo.ghostRows());
    }
    level.vectors = PackedVectors(level.rows, ghostRows);
    finer = std::move(frame);
  }
  agree();
}

// D^(−1/2). On a coarse level, a row that P never reaches is empty, and the factor 0 leaves it out.
std::vector<double> CycleHierarchy::scalingOf(const DistributedRows& a, bool isFinest, Role role) {
  std::vector<double> scaling = diagonalOf(*a.rows);
  const auto invertRoots = [&](IndexRange range) {
    Defect gravest = Defect::None;
    for (std::ptrdiff_t row = range.first; row < range.last; ++row) {
      double& entry = scaling[row];
      if (!std::isfinite(entry)) gravest = Defect::NotFinite;
      if (isFinest ? entry <= 0 : entry < 0 && role != Role::Solved)
        gravest = std::max(gravest, Defect::Diagonal);
      entry = entry != 0 ? 1 / std::sqrt(std::abs(entry)) : 0;
    }
    return gravest;
  };
  for (const Defect defect : mapRanges(scaling.size(), invertRoots)) note(defect);
  return scaling;
}

void CycleHierarchy::setUpSmoothing(Level& level, const DistributedRows& a, const Frame& frame) {
  // So many steps come within the safety factor of the largest eigenvalue.
  constexpr int lanczosSteps = 15;
  constexpr double safety = 1.05;
  constexpr double clearlyNegative = -1e-3;
  const std::vector<double> factors = withGhosts(frame.scaling, *a.plan);
  const AxisChange change{factors.data(), &frame.order};
  const HaloPlan plan = reordered(*a.plan, frame.order);
  level.a = SlicedMatrix<float>(*a.rows, change, change);
  level.halo = Halo<float>(plan);
  const SpectrumEstimate spectrum = estimateSpectrum(level.a, plan, lanczosSteps);
  if (std::isnan(spectrum.highest)) note(Defect::NotFinite);
  if (spectrum.lowest < clearlyNegative * spectrum.highest) note(Defect::Indefinite);
  const double highest = safety * std::max(1.0, spectrum.highest);
  const int degree = &level == &levels_.front() ? smoother_.fineDegree : smoother_.coarseDegree;
  level.steps = chebyshevSteps(degree, highest / smoother_.eigenvalueRatio, highest);
}

void CycleHierarchy::setUpTransfers(Level& level, const DistributedRows& p, const Frame& fine,
                                    const Frame& coarse) {
  const std::vector<double> fineFactors = inverses(fine.scaling);
  const std::vector<double> coarseFactors = withGhosts(coarse.scaling, *p.plan);
  const AxisChange fineChange{fineFactors.data(), &fine.order};
  const AxisChange coarseChange{coarseFactors.data(), &coarse.order};
  level.prolongation = SlicedMatrix<float>(*p.rows, fineChange, coarseChange);
  level.restriction = SlicedMatrix<float>(Transpose(*p.rows).rows, coarseChange, fineChange);
  level.coarseHalo = Halo<float>(reordered(*p.plan, coarse.order));
}

void CycleHierarchy::setUpCoarsest(const std::vector<double>& scaling) {
  coarsestUnscaling_ = toDevice("EPIC::cycle::coarsestUnscaling", inverses(scaling));
  coarsestVectors_ =
      TallBlock<double>("EPIC::cycle::coarsest", static_cast<int>(scaling.size()), 0, 2 * maxPackedWidth);
}

void CycleHierarchy::note(Defect defect) {
  defect_ = std::max(defect_, defect);
}

void CycleHierarchy::agree() {
  const int defect = static_cast<int>(defect_);
  int gravest = 0;
  Teuchos::reduceAll(*comm_, Teuchos::REDUCE_MAX, 1, &defect, &gravest);
  constexpr std::array objections{"", "the matrix of a level is indefinite",
                                  "a diagonal entry is not positive",
                                  "an entry is not finite in single precision"};
  objection_ = objections.at(gravest);
}

void CycleHierarchy::apply(ColumnRange<const double> x, ColumnRange<double> y, double alpha, double beta) {
  for (int first = 0; first < x.count; first += maxPackedWidth) {
    const int count = std::min(maxPackedWidth, x.count - first);
    Unpacking output{y.part(first, count),
                     input_.pack(*comm_, kernels_, x.part(first, count), levels_.front().vectors.b), beta};
    for (double& factor : output.scaling.columns) factor *= alpha;
    cycle(0, packedWidth(count), &output);
  }
}

Term CycleHierarchy::cycle(std::size_t depth, int width, const Unpacking* output) {
  Level& level = levels_[depth];
  if (level.role == Role::Absent) return {1, level.vectors.u};
  if (level.role == Role::Solved) return solveCoarsest(level, width, output);

  const std::vector<float>& steps = level.steps;
  Term x{steps.front(), level.vectors.b};  // The first step, from zero.
  for (std::size_t k = 1; k < steps.size(); ++k) x = smooth(level, width, x, steps[k], nullptr);
  if (level.role == Role::Coarsened) x = correct(depth, width, x);
  for (std::size_t k = 0; k < steps.size(); ++k) {
    x = smooth(level, width, x, steps[k], k + 1 == steps.size() ? output : nullptr);
  }
  return x;
}

// x + ω (b − Ax)
Term CycleHierarchy::smooth(Level& level, int width, Term x, float step, const Unpacking* output) {
  const Sweep sweep{level.a.view(), {-step * x.weight, x.values}, x, {step, level.vectors.b}};
  sweepWithHalo(kernels_, level.halo, width, sweep, level.vectors.spare(x), output);
  return {1, level.vectors.spare(x)};
}

// x + P · cycle(Pᵀ (b − Ax))
Term CycleHierarchy::correct(std::size_t depth, int width, Term x) {
  Level& level = levels_[depth];
  float* coarseB = levels_[depth + 1].vectors.b;
  float* residual = level.vectors.spare(x);
  sweepWithHalo(kernels_, level.halo, width,
                {level.a.view(), {-x.weight, x.values}, {1, level.vectors.b}, {}}, residual);
  kernels_.sweep(width, {level.restriction.view(), {1, residual}, {}, {}}, coarseB);
  level.coarseHalo.addGhostsToOwners(packedColumns(coarseB, width));

  Term correction = cycle(depth + 1, width, nullptr);
  const int aggregation = static_cast<int>(depth) - smoother_.nestedLevels;
  if (aggregation == 0 || aggregation == 1)
    correction.weight *= static_cast<float>(smoother_.correctionWeight);
  float* sum = x.values != level.vectors.b ? x.values : residual;
  sweepWithHalo(kernels_, level.coarseHalo, width, {level.prolongation.view(), correction, x, {}}, sum);
  return {1, sum};
}

Term CycleHierarchy::solveCoarsest(Level& level, int width, const Unpacking* output) {
  const ColumnRange<double> b = coarsestVectors_.part(0, width);
  const ColumnRange<double> x = coarsestVectors_.part(maxPackedWidth, width);
  const PackScaling unscaling{coarsestUnscaling_.data()};
  kernels_.unpack(width, level.vectors.b, {b, unscaling});
  coarsestSolve_(b, x);
  kernels_.pack(x.readOnly(), unscaling, level.vectors.u, /*findsPeaks=*/false);
  if (output != nullptr) kernels_.unpack(width, level.vectors.u, *output);
  return {1, level.vectors.u};
}

}  // namespace epic::detail::EPIC_NODE
