// The keys of the parameter list: their types, defaults and meanings.
#include <gmock/gmock.h>

#include <cmath>
#include <stdexcept>
#include <string>

#include "../main/World.hpp"
#include "Contract.hpp"

namespace epic::test {
namespace {

using testing::HasSubstr;

double magnitudeIn(const Teuchos::ParameterList& list, const std::string& key, const Driver& driver) {
  return driver.single() ? list.get<float>(key) : list.get<double>(key);
}

TEST_P(Contract, DefaultsAreWrittenBackIntoTheList) {
  Task task = standard(3);
  task.list = Teuchos::ParameterList().set("Use Locking", true);
  const auto run = driver().open(task);
  const Teuchos::ParameterList& list = run->list();

  Teuchos::ParameterList expected;
  expected.set("Which", "SR").set("Block Size", 3).set("Maximum Iterations", 100).set("Output Processor", 0);
  expected.set("Relative Convergence Tolerance", true).set("Convergence Norm", "2");
  expected.set("Relative Locking Tolerance", true).set("Locking Norm", "2");
  expected.set("Max Locked", 3).set("Locking Quorum", 1);
  expected.set("Orthogonalization", "SVQB").set("Full Ortho", true).set("Recover", true);
  for (auto at = expected.begin(); at != expected.end(); ++at) {
    const std::string& key = expected.name(at);
    ASSERT_TRUE(list.isParameter(key)) << key;
    EXPECT_EQ(list.getEntry(key).getAny(), expected.entry(at).getAny()) << key;
  }
  const double precision = 2 * driver().epsilon;
  EXPECT_EQ(magnitudeIn(list, "Convergence Tolerance", driver()), precision);
  EXPECT_NEAR(magnitudeIn(list, "Locking Tolerance", driver()), precision / 10, precision * 1e-6);
}

TEST_P(Contract, LockingIsOffAndItsToleranceATenthByDefault) {
  const auto run = driver().open(standard(3));
  EXPECT_FALSE(run->list().get<bool>("Use Locking"));
  EXPECT_NEAR(magnitudeIn(run->list(), "Locking Tolerance", driver()), tolerance() / 10, tolerance() * 1e-6);
}

TEST_P(Contract, IllegalValuesThrowFromTheConstructor) {
  const auto with = [](const char* key, auto value) {
    Task task = standard(4);
    task.list.set("Use Locking", true).set("Block Size", 2).set(key, value);
    return task;
  };
  for (const Task& task : {with("Which", "SI"), with("Convergence Norm", "1"), with("Locking Norm", "Inf"),
                           with("Block Size", 0), with("Max Locked", -1), with("Locking Quorum", 0)}) {
    EXPECT_THROW(driver().open(task), std::invalid_argument) << task.list;
  }
  for (const Task& task : {with("Block Size", 2.0), with("Which", 1), with("Full Ortho", "yes")}) {
    EXPECT_THROW(driver().open(task), std::logic_error) << task.list;
  }
}

TEST_P(Extension, EmptyListConvergesAsFarAsRoundingAllows) {
  for (Task task : {makeTask(laplacian({10}), 2), makeTask(laplacian({150}), 1), generalized(3)}) {
    task.list = Teuchos::ParameterList();
    const std::vector<double> expected = wantedValues(task);
    const Outcome outcome = solve(task);
    ASSERT_TRUE(outcome.converged) << outcome.report.message;
    for (int j = 0; j < task.nev; ++j)
      EXPECT_NEAR(outcome.values[j], expected[j], 100 * driver().epsilon * rowSumNorm(task.a));
  }
}

TEST_P(Extension, FailureAndMisspeltKeyArePrintedUnlessTheListHasAVerbosity) {
  Task task = generalized(2);
  task.list.set("Maximum Iterations", 1).set("Convergance Tolerance", 1e-3);
  const auto printed = [&] {
    const auto text = capture(task);
    solve(task);
    return text->str();
  };
  EXPECT_THAT(printed(), testing::AllOf(HasSubstr("Convergance"), HasSubstr("limit of 1")));
  task.list.set("Verbosity", Anasazi::Errors);
  EXPECT_EQ(printed(), "");
}

TEST_P(Extension, NegativeToleranceThrows) {
  for (const char* key : {"Convergence Tolerance", "Locking Tolerance"}) {
    Task task = standard(2);
    task.list.set(key, -1.0);
    EXPECT_THROW(driver().open(task), std::invalid_argument) << key;
  }
}

TEST_P(Contract, LockingKeysAreNotReadWithoutLocking) {
  Task task = generalized(2);
  task.list.set("Max Locked", -1).set("Locking Quorum", 0);
  EXPECT_TRUE(solves(task));
}

TEST_P(Contract, KeysOfOtherSolversAreIgnoredInSilence) {
  Task task = generalized(2);
  task.list.set("Num Blocks", 8).set("Maximum Restarts", 20).set("Residual Frequency", 5);
  task.list.set("Step Size", 3).set("Verbosity", Anasazi::Errors + Anasazi::Warnings);
  task.list.sublist("Preconditioner").set("Type", 7).set("smoother: type", "a program's own");
  EXPECT_EQ(outputOf(task), "");
}

TEST_P(Extension, NearMissOfAKeyGetsAWarningThatNamesBoth) {
  Task task = generalized(2);
  task.list.set("Convergance Tolerance", 1e-3).set("Verbosity", Anasazi::Errors + Anasazi::Warnings);
  EXPECT_THAT(outputOf(task),
              testing::AllOf(HasSubstr("Convergance Tolerance"), HasSubstr("Convergence Tolerance")));
}

TEST_P(Extension, GoingWithoutTheAutomaticPreconditionerIsSaidOnlyAtWarnings) {
  Task task = standard(2);
  task.onApply = [](Operand /*operand*/, Dense& /*product*/) {};
  EXPECT_EQ(outputOf(task), "");
  task.list.set("Verbosity", Anasazi::Warnings);
  const std::string printed = outputOf(task);
  EXPECT_EQ(printed.find("without a preconditioner") != std::string::npos, driver().automaticPreconditioner)
      << printed;
}

TEST_P(Contract, EveryOrthogonalizationGivesTheAnswer) {
  for (const char* name : {"SVQB", "DGKS", "ICGS", "an unknown name, which means SVQB"}) {
    for (const bool full : {true, false}) {
      Task task = generalized(2);
      task.list.set("Orthogonalization", name).set("Full Ortho", full).set("Recover", !full);
      EXPECT_TRUE(solves(task)) << name << ", full " << full;
    }
  }
}

void setCriterion(Task& task, const std::string& purpose, const std::string& norm, bool relative,
                  double limit) {
  task.list.set(purpose + " Norm", norm).set("Relative " + purpose + " Tolerance", relative);
  task.list.set(purpose + " Tolerance", limit);
}

/// The start's residual is known, so a tolerance just above it passes at once and one just below does not.
void expectCriterionDecides(const std::string& purpose, Task task, const Driver& driver) {
  const Dense near =
      referenceEigenpairs(task).vectors.columns(0, 1) + 1e-4 * Random(2).matrix(task.a.order, 1);
  task.start = near;
  const Dense x = 1.0 / std::sqrt(congruent(toDense(*task.m), near)(0, 0)) * near;
  const double value = congruent(toDense(task.a), x)(0, 0).real();
  const Dense r = residuals(task, {value}, x);
  const double massNorm = std::sqrt(congruent(toDense(*task.m), r)(0, 0).real());

  for (const std::string norm : {"2", "M"}) {
    for (const bool relative : {true, false}) {
      SCOPED_TRACE(norm + (relative ? "-norm, relative" : "-norm, absolute"));
      const double measure = (norm == "2" ? r.columnNorm(0) : massNorm) / (relative ? value : 1);
      setCriterion(task, purpose, norm, relative, 1.2 * measure);
      const Outcome atOnce = driver.solve(task);
      EXPECT_TRUE(atOnce.converged);
      EXPECT_EQ(atOnce.iterations, 0);
      setCriterion(task, purpose, norm, relative, 0.7 * measure);
      const Outcome later = driver.solve(task);
      EXPECT_TRUE(later.converged);
      EXPECT_GT(later.iterations, 0);
      // isSound() reads only the convergence keys.
      Task judged = task;
      setCriterion(judged, "Convergence", norm, relative, 0.7 * measure);
      EXPECT_TRUE(isSound(judged, later, driver.epsilon));
    }
  }
}

TEST_P(Contract, StoppingTestIsTheStatedNormAndRunsBeforeTheFirstStep) {
  expectCriterionDecides("Convergence", generalized(1), driver());
}

TEST_P(Contract, PairThatPassesTheStatedLockingTestCountsAsConverged) {
  Task task = generalized(1);
  task.list.set("Use Locking", true).set("Convergence Tolerance", tolerance() / 10);
  expectCriterionDecides("Locking", task, driver());
}

TEST_P(Contract, MaxLockedOfZeroTurnsLockingOff) {
  Task task = generalized(2);
  task.list.set("Use Locking", true).set("Max Locked", 0).set("Locking Tolerance", 0.5);
  EXPECT_TRUE(solves(task));
}

TEST_P(Contract, RelativeTestIsAbsoluteForAValueOfExactlyZero) {
  Task task = standard(1);
  task.a = blockDiagonal({diagonal({0}), laplacian({order - 1}) + identity(order - 1)});
  task.start = Dense::identity(order).columns(0, 1);
  const Outcome outcome = solve(task);
  EXPECT_TRUE(isAnswer(task, outcome, driver().epsilon, {0}, {}));
  EXPECT_EQ(outcome.iterations, 0);
}

TEST_P(Contract, AnIterationIsOneBlockThroughThePreconditioner) {
  Task task = generalized(3);
  int columns = 0;
  task.onApply = [&](Operand operand, Dense& product) {
    columns += operand == Operand::T ? product.cols() : 0;
  };
  task.list.set("Block Size", 5).set("Maximum Iterations", 2);
  const Outcome outcome = solve(task);
  EXPECT_FALSE(outcome.converged);
  EXPECT_EQ(outcome.iterations, 2);
  EXPECT_EQ(columns, 2 * 5);
}

TEST_P(Contract, LimitHoldsAndIsNoneWhenNotPositive) {
  std::vector<double> values(150);
  for (int i = 0; i < 150; ++i) values[i] = 1 + i * i * 0.03;
  Task task = makeTask(diagonal(values), 1);
  task.t = identity(150);
  task.list = Teuchos::ParameterList().set("Convergence Tolerance", 1e-3).set("Maximum Iterations", 100);
  const Outcome limited = solve(task);
  EXPECT_FALSE(limited.converged);
  EXPECT_EQ(limited.iterations, 100);
  for (const int limit : {0, -1}) {
    task.list.set("Maximum Iterations", limit);
    EXPECT_TRUE(isAnswer(task, solve(task), driver().epsilon, values, {1e-3})) << limit;
  }
}

TEST_P(Contract, VerbosityIsAnIntOrAMsgTypeAndSilentByDefault) {
  Task task = generalized(2);
  EXPECT_EQ(outputOf(task), "");
  task.list.set("Verbosity", Anasazi::FinalSummary);
  const std::string summary = outputOf(task);
  EXPECT_NE(summary, "");
  task.list.set("Verbosity", Anasazi::FinalSummary + Anasazi::IterationDetails);
  EXPECT_GT(outputOf(task).size(), 2 * summary.size());
}

TEST_P(Contract, TimingDetailsListTheTimers) {
  Task task = generalized(2);
  task.list.set("Verbosity", Anasazi::TimingDetails);
  const std::string timings = outputOf(task);
  const std::string name = driver().open(task)->timers()[0]->name();
  if (worldRank() == 0) {
    EXPECT_THAT(timings, HasSubstr(name));
  }
}

TEST_P(Contract, OnlyTheOutputProcessorPrints) {
  const int rank = worldRank();
  const int ranks = worldSize();
  Task task = generalized(2);
  task.list.set("Verbosity", Anasazi::FinalSummary).set("Output Processor", ranks - 1);
  std::ostringstream printed;
  std::streambuf* const original = std::cout.rdbuf(printed.rdbuf());
  EXPECT_NO_THROW(solve(task));
  std::cout.rdbuf(original);
  EXPECT_EQ(printed.str().empty(), rank != ranks - 1);
}

TEST_P(Contract, InitStateIsTheStart) {
  Task task = generalized(3);
  task.init = referenceEigenpairs(task).vectors.columns(0, 3);
  const Outcome outcome = solve(task);
  EXPECT_TRUE(isRight(task, outcome));
  EXPECT_EQ(outcome.iterations, 0);
}

}  // namespace
}  // namespace epic::test
