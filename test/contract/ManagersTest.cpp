// What programs written for Anasazi's other managers rely on. Each test runs the original beside EPIC, on the
// same list.
#include <gtest/gtest.h>

#include <AnasaziBlockDavidsonSolMgr.hpp>
#include <AnasaziRTRSolMgr.hpp>
#include <AnasaziTraceMinDavidsonSolMgr.hpp>
#include <AnasaziTraceMinSolMgr.hpp>

#include "TpetraProgram.hpp"

namespace epic::test {
namespace {

using List = Teuchos::ParameterList;
using Epic = Anasazi::EPICSolMgr<double, MV, OP>;

struct Davidson {
  using Manager = Anasazi::BlockDavidsonSolMgr<double, MV, OP>;
  static List list() {
    return List().set("Num Blocks", 8).set("Maximum Restarts", 200).set("Use Locking", true);
  }
  static List withLimit() { return list().set("Num Blocks", 2).set("Maximum Restarts", 1); }
  static constexpr const char* largest = "LM";
};

struct TraceMin {
  using Manager = Anasazi::Experimental::TraceMinSolMgr<double, MV, OP>;
  static List list() { return List().set("When To Shift", "Never").set("Maximum Iterations", 1000); }
  static List withLimit() { return list().set("Maximum Iterations", 1); }
  static constexpr const char* largest = "LM";
};

struct TraceMinDavidson {
  using Manager = Anasazi::Experimental::TraceMinDavidsonSolMgr<double, MV, OP>;
  static List list() {
    return List()
        .set("When To Shift", "Never")
        .set("Block Size", 1)
        .set("Num Restart Blocks", 6)
        .set("Num Blocks", 20);
  }
  static List withLimit() { return list().set("Num Blocks", 7).set("Maximum Restarts", 1); }
  static constexpr const char* largest = "LM";
};

struct Rtr {
  using Manager = Anasazi::RTRSolMgr<double, MV, OP>;
  static List list() { return List().set("Skinny Solver", true).set("Maximum Iterations", 500); }
  static List withLimit() { return list().set("Maximum Iterations", 1); }
  static constexpr const char* largest = "LR";
};

template <class Kind>
class OtherManager : public testing::Test {
 protected:
  static constexpr int order = 60;
  static constexpr int nev = 3;

  /// The two differ by a position if either misses a value or lists them in another order.
  static void expectSameAnswer(const Sparse& a, const std::optional<Sparse>& m, List list,
                               const Dense& constraints = {}) {
    list.set("Convergence Tolerance", 1e-8);
    const auto answerOf = [&](auto* manager) {
      const TpetraProgram program(a, m, nev);
      if (constraints.cols() > 0) program.problem->setAuxVecs(program.backend.vectors(constraints));
      program.problem->setProblem();
      return program.template solveWith<std::remove_pointer_t<decltype(manager)>>(list);
    };
    const Answer original = answerOf(static_cast<typename Kind::Manager*>(nullptr));
    const Answer epic = answerOf(static_cast<Epic*>(nullptr));
    ASSERT_TRUE(original.converged);
    EXPECT_TRUE(epic.converged);
    EXPECT_TRUE(haveValues(epic, {original.values.begin(), original.values.begin() + nev}));
  }
};

using Kinds = testing::Types<Davidson, TraceMin, TraceMinDavidson, Rtr>;
TYPED_TEST_SUITE(OtherManager, Kinds, );

TYPED_TEST(OtherManager, FindsTheSameLeastValues) {
  this->expectSameAnswer(laplacian({this->order}), {}, TypeParam::list());
}

TYPED_TEST(OtherManager, FindsTheSameValuesOfAPencil) {
  this->expectSameAnswer(laplacian({this->order}), tridiagonal(this->order, 1, 4, 1), TypeParam::list());
}

TYPED_TEST(OtherManager, ListsTheLargestValuesInTheSameOrder) {
  std::vector<double> values(this->order);
  for (int i = 0; i < this->order; ++i) values[i] = 1 + i * i;
  this->expectSameAnswer(diagonal(values) + laplacian({this->order}), {},
                         TypeParam::list().set("Which", TypeParam::largest));
}

TYPED_TEST(OtherManager, KeepsToAuxiliaryVectors) {
  const Sparse a = laplacian({this->order});
  this->expectSameAnswer(a, {}, TypeParam::list(), eigenpairs(toDense(a)).vectors.columns(0, 1));
}

TYPED_TEST(OtherManager, StopsAtItsLimitOnWork) {
  const List list = TypeParam::withLimit().set("Convergence Tolerance", 1e-10).set("Verbosity", 0);
  const auto program = [] { return TpetraProgram(laplacian({500}), {}, 3, TpetraProgram::MatrixFree); };
  // TraceMin 13.2 does not stop at its limit.
  if (!std::is_same_v<TypeParam, TraceMin>) {
    EXPECT_FALSE(program().template solveWith<typename TypeParam::Manager>(list).converged);
  }
  const Answer epic = program().template solveWith<Epic>(list);
  EXPECT_FALSE(epic.converged);
  EXPECT_LE(epic.iterations, 8);
}

TEST(OtherManagers, BlockMayBeNarrowerThanNev) {
  const Answer answer = TpetraProgram(laplacian({200}), {}, 7).solveWith<Epic>(List().set("Block Size", 1));
  EXPECT_TRUE(haveValues(answer, laplacianEigenvalues({200}), 7));
}

TEST(OtherManagers, TimersAreThoseOfBlockDavidson) {
  const TpetraProgram program(laplacian({60}), {}, 2);
  List list = Davidson::list();
  EXPECT_EQ(Epic(program.problem, list).getTimers().size(), 3);
}

}  // namespace
}  // namespace epic::test
