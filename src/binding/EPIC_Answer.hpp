// Eigenpairs with their report, which may be put together from several solves.
#pragma once

#include <AnasaziMultiVecTraits.hpp>

#include <numeric>
#include <vector>

#include "solver/EPIC_Failure.hpp"
#include "solver/EPIC_Reports.hpp"

namespace epic::detail {

template <class Scalar, class MV>
struct Answer {
  Anasazi::EPICReport report;
  /// One for each of the report's values; null if there are none. While parts are added, there is room for
  /// all.
  Teuchos::RCP<MV> vectors;

  int size() const { return static_cast<int>(report.eigenvalues.size()); }

  /// False if the part's solve failed.
  bool add(const Answer& part) {
    if (part.size() > 0) MVT::SetBlock(*part.vectors, columns(size(), part.size()), *vectors);
    append(report, part.report);
    return report.stopReason == StopReason::Converged;
  }

  void dropUnfilledColumns() {
    if (vectors.is_null() || size() == MVT::GetNumberVecs(*vectors)) return;
    vectors = size() == 0 ? Teuchos::null : MVT::CloneCopy(*vectors, columns(0, size()));
  }

 private:
  using MVT = Anasazi::MultiVecTraits<Scalar, MV>;

  static std::vector<int> columns(int first, int count) {
    std::vector<int> all(count);
    std::iota(all.begin(), all.end(), first);
    return all;
  }
};

}  // namespace epic::detail
