/// \file
/// Anasazi::EPICKrylovSchurSolMgr, which takes the place of Anasazi::BlockKrylovSchurSolMgr.
#pragma once

#include <AnasaziBlockKrylovSchurSolMgr.hpp>

#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "AnasaziEPICSolMgr.hpp"
#include "support/EPIC_TrilinosVersion.hpp"

namespace Anasazi {

/// Finds eigenpairs of Op x = θ x, where Op is self-adjoint in the inner product of the problem's M. That is
/// not the pencil that EPICSolMgr solves. A problem that is not marked Hermitian, and an order other than SR,
/// LR, SM and LM, go to BlockKrylovSchurSolMgr. docs/anasazi.md lists the differences.
template <class ScalarType, class MV, class OP>
class EPICKrylovSchurSolMgr : public SolverManager<ScalarType, MV, OP> {
  using Problem = Eigenproblem<ScalarType, MV, OP>;
  using Test = Teuchos::RCP<StatusTest<ScalarType, MV, OP>>;

 public:
  /// \throws std::invalid_argument as EPICSolMgr does.
  EPICKrylovSchurSolMgr(const Teuchos::RCP<Problem>& problem, Teuchos::ParameterList& pl)
      : problem_(problem) {
    const auto sorter = epic::detail::readSortManager<MagnitudeType>(pl);
    const std::optional<epic::detail::Which> order = sorter ? epic::detail::orderOf(*sorter) : std::nullopt;
    const std::string which = pl.isType<std::string>("Which") ? pl.get<std::string>("Which") : "";
    const bool hasOtherOrder = sorter ? !order : which == "SI" || which == "LI";
    if (hasOtherOrder || (!problem.is_null() && !problem->isHermitian())) {
      useOriginal(pl);
      return;
    }
    epic::detail::requireSolvable(problem);
    epic_.reset(new Manager(problem, pl,
                            epic::detail::parseKrylovSchurSettings(
                                pl, problem->getNEV(), epic::detail::isSinglePrecision<ScalarType>, order)));
  }

  ReturnType solve() override { return active().solve(); }
  const Problem& getProblem() const override { return *problem_; }
  /// One for each "Block Size" products that the solve itself makes.
  int getNumIters() const override { return active().getNumIters(); }

  /// The whole solve, and restarting, which is not timed apart here.
  Teuchos::Array<Teuchos::RCP<Teuchos::Time>> getTimers() const override {
    auto timers = active().getTimers();
    timers.resize(2);
    return timers;
  }

  /// The last solve's best approximations, converged or not, the most wanted first.
  std::vector<Value<ScalarType>> getRitzValues() const {
    if (original_) return originalRitzValues_();
    std::vector<Value<ScalarType>> values;
    for (const double value : getReport().eigenvalues)
      values.emplace_back().set(static_cast<MagnitudeType>(value), 0);
    return values;
  }

  void setGlobalStatusTest(const Test& global) { setTests(global, debugTest_); }
  const Test& getGlobalStatusTest() const { return globalTest_; }
  void setDebugStatusTest(const Test& debug) { setTests(globalTest_, debug); }
  const Test& getDebugStatusTest() const { return debugTest_; }

  /// As for EPICSolMgr. Its stop reason is NotRun where the problem goes to BlockKrylovSchurSolMgr.
  const EPICReport& getReport() const { return epic_ ? epic_->getReport() : noReport_; }

 private:
  using MagnitudeType = typename Teuchos::ScalarTraits<ScalarType>::magnitudeType;
  using Manager = EPICSolMgr<ScalarType, MV, OP>;

  SolverManager<ScalarType, MV, OP>& active() const { return epic_ ? *epic_ : *original_; }

  void useOriginal([[maybe_unused]] Teuchos::ParameterList& pl) {
    if constexpr (epic::detail::teuchosHasLapack<ScalarType>) {
      auto original = std::make_unique<BlockKrylovSchurSolMgr<ScalarType, MV, OP>>(problem_, pl);
      originalRitzValues_ = [manager = original.get()] { return manager->getRitzValues(); };
      setOriginalTests_ = [manager = original.get()](const Test& global, const Test& debug) {
        manager->setGlobalStatusTest(global);
        manager->setDebugStatusTest(debug);
      };
      original_ = std::move(original);
    } else {
      throw std::invalid_argument(
          "EPIC: this problem needs BlockKrylovSchurSolMgr, which needs a Teuchos with complex support.");
    }
  }

  void setTests(const Test& global, const Test& debug) {
    globalTest_ = global;
    debugTest_ = debug;
    if (original_) return setOriginalTests_(global, debug);
    epic_->setGlobalStatusTest(global);
    epic_->setDebugStatusTest(debug);
  }

  Teuchos::RCP<Problem> problem_;
  Test globalTest_;
  Test debugTest_;
  /// Just one of the two exists. The original's type is erased, as it cannot be compiled for every scalar.
  std::unique_ptr<Manager> epic_;
  std::unique_ptr<SolverManager<ScalarType, MV, OP>> original_;
  std::function<std::vector<Value<ScalarType>>()> originalRitzValues_;
  std::function<void(const Test&, const Test&)> setOriginalTests_;
  EPICReport noReport_;
};

}  // namespace Anasazi
