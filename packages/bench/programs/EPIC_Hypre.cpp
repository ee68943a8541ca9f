#include "EPIC_Hypre.hpp"

#include <HYPRE.h>
#include <HYPRE_lobpcg.h>
#include <_hypre_parcsr_mv.h>

#include <map>
#include <numeric>
#include <optional>

namespace epic::bench {
namespace {

/// Each setting is named as its function is, after "HYPRE_BoomerAMGSet".
void applySettings(const Json& settings, HYPRE_Solver solver) {
  const std::map<std::string, HYPRE_Int (*)(HYPRE_Solver, HYPRE_Int)> setters{
      {"CoarsenType", HYPRE_BoomerAMGSetCoarsenType},
      {"InterpType", HYPRE_BoomerAMGSetInterpType},
      {"PMaxElmts", HYPRE_BoomerAMGSetPMaxElmts},
      {"AggNumLevels", HYPRE_BoomerAMGSetAggNumLevels},
      {"NumPaths", HYPRE_BoomerAMGSetNumPaths},
      {"RelaxType", HYPRE_BoomerAMGSetRelaxType},
      {"Nodal", HYPRE_BoomerAMGSetNodal},
      {"NodalDiag", HYPRE_BoomerAMGSetNodalDiag},
      {"InterpVecVariant", HYPRE_BoomerAMGSetInterpVecVariant},
      {"InterpVecQMax", HYPRE_BoomerAMGSetInterpVecQMax}};
  for (const auto& [key, value] : settings.items()) {
    if (key == "StrongThreshold") {
      HYPRE_BoomerAMGSetStrongThreshold(solver, value);
    } else {
      setters.at(key)(solver, value);
    }
  }
}

HYPRE_Int applyCycle(HYPRE_Solver cycle, HYPRE_Matrix /*a*/, HYPRE_Vector x, HYPRE_Vector y) {
  reinterpret_cast<BoomerAmg*>(cycle)->apply(reinterpret_cast<HYPRE_ParVector>(x),
                                             reinterpret_cast<HYPRE_ParVector>(y));
  return 0;
}

HYPRE_Int skipSetUp(HYPRE_Solver /*cycle*/, HYPRE_Matrix /*a*/, HYPRE_Vector /*x*/, HYPRE_Vector /*y*/) {
  return 0;
}

double*& valuesOf(void* vector) {
  return hypre_VectorData(hypre_ParVectorLocalVector(static_cast<hypre_ParVector*>(vector)));
}

}  // namespace

HypreMatrix::HypreMatrix(const SparseRows& rows) {
  const int count = static_cast<int>(rows.offsets.size()) - 1;
  std::vector<int> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  std::vector<int> lengths(count);
  for (int i = 0; i < count; ++i) lengths[i] = rows.offsets[i + 1] - rows.offsets[i];

  HYPRE_IJMatrixCreate(MPI_COMM_SELF, 0, count - 1, 0, count - 1, &assembled_);
  HYPRE_IJMatrixSetObjectType(assembled_, HYPRE_PARCSR);
  HYPRE_IJMatrixSetDiagOffdSizes(assembled_, lengths.data(), std::vector<int>(count).data());
  HYPRE_IJMatrixInitialize(assembled_);
  HYPRE_IJMatrixSetValues(assembled_, count, lengths.data(), numbers.data(), rows.columns.data(),
                          rows.values.data());
  HYPRE_IJMatrixAssemble(assembled_);
  HYPRE_IJMatrixGetObject(assembled_, reinterpret_cast<void**>(&matrix_));
}

HypreView::HypreView(int rows) {
  HYPRE_ParVectorCreate(MPI_COMM_SELF, rows, nullptr, &vector_);
  hypre_SeqVectorSetDataOwner(hypre_ParVectorLocalVector(vector_), 0);
}

HYPRE_ParVector HypreView::of(const double* values) {
  valuesOf(vector_) = const_cast<double*>(values);
  HYPRE_ParVectorInitialize(vector_);
  return vector_;
}

BoomerAmg::BoomerAmg(const Request& request)
    : request_(request), a_(readRows(request.a, {0, request.rows})), x_(request.rows), y_(request.rows) {
  HYPRE_BoomerAMGCreate(&solver_);
  HYPRE_BoomerAMGSetMaxIter(solver_, 1);
  HYPRE_BoomerAMGSetTol(solver_, 0);
  HYPRE_BoomerAMGSetNumFunctions(solver_, request.unknownsPerNode);
  if (request.unknownsPerNode == 1 && !request.rigidModes.empty()) separateDirections();
  applySettings(request.amg, solver_);
  if (request.amg.contains("InterpVecVariant")) interpolateRotations();
}

/// Where nodes differ in their unknowns, the translations tell each row's direction. hypre frees the array.
void BoomerAmg::separateDirections() {
  constexpr int dimensions = 3;
  const auto modes = readColumns(request_.rigidModes, request_.rows, {0, request_.rows});
  auto* directions = hypre_CTAlloc(HYPRE_Int, request_.rows, HYPRE_MEMORY_HOST);
  for (int direction = 0; direction < dimensions; ++direction) {
    for (int i = 0; i < request_.rows; ++i) {
      if (modes[direction][i] != 0) directions[i] = direction;
    }
  }
  HYPRE_BoomerAMGSetNumFunctions(solver_, dimensions);
  HYPRE_BoomerAMGSetDofFunc(solver_, directions);
}

/// The translations, which come first, are interpolated in any case.
void BoomerAmg::interpolateRotations() {
  rigidModes_ = readColumns(request_.rigidModes, request_.rows, {0, request_.rows});
  for (std::size_t j = request_.unknownsPerNode; j < rigidModes_.size(); ++j) {
    rotations_.push_back(rotationViews_.emplace_back(request_.rows).of(rigidModes_[j].data()));
  }
  HYPRE_BoomerAMGSetInterpVectors(solver_, static_cast<int>(rotations_.size()), rotations_.data());
}

void BoomerAmg::setUp() {
  const std::vector<double> zeros(request_.rows);
  HYPRE_BoomerAMGSetup(solver_, a_.get(), x_.of(zeros.data()), y_.of(zeros.data()));
}

void BoomerAmg::apply(HYPRE_ParVector x, HYPRE_ParVector y) {
  HYPRE_ParVectorSetConstantValues(y, 0);
  HYPRE_BoomerAMGSolve(solver_, a_.get(), x, y);
  ++applications_;
}

void solveWithHypreLobpcg(const Request& request) {
  BoomerAmg cycle(request);
  std::optional<HypreMatrix> m;
  if (!request.m.empty()) m.emplace(readRows(request.m, {0, request.rows}));
  const std::vector<double> zeros(request.rows);
  HypreView view(request.rows);
  const auto sample = reinterpret_cast<HYPRE_Vector>(view.of(zeros.data()));
  mv_InterfaceInterpreter interpreter;
  HYPRE_ParCSRSetupInterpreter(&interpreter);
  HYPRE_MatvecFunctions products;
  HYPRE_ParCSRSetupMatvec(&products);

  Meter meter(request);
  meter.start();
  cycle.setUp();
  meter.markSetUp();
  const mv_MultiVectorPtr x = mv_MultiVectorCreateFromSampleVector(&interpreter, request.pairs, sample);
  mv_MultiVectorSetRandom(x, 1);
  HYPRE_Solver solver = nullptr;
  HYPRE_LOBPCGCreate(&interpreter, &products, &solver);
  const int restart = request.method.at("restart");
  HYPRE_LOBPCGSetMaxIter(solver, restart);
  HYPRE_LOBPCGSetTol(solver, 0);
  HYPRE_LOBPCGSetRTol(solver, request.tolerance);
  HYPRE_LOBPCGSetPrintLevel(solver, 0);
  HYPRE_LOBPCGSetPrecond(solver, applyCycle, skipSetUp, reinterpret_cast<HYPRE_Solver>(&cycle));
  HYPRE_LOBPCGSetup(solver, reinterpret_cast<HYPRE_Matrix>(cycle.matrix().get()), sample, sample);
  if (m) HYPRE_LOBPCGSetupB(solver, reinterpret_cast<HYPRE_Matrix>(m->get()), sample);
  std::vector<double> values(request.pairs);
  // Its basis loses rank in a long run. Starting again from the current vectors prevents that.
  do {
    HYPRE_LOBPCGSolve(solver, nullptr, x, values.data());
  } while (HYPRE_LOBPCGIterations(solver) >= restart);
  meter.stop();

  void** const columns = static_cast<mv_TempMultiVector*>(mv_MultiVectorGetData(x))->vector;
  meter.save(
      values, request.rows, [&](int j) { return valuesOf(columns[j]); }, cycle.applications());
  HYPRE_LOBPCGDestroy(solver);
  mv_MultiVectorDestroy(x);
}

}  // namespace epic::bench
