// A Run for any solver manager. A Backend names Scalar, MV and OP, is constructed from the Task, and has
//   vectors(Dense), assembled(Sparse), matrixFree(Action), and a static gather(MV).
#pragma once

#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziLOBPCG.hpp>

#include <algorithm>
#include <functional>
#include <limits>
#include <memory>
#include <string>
#include <type_traits>
#include <variant>

#include "Driver.hpp"
#include "Scalars.hpp"
#include "StatusTests.hpp"
#include "TestThreads.hpp"

namespace epic::test {

/// An operator on whole vectors.
using Action = std::function<Dense(const Dense&)>;

template <class Manager, class = void>
inline constexpr bool hasReport = false;
template <class Manager>
inline constexpr bool hasReport<Manager, std::void_t<decltype(std::declval<Manager>().getReport())>> = true;

template <class Backend, class = void>
inline constexpr bool hasMultigrid = false;
template <class Backend>
inline constexpr bool hasMultigrid<Backend, std::void_t<decltype(&Backend::multigrid)>> = true;

template <class Backend, class Manager>
class ManagerRun final : public Run {
  using Scalar = typename Backend::Scalar;
  using MV = typename Backend::MV;
  using OP = typename Backend::OP;

 public:
  explicit ManagerRun(const Task& task) : backend_(task), list_(withTestThreads(task.list)) {
    // LOBPCG draws from the global generator, and no test should depend on those that ran before it.
    Teuchos::ScalarTraits<double>::seedrandom(1);
    pose(task);
    for (const char* key : {"Convergence Tolerance", "Locking Tolerance"}) {
      if (list_.isType<double>(key)) list_.set(key, static_cast<Magnitude<Scalar>>(list_.get<double>(key)));
    }
    if (task.init.cols() > 0) {
      const auto state = Teuchos::rcp(new Anasazi::LOBPCGState<Scalar, MV>);
      state->X = backend_.vectors(task.init);
      list_.set("Init", state);
    }
    manager_ = std::make_unique<Manager>(problem_, list_);
  }

  Outcome solve() override {
    Outcome outcome;
    outcome.converged = manager_->solve() == Anasazi::Converged;
    outcome.iterations = manager_->getNumIters();
    const auto& solution = manager_->getProblem().getSolution();
    for (const auto& value : solution.Evals) outcome.values.push_back(value.realpart);
    if (solution.Evecs != Teuchos::null) outcome.vectors = Backend::gather(*solution.Evecs);
    outcome.defect = defectOf(solution, outcome.vectors.cols());
    outcome.startAfterwards = Backend::gather(*problem_->getInitVec());
    if constexpr (hasReport<Manager>) {
      outcome.report = manager_->getReport();
      const auto best = manager_->getBestVectors();
      if (best != Teuchos::null) outcome.bestVectors = Backend::gather(*best);
    }
    return outcome;
  }

  void pose(const Task& task) override {
    problem_->setOperator(makeOperator(task, Operand::A, task.a));
    problem_->setM(task.m ? makeOperator(task, Operand::M, *task.m) : Teuchos::null);
    problem_->setPrec(task.t ? makeOperator(task, Operand::T, *task.t) : Teuchos::null);
    if constexpr (hasMultigrid<Backend>) {
      if (task.multigrid) problem_->setPrec(backend_.multigrid(task.a));
    }
    problem_->setInitVec(backend_.vectors(task.start));
    problem_->setAuxVecs(task.constraints.cols() > 0 ? backend_.vectors(task.constraints) : Teuchos::null);
    problem_->setNEV(task.nev);
    problem_->setHermitian(true);
    problem_->setProblem();
  }

  void setTest(Role role, const std::variant<UserTest, StockTest>& test) override {
    const auto made = std::visit([](const auto& kind) { return statusTest<Backend>(kind); }, test);
    if (role == Role::Global) manager_->setGlobalStatusTest(made);
    if (role == Role::Locking) manager_->setLockingStatusTest(made);
    if (role == Role::Debug) manager_->setDebugStatusTest(made);
  }

  const Teuchos::ParameterList& list() const override { return list_; }
  Teuchos::Array<Teuchos::RCP<Teuchos::Time>> timers() const override { return manager_->getTimers(); }

 private:
  using Problem = Anasazi::BasicEigenproblem<Scalar, MV, OP>;

  Teuchos::RCP<const OP> makeOperator(const Task& task, Operand operand, const Sparse& matrix) const {
    if (!task.onApply) return backend_.assembled(matrix);
    return backend_.matrixFree([operand, matrix, onApply = task.onApply](const Dense& x) {
      Dense product = matrix * x;
      onApply(operand, product);
      return product;
    });
  }

  static std::string defectOf(const Anasazi::Eigensolution<Scalar, MV>& solution, int columns) {
    const auto& values = solution.Evals;
    if (solution.numVecs != columns) return "numVecs is not the width of Evecs";
    if (static_cast<int>(values.size()) != columns) return "numVecs is not the length of Evals";
    if (solution.index != std::vector<int>(columns, 0)) return "index is not one zero for each pair";
    if (solution.Espace != solution.Evecs) return "Espace is not Evecs";
    if (columns == 0 && solution.Evecs != Teuchos::null) return "Evecs is empty but not null";
    const auto isReal = [](const auto& value) { return value.imagpart == 0; };
    return std::all_of(values.begin(), values.end(), isReal) ? "" : "an eigenvalue is not real";
  }

  Backend backend_;
  Teuchos::ParameterList list_;
  Teuchos::RCP<Problem> problem_ = Teuchos::rcp(new Problem);
  std::unique_ptr<Manager> manager_;
};

template <template <class, class, class> class ManagerOf, class Backend>
Driver makeDriver(const std::string& vectors) {
  using Scalar = typename Backend::Scalar;
  using Manager = ManagerOf<Scalar, typename Backend::MV, typename Backend::OP>;
  return {vectors, hasReport<Manager>, !std::is_floating_point_v<Scalar>,
          std::numeric_limits<Magnitude<Scalar>>::epsilon(),
          [](const Task& task) { return std::make_unique<ManagerRun<Backend, Manager>>(task); }};
}

}  // namespace epic::test
