// A solver manager behind an interface that names no scalar or vector type, so that a suite is written and
// compiled once and runs over all of them.
#pragma once

#include <AnasaziEPICTypes.hpp>
#include <AnasaziTypes.hpp>
#include <Teuchos_ParameterList.hpp>
#include <Teuchos_Time.hpp>

#include <functional>
#include <memory>
#include <optional>
#include <ostream>
#include <string>
#include <variant>
#include <vector>

#include "Dense.hpp"
#include "Sparse.hpp"

namespace epic::test {

enum class Operand { A, M, T };

/// A problem and its settings. Every rank holds all of it.
struct Task {
  Sparse a;
  std::optional<Sparse> m;
  std::optional<Sparse> t;
  Dense start;
  Dense constraints;
  /// The X of the "Init" state.
  Dense init;
  int nev = 1;
  /// Tolerances are given as doubles, whatever the scalar.
  Teuchos::ParameterList list;
  /// If set, the operators are matrix-free, and this sees each product and may change it.
  std::function<void(Operand, Dense& product)> onApply;
  /// Tpetra only: the global index of the first row, and whether T is a user's MueLu cycle.
  long long firstIndex = 0;
  bool multigrid = false;
};

/// Smallest pairs to a relative 1e-8 from a random start, with a generous limit on the iterations.
Task makeTask(const Sparse& a, int nev);

/// What a program reads after solve(), gathered on every rank.
struct Outcome {
  bool converged = false;
  int iterations = 0;
  std::vector<double> values;
  Dense vectors;
  /// What is wrong with the form of the Eigensolution, if anything.
  std::string defect;
  Dense startAfterwards;
  /// EPIC only.
  Anasazi::EPICReport report;
  Dense bestVectors;
};

/// All that a status test can read from an Anasazi::Eigensolver.
struct Snapshot {
  bool initialized = false;
  int iterations = 0;
  int nev = 0;
  int blockSize = 0;
  int dimension = 0;
  int maxDimension = 0;
  int auxiliaryColumns = 0;
  std::vector<double> values;
  std::vector<int> index;
  Dense vectors;
  std::vector<double> massNorms;
  std::vector<double> norms;
  std::vector<double> ritzNorms;
  std::string status;
};

struct Verdict {
  bool passed = false;
  std::vector<int> whichVecs;
};

using UserTest = std::function<Verdict(const Snapshot&)>;

/// Anasazi's StatusTestResNorm, in a StatusTestCombo with StatusTestMaxIters if `orIterations` is positive.
struct StockTest {
  double tolerance = 0;
  int quorum = -1;
  Anasazi::ResType norm = Anasazi::RES_2NORM;
  int orIterations = 0;
};

enum class Role { Global, Locking, Debug };

/// One manager with its problem and its list.
class Run {
 public:
  virtual ~Run() = default;

  virtual Outcome solve() = 0;
  /// Changes the operators, the vectors and nev of the problem, behind the manager's back.
  virtual void pose(const Task& task) = 0;
  virtual void setTest(Role role, const std::variant<UserTest, StockTest>& test) = 0;
  /// As the manager's constructor left it.
  virtual const Teuchos::ParameterList& list() const = 0;
  virtual Teuchos::Array<Teuchos::RCP<Teuchos::Time>> timers() const = 0;
};

struct Driver {
  std::string vectors;
  bool epic = false;
  bool complex = false;
  double epsilon = 0;
  std::function<std::unique_ptr<Run>(const Task&)> open;
  bool tpetra = false;
  bool automaticPreconditioner = false;

  Outcome solve(const Task& task) const { return open(task)->solve(); }
  bool single() const { return epsilon > 1e-10; }
  std::string name() const { return (epic ? "EPIC_" : "LOBPCG_") + vectors; }
};

inline std::ostream& operator<<(std::ostream& out, const Driver& driver) {
  return out << driver.name();
}

/// A program links one of two definitions: for the tests' own vector types, or for those of Trilinos.
std::vector<Driver> drivers();

}  // namespace epic::test
