#include "EPIC_Certificate.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace epic::detail {
namespace {

/// A doubtful pivot moves the cut this much farther from the values, so many times.
constexpr double widening = 16;
constexpr int mostWidenings = 4;
/// A factorisation has errors of its own, so a count is not trusted within this share of a value.
constexpr double countResolution = 1e-8;

double cutInside(const std::vector<double>& ranks, const std::vector<double>& errors, double clearance) {
  double cut = ranks.back();
  for (bool moved = true; moved;) {
    moved = false;
    for (std::size_t j = 0; j < ranks.size(); ++j) {
      const double margin = clearance * errors[j];
      const double before = std::nextafter(ranks[j] - margin, -std::numeric_limits<double>::infinity());
      if (cut <= before || cut > ranks[j] + margin) continue;
      cut = before;
      moved = true;
    }
  }
  return cut;
}

Count countBetween(EigenvalueCounter& counter, double low, double high) {
  if (high <= low) return {0};
  const Count upper = counter.countBelow(high);
  if (!upper.eigenvalues || *upper.eigenvalues == 0) return upper;
  const Count lower = counter.countBelow(low);
  return lower.eigenvalues ? Count{*upper.eigenvalues - *lower.eigenvalues} : lower;
}

Count countRankedBefore(EigenvalueCounter& counter, const Wanted& wanted, double cut) {
  const auto others = [&](Count count) {
    if (count.eigenvalues) count.eigenvalues = counter.mostEigenvalues() - *count.eigenvalues;
    return count;
  };
  switch (wanted.order) {
    case Which::LR:
      return others(counter.countBelow(-cut));
    case Which::SM:
      return countBetween(counter, wanted.centre() - cut, wanted.centre() + cut);
    case Which::LM:
      return others(countBetween(counter, cut, -cut));
    case Which::SR:
      break;
  }
  return counter.countBelow(cut);
}

}  // namespace

Certificate certify(EigenvalueCounter& counter, const Wanted& wanted, const std::vector<double>& values,
                    std::vector<double> errors, double clearance) {
  using Outcome = Certificate::Outcome;
  std::vector<double> ranks;
  for (std::size_t j = 0; j < values.size(); ++j) {
    ranks.push_back(rank(wanted, values[j]));
    errors[j] = std::max(errors[j], countResolution * std::abs(values[j]));
  }
  for (int attempt = 0; attempt <= mostWidenings; ++attempt, clearance *= widening) {
    const double cut = cutInside(ranks, errors, clearance);
    const Count count = countRankedBefore(counter, wanted, cut);
    if (count.massIsIndefinite) return {Outcome::IndefiniteMass, 0, count.whyNot};
    if (!count.eigenvalues && !count.isDoubtful) return {Outcome::NoCount, 0, count.whyNot};
    const long long found = std::count_if(ranks.begin(), ranks.end(), [&](double one) { return one < cut; });
    if (!count.eigenvalues || *count.eigenvalues < found) continue;
    const long long missing = *count.eigenvalues - found;
    return {missing == 0 ? Outcome::Confirmed : Outcome::Incomplete, missing};
  }
  return {Outcome::NoCount, 0, "rounding leaves the signs of the pivots in doubt"};
}

}  // namespace epic::detail
