// The diagonal test of the paper's section 6.1, run to an eigenvalue error of 10⁻¹⁴.
#include <gtest/gtest.h>

#include <Teuchos_BLAS.hpp>

#include <array>

#include "EPIC_GalleryModel.hpp"
#include "SerialSolve.hpp"

namespace epic::test {
namespace {

Teuchos::RCP<Operator> denseOperator(const gallery::Model& model) {
  const auto order = static_cast<int>(model.nodes);
  detail::Matrix<double> matrix(order, order);
  for (int row = 0; row < order; ++row) {
    std::vector<gallery::Entry> entries;
    model.preconditioner(row, entries);
    for (const auto& [col, value] : entries) matrix(row, static_cast<int>(col)) = value;
  }
  return Teuchos::rcp(new Operator{[matrix, order](const std::vector<double>& x, std::vector<double>& y) {
    Teuchos::BLAS<int, double>().GEMV(Teuchos::NO_TRANS, order, order, 1, matrix.data(), order, x.data(), 1,
                                      0, y.data(), 1);
  }});
}

int iterationsOnDiagonalTest(int rootOfIota, const std::string& variant) {
  const gallery::Model model = gallery::diagonalTest(rootOfIota);
  const std::vector<double> eigenvalues = model.smallestEigenvalues(model.nodes);
  Vectors q(static_cast<int>(model.nodes), 1);
  for (int row = 0; row < q.rows(); ++row) q[0][row] = model.start(row);
  const auto problem = makeProblem(diagonal(eigenvalues), 1, q);
  problem->setPrec(denseOperator(model));
  problem->setProblem();

  Teuchos::ParameterList list;
  list.set("Variant", variant).set("Maximum Iterations", 3000).set("Guard", false);
  if (variant == "Paper")
    list.set("Strong Convexity", model.strongConvexity).set("Smoothness", model.smoothness);
  Manager manager(problem, list);
  manager.setGlobalStatusTest(
      Teuchos::rcp(new VectorTest([&](const auto& x) { return excess(eigenvalues, x) < 1e-14; })));
  EXPECT_EQ(manager.solve(), Anasazi::Converged);
  std::cout << variant << ", √ι = " << rootOfIota << ": " << manager.getNumIters() << " iterations\n";
  return manager.getNumIters();
}

TEST(DiagonalTest, PaperVariantReproducesTable1WithinThreePercent) {
  const std::array published{170, 330, 476, 618, 759, 929, 1074, 1217, 1351, 1481, 1612, 1744};
  int rootOfIota = 0;
  for (const int count : published) {
    rootOfIota += 10;
    EXPECT_NEAR(iterationsOnDiagonalTest(rootOfIota, "Paper"), count, 0.03 * count) << "√ι = " << rootOfIota;
  }
}

// The bounds are the counts of a NumPy implementation that keeps every direction, and only {x, z, p, w}.
// Rounding noise points along the answer here, so a count below the first means that noise got into the
// basis.
TEST(DiagonalTest, AdaptiveVariantNeedsNoConstantsAndLetsInNoNoise) {
  struct Row {
    int rootOfIota;
    int keepingEverything;
    int smallestBasis;
  };
  for (const Row row : {Row{10, 77, 77}, Row{40, 193, 260}, Row{80, 249, 484}, Row{120, 275, 698}}) {
    const int count = iterationsOnDiagonalTest(row.rootOfIota, "Adaptive");
    EXPECT_GE(count, 0.97 * row.keepingEverything) << "√ι = " << row.rootOfIota;
    EXPECT_LE(count, 1.03 * row.smallestBasis) << "√ι = " << row.rootOfIota;
  }
}

}  // namespace
}  // namespace epic::test
