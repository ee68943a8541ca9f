#include "EPIC_Slices.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <stdexcept>

#include "solver/EPIC_Failure.hpp"
#include "solver/EPIC_Reports.hpp"
#include "solver/verify/EPIC_StoppingRules.hpp"

namespace epic::detail {
namespace {

/// A fuller slice is cut again.
constexpr int largestSlice = usualSlice * 3 / 2;
/// An end moves outwards by this share of itself, and by the factor more each time that its count is
/// doubtful.
constexpr double endClearance = 1e-7;
constexpr double widening = 16;
constexpr int mostWidenings = 4;
/// Cuts keep off the simple fractions of an interval, where a regular grid has its multiple values.
constexpr double offCentre = 0.98137;
/// No narrower share of its values is cut: it holds copies of one value.
constexpr double narrowest = 1e-5;

struct Cut {
  double at;
  long long below;
};

class Slicer {
 public:
  explicit Slicer(EigenvalueCounter& counter) : counter_(counter) {}

  /// Counts at from + step, and farther on while that is doubtful.
  std::optional<Cut> countNear(double from, double step) {
    for (int attempt = 0; attempt <= mostWidenings; ++attempt, step *= widening) {
      const Count count = counter_.countBelow(from + step);
      if (count.eigenvalues) return Cut{from + step, *count.eigenvalues};
      whyNot = count.isDoubtful ? "rounding leaves the signs of the pivots in doubt" : count.whyNot;
      massIsIndefinite = count.massIsIndefinite;
      if (!count.isDoubtful) break;
    }
    return std::nullopt;
  }

  std::optional<Cut> countBeyond(double end, double direction) {
    return countNear(end, direction * (end == 0 ? counter_.nullWidth() : endClearance * std::abs(end)));
  }

  void split(const Cut& low, const Cut& high) {
    const long long values = high.below - low.below;
    if (values <= 0) return;
    const double width = high.at - low.at;
    const double size = std::max(std::abs(low.at), std::abs(high.at));
    if (values > largestSlice && width > std::max(narrowest * size, counter_.nullWidth())) {
      const long long parts = (values + usualSlice - 1) / usualSlice;
      const long long lowerParts = parts / 2;
      const double share = offCentre * static_cast<double>(lowerParts) / static_cast<double>(parts);
      const auto middle = countNear(low.at + share * width, endClearance * width);
      if (middle && low.below <= middle->below && middle->below <= high.below) {
        split(low, *middle);
        split(*middle, high);
        return;
      }
    }
    slices.push_back({{low.at, high.at}, static_cast<int>(values)});
  }

  std::vector<Slice> slices;
  std::string whyNot;
  bool massIsIndefinite = false;

 private:
  EigenvalueCounter& counter_;
};

}  // namespace

Slicing cutIntoSlices(EigenvalueCounter& counter, Interval interval, long long mostValues) {
  const Interval spectrum = counter.spectrumBounds();
  Slicer slicer(counter);
  const bool startsBelowAll = interval.low < spectrum.low;
  const auto low = startsBelowAll ? Cut{spectrum.low, 0} : slicer.countBeyond(interval.low, -1);
  if (!low) return {{}, 0, slicer.whyNot, slicer.massIsIndefinite};
  const auto high =
      interval.high < spectrum.low ? low : slicer.countBeyond(std::min(interval.high, spectrum.high), 1);
  if (!high) return {{}, 0, slicer.whyNot, slicer.massIsIndefinite};
  const long long values = std::max(0LL, high->below - low->below);
  if (values > mostValues) {
    throw std::invalid_argument(sentence("EPIC: the interval holds ", values,
                                         " eigenvalues, but there is memory for only ", mostValues,
                                         " vectors. Ask for a part of it, or use more nodes."));
  }
  slicer.split(*low, *high);
  return {slicer.slices, static_cast<int>(values), {}};
}

int countOutliers(const std::vector<double>& values) {
  for (std::size_t next = 1; next < values.size(); ++next) {
    const double rest = std::max(std::abs(values[next]), std::abs(values.back()));
    if (-values[next - 1] > rules::apart<double>() * rest) return static_cast<int>(next);
  }
  return 0;
}

// Bisection in asinh, which is a logarithm on both sides of zero. Ritz values bound the others from above.
std::optional<double> pointAfterOutliers(EigenvalueCounter& counter, const std::vector<double>& values) {
  constexpr int bisections = 20;
  const int outliers = countOutliers(values);
  const double unit = counter.nullWidth();
  const auto hasOnlyOutliersBelow = [&](double u) {
    return counter.countBelow(unit * std::sinh(u)).eigenvalues == outliers;
  };
  double low = std::asinh(values[outliers - 1] / (4 * unit));
  double high = std::asinh(2 * std::abs(values.back()) / unit);
  if (!std::isfinite(high - low) || !hasOnlyOutliersBelow(low)) return std::nullopt;
  // The outliers must be the values nearest the first, which an unconverged one may not be close enough for.
  if (counter.countBelow(3 * values.front() / 2).eigenvalues != 0) return std::nullopt;
  for (int step = 0; step < bisections; ++step) {
    const double middle = (low + high) / 2;
    (hasOnlyOutliersBelow(middle) ? low : high) = middle;
  }
  return unit * std::sinh(low);
}

std::vector<int> pairsIn(Interval interval, const Anasazi::EPICReport& report,
                         std::optional<Interval> slice) {
  const std::vector<double>& values = report.eigenvalues;
  std::vector<int> pairs = ascendingOrder(values);
  if (pairs.empty()) return pairs;
  const Interval searched = slice.value_or(Interval{values[pairs.front()], values[pairs.back()]});
  const double size =
      std::min(std::max(-interval.low, interval.high), std::max(-searched.low, searched.high));

  const auto isOutside = [&](int pair) {
    const double value = values[pair];
    const double error = report.errorEstimates[pair];
    const bool mayBeZero = std::abs(value) <= error;
    // Rigid modes from a file with few digits scatter about zero by more than their error.
    const bool isFarBelowRest = std::abs(value) * rules::apart<double>() <= size;
    if (interval.low <= 0 && 0 <= interval.high && (mayBeZero || isFarBelowRest)) return false;
    if (!slice && mayBeZero && isFarBelowRest) return true;
    // Counts have left out all but the values just beyond an end. With none, the value must show that itself.
    const double slack = slice ? error : std::min(error, endClearance * std::abs(value));
    return !(interval.low <= value + slack && value - slack <= interval.high);
  };
  pairs.erase(std::remove_if(pairs.begin(), pairs.end(), isOutside), pairs.end());
  return pairs;
}

}  // namespace epic::detail
