// The test of section 6.1 of Shao, Chen and Bai, arXiv 2401.11786: A = diag(1, ω, ..., ωⁿ⁻¹ = 10¹⁰), and
// T⁻¹ = A^(−1/2) S D S A^(−1/2), with S the orthogonal sine transform and D log-spaced from 1 to ι.
#include "EPIC_GalleryModel.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>

namespace epic::gallery {
namespace {

constexpr Index order = 512;
constexpr double largestEigenvalue = 1e10;

double logSpaced(double last, Index i) {
  return std::pow(last, static_cast<double>(i) / (order - 1));
}

double eigenvalue(Index i) {
  return logSpaced(largestEigenvalue, i);
}

/// c(k) = Σₘ dₘ cos(kmπ/(n+1)) / (n+1), so that (SDS)ᵢⱼ = c(|i − j|) − c(i + j), counting from 1.
std::vector<double> cosineSums(double iota) {
  constexpr Index period = 2 * (order + 1);
  std::vector<double> sums(2 * order + 1);
  for (Index m = 1; m <= order; ++m) {
    const double weight = logSpaced(iota, m - 1) / (order + 1);
    for (Index k = 0; k <= 2 * order; ++k) {
      sums[k] += weight * std::cos(2 * pi * static_cast<double>(k * m % period) / period);
    }
  }
  return sums;
}

std::vector<double> leadingEigenvalues(Index count) {
  std::vector<double> values;
  for (Index i = 0; i < std::min(count, order); ++i) {
    values.push_back(eigenvalue(i));
  }
  return values;
}

}  // namespace

Model diagonalTest(Index rootOfConditionNumber) {
  const double iota = std::pow(static_cast<double>(rootOfConditionNumber), 2);
  const double omega = eigenvalue(1);
  Model model;
  model.nodes = order;
  model.a = [](Index row, std::vector<Entry>& entries) { entries.push_back({row, eigenvalue(row)}); };
  model.smallestEigenvalues = leadingEigenvalues;
  model.preconditioner = [c = cosineSums(iota), lambda = leadingEigenvalues(order)](
                             Index i, std::vector<Entry>& entries) {
    for (Index j = 0; j < order; ++j) {
      entries.push_back({j, (c[std::abs(i - j)] - c[i + j + 2]) / std::sqrt(lambda[i] * lambda[j])});
    }
  };
  // q is the geometric sequence of ratio (ω − 1)², with unit length.
  model.start = [ratio = std::pow(omega - 1, 2)](Index row) {
    return std::sqrt(1 - ratio * ratio) * std::pow(ratio, static_cast<double>(row));
  };
  model.strongConvexity = 2 * (1 - 1 / omega);
  model.smoothness = 2 * iota * (1 - 1 / largestEigenvalue);
  return model;
}

}  // namespace epic::gallery
