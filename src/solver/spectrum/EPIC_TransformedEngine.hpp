// A solve on a spectral transformation, whose report and vectors are those of the pencil itself.
#pragma once

#include "solver/EPIC_Engine.hpp"

namespace epic::detail {

/// The algebra's T is the inverse of A − σM, and `isOwnT` if this library has made it. Status tests see the
/// transformed problem.
template <class Scalar>
std::unique_ptr<Engine<Real<Scalar>>> makeTransformedEngine(BlockAlgebra<Scalar>& algebra,
                                                            const Transformation& transformation, bool isOwnT,
                                                            Settings settings, int nev,
                                                            std::vector<VectorSource> constraints);

/// The nev wanted pairs among those nearest the shift. None if a farther value could be wanted, unless the
/// report `hasAll` values. A value on the shift counts as above it.
std::vector<int> wantedAmongNearest(const Transformation& transformation, const Anasazi::EPICReport& nearest,
                                    int nev, bool hasAll);

}  // namespace epic::detail
