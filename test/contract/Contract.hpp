// What a program written for Anasazi::LOBPCGSolMgr relies on. Each test runs over both managers and every
// vector type, so LOBPCG itself shows that the expectation is the true one.
#pragma once

#include <gtest/gtest.h>

#include <sstream>

#include "Checks.hpp"
#include "Random.hpp"

namespace epic::test {

class Contract : public DriverTest {
 protected:
  static constexpr int order = 40;

  static double tolerance() { return driver().single() ? 1e-3 : 1e-7; }

  /// Tridiagonal, complex where the scalar is, with eigenvalues near first, first + 1, first + 2, ...
  static Task standard(int nev, double first = 1);
  /// The same with a tridiagonal M near 4 I, and a Jacobi preconditioner.
  static Task generalized(int nev);

  static testing::AssertionResult isRight(const Task& task, const Outcome& outcome);
  static testing::AssertionResult solves(const Task& task) { return isRight(task, solve(task)); }
  /// Sends the output, error messages too, to a string.
  static Teuchos::RCP<std::ostringstream> capture(Task& task);
  /// Solves, and returns what was written to the "Output Stream".
  static std::string outputOf(Task task);
};

/// What EPIC promises beyond LOBPCG.
class Extension : public Contract {};

}  // namespace epic::test
