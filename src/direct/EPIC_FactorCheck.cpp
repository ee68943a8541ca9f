#include "EPIC_FactorCheck.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

namespace epic::detail {
namespace {

/// The estimates are from below, so they must stay well under 1.
constexpr double largestError = 1.0 / 16;
/// ε is already twice the rounding of an entry.
constexpr double largestNullness = 1;
/// That is a backward error of about 1e-10, which no preconditioner shows.
constexpr double largestGrowth = 1e6;

/// In [-1, 1), and the same however the rows are distributed.
double randomEntry(std::uint64_t row) {
  constexpr std::uint64_t goldenRatio = 0x9E3779B97F4A7C15;
  std::uint64_t bits = row + 1;
  for (int round = 0; round < 3; ++round) bits = (bits ^ (bits >> 29U)) * goldenRatio;
  return std::ldexp(static_cast<double>(bits), -63) - 1;
}

class Checker {
 public:
  Checker(const Ranks& ranks, const ScaledRows& matrix, Factor& factor)
      : ranks_(ranks), matrix_(matrix), factor_(factor), rows_(ranks.ownRows()) {
    ranks.together([&] {
      ones_.assign(rows_, 1);
      x_.resize(rows_);
      e_.resize(rows_);
      block_.resize(3 * rows_);
    });
  }

  FactorCheck run() {
    for (std::size_t i = 0; i < rows_; ++i) x_[i] = randomEntry(ranks_.firstRow() + i);
    const FactorCheck first = step(2);
    if (!first.isSound()) return first;
    // One step of the power method on F⁻¹, and one on F⁻¹E.
    for (std::size_t i = 0; i < rows_; ++i) {
      e_[i] = column(1)[i] - x_[i];
      x_[i] = column(0)[i];
    }
    normaliseAndMultiply(e_, column(2));
    FactorCheck second = step(3);
    const double repeated = norm([&](std::size_t i) { return column(2)[i] - e_[i]; });
    if (!(repeated <= second.error)) second.error = repeated;
    return second;
  }

 private:
  double* column(int j) { return block_.data() + j * rows_; }

  /// Applies F⁻¹ to so many columns, of which it sets the first two to x and Ax.
  FactorCheck step(int columns) {
    const double magnitude = normaliseAndMultiply(x_, column(1));
    std::copy(x_.begin(), x_.end(), column(0));
    factor_.solve({columns, column(0), rows_, column(0), rows_, ones_.data()});
    FactorCheck check;
    check.error = norm([&](std::size_t i) { return column(1)[i] - x_[i]; });
    check.nullness = std::numeric_limits<double>::epsilon() * magnitude *
                     norm([&](std::size_t i) { return column(0)[i]; });
    return check;
  }

  /// Sets product = Av for the normalised v, and returns ‖|A||v|‖.
  double normaliseAndMultiply(std::vector<double>& v, double* product) {
    if (const double length = norm([&](std::size_t i) { return v[i]; }); length > 0) {
      for (double& entry : v) entry /= length;
    }
    ranks_.shareRows(v, whole_);
    return norm([&](std::size_t i) {
      double sum = 0;
      double sumOfSizes = 0;
      matrix_.forEach(static_cast<int>(i), [&](int j, double entry) {
        sum += entry * whole_[j];
        sumOfSizes += std::abs(entry * whole_[j]);
      });
      product[i] = sum;
      return sumOfSizes;
    });
  }

  template <class Entry>
  double norm(const Entry& entry) const {
    double squares = 0;
    for (std::size_t i = 0; i < rows_; ++i) squares += std::pow(entry(i), 2);
    return std::sqrt(ranks_.sum(squares));
  }

  const Ranks& ranks_;
  const ScaledRows& matrix_;
  Factor& factor_;
  std::size_t rows_;
  std::vector<double> ones_, x_, e_, whole_, block_;
};

}  // namespace

bool FactorCheck::isSound() const {
  return error < largestError && nullness < largestNullness;
}

bool FactorCheck::isStable() const {
  return error <= largestGrowth * nullness;
}

FactorCheck checkFactor(const Ranks& ranks, const ScaledRows& matrix, Factor& factor) {
  return Checker(ranks, matrix, factor).run();
}

}  // namespace epic::detail
