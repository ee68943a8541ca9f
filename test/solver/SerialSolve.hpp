// Runs the manager on the small serial types.
#pragma once

#include <AnasaziBasicEigenproblem.hpp>

#include <functional>
#include <utility>

#include "AnasaziEPICSolMgr.hpp"
#include "SerialOperator.hpp"

namespace epic::test {

using Vectors = SerialVectors<double>;
using Operator = SerialOperator<double>;
using Manager = Anasazi::EPICSolMgr<double, Vectors, Operator>;
using Problem = Anasazi::BasicEigenproblem<double, Vectors, Operator>;

inline Teuchos::RCP<Problem> makeProblem(const Sparse& a, int nev, const Vectors& start) {
  auto problem = Teuchos::rcp(new Problem(serialOperator<double>(a), Teuchos::rcp(new Vectors(start))));
  problem->setHermitian(true);
  problem->setNEV(nev);
  problem->setProblem();
  return problem;
}

/// With a start of zeros, which the solver replaces by random vectors.
inline Teuchos::RCP<Problem> makeProblem(const Sparse& a, int nev) {
  return makeProblem(a, nev, Vectors(a.order, 1));
}

/// Passes the first Ritz pair once its vector satisfies a condition.
class VectorTest : public Anasazi::StatusTest<double, Vectors, Operator> {
 public:
  explicit VectorTest(std::function<bool(const std::vector<double>&)> holds) : holds_(std::move(holds)) {}

  Anasazi::TestStatus checkStatus(Anasazi::Eigensolver<double, Vectors, Operator>* solver) override {
    status_ = holds_((*solver->getRitzVectors())[0]) ? Anasazi::Passed : Anasazi::Failed;
    return status_;
  }
  Anasazi::TestStatus getStatus() const override { return status_; }
  std::vector<int> whichVecs() const override { return std::vector<int>(howMany(), 0); }
  int howMany() const override { return status_ == Anasazi::Passed ? 1 : 0; }
  void reset() override { clearStatus(); }
  void clearStatus() override { status_ = Anasazi::Undefined; }
  std::ostream& print(std::ostream& out, int /*indent*/) const override { return out; }

 private:
  std::function<bool(const std::vector<double>&)> holds_;
  Anasazi::TestStatus status_ = Anasazi::Undefined;
};

/// Rq(x) − λ₁ for a diagonal A and a unit x, as a sum with no cancellation.
inline double excess(const std::vector<double>& eigenvalues, const std::vector<double>& x) {
  double sum = 0;
  for (std::size_t i = 0; i < x.size(); ++i) sum += (eigenvalues[i] - eigenvalues[0]) * x[i] * x[i];
  return sum;
}

}  // namespace epic::test
