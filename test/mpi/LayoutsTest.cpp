// The answers do not depend on how the rows are spread over the ranks.
#include <Teuchos_CommHelpers.hpp>

#include <optional>

#include "Distributed.hpp"
#include "SkewedLapack.hpp"

namespace epic::test {
namespace {

constexpr int wantedPairs = 6;
constexpr GridPencil layoutPencil{48};

Anasazi::EPICReport solveAndCheck(const MapPtr& map, const GridPencil& pencil, Teuchos::ParameterList list) {
  const auto problem = pencil.problem(map, wantedPairs);
  EpicManager manager(problem, list.set("Which", "SR").set("Convergence Tolerance", 1e-8));
  EXPECT_EQ(manager.solve(), Anasazi::Converged) << manager.getReport().message;

  const auto& solution = problem->getSolution();
  EXPECT_EQ(solution.numVecs, wantedPairs);
  const std::vector<double> exact = pencil.eigenvalues();
  for (int j = 0; j < solution.numVecs; ++j) {
    EXPECT_NEAR(solution.Evals[j].realpart / exact[j], 1, 1e-10) << "pair " << j;
    MV scaled = applied(*problem->getM(), *solution.Evecs->getVector(j));
    scaled.scale(exact[j]);
    EXPECT_LT(relativeError(applied(*problem->getOperator(), *solution.Evecs->getVector(j)), scaled), 1e-7);
  }
  return manager.getReport();
}

void expectSameOnEveryRank(const Anasazi::EPICReport& report) {
  std::vector<double> own = report.eigenvalues;
  own.insert(own.end(), report.residuals.begin(), report.residuals.end());
  own.push_back(static_cast<double>(report.preconditionerApplications));
  own.resize(2 * wantedPairs + 1);
  std::vector<double> first = own;
  Teuchos::broadcast(*Tpetra::getDefaultComm(), 0, static_cast<int>(first.size()), first.data());
  EXPECT_EQ(own, first);
}

Teuchos::ParameterList withPreconditioner(const std::string& type) {
  Teuchos::ParameterList list;
  list.set("Maximum Iterations", 1000).sublist("Automatic Preconditioner").set("Type", type);
  return list;
}

class LayoutsTest : public testing::TestWithParam<Layout> {
 protected:
  MapPtr map = makeMap(GetParam(), layoutPencil.side* layoutPencil.side);
};

TEST_P(LayoutsTest, MultigridGivesTheExactEigenvaluesAndTheSameReportOnEveryRank) {
  const Anasazi::EPICReport report = solveAndCheck(map, layoutPencil, withPreconditioner("Multigrid"));
  expectSameOnEveryRank(report);
}

TEST_P(LayoutsTest, TheDefaultPreconditionerGivesThemToo) {
  solveAndCheck(map, layoutPencil, {});
}

TEST_P(LayoutsTest, TunedKernelsAndTraitsTakeAboutTheSameSteps) {
  constexpr GridPencil small{12};
  map = makeMap(GetParam(), small.side * small.side);
  const Anasazi::EPICReport tuned = solveAndCheck(map, small, withPreconditioner("None"));
  const Anasazi::EPICReport traits =
      solveAndCheck(map, small, withPreconditioner("None").set("Tuned Kernels", false));
  EXPECT_NEAR(tuned.steps, traits.steps, 0.25 * traits.steps);
}

INSTANTIATE_TEST_SUITE_P(Layouts, LayoutsTest, everyLayout(), layoutName);

TEST(DeepHierarchies, MultigridWorksWhereCoarseLevelsHaveFewerRowsThanThereAreRanks) {
  Teuchos::ParameterList list = withPreconditioner("Multigrid");
  list.sublist("Automatic Preconditioner").sublist("MueLu").set("coarse: max size", 6);
  const MapPtr map = makeMap(Layout::Even, layoutPencil.side * layoutPencil.side);
  EXPECT_LT(solveAndCheck(map, layoutPencil, list).preconditionerApplications, 30 * wantedPairs);
}

TEST(SubCommunicators, SolveDifferentProblemsSideBySide) {
  const CommPtr world = Tpetra::getDefaultComm();
  const int group = world->getRank() % 3 == 1 ? 1 : 0;
  const GridPencil pencil{40 + 5 * group};
  const MapPtr map =
      makeMap(Layout::Uneven, pencil.side * pencil.side, world->split(group, -world->getRank()));
  solveAndCheck(map, pencil, withPreconditioner("Multigrid"));
}

TEST(UnlikeProcessors, AgreeAlthoughTheirLapackRoundsDifferently) {
  const MapPtr map = makeMap(Layout::Even, layoutPencil.side * layoutPencil.side);
  std::optional<SkewedLapack> skewed;
  if (map->getComm()->getRank() == map->getComm()->getSize() - 1) skewed.emplace();
  expectSameOnEveryRank(solveAndCheck(map, layoutPencil, withPreconditioner("Multigrid")));
  EXPECT_EQ(SkewedLapack::skewedCalls() > 0, skewed.has_value());
}

TEST(TinyProblems, MayHaveFewerRowsThanTheBasisHasColumns) {
  solveAndCheck(makeMap(Layout::Uneven, 9), GridPencil{3}, {});
}

TEST(TpetraTypes, ThoseThatItDoesNotInstantiateGetAWarning) {
  using Strange = Tpetra::MultiVector<double, int, short>;
  const auto warningsFor = [](const auto& vectors) {
    const detail::ErasedProblem problem{vectors, {Teuchos::RCP<const OP>()}};
    std::vector<std::string> warnings;
    detail::TpetraBinding<double>::of(problem).warnIfUnserved(problem, warnings);
    return warnings;
  };
  EXPECT_TRUE(warningsFor(Teuchos::rcp(new const MV(makeMap(Layout::Even, 10), 1))).empty());
  EXPECT_TRUE(warningsFor(Teuchos::RCP<const std::vector<double>>()).empty());
  const std::vector<std::string> warnings = warningsFor(Teuchos::RCP<const Strange>());
  ASSERT_EQ(warnings.size(), 1U);
  EXPECT_NE(warnings.front().find("short"), std::string::npos) << warnings.front();
}

}  // namespace
}  // namespace epic::test
