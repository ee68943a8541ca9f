#include "EPIC_Chebyshev.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <Teuchos_LAPACK.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

#include "kernels/dense/EPIC_DenseKernels.hpp"
#include "kernels/sparse/EPIC_BlockProduct.hpp"

namespace epic::detail::EPIC_NODE {
namespace {

// Each root is the one farthest from those before it (Leja's order), which keeps rounding errors from
// growing.
void orderForStability(std::vector<double>& roots) {
  for (auto next = roots.begin() + 1; next < roots.end(); ++next) {
    const auto distance = [&](double root) {
      double product = 1;
      for (auto earlier = roots.begin(); earlier < next; ++earlier) product *= std::abs(root - *earlier);
      return product;
    };
    std::iter_swap(next, std::max_element(next, roots.end(),
                                          [&](double a, double b) { return distance(a) < distance(b); }));
  }
}

SpectrumEstimate extremeEigenvalues(std::vector<double> diagonal, std::vector<double> offDiagonal) {
  if (diagonal.empty()) return {};
  int info = 0;
  double unused = 0;
  Teuchos::LAPACK<int, double>().STEQR('N', static_cast<int>(diagonal.size()), diagonal.data(),
                                       offDiagonal.data(), &unused, 1, &unused, &info);
  const auto [lowest, highest] = std::minmax_element(diagonal.begin(), diagonal.end());
  return {*lowest, *highest};
}

}  // namespace

std::vector<float> chebyshevSteps(int degree, double lowest, double highest) {
  const double pi = std::acos(-1.0);
  std::vector<double> roots(degree);
  for (int k = 0; k < degree; ++k) {
    roots[k] = (highest + lowest + (highest - lowest) * std::cos(pi * (k + 0.5) / degree)) / 2;
  }
  orderForStability(roots);
  std::vector<float> steps(degree);
  for (int k = 0; k < degree; ++k) steps[k] = static_cast<float>(1 / roots[k]);
  return steps;
}

SpectrumEstimate estimateSpectrum(const SlicedMatrix<float>& matrix, const HaloPlan& plan, int steps) {
  constexpr double breakdown = 1e-4;
  Halo<float> halo(plan);
  DenseKernels<float> kernels;
  const TallBlock<float> block("EPIC::cycle::lanczos", matrix.rows(), halo.ghostRows(), 3);
  const auto dot = [&](ColumnRange<float> a, ColumnRange<float> b) {
    const double local = kernels.innerProducts(a, {b})[0];
    double sum = 0;
    Teuchos::reduceAll(*plan.comm, Teuchos::REDUCE_SUM, 1, &local, &sum);
    return sum;
  };

  // The three columns take turns. They are not normalised: next = (A − α) q / ‖q‖ − β previous / ‖previous‖.
  DenseKernels<float>::randomize(block.all(), plan.comm->getRank(), {});
  std::vector<double> alphas;
  std::vector<double> betas;
  double norm = std::sqrt(dot(block.part(0, 1), block.part(0, 1)));
  double previousNorm = std::numeric_limits<double>::infinity();
  for (int step = 0; step < steps && norm > breakdown; ++step) {
    const ColumnRange<float> q = block.part(step % 3, 1);
    const ColumnRange<float> next = block.part((step + 1) % 3, 1);
    halo.fillGhosts({q.data, 1, 0, 1});
    multiplyBlock(matrix, q, next);
    alphas.push_back(dot(q, next) / (norm * norm));
    std::vector<float> weights(3);
    weights[(step + 1) % 3] = static_cast<float>(1 / norm);
    weights[step % 3] = static_cast<float>(-alphas.back() / norm);
    weights[(step + 2) % 3] = static_cast<float>(-norm / previousNorm);
    kernels.combine(block.all(), weights, next);
    previousNorm = norm;
    norm = std::sqrt(dot(next, next));
    betas.push_back(norm);
    if (!std::isfinite(norm)) return {std::nan(""), std::nan("")};
  }
  return extremeEigenvalues(alphas, betas);
}

}  // namespace epic::detail::EPIC_NODE
