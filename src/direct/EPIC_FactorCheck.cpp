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
      block_.resize(2 * rows_);
    });
  }

  FactorCheck run() {
    for (std::size_t i = 0; i < rows_; ++i) x_[i] = randomEntry(ranks_.firstRow() + i);
    const FactorCheck random = step();
    if (!random.isSound()) return random;
    std::copy_n(block_.begin(), rows_, x_.begin());
    FactorCheck magnified = step();
    magnified.error = std::max(magnified.error, random.error);
    return magnified;
  }

 private:
  /// Normalises x, and leaves F⁻¹x in the block's first column.
  FactorCheck step() {
    const double length = norm([&](std::size_t i) { return x_[i]; });
    for (std::size_t i = 0; i < rows_; ++i) block_[i] = x_[i] /= length;
    ranks_.shareRows(x_, whole_);
    double* product = block_.data() + rows_;
    const double magnitude = norm([&](std::size_t i) {
      double sum = 0;
      double sumOfSizes = 0;
      matrix_.forEach(static_cast<int>(i), [&](int column, double entry) {
        sum += entry * whole_[column];
        sumOfSizes += std::abs(entry * whole_[column]);
      });
      product[i] = sum;
      return sumOfSizes;
    });
    factor_.solve({2, block_.data(), rows_, block_.data(), rows_, ones_.data()});
    FactorCheck check;
    check.error = norm([&](std::size_t i) { return product[i] - x_[i]; });
    check.nullness =
        std::numeric_limits<double>::epsilon() * magnitude * norm([&](std::size_t i) { return block_[i]; });
    return check;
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
  std::vector<double> ones_, x_, whole_, block_;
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
