// An order statistic of numbers that are spread over the ranks and over many decades.
#pragma once

#include <Teuchos_CommHelpers.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

namespace epic::detail {

/// Counts positive numbers by their binary exponent, so that one all-reduce serves.
class ExponentCounts {
 public:
  /// Ignores zero, and what is not finite.
  void add(double number) {
    if (std::isnormal(number)) ++counts_[std::ilogb(number) - leastExponent];
  }

  void add(const ExponentCounts& other) {
    for (std::size_t bin = 0; bin < counts_.size(); ++bin) counts_[bin] += other.counts_[bin];
  }

  /// The counts of all ranks. Collective.
  ExponentCounts overRanks(const Teuchos::Comm<int>& comm) const {
    ExponentCounts all;
    Teuchos::reduceAll(comm, Teuchos::REDUCE_SUM, static_cast<int>(counts_.size()), counts_.data(),
                       all.counts_.data());
    return all;
  }

  /// The least power of two with a tenth of the numbers below it, and at least `fewest`; 0 if there are none.
  /// Penalties and stiff parts cannot move it, unless they make up nine tenths.
  double lowestTenth(long long fewest = 1) const {
    long long total = 0;
    for (const long long count : counts_) total += count;
    if (total == 0) return 0;
    long long missing = std::clamp(std::max(fewest, total / 10), 1LL, total);
    int bin = 0;
    while ((missing -= counts_[bin]) > 0) ++bin;
    return std::min(std::ldexp(2.0, bin + leastExponent), Limits::max());
  }

 private:
  using Limits = std::numeric_limits<double>;
  static constexpr int leastExponent = Limits::min_exponent - 1;

  std::vector<long long> counts_ = std::vector<long long>(Limits::max_exponent - leastExponent);
};

}  // namespace epic::detail
