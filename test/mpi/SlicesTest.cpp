// The slices of an interval, which groups of ranks may solve side by side.
#include "Distributed.hpp"
#include "direct/EPIC_Factorization.hpp"

namespace epic::test {
namespace {

class Slices : public testing::Test {
 protected:
  static constexpr GridPencil grid{30};

  void SetUp() override {
    if (!detail::Factorization<double>::canCount()) GTEST_SKIP() << "This build has no MUMPS.";
    const std::vector<double> all = grid.eigenvalues();
    std::copy_if(all.begin(), all.end(), std::back_inserter(exact),
                 [](double value) { return 0.3 < value && value < 2.9; });
    list.set("Interval Lower Bound", 0.3).set("Interval Upper Bound", 2.9);
  }

  Teuchos::ParameterList list = listFor("Automatic");
  std::vector<double> exact;
};

TEST_F(Slices, GiveEveryValueOnTheCallersRowsAndEveryStepToTheCallback) {
  ASSERT_GT(exact.size(), 130U);
  for (const Layout layout : {Layout::Scattered, Layout::FirstRankEmpty}) {
    EpicManager manager(grid.problem(makeMap(layout, grid.side * grid.side), 1), list);
    std::size_t calls = 0;
    manager.setProgressCallback([&](const Anasazi::EPICProgress& /*step*/) {
      Tpetra::getDefaultComm()->barrier();
      return ++calls > 0;
    });
    expectPairs(manager, exact);
    EXPECT_EQ(calls, manager.getReport().history.size());
    EXPECT_EQ(manager.getReport().certificate, Anasazi::EPICCertificate::Inertia);
    EXPECT_EQ(manager.getReport().preconditioner, "LDLT");
  }
}

TEST_F(Slices, AStopKeepsThePairsSoFar) {
  list.set("Verbosity", 0).set("Interval Upper Bound", 12.0);
  EpicManager manager(grid.problem(makeMap(Layout::Even, grid.side * grid.side), 1), list);
  manager.setProgressCallback([](const Anasazi::EPICProgress& step) { return step.step < 60; });
  EXPECT_EQ(manager.solve(), Anasazi::Unconverged);
  const Anasazi::EPICReport& report = manager.getReport();
  EXPECT_EQ(report.stopReason, Anasazi::EPICStopReason::Interrupted);
  ASSERT_FALSE(report.eigenvalues.empty());
  EXPECT_NEAR(report.eigenvalues.front(), exact.front(), 1e-9);
  EXPECT_EQ(manager.getBestVectors()->getNumVectors(), report.eigenvalues.size());
}

}  // namespace
}  // namespace epic::test
