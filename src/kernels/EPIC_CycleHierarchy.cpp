#include "EPIC_CycleHierarchy.hpp"

#include <Teuchos_CommHelpers.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <sstream>
#include <stdexcept>
#include <utility>

#include "EPIC_Chebyshev.hpp"
#include "EPIC_SparseOperator.hpp"

namespace epic::detail {
namespace {

/// It has a row for each place in the vectors of the original, ghosts included.
struct Transpose {
  std::vector<int> columns;
  std::vector<double> values;
  SparseRows<double> rows;

  explicit Transpose(const SparseRows<double>& source) {
    const std::size_t first = source.starts.front();
    const std::size_t last = source.starts.back();
    rows.starts.assign(source.vectorLength + 1, 0);
    for (std::size_t k = first; k < last; ++k) ++rows.starts[source.place(k) + 1];
    std::partial_sum(rows.starts.begin(), rows.starts.end(), rows.starts.begin());
    resizeLarge(columns, last - first);
    resizeLarge(values, last - first);
    std::vector<std::size_t> next = rows.starts;
    for (int row = 0; row < source.rows(); ++row) {
      for (std::size_t k = source.starts[row]; k < source.starts[row + 1]; ++k) {
        const std::size_t at = next[source.place(k)]++;
        columns[at] = row;
        values[at] = source.values[k];
      }
    }
    rows.columns = columns.data();
    rows.values = values.data();
    rows.vectorLength = paddedRows(source.rows());
  }

  template <class T>
  static void resizeLarge(std::vector<T>& array, std::size_t size) {
    reserveLarge(array, size);
    array.resize(size);
  }
};

std::vector<double> inverses(std::vector<double> values) {
  for (double& value : values) value = value != 0 ? 1 / value : 0;
  return values;
}

StridedColumns<float> packedColumns(float* values, int width) {
  return {values, width, 1, width};
}

}  // namespace

CycleHierarchy::CycleHierarchy(const std::vector<LevelRows>& levels, Solve coarsestSolve)
    : comm_(levels.front().a.plan->comm), levels_(levels.size()), coarsestSolve_(std::move(coarsestSolve)) {
  std::vector<double> finerScaling;
  for (std::size_t depth = 0; depth < levels.size(); ++depth) {
    const LevelRows& source = levels[depth];
    Level& level = levels_[depth];
    std::vector<double> scaling;
    if (source.a.rows != nullptr) {
      const Role roleIfLast = coarsestSolve_ ? Role::Solved : Role::Smoothed;
      level.role = source.p.rows != nullptr ? Role::Coarsened : roleIfLast;
      level.rows = source.a.rows->rows();
      scaling = scalingOf(source.a, depth == 0, level.role);
      if (level.role == Role::Solved) {
        setUpCoarsest(scaling);
      } else {
        setUpSmoothing(level, source.a, scaling);
      }
    }
    int ghostRows = level.halo.ghostRows();
    if (depth == 0) {
      fineScaling_ = toDevice("EPIC::cycle::scaling", scaling);
    } else {
      setUpTransfers(levels_[depth - 1], levels[depth - 1].p, finerScaling, scaling);
      ghostRows = std::max(ghostRows, levels_[depth - 1].coarseHalo.ghostRows());
    }
    level.allocateVectors(ghostRows);
    finerScaling = std::move(scaling);
  }
  agree();
}

// D^(−1/2). On a coarse level, a row that P never reaches is empty, and the factor 0 leaves it out.
std::vector<double> CycleHierarchy::scalingOf(const DistributedRows& a, bool isFinest, Role role) {
  std::vector<double> scaling = diagonalOf(*a.rows);
  for (double& entry : scaling) {
    if (!std::isfinite(entry)) note(Defect::NotFinite);
    if (isFinest ? entry <= 0 : entry < 0 && role != Role::Solved) note(Defect::Diagonal);
    entry = entry != 0 ? 1 / std::sqrt(std::abs(entry)) : 0;
  }
  return scaling;
}

void CycleHierarchy::setUpSmoothing(Level& level, const DistributedRows& a,
                                    const std::vector<double>& scaling) {
  constexpr double safety = 1.05;
  constexpr double clearlyNegative = -1e-3;
  const std::vector<double> factors = withGhosts(scaling, *a.plan);
  level.a = SlicedMatrix<float>(*a.rows, {factors.data(), factors.data()});
  level.halo = Halo<float>(*a.plan);
  const SpectrumEstimate spectrum = estimateSpectrum(level.a, *a.plan);
  if (std::isnan(spectrum.highest)) note(Defect::NotFinite);
  if (spectrum.lowest < clearlyNegative * spectrum.highest) note(Defect::Indefinite);
  level.highestEigenvalue = safety * std::max(1.0, spectrum.highest);
}

void CycleHierarchy::setUpTransfers(Level& level, const DistributedRows& p,
                                    const std::vector<double>& fineScaling,
                                    const std::vector<double>& coarseScaling) {
  const std::vector<double> fine = inverses(fineScaling);
  const std::vector<double> coarse = withGhosts(coarseScaling, *p.plan);
  level.prolongation = SlicedMatrix<float>(*p.rows, {fine.data(), coarse.data()});
  level.restriction = SlicedMatrix<float>(Transpose(*p.rows).rows, {coarse.data(), fine.data()});
  level.coarseHalo = Halo<float>(*p.plan);
}

void CycleHierarchy::setUpCoarsest(const std::vector<double>& scaling) {
  coarsestUnscaling_ = toDevice("EPIC::cycle::coarsestUnscaling", inverses(scaling));
  coarsestVectors_ =
      TallBlock<double>("EPIC::cycle::coarsest", static_cast<int>(scaling.size()), 0, 2 * maxPackedWidth);
}

void CycleHierarchy::Level::allocateVectors(int ghostRows) {
  constexpr std::size_t stagger = 336;  // Keeps the three vectors in different sets of the cache.
  const std::size_t size =
      static_cast<std::size_t>(paddedRows(rows) + paddedRows(ghostRows)) * maxPackedWidth + stagger;
  storage = allocateArray<float>("EPIC::cycle::vectors", 3 * size);
  b = storage.data();
  u = b + size;
  v = u + size;
}

void CycleHierarchy::note(Defect defect) {
  defect_ = std::max(defect_, defect);
}

void CycleHierarchy::agree() {
  std::array<double, 3> local{};
  for (const Level& level : levels_) {
    local[&level == &levels_.front() ? 0 : 1] += static_cast<double>(level.a.entries());
    local[2] += static_cast<double>(level.prolongation.entries());
  }
  Teuchos::reduceAll(*comm_, Teuchos::REDUCE_SUM, 3, local.data(), entries_.data());

  const int defect = static_cast<int>(defect_);
  int gravest = 0;
  Teuchos::reduceAll(*comm_, Teuchos::REDUCE_MAX, 1, &defect, &gravest);
  constexpr std::array objections{"", "the matrix of a level is indefinite",
                                  "a diagonal entry is not positive",
                                  "an entry is not finite in single precision"};
  objection_ = objections.at(gravest);
}

void CycleHierarchy::setSmoother(const CycleSmoother& smoother) {
  const auto [least, most] = std::minmax(smoother.fineDegree, smoother.coarseDegree);
  if (least < 1 || most > CycleSmoother::maxDegree || !(smoother.eigenvalueRatio > 1)) {
    std::ostringstream text;
    text << "The block cycle's smoother has degrees " << smoother.fineDegree << " and "
         << smoother.coarseDegree << " and the eigenvalue ratio " << smoother.eigenvalueRatio
         << ". A degree must be from 1 to " << CycleSmoother::maxDegree << ", and the ratio above 1.";
    throw std::invalid_argument(text.str());
  }
  smoother_ = smoother;
  for (Level& level : levels_) {
    if (level.role != Role::Smoothed && level.role != Role::Coarsened) continue;
    level.steps = chebyshevSteps(&level == &levels_.front() ? smoother.fineDegree : smoother.coarseDegree,
                                 level.highestEigenvalue / smoother.eigenvalueRatio, level.highestEigenvalue);
  }
}

// A smoother of degree d makes 2d products with the residual, since its first step needs none.
double CycleHierarchy::flopsPerColumn() const {
  return 4 * (smoother_.fineDegree * entries_[0] + smoother_.coarseDegree * entries_[1] + entries_[2]);
}

void CycleHierarchy::apply(ColumnRange<const double> x, ColumnRange<double> y, double alpha, double beta) {
  for (int first = 0; first < x.count; first += maxPackedWidth) {
    const int count = std::min(maxPackedWidth, x.count - first);
    Unpacking output{y.part(first, count), packInput(x.part(first, count)), beta};
    for (double& factor : output.scaling.columns) factor = alpha / factor;
    cycle(0, packedWidth(count), &output);
  }
}

// Most columns fit single precision as they are. The others are packed again, times a power of two.
PackScaling CycleHierarchy::packInput(ColumnRange<const double> x) {
  constexpr int leastExponent = -60;
  constexpr int greatestExponent = 40;
  PackScaling scaling{fineScaling_.data()};
  const CycleKernels::Peaks local = kernels_.pack(x, scaling, levels_.front().b);
  CycleKernels::Peaks peaks = local;
  if (comm_->getSize() > 1)
    Teuchos::reduceAll(*comm_, Teuchos::REDUCE_MAX, x.count, local.data(), peaks.data());

  bool fits = true;
  for (int j = 0; j < x.count; ++j) {
    const int exponent = std::isnormal(peaks[j]) ? std::ilogb(peaks[j]) : 0;
    if (leastExponent <= exponent && exponent <= greatestExponent) continue;
    scaling.columns[j] = std::ldexp(1.0, -exponent);
    fits = false;
  }
  if (!fits) kernels_.pack(x, scaling, levels_.front().b);
  return scaling;
}

Term CycleHierarchy::cycle(std::size_t depth, int width, const Unpacking* output) {
  Level& level = levels_[depth];
  if (level.role == Role::Absent) return {1, level.u};
  if (level.role == Role::Solved) return solveCoarsest(level, width, output);

  const std::vector<float>& steps = level.steps;
  Term x{steps.front(), level.b};  // The first step, from zero.
  for (std::size_t k = 1; k < steps.size(); ++k) x = smooth(level, width, x, steps[k], nullptr);
  if (level.role == Role::Coarsened) x = correct(depth, width, x);
  for (std::size_t k = 0; k < steps.size(); ++k) {
    x = smooth(level, width, x, steps[k], k + 1 == steps.size() ? output : nullptr);
  }
  return x;
}

// x + ω (b − Ax)
Term CycleHierarchy::smooth(Level& level, int width, Term x, float step, const Unpacking* output) {
  level.halo.fillGhosts(packedColumns(x.values, width));
  const Sweep sweep{level.a.view(), {-step * x.weight, x.values}, x, {step, level.b}};
  if (output != nullptr) {
    kernels_.sweep(width, sweep, *output);
    return {};
  }
  kernels_.sweep(width, sweep, level.spare(x));
  return {1, level.spare(x)};
}

// x + P · cycle(Pᵀ (b − Ax))
Term CycleHierarchy::correct(std::size_t depth, int width, Term x) {
  Level& level = levels_[depth];
  float* coarseB = levels_[depth + 1].b;
  float* residual = level.spare(x);
  level.halo.fillGhosts(packedColumns(x.values, width));
  kernels_.sweep(width, {level.a.view(), {-x.weight, x.values}, {1, level.b}, {}}, residual);
  kernels_.sweep(width, {level.restriction.view(), {1, residual}, {}, {}}, coarseB);
  level.coarseHalo.addGhostsToOwners(packedColumns(coarseB, width));

  Term correction = cycle(depth + 1, width, nullptr);
  if (depth < 2) correction.weight *= static_cast<float>(smoother_.correctionWeight);
  level.coarseHalo.fillGhosts(packedColumns(correction.values, width));
  float* sum = x.values != level.b ? x.values : residual;
  kernels_.sweep(width, {level.prolongation.view(), correction, x, {}}, sum);
  return {1, sum};
}

Term CycleHierarchy::solveCoarsest(Level& level, int width, const Unpacking* output) {
  const ColumnRange<double> b = coarsestVectors_.part(0, width);
  const ColumnRange<double> x = coarsestVectors_.part(maxPackedWidth, width);
  const PackScaling unscaling{coarsestUnscaling_.data()};
  kernels_.sweep(width, {{}, {}, {1, level.b}, {}}, Unpacking{b, unscaling});
  coarsestSolve_(b, x);
  kernels_.pack(x.readOnly(), unscaling, level.u);
  if (output != nullptr) kernels_.sweep(width, {{}, {}, {1, level.u}, {}}, *output);
  return {1, level.u};
}

}  // namespace epic::detail
