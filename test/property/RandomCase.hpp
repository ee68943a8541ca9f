// A recipe turned into matrices, with the answer from LAPACK.
#pragma once

#include <vector>

#include "Driver.hpp"
#include "Recipe.hpp"

namespace epic::test {

struct RandomCase {
  Task task;
  /// The nev wanted values, in the order of "Which".
  std::vector<double> expected;
  /// ‖X‖₂ for all the M-orthonormal eigenvectors X. A residual r moves a value by at most this times ‖r‖.
  double sensitivity = 0;
};

RandomCase makeCase(const Recipe& recipe, double epsilon);

}  // namespace epic::test
