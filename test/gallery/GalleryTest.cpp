// The gallery's formulas against dense LAPACK. The command's tests cover their assembly on several ranks.
#include "EPIC_GalleryCatalogue.hpp"
#include "EPIC_GalleryModel.hpp"

#include <gtest/gtest.h>
#include <Teuchos_LAPACK.hpp>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace epic::gallery {
namespace {

int order(const Model& model) {
  return static_cast<int>(model.nodes) * model.unknownsPerNode;
}

/// The identity for an empty formula.
std::vector<double> dense(const RowFormula& formula, Index n) {
  std::vector<double> matrix(n * n);
  for (Index row = 0; row < n; ++row) {
    std::vector<Entry> entries;
    if (formula) {
      formula(row, entries);
    } else {
      entries.push_back({row, 1});
    }
    for (const Entry& entry : entries) {
      matrix.at(row + n * entry.column) = entry.value;
    }
  }
  return matrix;
}

/// Of A x = λ B x for LAPACK's type 1, and of A B x = λ x for its type 2.
std::vector<double> denseEigenvalues(const RowFormula& aRows, const RowFormula& bRows, int n, int type = 1) {
  std::vector<double> a = dense(aRows, n);
  std::vector<double> b = dense(bRows, n);
  std::vector<double> values(n);
  const int workSize = 64 * n;
  std::vector<double> work(workSize);
  int info = 0;
  Teuchos::LAPACK<int, double>().SYGV(type, 'N', 'L', n, a.data(), n, b.data(), n, values.data(), work.data(),
                                      workSize, &info);
  EXPECT_EQ(info, 0);
  return values;
}

std::vector<double> spectrum(const std::string& specification) {
  const Model model = makeModel(specification);
  return denseEigenvalues(model.a, model.m, order(model));
}

double relativeAsymmetry(const RowFormula& formula, Index n) {
  const std::vector<double> matrix = dense(formula, n);
  double worst = 0;
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j < i; ++j) {
      const double scale = std::sqrt(matrix[i + n * i] * matrix[j + n * j]);
      worst = std::max(worst, std::abs(matrix[i + n * j] - matrix[j + n * i]) / scale);
    }
  }
  return worst;
}

TEST(Gallery, EveryMatrixIsSymmetric) {
  for (const CatalogueEntry& entry : catalogue()) {
    const Model model = makeModel(entry.name + (entry.name == "graph" ? ":300" : ":3"));
    for (const RowFormula& formula : {model.a, model.m, model.preconditioner}) {
      EXPECT_LT(relativeAsymmetry(formula, order(model)), 1e-15) << entry.name;
    }
  }
}

TEST(Gallery, ClosedFormsMatchLapackByPosition) {
  for (const char* name :
       {"laplace2d:7", "laplace3d:4", "anisotropic2d:6", "fem2d:6", "fem3d:4", "diagonal:1"}) {
    const std::vector<double> reference = spectrum(name);
    const std::vector<double> exact = exactEigenvalues(name, 20);
    ASSERT_EQ(exact.size(), 20U) << name;
    for (std::size_t i = 0; i < exact.size(); ++i) {
      EXPECT_NEAR(exact[i] / reference[i], 1, 1e-12) << name << ", value " << i;
    }
  }
}

TEST(Gallery, GivesNoMoreEigenvaluesThanItKnows) {
  EXPECT_EQ(exactEigenvalues("laplace2d:2", 10).size(), 4U);
  EXPECT_TRUE(exactEigenvalues("jump2d:8", 10).empty());
}

TEST(Gallery, NullModesAreAsManyAsStated) {
  for (const char* name : {"elasticity3d:2", "elasticity3d-free:2", "graph:300", "jump2d:8"}) {
    const std::vector<double> values = spectrum(name);
    const auto isNull = [&values](double value) { return value < 1e-12 * values.back(); };
    EXPECT_EQ(std::count_if(values.begin(), values.end(), isNull), makeModel(name).nullModes) << name;
  }
}

TEST(Gallery, ClampedBlockHasTheAxialFrequencyOfASteelRod) {
  const double rod = std::sqrt(210e9 / 7850) / (4 * 2);
  const double fourthMode = std::sqrt(spectrum("elasticity3d:4")[3]) / (2 * pi);
  EXPECT_NEAR(fourthMode / rod, 1, 0.03);
}

TEST(Gallery, DiagonalTestHasThePapersConditionNumberAndStart) {
  const Model model = makeModel("diagonal:10");
  const std::vector<double> nu = denseEigenvalues(model.preconditioner, model.a, order(model), 2);
  EXPECT_NEAR(nu.front(), 1, 1e-10);
  EXPECT_NEAR(nu.back(), 100, 1e-8);

  const std::vector<double> lambda = model.smallestEigenvalues(order(model));
  double quotient = 0;
  for (int i = 0; i < order(model); ++i) {
    quotient += lambda[i] * std::pow(model.start(i), 2);
  }
  EXPECT_NEAR(quotient - 1, 2e-7, 2e-8);
}

TEST(Gallery, RefusesUnknownNamesAndBadSizes) {
  for (const char* name : {"", "laplace:3", "laplace3d", "laplace3d:", "laplace3d:0", "laplace3d:-2",
                           "laplace3d:4x", "laplace3d:10001", "graph:99999999999999999999"}) {
    EXPECT_THROW(makeModel(name), std::invalid_argument) << name;
  }
}

}  // namespace
}  // namespace epic::gallery
