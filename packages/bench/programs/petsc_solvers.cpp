// The peers outside Trilinos: SLEPc's solvers, hypre's LOBPCG, and PRIMME with BoomerAMG. One rank.
#include "EPIC_Hypre.hpp"
#include "EPIC_Primme.hpp"

#include <slepceps.h>

#include <optional>
#include <stdexcept>

namespace epic::bench {
namespace {

void check(PetscErrorCode code) {
  if (code != 0) throw std::runtime_error("PETSc returned " + std::to_string(code));
}

/// Null for an empty stem.
Mat loadMatrix(const std::string& stem, int size) {
  if (stem.empty()) return nullptr;
  const SparseRows rows = readRows(stem, {0, size});
  Mat matrix = nullptr;
  check(MatCreate(PETSC_COMM_SELF, &matrix));
  check(MatSetSizes(matrix, size, size, size, size));
  check(MatSetType(matrix, MATSEQAIJ));
  check(MatSeqAIJSetPreallocationCSR(matrix, rows.offsets.data(), rows.columns.data(), rows.values.data()));
  check(MatSetOption(matrix, MAT_SPD, PETSC_TRUE));
  return matrix;
}

PetscErrorCode applyCycle(PC shell, Vec x, Vec y) {
  BoomerAmg* cycle = nullptr;
  const double* in = nullptr;
  double* out = nullptr;
  check(PCShellGetContext(shell, &cycle));
  check(VecGetArrayRead(x, &in));
  check(VecGetArrayWrite(y, &out));
  cycle->apply(in, out);
  check(VecRestoreArrayWrite(y, &out));
  return VecRestoreArrayRead(x, &in);
}

void precondition(EPS solver, Mat a, BoomerAmg& cycle) {
  ST transform = nullptr;
  KSP linearSolver = nullptr;
  PC shell = nullptr;
  check(EPSGetST(solver, &transform));
  check(STSetPreconditionerMat(transform, a));
  check(STGetKSP(transform, &linearSolver));
  check(KSPSetType(linearSolver, KSPPREONLY));
  check(KSPGetPC(linearSolver, &shell));
  check(PCSetType(shell, PCSHELL));
  check(PCShellSetContext(shell, &cycle));
  check(PCShellSetApply(shell, applyCycle));
}

long long linearSolves(EPS solver) {
  ST transform = nullptr;
  KSP linearSolver = nullptr;
  PetscInt solves = 0;
  check(EPSGetST(solver, &transform));
  check(STGetKSP(transform, &linearSolver));
  check(KSPGetTotalIterations(linearSolver, &solves));
  return solves;
}

void savePairs(const Request& request, EPS solver, Mat a, Meter& meter, long long applications) {
  PetscInt converged = 0;
  check(EPSGetConverged(solver, &converged));
  std::vector<double> values(std::min<int>(converged, request.pairs));
  for (int j = 0; j < static_cast<int>(values.size()); ++j) {
    check(EPSGetEigenvalue(solver, j, &values[j], nullptr));
  }
  std::vector<double> column(request.rows);
  Vec x = nullptr;
  check(MatCreateVecs(a, &x, nullptr));
  check(VecPlaceArray(x, column.data()));
  const auto fetch = [&](int j) {
    check(EPSGetEigenvector(solver, j, x, nullptr));
    return column.data();
  };
  meter.save(values, request.rows, fetch, applications);
}

void solveWithSlepc(const Request& request) {
  const Mat a = loadMatrix(request.a, request.rows);
  const Mat m = loadMatrix(request.m, request.rows);
  std::optional<BoomerAmg> cycle;
  if (!request.amg.is_null()) cycle.emplace(request);
  check(PetscOptionsInsertString(nullptr, request.method.at("options").get<std::string>().c_str()));

  Meter meter(request);
  meter.start();
  EPS solver = nullptr;
  check(EPSCreate(PETSC_COMM_SELF, &solver));
  check(EPSSetOperators(solver, a, m));
  check(EPSSetProblemType(solver, m == nullptr ? EPS_HEP : EPS_GHEP));
  check(EPSSetWhichEigenpairs(solver, cycle ? EPS_SMALLEST_REAL : EPS_TARGET_MAGNITUDE));
  check(EPSSetDimensions(solver, request.pairs, PETSC_DEFAULT, PETSC_DEFAULT));
  check(EPSSetTolerances(solver, request.tolerance, 100000));
  check(EPSSetFromOptions(solver));
  if (cycle) {
    cycle->setUp();
    precondition(solver, a, *cycle);
  }
  check(EPSSetUp(solver));
  meter.markSetUp();
  check(EPSSolve(solver));
  meter.stop();
  savePairs(request, solver, a, meter, cycle ? cycle->applications() : linearSolves(solver));
}

ColumnOperator productWith(Mat matrix, int size) {
  if (matrix == nullptr) return {};
  Vec in = nullptr;
  Vec out = nullptr;
  check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, size, nullptr, &in));
  check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, size, nullptr, &out));
  return [=](double* x, double* y) {
    check(VecPlaceArray(in, x));
    check(VecPlaceArray(out, y));
    check(MatMult(matrix, in, out));
    check(VecResetArray(in));
    check(VecResetArray(out));
  };
}

void solveWithPrimme(const Request& request) {
  BoomerAmg cycle(request);
  const ColumnOperators operators{productWith(loadMatrix(request.a, request.rows), request.rows),
                                  productWith(loadMatrix(request.m, request.rows), request.rows),
                                  [&](double* x, double* y) { cycle.apply(x, y); }};
  Meter meter(request);
  meter.start();
  cycle.setUp();
  meter.markSetUp();
  finishWithPrimme(request, operators, meter);
}

void solve(const Request& request) {
  check(SlepcInitializeNoArguments());
  HYPRE_Init();
  if (request.solver == "hypre") {
    solveWithHypreLobpcg(request);
  } else if (request.solver == "primme") {
    solveWithPrimme(request);
  } else {
    solveWithSlepc(request);
  }
  check(SlepcFinalize());
}

}  // namespace
}  // namespace epic::bench

int main(int argc, char** argv) {
  return epic::bench::runProgram(argc, argv, epic::bench::solve);
}
