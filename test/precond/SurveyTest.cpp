#include <gtest/gtest.h>

#include <Teuchos_DefaultSerialComm.hpp>

#include <limits>

#include "Graphs.hpp"
#include "LocalRows.hpp"
#include "precond/choice/EPIC_Shift.hpp"
#include "precond/choice/EPIC_Survey.hpp"
#include "precond/multigrid/EPIC_MultigridPlan.hpp"

namespace epic::test {
namespace {

detail::PencilTraits survey(const Sparse& matrix) {
  const LocalRows rows(matrix);
  const detail::LocalPencil<double> pencil{rows, nullptr, 1, 0, [](int column) { return column; }};
  return surveyPencil(pencil, Teuchos::SerialComm<int>());
}

Teuchos::ParameterList planFor(const Sparse& matrix, const Teuchos::ParameterList& user = {}) {
  return planMultigrid(detail::MultigridRequest{survey(matrix)}, user);
}

TEST(Survey, FindsTheUnknownsPerNodeFromThePattern) {
  for (const int unknowns : {1, 2, 3, 4, 6}) {
    EXPECT_EQ(survey(withUnknownsPerNode(laplacian({12, 10}), unknowns)).unknownsPerNode, unknowns);
  }
  EXPECT_EQ(survey(laplacian({600})).unknownsPerNode, 1);
}

TEST(Survey, TakesNoWideStencilForNodes) {
  Sparse stencil = laplacian({24, 24});
  for (const int reach : {2, 3, 4}) {
    for (int i = reach; i < stencil.order; ++i) addEdge(stencil, i, i - reach);
  }
  EXPECT_EQ(survey(stencil).unknownsPerNode, 1);
}

TEST(Survey, TellsSurfacesFromSolidsFromExpanders) {
  EXPECT_TRUE(survey(laplacian({70, 70})).isSurfaceLike());
  const detail::PencilTraits solid = survey(laplacian({24, 24, 24}));
  EXPECT_TRUE(!solid.isSurfaceLike() && solid.isMeshLike());
  EXPECT_TRUE(survey(randomGraph(10000, 3)).isExpander());
}

TEST(Survey, RefusesZeroAndNaN) {
  EXPECT_FALSE(survey(0 * identity(4)).usable);
  EXPECT_FALSE(survey(diagonal({1, std::numeric_limits<double>::quiet_NaN(), 2})).usable);
}

TEST(FirstShift, IsZeroForADefiniteMatrixWithNoKnownGap) {
  EXPECT_EQ(firstShift(survey(laplacian({20, 20}))), 0);
}

TEST(FirstShift, LiesJustBelowTheLeastEigenvalue) {
  for (const double least : {-3.0, 0.0, 50.0}) {
    const double shift = firstShift(survey(laplacian({20, 20}, Boundary::Free) + least * identity(400)));
    EXPECT_LT(shift, least);
    EXPECT_GT(shift, least - 0.02 * std::abs(least) - 1e-6);
  }
}

TEST(FirstShift, IsBelowTheSpectrumOfAMatrixWithNoDiagonal) {
  EXPECT_LT(firstShift(survey(tridiagonal(50, 1, 0, 1))), -2);
}

TEST(MultigridPlan, DropsWeakCouplingsOnlyWhereThereAreSome) {
  Sparse layers = blockDiagonal(std::vector(30, laplacian({30})));
  for (int i = 30; i < layers.order; ++i) addEdge(layers, i, i - 30, 1e-3);
  EXPECT_GT(planFor(layers).get<double>("aggregation: drop tol"), 1e-3);
  EXPECT_FALSE(planFor(laplacian({30, 30})).isParameter("aggregation: drop tol"));
}

TEST(MultigridPlan, LeavesTheProlongatorOfAnExpanderUnsmoothed) {
  EXPECT_EQ(planFor(randomGraph(10000, 3)).get<std::string>("multigrid algorithm"), "unsmoothed");
}

TEST(MultigridPlan, GivesWayToTheUser) {
  Teuchos::ParameterList user;
  user.set("coarse: max size", 17);
  EXPECT_TRUE(detail::leavesCycleOpen(user));
  user.set("smoother: type", "RELAXATION");
  EXPECT_FALSE(detail::leavesCycleOpen(user));

  const Teuchos::ParameterList plan = planFor(laplacian({30, 30}), user);
  EXPECT_EQ(plan.get<int>("coarse: max size"), 17);
  EXPECT_EQ(plan.get<std::string>("smoother: type"), "RELAXATION");
  EXPECT_FALSE(plan.isSublist("smoother: params"));
}

}  // namespace
}  // namespace epic::test
