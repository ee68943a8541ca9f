#pragma once

#include "EPIC_Pencil.hpp"

#include <Teuchos_ParameterList.hpp>

namespace epic::cli {

using driver::Eigenpairs;
using driver::Pencil;

/// Anasazi's LOBPCG, with the T and the stopping test that the list describes.
template <class Scalar>
Eigenpairs<Scalar> solveWithLobpcg(const Pencil<Scalar>& pencil, Teuchos::ParameterList& list,
                                   const Anasazi::EPICProgressCallback& onStep);

}  // namespace epic::cli
