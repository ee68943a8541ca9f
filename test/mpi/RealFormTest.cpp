// Complex problems in Tpetra's double.
#include <complex>

#include "Distributed.hpp"
#include "direct/EPIC_Factorization.hpp"

namespace epic::test {
namespace {

/// A ring that a magnetic flux threads: 2.5 − 2 cos(2πk/n + φ).
struct Ring {
  static constexpr int sites = 600;
  static constexpr double phase = 0.003;

  static MapPtr map() {
    return Teuchos::rcp(new Tpetra::Map<>(2 * sites, 2 * detail::localSize(*makeMap(Layout::Uneven, sites)),
                                          0, Tpetra::getDefaultComm()));
  }

  static Teuchos::RCP<Eigenproblem> problem(int nev) {
    const MapPtr rows = map();
    const auto a = makeMatrix(rows, rows, [](int row) {
      std::map<int, double> entries{{row, 2.5}};
      for (const int step : {-1, 1}) {
        const std::complex<double> hop = -std::polar(1.0, step * phase);
        const int other = (row / 2 + step + sites) % sites;
        entries[2 * other] = row % 2 == 0 ? hop.real() : hop.imag();
        entries[2 * other + 1] = row % 2 == 0 ? -hop.imag() : hop.real();
      }
      return entries;
    });
    const auto m = makeMatrix(rows, rows, [](int row) { return std::map<int, double>{{row, 1}}; });
    auto result = Teuchos::rcp(new Eigenproblem(a, m, Teuchos::rcp(new MV(rows, 1))));
    result->setHermitian(true);
    result->setNEV(nev);
    result->setProblem();
    return result;
  }

  static std::vector<double> valuesIn(double low, double high) {
    std::vector<double> values;
    for (int k = 0; k < sites; ++k) {
      const double value = 2.5 - 2 * std::cos(2 * std::acos(-1.0) * k / sites + phase);
      if (low <= value && value <= high) values.push_back(value);
    }
    std::sort(values.begin(), values.end());
    return values;
  }
};

TEST(RealForm, EachValueComesOnceWithEveryPreconditioner) {
  const std::vector<double> exact = Ring::valuesIn(0, 0.501);
  for (const char* type : {"Automatic", "Multigrid", "Cholesky", "None"}) {
    SCOPED_TRACE(type);
    Teuchos::ParameterList list = listFor(type).set("Real Form", true);
    EpicManager manager(Ring::problem(static_cast<int>(exact.size())), list);
    expectPairs(manager, exact);
  }
}

TEST(RealForm, ACountIsOfTheComplexValues) {
  if (!detail::Factorization<double>::canCount()) GTEST_SKIP() << "This build has no MUMPS.";
  Teuchos::ParameterList list = listFor("Automatic").set("Real Form", true);
  EpicManager manager(Ring::problem(1),
                      list.set("Interval Lower Bound", 2.0).set("Interval Upper Bound", 2.8));
  expectPairs(manager, Ring::valuesIn(2, 2.8));
  EXPECT_EQ(manager.getReport().certificate, Anasazi::EPICCertificate::Inertia);
}

TEST(RealForm, AMatrixThatIsNoneIsRefused) {
  const auto problem = Ring::problem(3);
  problem->setOperator(tridiagonal(problem->getInitVec()->getMap(), 2, -1));
  problem->setProblem();
  Teuchos::ParameterList list = listFor("Automatic").set("Real Form", true).set("Verbosity", 0);
  EpicManager manager(problem, list);
  EXPECT_EQ(manager.solve(), Anasazi::Unconverged);
  EXPECT_EQ(manager.getReport().stopReason, Anasazi::EPICStopReason::NotHermitian);

  EpicManager odd(GridPencil{5}.problem(makeMap(Layout::Even, 25), 2), list);
  EXPECT_THROW(odd.solve(), std::invalid_argument);
}

}  // namespace
}  // namespace epic::test
