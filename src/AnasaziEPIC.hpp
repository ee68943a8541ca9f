/// \file
/// Anasazi::EPIC, the eigensolver that status tests see.
#pragma once

#include <AnasaziEigensolver.hpp>
#include <AnasaziMatOrthoManager.hpp>
#include <AnasaziStatusTest.hpp>

#include <memory>
#include <ostream>
#include <utility>

#include "AnasaziEPICTypes.hpp"
#include "binding/EPIC_Solver.hpp"
#include "binding/EPIC_SortOrder.hpp"
#include "solver/EPIC_Printing.hpp"

namespace Anasazi {

template <class ScalarType, class MV, class OP>
class EPICSolMgr;

/// The EPIC iteration for a Hermitian pencil. Most programs want EPICSolMgr instead, which adds the stopping
/// test, the guard against missed eigenvalues and the report.
template <class ScalarType, class MV, class OP>
class EPIC : public Eigensolver<ScalarType, MV, OP> {
 public:
  using MagnitudeType = typename Teuchos::ScalarTraits<ScalarType>::magnitudeType;

  /// As for LOBPCG. It works on "Block Size" pairs, in the order of `sorter`, which must be one of SR, LR, SM
  /// and LM. The orthogonalisation manager is not used, and may be null.
  EPIC(const Teuchos::RCP<Eigenproblem<ScalarType, MV, OP>>& problem,
       const Teuchos::RCP<SortManager<MagnitudeType>>& sorter,
       const Teuchos::RCP<OutputManager<ScalarType>>& printer,
       const Teuchos::RCP<StatusTest<ScalarType, MV, OP>>& tester,
       const Teuchos::RCP<MatOrthoManager<ScalarType, MV, OP>>& /*ortho*/, Teuchos::ParameterList& params)
      : problem_(problem), printer_(printer) {
    epic::detail::requireSolvable(problem);
    if (sorter.is_null() || printer.is_null() || tester.is_null()) {
      throw std::invalid_argument("EPIC: the sort manager, output manager and status test must not be null.");
    }
    tester_ = tester;
    params.get("Block Size", problem->getNEV());
    solver_ = Teuchos::rcp(
        new Solver(epic::detail::parseSettings(params, 1, epic::detail::isSinglePrecision<ScalarType>)));
    const auto order = epic::detail::orderOf(*sorter);
    if (!order) throw std::invalid_argument("EPIC: the sort manager's order is none of SR, LR, SM and LM.");
    settings().which = *order;
    settings().guard = false;
    wanted_ = settings().blockSize;
    requireBlockSize(wanted_);
  }

  /// Steps until the status test passes. Pairs in its whichVecs() rest meanwhile.
  /// \throws AnasaziError on a numerical failure, for which this interface has no status.
  void iterate() override {
    if (!isInitialized()) initialize();
    withAnasaziErrors([&] {
      while (tester_->checkStatus(this) != Passed) {
        engine().step(tester_->whichVecs());
        if (printer_->isVerbosity(IterationDetails)) currentStatus(printer_->stream(IterationDetails));
      }
    });
  }

  void initialize() override { initializeFrom(problem_->getInitVec()); }
  /// Starts from the state's X.
  void initialize(LOBPCGState<ScalarType, MV>& state) {
    initializeFrom(state.X.is_null() ? problem_->getInitVec() : state.X);
  }
  bool isInitialized() const override { return isBound() && engine().isInitialized(); }

  /// Whole iterations, each of "Block Size" columns through T.
  int getNumIters() const override { return static_cast<int>(columns() / settings().blockSize); }
  void resetNumIters() override { earlierColumns_ -= columns(); }

  Teuchos::RCP<const MV> getRitzVectors() override {
    return isInitialized() ? solver_->bound()->leadingRitzVectors(numPairs()) : Teuchos::null;
  }

  std::vector<Value<ScalarType>> getRitzValues() override {
    std::vector<Value<ScalarType>> values;
    for (const MagnitudeType value : realValues()) values.emplace_back().set(value, 0);
    return values;
  }

  std::vector<int> getRitzIndex() override { return std::vector<int>(numPairs(), 0); }
  /// √(rᴴMr), as LOBPCG has it.
  std::vector<MagnitudeType> getResNorms() override { return residualNorms(true); }
  std::vector<MagnitudeType> getRes2Norms() override { return residualNorms(false); }
  std::vector<MagnitudeType> getRitzRes2Norms() override {
    return residualNorms(settings().massIsInnerProduct);
  }

  int getCurSubspaceDim() const override { return isBound() ? engine().dimension() : 0; }
  int getMaxSubspaceDim() const override { return epic::detail::basisCapacity(settings(), wanted_, rows()); }

  void setStatusTest(Teuchos::RCP<StatusTest<ScalarType, MV, OP>> test) override {
    if (test.is_null()) throw std::invalid_argument("EPIC: the status test must not be null.");
    tester_ = test;
  }
  Teuchos::RCP<StatusTest<ScalarType, MV, OP>> getStatusTest() const override { return tester_; }
  const Eigenproblem<ScalarType, MV, OP>& getProblem() const override { return *problem_; }

  /// The number of Ritz pairs on show.
  int getBlockSize() const override { return isInitialized() ? numPairs() : wanted_; }
  /// Another size leaves the solver uninitialized.
  void setBlockSize(int blockSize) override {
    requireBlockSize(blockSize);
    if (blockSize != wanted_) unbind();
    settings().blockSize = wanted_ = blockSize;
  }

  /// Leaves the solver uninitialized.
  void setAuxVecs(const Teuchos::Array<Teuchos::RCP<const MV>>& auxvecs) override {
    unbind();
    constraints_ = auxvecs;
  }
  Teuchos::Array<Teuchos::RCP<const MV>> getAuxVecs() const override { return constraints_; }

  void currentStatus(std::ostream& os) override {
    os << "EPIC " << (isInitialized() ? "is" : "is not") << " initialized, after " << getNumIters()
       << " iterations, in a space of dimension " << getCurSubspaceDim() << ".\n";
    if (!isInitialized()) return;
    // Measuring is collective, and only one rank may be printing.
    const std::vector<MagnitudeType> values = realValues();
    epic::detail::printPairs(os, {values.begin(), values.end()}, engine().lastResidualNorms());
  }

 private:
  friend class EPICSolMgr<ScalarType, MV, OP>;
  using Solver = epic::detail::Solver<ScalarType, MV, OP>;

  /// A manager's solver, as its status tests see it.
  EPIC(Teuchos::RCP<Eigenproblem<ScalarType, MV, OP>> problem,
       Teuchos::RCP<OutputManager<ScalarType>> printer, Teuchos::RCP<StatusTest<ScalarType, MV, OP>> tester,
       Teuchos::RCP<Solver> solver)
      : problem_(std::move(problem)),
        printer_(std::move(printer)),
        tester_(std::move(tester)),
        solver_(std::move(solver)),
        wanted_(problem_->getNEV()) {
    if (!problem_->getAuxVecs().is_null()) constraints_.push_back(problem_->getAuxVecs());
  }

  epic::detail::Settings& settings() const { return solver_->settings(); }
  bool isBound() const { return solver_->bound() != nullptr; }
  epic::detail::Engine<MagnitudeType>& engine() const { return solver_->bound()->engine(); }
  std::vector<MagnitudeType> realValues() const {
    return isBound() ? engine().values() : std::vector<MagnitudeType>();
  }
  int numPairs() const { return static_cast<int>(realValues().size()); }
  std::int64_t rows() const {
    return MultiVecTraits<ScalarType, MV>::GetGlobalLength(*problem_->getInitVec());
  }
  long long columns() const { return earlierColumns_ + (isBound() ? engine().columns() : 0); }

  void requireBlockSize(int blockSize) const {
    if (blockSize < 1 || blockSize > rows()) {
      throw std::invalid_argument(epic::detail::sentence("EPIC: the block size is ", blockSize,
                                                         ", but must be from 1 to ", rows(), "."));
    }
  }

  void unbind() {
    earlierColumns_ = columns();
    solver_->release();
  }

  void initializeFrom(const Teuchos::RCP<const MV>& start) {
    withAnasaziErrors([&] {
      unbind();
      std::vector<std::string> warnings = std::exchange(settings().warnings, {});
      solver_->setUp(*problem_, wanted_, constraints_, warnings);
      for (const std::string& warning : warnings)
        printer_->stream(Warnings) << "EPIC warning: " << warning << '\n';
      engine().initialize(solver_->bound()->source(start));
    });
  }

  std::vector<MagnitudeType> residualNorms(bool massNorm) {
    return isBound() ? engine().residualNorms(massNorm) : std::vector<MagnitudeType>();
  }

  template <class Work>
  void withAnasaziErrors(const Work& work) {
    try {
      epic::detail::runOnRanksAndThreads(*problem_, settings().threads, work);
    } catch (const epic::detail::NumericalFailure& failure) {
      throw AnasaziError(std::string("EPIC: ") + failure.what());
    }
  }

  Teuchos::RCP<Eigenproblem<ScalarType, MV, OP>> problem_;
  Teuchos::RCP<OutputManager<ScalarType>> printer_;
  Teuchos::RCP<StatusTest<ScalarType, MV, OP>> tester_;
  Teuchos::RCP<Solver> solver_;
  int wanted_ = 0;
  Teuchos::Array<Teuchos::RCP<const MV>> constraints_;
  long long earlierColumns_ = 0;
};

}  // namespace Anasazi
