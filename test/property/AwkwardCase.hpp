// A random pencil made awkward in ways that keep its eigenvalues, and asked for any part of its spectrum.
#pragma once

#include <string>
#include <vector>

#include "Driver.hpp"

namespace epic::test {

enum class Question { End, Target, Interval, Buckling, Multipliers };

struct AwkwardCase {
  Task task;
  /// In the order of the answer. For buckling there may be fewer than nev.
  std::vector<double> expected;
  /// How far each may be off, from LAPACK's own rounding.
  std::vector<double> referenceErrors;
  /// What the tolerance promises for the values, relative to the largest wanted one or the unit.
  double accuracy = 0;
  /// Ties in magnitude may be broken either way.
  bool comparesMagnitudes = false;
  /// Nothing but the solver stands in the way: T is automatic, and rounding is accepted.
  bool shouldConverge = false;
  std::string description;
};

AwkwardCase drawAwkwardCase(int seed, Question question);

}  // namespace epic::test
