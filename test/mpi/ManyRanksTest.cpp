// What grows with the ranks: the coarsest problem, and the messages of a step.
#include <iostream>
#include <optional>

#include "Distributed.hpp"
#include "EPIC_Gallery.hpp"
#include "MessageCounts.hpp"
#include "precond/matrix/EPIC_WorkingPencil.hpp"
#include "precond/multigrid/EPIC_PlannedCycle.hpp"

namespace epic::test {
namespace {

gallery::Problem cube() {
  return gallery::makeProblem("laplace3d:32", Tpetra::getDefaultComm());
}

TEST(ManyRanks, TheCoarsestProblemIsBounded) {
  detail::WorkingPencil<double> pencil(cube().a, Teuchos::null, std::nullopt);
  detail::MultigridRequest request{pencil.survey(), 10};
  request.canRebalance = detail::MueLuBridge<double>::canRebalance();
  const auto own =
      static_cast<int>(detail::planCycle({pencil.stiffness(), {}, {}, {}}, request).factoredRows);
  const int rows = detail::reduceOverRanks(*pencil.map(), Teuchos::REDUCE_SUM, own);
  const int holders = detail::reduceOverRanks(*pencil.map(), Teuchos::REDUCE_SUM, own > 0 ? 1 : 0);
  EXPECT_GT(rows, 0);
  EXPECT_LE(rows, detail::coarsestRows);
  EXPECT_TRUE(holders <= 4 || !request.canRebalance) << holders;
  if (pencil.map()->getComm()->getRank() == 0)
    std::cout << "The coarsest problem has " << rows << " rows, on " << holders << " ranks\n";
}

TEST(ManyRanks, AStepsMessagesDoNotGrowWithThem) {
  constexpr int nev = 10;
  const gallery::Problem made = cube();
  const auto problem = Teuchos::rcp(new Eigenproblem(made.a, Teuchos::rcp(new MV(made.a->getRowMap(), nev))));
  problem->setHermitian(true);
  problem->setNEV(nev);
  problem->setProblem();
  Teuchos::ParameterList list;
  list.set("Which", "SR").set("Convergence Tolerance", 1e-8);
  list.sublist("Automatic Preconditioner").set("Type", "Multigrid");
  EpicManager manager(problem, list);
  constexpr int firstStep = 5;
  constexpr int steps = 10;
  MessageCounts counts;
  manager.setProgressCallback([&](const Anasazi::EPICProgress& progress) {
    if (progress.step == firstStep || progress.step == firstStep + steps) counts = messageCounts() - counts;
    return progress.step < firstStep + steps;
  });
  manager.solve();
  ASSERT_EQ(manager.getReport().stopReason, Anasazi::EPICStopReason::Interrupted);

  const auto perStep = [&](long long count) {
    return static_cast<double>(detail::reduceOverRanks(*made.a->getRowMap(), Teuchos::REDUCE_MAX, count)) /
           steps;
  };
  const std::array all{perStep(counts.allReduces), perStep(counts.broadcasts), perStep(counts.allToAlls),
                       perStep(counts.sends)};
  EXPECT_LE(all[0] + all[1], 12);
  const CommPtr comm = made.a->getComm();
  if (comm->getSize() > 4 && detail::MueLuBridge<double>::canRebalance()) {
    EXPECT_EQ(all[2], 0) << "An exchange among all ranks takes time in proportion to them.";
  }
  if (comm->getRank() == 0) {
    std::cout << "A step has " << all[0] << " all-reduces, " << all[1] << " broadcasts, " << all[2]
              << " all-to-alls, and at most " << all[3] << " messages from one rank\n";
  }
}

}  // namespace
}  // namespace epic::test
