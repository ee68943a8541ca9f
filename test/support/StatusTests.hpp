// The status tests of Driver.hpp as Anasazi objects.
#pragma once

#include <AnasaziEigensolver.hpp>
#include <AnasaziMultiVecTraits.hpp>
#include <AnasaziStatusTestCombo.hpp>
#include <AnasaziStatusTestMaxIters.hpp>
#include <AnasaziStatusTestResNorm.hpp>

#include <sstream>
#include <utility>
#include <vector>

#include "Driver.hpp"
#include "Scalars.hpp"

namespace epic::test {

template <class Real>
std::vector<double> widened(const std::vector<Real>& values) {
  return {values.begin(), values.end()};
}

template <class Backend, class Scalar, class MV, class OP>
Snapshot snapshot(Anasazi::Eigensolver<Scalar, MV, OP>& solver) {
  Snapshot seen;
  seen.initialized = solver.isInitialized();
  seen.iterations = solver.getNumIters();
  seen.nev = solver.getProblem().getNEV();
  seen.blockSize = solver.getBlockSize();
  seen.dimension = solver.getCurSubspaceDim();
  seen.maxDimension = solver.getMaxSubspaceDim();
  for (const auto& block : solver.getAuxVecs()) {
    seen.auxiliaryColumns += Anasazi::MultiVecTraits<Scalar, MV>::GetNumberVecs(*block);
  }
  for (const auto& value : solver.getRitzValues()) seen.values.push_back(value.realpart);
  seen.index = solver.getRitzIndex();
  seen.vectors = Backend::gather(*solver.getRitzVectors());
  seen.massNorms = widened(solver.getResNorms());
  seen.norms = widened(solver.getRes2Norms());
  seen.ritzNorms = widened(solver.getRitzRes2Norms());
  std::ostringstream status;
  solver.currentStatus(status);
  seen.status = status.str();
  return seen;
}

template <class Backend>
using StatusTestOf =
    Anasazi::StatusTest<typename Backend::Scalar, typename Backend::MV, typename Backend::OP>;

template <class Backend>
class UserStatusTest : public StatusTestOf<Backend> {
 public:
  using Solver = Anasazi::Eigensolver<typename Backend::Scalar, typename Backend::MV, typename Backend::OP>;

  explicit UserStatusTest(UserTest judge) : judge_(std::move(judge)) {}

  Anasazi::TestStatus checkStatus(Solver* solver) override {
    const Verdict verdict = judge_(snapshot<Backend>(*solver));
    which_ = verdict.whichVecs;
    status_ = verdict.passed ? Anasazi::Passed : Anasazi::Failed;
    return status_;
  }

  Anasazi::TestStatus getStatus() const override { return status_; }
  std::vector<int> whichVecs() const override { return which_; }
  int howMany() const override { return static_cast<int>(which_.size()); }
  void reset() override { clearStatus(); }
  std::ostream& print(std::ostream& out, int /*indent*/) const override { return out << "A user's test\n"; }

  void clearStatus() override {
    status_ = Anasazi::Undefined;
    which_.clear();
  }

 private:
  UserTest judge_;
  Anasazi::TestStatus status_ = Anasazi::Undefined;
  std::vector<int> which_;
};

template <class Backend>
Teuchos::RCP<StatusTestOf<Backend>> statusTest(const UserTest& judge) {
  return Teuchos::rcp(new UserStatusTest<Backend>(judge));
}

template <class Backend>
Teuchos::RCP<StatusTestOf<Backend>> statusTest(const StockTest& stock) {
  using Scalar = typename Backend::Scalar;
  using MV = typename Backend::MV;
  using OP = typename Backend::OP;
  using Combo = Anasazi::StatusTestCombo<Scalar, MV, OP>;
  Teuchos::Array<Teuchos::RCP<StatusTestOf<Backend>>> tests;
  tests.push_back(Teuchos::rcp(new Anasazi::StatusTestResNorm<Scalar, MV, OP>(
      static_cast<Magnitude<Scalar>>(stock.tolerance), stock.quorum, stock.norm)));
  if (stock.orIterations == 0) return tests.front();
  tests.push_back(Teuchos::rcp(new Anasazi::StatusTestMaxIters<Scalar, MV, OP>(stock.orIterations)));
  return Teuchos::rcp(new Combo(Combo::OR, tests));
}

}  // namespace epic::test
