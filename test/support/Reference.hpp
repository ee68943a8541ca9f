// The right answer for a Hermitian pencil, from dense LAPACK.
#pragma once

#include <string>
#include <vector>

#include "Dense.hpp"

namespace epic::test {

/// The finite eigenpairs of A x = λ M x, ascending and M-orthonormal, among the x that are M-orthogonal to
/// the constraints. M may be semidefinite if A is nonsingular on its null space.
Eigenpairs referenceEigenpairs(const Dense& a, const Dense& m, const Dense& constraints = {});

/// The values in the order of Anasazi's "Which": SR, LR, SM or LM.
std::vector<double> sortedBy(const std::string& which, std::vector<double> values);

}  // namespace epic::test
