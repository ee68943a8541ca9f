#include "EPIC_ConvergenceMeter.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace epic::detail {
namespace {

constexpr std::size_t fewestSteps = 6;
constexpr std::size_t remembered = 20;
/// log 10⁸: a typical residual's whole way down.
constexpr double wholeWay = 18.4;

}  // namespace

void ConvergenceMeter::observe(const IterationProgress& progress) {
  if (progress.settled == settled_ && residual_ > 0 && progress.residual > 0) {
    // The residual leaps up when a lower eigenvalue comes into view, which is no fault of T.
    const double gain = std::log(residual_ / progress.residual);
    if (std::isfinite(gain)) gains_.push_back(std::clamp(gain, -1.0, 3.0));
    if (gains_.size() > remembered) gains_.pop_front();
  }
  settled_ = progress.settled;
  residual_ = progress.residual;
  lowest_.push_back(progress.ritzValues.front());
  if (lowest_.size() > 4) lowest_.pop_front();
}

bool ConvergenceMeter::isReady() const {
  return gains_.size() >= fewestSteps;
}

double ConvergenceMeter::stepsPerPair() const {
  const double rate = std::accumulate(gains_.begin(), gains_.end(), 0.0) / static_cast<double>(gains_.size());
  return wholeWay / std::max(rate, 0.01);
}

// The pairs behind the leading one have had some of their work done, by its steps and by their own.
double ConvergenceMeter::columnsLeft(const IterationProgress& progress, double stepsPerPair) {
  const double toGo = std::log(progress.residual / progress.residualGoal) / wholeWay;
  const double lead = std::isfinite(toGo) ? std::clamp(toGo, 0.0, 1.5) : 1;
  const int width = std::max(progress.stepWidth, 1);
  return stepsPerPair * (lead * width + 0.7 * std::max(0, progress.wanted - progress.settled - width));
}

}  // namespace epic::detail
