#include "EPIC_Window.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "solver/EPIC_Failure.hpp"

namespace epic::detail {
namespace {

/// A pair is left behind at this share of the tolerance, so that it still passes once its cluster is mixed.
constexpr double windowMargin = 0.5;

Settings windowSettings(Settings settings) {
  settings.convergence.tolerance *= windowMargin;
  settings.maxLocked = 0;
  return settings;
}

}  // namespace

template <class Scalar>
bool Window<Scalar>::suits(const Iteration<Scalar>& whole) {
  const Wanted& which = whole.settings().which;
  const bool isOneEnd = which.order != Which::LM && (!which.target || whole.servesLeast()) && !which.buckling;
  return isOneEnd && whole.mayStartInParts() && whole.nev() >= leastForWindow;
}

template <class Scalar>
Window<Scalar>::Window(Iteration<Scalar>& whole)
    : whole_(whole),
      part_(whole.operators_, whole.control_, windowSettings(whole.settings()), windowShape.pairs,
            windowShape, whole.constraints_) {
  part_.wanted_ = whole.nev();
}

template <class Scalar>
std::optional<VectorSource> Window<Scalar>::run(const VectorSource& start, long long mostColumns,
                                                const Announce& announce) {
  part_.prepare(whole_.probe_);
  try {
    part_.begin(start);
    const bool losesVectors = start.columns > part_.shape_.kept;
    if (losesVectors &&
        part_.residuals_.measure({0}, 0, {}).front().residual < part_.probe_.residual / warmStart)
      return std::nullopt;
    iterate(mostColumns, announce);
  } catch (const NumericalFailure&) {
    // The whole iteration goes on from here, and names the cause if it fails too.
    if (part_.steps() == 0) return std::nullopt;
    part_.searchWidth_ = 0;
  }
  if (part_.control_ != nullptr) part_.control_->closeWindow();
  return handOver();
}

template <class Scalar>
void Window<Scalar>::iterate(long long mostColumns, const Announce& announce) {
  for (bool hasStepped = false;;) {
    part_.assess({}, mostColumns - part_.columns());
    if (std::exchange(hasStepped, false) && !announce(progress(), part_.columns())) return;
    if (part_.columns() >= mostColumns) return;
    const bool isLast = behind() + part_.nev() == whole_.nev();
    if (part_.isSettled()) {
      if (isLast) return;
      part_.verify();
    } else if (part_.requireProgress()) {
      part_.step();
      hasStepped = true;
    }
    if (!isLast && part_.space_.isCompressed()) slide();
  }
}

// A vector may have turned within its cluster since it passed, so each is judged again.
template <class Scalar>
int Window<Scalar>::leadingSettledPairs() {
  const auto leading = [&] {
    int count = 0;
    while (count < part_.nev() && part_.test_.isSettled(count)) ++count;
    return count;
  };
  part_.test_.review({});
  const int slots = part_.residuals_.slots();
  for (int first = 0; first < leading(); first += slots) {
    part_.judge(indexRange(first, std::min(leading(), first + slots)), 0);
  }
  return leading();
}

template <class Scalar>
void Window<Scalar>::slide() {
  const int before = behind();
  const int count = std::min(leadingSettledPairs(), whole_.nev() - part_.nev() - before);
  if (count == 0) return;
  for (int pair = 0; pair < count; ++pair) {
    part_.valuesBehind_.push_back(part_.value(pair));
    residualsBehind_.push_back(part_.test_.residual(pair));
  }
  SearchSpace<Scalar>& space = part_.space_;
  const Columns left = whole_.space_.tail(before + count);
  part_.operators_.algebra().copy(space.leadingColumns(count), left.part(before, count));
  space.basis().keepClearOf(left);
  space.dropLeading(count);
  part_.test_.dropLeading(count);
  Start<Scalar>(part_.operators_, space, part_.residuals_).fillWithRandomVectors(part_.nev());
  part_.requireWantedPairs();
  part_.method_->restart();
  part_.spaceHasChanged();
}

// The vectors are in the tail of the whole already, where a start is loaded.
template <class Scalar>
VectorSource Window<Scalar>::handOver() {
  SearchSpace<Scalar>& space = part_.space_;
  const int count =
      std::min({part_.nev() + part_.shape_.width, space.ritz().finite(), whole_.shape_.kept - behind()});
  if (count > 0) {
    space.basis().combine(space.expand(space.ritz().vectors.columns(0, count)),
                          whole_.space_.tail(behind() + count).part(behind(), count));
  }
  whole_.steps_ += part_.steps_;
  whole_.columns_ += part_.columns_;
  whole_.rebuildSeconds_ += part_.rebuildSeconds_;
  whole_.searchWidth_ = part_.searchWidth_;
  return {behind() + count, [](int /*first*/, Columns /*alreadyThere*/) {}};
}

// The pairs that the window has not reached show its last value.
template <class Scalar>
Anasazi::EPICProgress Window<Scalar>::progress() const {
  Anasazi::EPICProgress progress;
  progress.step = part_.steps();
  progress.eigenvalues = part_.valuesBehind_;
  progress.residuals = residualsBehind_;
  progress.numConverged = behind();
  for (int pair = 0; pair < part_.nev(); ++pair) {
    progress.eigenvalues.push_back(part_.value(pair));
    progress.residuals.push_back(part_.test().residual(pair));
    if (part_.test().isConverged(pair)) ++progress.numConverged;
  }
  progress.eigenvalues.resize(whole_.nev(), progress.eigenvalues.back());
  progress.residuals.resize(whole_.nev(), std::numeric_limits<double>::quiet_NaN());
  return progress;
}

EPIC_INSTANTIATE_CLASS(Window);

}  // namespace epic::detail
