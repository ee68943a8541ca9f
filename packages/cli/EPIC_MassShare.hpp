// As many modes as bring the effective mass to a share of the body's.
// Part of EPIC_Solve.cpp's unit, so that Tpetra's headers are compiled once.
#pragma once

#include "EPIC_Driver.hpp"
#include "EPIC_RigidBody.hpp"
#include "EPIC_Text.hpp"
#include "solver/EPIC_Reports.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

namespace epic::cli {

/// Of the translations along which the body has a mass: the one that the modes have covered least.
struct Coverage {
  char axis = 'x';
  double share = 1;
};

/// For one mode, two modes, and so on.
inline std::vector<Coverage> coverages(const Participation& participation) {
  std::vector<Coverage> all;
  PerMotion sums{};
  for (const PerMotion& masses : participation.effectiveMasses()) {
    Coverage& least = all.emplace_back();
    for (int axis = 0; axis < 3; ++axis) {
      sums[axis] += masses[axis];
      const double total = participation.totalMasses[axis];
      if (total > 0 && sums[axis] / total < least.share) {
        least = {static_cast<char>('x' + axis), sums[axis] / total};
      }
    }
  }
  return all;
}

/// Collective. The pencil's nev is the most that may be found. Each solve goes on from the pairs of the last.
template <class Scalar>
driver::Eigenpairs<Scalar> solveToMassShare(driver::Pencil<Scalar> pencil, double share,
                                            const RowSites& sites, Teuchos::ParameterList& list,
                                            const Anasazi::EPICProgressCallback& onStep) {
  constexpr int firstPairs = 12;
  // The masses of all modes add up to the body's only to the tolerance.
  const double goal = share * (1 - list.get<double>(driver::toleranceKey));
  const int most = std::exchange(pencil.nev, std::min(pencil.nev, firstPairs));
  driver::Sequence<Scalar> sequence(pencil, list);
  driver::Eigenpairs<Scalar> whole;
  for (;; pencil.nev = std::min(2 * pencil.nev, most)) {
    const driver::Eigenpairs<Scalar> pairs = sequence.solve(pencil, onStep);
    Anasazi::EPICReport& report = whole.report;
    detail::keepPairs(report, {});
    detail::append(report, pairs.report);
    whole.vectors = pairs.vectors;

    const std::vector<Coverage> covered = coverages(participationOf(pairs.vectors.get(), *pencil.m, sites));
    const auto enough =
        std::find_if(covered.begin(), covered.end(), [&](auto one) { return one.share >= goal; });
    if (report.stopReason != Anasazi::EPICStopReason::Converged) {
      return whole;
    }
    if (enough != covered.end()) {
      std::vector<int> kept(enough - covered.begin() + 1);
      std::iota(kept.begin(), kept.end(), 0);
      detail::keepPairs(report, kept);
      whole.vectors = pairs.vectors->subView(Teuchos::Range1D(0, kept.back()));
      report.message = "With " + counted(kept.back() + 1, "mode") + ", the effective mass is at least " +
                       fixed(100 * enough->share, 1) + " % of the body's in each direction.";
      return whole;
    }
    if (pencil.nev == most) {
      report.stopReason = Anasazi::EPICStopReason::TooFewEigenvalues;
      report.message = "With " + counted(most, "mode") + ", the effective mass along " + covered.back().axis +
                       " is only " + fixed(100 * covered.back().share, 1) +
                       " % of the body's, and --mass-share asks for " + fixed(100 * share, 1) +
                       " %. A larger --nev allows more modes.";
      return whole;
    }
  }
}

}  // namespace epic::cli
