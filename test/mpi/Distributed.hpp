// The same small problems, spread over the ranks in many ways.
#pragma once

#include <gtest/gtest.h>

#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziTpetraAdapter.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "AnasaziEPICSolMgr.hpp"
#include "support/EPIC_TrilinosVersion.hpp"

namespace epic::test {

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;
using Crs = Tpetra::CrsMatrix<double>;
using Global = Tpetra::Map<>::global_ordinal_type;
using MapPtr = Teuchos::RCP<const Tpetra::Map<>>;
using CommPtr = Teuchos::RCP<const Teuchos::Comm<int>>;
using Eigenproblem = Anasazi::BasicEigenproblem<double, MV, OP>;
using EpicManager = Anasazi::EPICSolMgr<double, MV, OP>;

enum class Layout { Even, Uneven, Scattered, FirstRankEmpty, AllOnLastRank, LargeIndices };

inline auto everyLayout() {
  return testing::Values(Layout::Even, Layout::Uneven, Layout::Scattered, Layout::FirstRankEmpty,
                         Layout::AllOnLastRank, Layout::LargeIndices);
}

inline std::string layoutName(const testing::TestParamInfo<Layout>& test) {
  constexpr std::array names{"Even",           "Uneven",        "Scattered",
                             "FirstRankEmpty", "AllOnLastRank", "LargeIndices"};
  return names.at(static_cast<std::size_t>(test.param));
}

inline int ownerOf(Layout layout, int row, int rows, int ranks) {
  if (layout == Layout::Uneven) return static_cast<int>(std::pow(1.0 * row / rows, 3) * ranks);
  if (layout == Layout::Scattered) return (row / 3 + row / 40) % ranks;
  if (layout == Layout::FirstRankEmpty) return ranks - 1 - row * (ranks - 1) / rows;
  return layout == Layout::AllOnLastRank ? ranks - 1 : row * ranks / rows;
}

/// Row i has the index base + i.
inline MapPtr makeMap(Layout layout, int rows, const CommPtr& comm = Tpetra::getDefaultComm()) {
  const auto base = static_cast<Global>(layout == Layout::LargeIndices ? 5'000'000'000 : 0);
  std::vector<Global> own;
  for (int row = 0; row < rows; ++row) {
    if (ownerOf(layout, row, rows, comm->getSize()) == comm->getRank()) own.push_back(base + row);
  }
  if (layout == Layout::Even || layout == Layout::Uneven) {
    return Teuchos::rcp(new Tpetra::Map<>(rows, own.size(), base, comm));
  }
  if (layout == Layout::Scattered) std::reverse(own.begin(), own.end());
  return Teuchos::rcp(new Tpetra::Map<>(rows, Teuchos::arrayViewFromVector(std::as_const(own)), base, comm));
}

/// The entries of a row by their columns. Those outside the matrix are dropped.
using RowFunction = std::function<std::map<int, double>(int row)>;

inline Teuchos::RCP<Crs> makeMatrix(const MapPtr& rows, const MapPtr& columns, const RowFunction& entries) {
  constexpr std::size_t mostEntries = 9;
  auto matrix = Teuchos::rcp(new Crs(rows, mostEntries));
  for (const Global row : detail::localElements(*rows)) {
    for (const auto& [column, value] : entries(static_cast<int>(row - rows->getIndexBase()))) {
      if (column < 0 || column >= static_cast<int>(columns->getGlobalNumElements())) continue;
      matrix->insertGlobalValues(row, Teuchos::tuple<Global>(columns->getIndexBase() + column),
                                 Teuchos::tuple(value));
    }
  }
  matrix->fillComplete(columns, rows);
  return matrix;
}

inline Teuchos::RCP<Crs> tridiagonal(const MapPtr& map, double diagonal, double beside) {
  return makeMatrix(map, map, [=](int i) {
    return std::map<int, double>{{i - 1, beside}, {i, diagonal}, {i + 1, beside}};
  });
}

/// Bilinear elements on a square grid: A = K⊗B + B⊗K and M = B⊗B, with K = (−1, 2, −1) and B = (1, 4, 1)/6.
struct GridPencil {
  int side;

  Teuchos::RCP<Crs> a(const MapPtr& map) const { return stencil(map, {8.0 / 3, -1.0 / 3, -1.0 / 3}); }
  Teuchos::RCP<Crs> m(const MapPtr& map) const { return stencil(map, {16.0 / 36, 4.0 / 36, 1.0 / 36}); }

  std::vector<double> eigenvalues() const {
    const auto ofLine = [&](int k) {
      const double cosine = std::cos(std::acos(-1.0) * (k + 1) / (side + 1));
      return 6 * (1 - cosine) / (2 + cosine);
    };
    std::vector<double> values;
    for (int k = 0; k < side * side; ++k) values.push_back(ofLine(k / side) + ofLine(k % side));
    std::sort(values.begin(), values.end());
    return values;
  }

  Teuchos::RCP<Eigenproblem> problem(const MapPtr& map, int nev) const {
    auto result = Teuchos::rcp(new Eigenproblem(a(map), m(map), Teuchos::rcp(new MV(map, nev))));
    result->setHermitian(true);
    result->setNEV(nev);
    result->setProblem();
    return result;
  }

  /// The weights of the centre, an edge and a corner.
  Teuchos::RCP<Crs> stencil(const MapPtr& map, std::array<double, 3> weights) const {
    return makeMatrix(map, map, [&](int row) {
      std::map<int, double> entries;
      for (int k = 0; k < 9; ++k) {
        const int dx = k % 3 - 1;
        const int dy = k / 3 - 1;
        const int x = row % side + dx;
        if (0 <= x && x < side) entries[row + dx + dy * side] = weights.at(std::abs(dx) + std::abs(dy));
      }
      return entries;
    });
  }
};

/// The entries depend on the row and the column, and not on the layout.
inline MV wavyVectors(const MapPtr& map, int columns) {
  MV vectors(map, columns);
  for (const Global row : detail::localElements(*map)) {
    const auto i = static_cast<double>(row - map->getIndexBase());
    for (int j = 0; j < columns; ++j)
      vectors.replaceGlobalValue(row, j, std::sin(i * i + 0.37 * (j + 1) * (i + 1)));
  }
  return vectors;
}

/// The largest ‖actual − expected‖ / ‖expected‖ over the columns, or NaN.
inline double relativeError(const MV& actual, const MV& expected) {
  MV difference(actual, Teuchos::Copy);
  difference.update(-1, expected, 1);
  double worst = 0;
  for (std::size_t j = 0; j < expected.getNumVectors() && !std::isnan(worst); ++j) {
    worst = std::max(difference.getVector(j)->norm1() / expected.getVector(j)->norm1(), worst);
  }
  return worst;
}

inline MV applied(const OP& op, const MV& x) {
  MV y(op.getRangeMap(), x.getNumVectors());
  op.apply(x, y);
  return y;
}

/// Solves, and checks each pair on the caller's own rows.
inline void expectPairs(EpicManager& manager, const std::vector<double>& exact) {
  ASSERT_EQ(manager.solve(), Anasazi::Converged) << manager.getReport().message;
  const auto& problem = manager.getProblem();
  const auto& solution = problem.getSolution();
  ASSERT_EQ(solution.numVecs, static_cast<int>(exact.size()));
  EXPECT_TRUE(solution.Evecs->getMap()->isSameAs(*problem.getInitVec()->getMap()));
  for (int j = 0; j < solution.numVecs; ++j) {
    EXPECT_NEAR(solution.Evals[j].realpart / exact[j], 1, 1e-9) << "pair " << j;
    MV scaled = applied(*problem.getM(), *solution.Evecs->getVector(j));
    scaled.scale(exact[j]);
    EXPECT_LT(relativeError(applied(*problem.getOperator(), *solution.Evecs->getVector(j)), scaled), 1e-6)
        << "pair " << j;
  }
}

inline Teuchos::ParameterList listFor(const std::string& preconditioner) {
  Teuchos::ParameterList list;
  list.set("Convergence Tolerance", 1e-8).set("Convergence Measure", "Scale Free");
  list.sublist("Automatic Preconditioner").set("Type", preconditioner);
  return list;
}

/// Applies a function of the whole block.
class FunctionOperator : public OP {
 public:
  using Function = std::function<void(const MV&, MV&)>;

  FunctionOperator(MapPtr map, Function function) : map_(std::move(map)), function_(std::move(function)) {}

  MapPtr getDomainMap() const override { return map_; }
  MapPtr getRangeMap() const override { return map_; }
  void apply(const MV& x, MV& y, Teuchos::ETransp /*mode*/, double /*alpha*/,
             double /*beta*/) const override {
    function_(x, y);
  }

 private:
  MapPtr map_;
  Function function_;
};

}  // namespace epic::test
