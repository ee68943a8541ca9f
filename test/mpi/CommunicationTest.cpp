// What a step costs besides arithmetic: messages and allocations.
#include <AnasaziLOBPCGSolMgr.hpp>

#include <algorithm>
#include <iostream>
#include <optional>

#include "AllocationWatch.hpp"
#include "Distributed.hpp"
#include "MessageCounts.hpp"
#include "precond/EPIC_AutomaticPreconditioner.hpp"

namespace epic::test {
namespace {

class CommunicationTest : public testing::Test {
 protected:
  static constexpr int nev = 10;

  void setUpProblem(int side) {
    map = makeMap(Layout::Even, side * side);
    problem = GridPencil{side}.problem(map, nev);
    list.set("Which", "SR").set("Convergence Tolerance", 1e-8).set("Block Size", nev);
    list.sublist("Automatic Preconditioner").set("Type", "Multigrid");
  }

  /// Sets a multigrid cycle as the user's T, and keeps its all-reduces apart.
  void setCycle(const std::string& type) {
    std::vector<std::string> warnings;
    Teuchos::ParameterList sublist;
    const auto settings = detail::parsePreconditionerSettings(sublist.set("Type", type), warnings);
    const auto cycle = detail::makeAutomaticPreconditioner<double>(problem->getOperator(), problem->getM(),
                                                                   settings, {"SR", nev}, warnings);
    problem->setPrec(Teuchos::rcp(new FunctionOperator(map, [this, cycle](const MV& x, MV& y) {
      const MessageCounts before = messageCounts();
      cycle->apply(x, y);
      allReducesOfT += (messageCounts() - before).allReduces;
    })));
    problem->setProblem();
  }

  template <class Manager>
  MessageCounts countSolve(const char* name) {
    Manager manager(problem, list);
    const MessageCounts before = messageCounts();
    EXPECT_EQ(manager.solve(), Anasazi::Converged);
    const MessageCounts counts = messageCounts() - before;
    if (map->getComm()->getRank() == map->getComm()->getSize() / 2) {
      std::cout << name << ": " << counts.allReduces << " all-reduces, " << counts.broadcasts
                << " broadcasts and " << counts.sends << " messages sent by a middle rank\n";
    }
    return counts;
  }

  MapPtr map;
  Teuchos::RCP<Eigenproblem> problem;
  Teuchos::ParameterList list;
  long long allReducesOfT = 0;
};

TEST_F(CommunicationTest, NoStepMakesMoreThanFourAllReducesOfItsOwn) {
  setUpProblem(48);
  setCycle("Multigrid");
  for (const char* measure : {"Anasazi", "Scale Free"}) {
    EpicManager manager(problem, list.set("Convergence Measure", measure).set("Guard", false));
    std::vector<long long> counts;
    std::optional<long long> before;
    long long agreements = 0;
    manager.setProgressCallback([&](const Anasazi::EPICProgress& progress) {
      const long long total = messageCounts().allReduces - messageCounts().agreements - allReducesOfT;
      if (before) {
        EXPECT_LE(messageCounts().agreements - agreements, 2) << "One after T, and one after this callback.";
      }
      agreements = messageCounts().agreements;
      if (before) counts.push_back(total - *before);
      // Once all pairs pass they are checked afresh, which is no step, though more steps may follow it.
      before = progress.numConverged < nev ? std::optional(total) : std::nullopt;
      return true;
    });
    EXPECT_EQ(manager.solve(), Anasazi::Converged);
    ASSERT_GT(counts.size(), 10U);
    EXPECT_LE(*std::max_element(counts.begin(), counts.end()), 4)
        << measure << testing::PrintToString(counts);
  }
}

TEST_F(CommunicationTest, NoStepAllocatesAsMuchAsAColumn) {
  const int ranks = Tpetra::getDefaultComm()->getSize();
  if (ranks > 2) GTEST_SKIP() << "A column must be larger than the small matrices.";
  setUpProblem(200);
  EpicManager manager(problem, list.set("Guard", false));
  const AllocationWatch watch;
  const std::size_t column = detail::localSize(*map) * sizeof(double);
  manager.setProgressCallback([&](const Anasazi::EPICProgress& progress) {
    const std::size_t largest = watch.takeLargest();
    if (progress.step > 1) {
      EXPECT_LT(largest, column) << "step " << progress.step;
    }
    return true;
  });
  EXPECT_EQ(manager.solve(), Anasazi::Converged);
  EXPECT_GE(watch.takeLargest(), nev * column) << "The watch missed the eigenvectors.";
}

TEST_F(CommunicationTest, ASolveSendsFewerMessagesThanLobpcgsWithMueLu) {
  if (Tpetra::getDefaultComm()->getSize() == 1) GTEST_SKIP() << "One rank sends nothing.";
  setUpProblem(48);
  setCycle("Multigrid");
  const MessageCounts epic = countSolve<EpicManager>("EPIC with the block cycle");
  setCycle("MueLu");
  countSolve<EpicManager>("EPIC with MueLu");
  problem->setInitVec(Teuchos::rcp(new MV(wavyVectors(map, nev))));
  problem->setProblem();
  list.set("Use Locking", true);
  const MessageCounts lobpcg = countSolve<Anasazi::LOBPCGSolMgr<double, MV, OP>>("LOBPCG with MueLu");
  EXPECT_LT(epic.sends, lobpcg.sends);
}

}  // namespace
}  // namespace epic::test
