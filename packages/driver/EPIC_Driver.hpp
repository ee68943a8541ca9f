// A pencil and a parameter list in, eigenpairs and a report out.
#pragma once

#include "EPIC_Pencil.hpp"

#include <Teuchos_ParameterList.hpp>

namespace epic::driver {

/// Collective. For double, and for complex double where Tpetra has it.
template <class Scalar>
Eigenpairs<Scalar> solve(const Pencil<Scalar>& pencil, Teuchos::ParameterList& list,
                         const Anasazi::EPICProgressCallback& onStep);

}  // namespace epic::driver
