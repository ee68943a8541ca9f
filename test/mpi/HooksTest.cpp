// A callback or a status test that only some ranks have.
#include "Distributed.hpp"

namespace epic::test {
namespace {

class HooksOnOneRank : public testing::Test {
 protected:
  HooksOnOneRank() { list.set("Which", "SR").set("Convergence Tolerance", 1e-8); }

  void expectLeastValues(EpicManager& manager) const {
    ASSERT_EQ(manager.solve(), Anasazi::Converged);
    const std::vector<double>& values = manager.getReport().eigenvalues;
    const std::vector<double> exact = pencil.eigenvalues();
    for (std::size_t j = 0; j < values.size(); ++j) EXPECT_NEAR(values[j] / exact[j], 1, 1e-10);
  }

  const GridPencil pencil{32};
  const MapPtr map = makeMap(Layout::Even, 32 * 32);
  const bool hasHook = map->getComm()->getRank() == map->getComm()->getSize() - 1;
  Teuchos::ParameterList list;
};

TEST_F(HooksOnOneRank, ACallbackSeesEveryStep) {
  EpicManager manager(pencil.problem(map, 4), list);
  std::size_t calls = 0;
  if (hasHook) manager.setProgressCallback([&](const auto& /*progress*/) { return ++calls > 0; });
  expectLeastValues(manager);
  EXPECT_EQ(calls, hasHook ? manager.getReport().history.size() : 0);
}

TEST_F(HooksOnOneRank, ACallbackStopsAllRanks) {
  EpicManager manager(pencil.problem(map, 4), list);
  if (hasHook) manager.setProgressCallback([](const auto& progress) { return progress.step < 2; });
  EXPECT_EQ(manager.solve(), Anasazi::Unconverged);
  EXPECT_EQ(manager.getReport().stopReason, Anasazi::EPICStopReason::Interrupted);
  EXPECT_EQ(manager.getReport().steps, 2);
}

TEST_F(HooksOnOneRank, ADebugTestKeepsAllRanksOutOfTheWindow) {
  constexpr int enoughForAWindow = 60;
  constexpr int neverReached = 1000;
  EpicManager manager(pencil.problem(map, enoughForAWindow), list);
  if (hasHook)
    manager.setDebugStatusTest(Teuchos::rcp(new Anasazi::StatusTestMaxIters<double, MV, OP>(neverReached)));
  expectLeastValues(manager);
}

}  // namespace
}  // namespace epic::test
