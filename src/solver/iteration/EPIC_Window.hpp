// Many pairs, found a few at a time.
//
// A step's algebra goes with the columns of the basis, and a compression's with their square. So a small
// iteration slides through the spectrum, and leaves behind the pairs that have converged. They become the
// start of the whole iteration, which alone judges them.
#pragma once

#include <optional>

#include "AnasaziEPICTypes.hpp"
#include "EPIC_Iteration.hpp"

namespace epic::detail {

template <class Scalar>
class Window {
 public:
  static bool suits(const Iteration<Scalar>& whole);

  /// `whole` is prepared, but not begun.
  explicit Window(Iteration<Scalar>& whole);

  /// The start for `whole`. Nothing if the given one is good already, since a window would lose most of it.
  std::optional<VectorSource> run(const VectorSource& start, long long mostColumns, const Announce& announce);

 private:
  void iterate(long long mostColumns, const Announce& announce);
  /// Just after a compression, moves the leading pairs that have converged to the tail of the whole.
  void slide();
  int leadingSettledPairs();
  VectorSource handOver();
  int behind() const { return static_cast<int>(part_.valuesBehind_.size()); }
  Anasazi::EPICProgress progress() const;

  Iteration<Scalar>& whole_;
  Iteration<Scalar> part_;
  std::vector<double> residualsBehind_;
};

}  // namespace epic::detail
