#include "EPIC_Primme.hpp"

#include <primme.h>

#include <cmath>
#include <map>
#include <stdexcept>

namespace epic::bench {
namespace {

template <ColumnOperator ColumnOperators::*which>
void applyBlock(void* x, PRIMME_INT* xStride, void* y, PRIMME_INT* yStride, int* width, primme_params* primme,
                int* error) {
  const ColumnOperator& apply = static_cast<ColumnOperators*>(primme->matrix)->*which;
  for (int j = 0; j < *width; ++j) {
    apply(static_cast<double*>(x) + j * *xStride, static_cast<double*>(y) + j * *yStride);
  }
  *error = 0;
}

/// PRIMME's own test is relative to ‖A‖, not to the eigenvalue.
void testConvergence(double* value, void* /*vector*/, double* residual, int* converged, primme_params* primme,
                     int* error) {
  *converged = *residual <= *static_cast<double*>(primme->convtest) * std::abs(*value) ? 1 : 0;
  *error = 0;
}

void chooseMethod(const Json& method, primme_params& primme) {
  const std::map<std::string, primme_preset_method> presets{{"DYNAMIC", PRIMME_DYNAMIC},
                                                            {"GD_plusK", PRIMME_GD_plusK},
                                                            {"GD_Olsen_plusK", PRIMME_GD_Olsen_plusK},
                                                            {"JDQMR", PRIMME_JDQMR},
                                                            {"JDQMR_ETol", PRIMME_JDQMR_ETol}};
  primme.maxBlockSize = method.value("maxBlockSize", primme.maxBlockSize);
  primme.maxBasisSize = method.value("maxBasisSize", primme.maxBasisSize);
  primme.minRestartSize = method.value("minRestartSize", primme.minRestartSize);
  primme_set_method(presets.at(method.at("method")), &primme);
}

}  // namespace

void finishWithPrimme(const Request& request, ColumnOperators operators, Meter& meter) {
  double tolerance = request.tolerance;
  primme_params primme;
  primme_initialize(&primme);
  primme.n = request.rows;
  primme.numEvals = request.pairs;
  primme.target = primme_smallest;
  primme.matrix = &operators;
  primme.matrixMatvec = applyBlock<&ColumnOperators::a>;
  if (operators.t) primme.applyPreconditioner = applyBlock<&ColumnOperators::t>;
  if (operators.m) primme.massMatrixMatvec = applyBlock<&ColumnOperators::m>;
  primme.convtest = &tolerance;
  primme.convTestFun = testConvergence;
  chooseMethod(request.method, primme);

  std::vector<double> values(request.pairs);
  std::vector<double> residuals(request.pairs);
  std::vector<double> vectors(primme.n * request.pairs);
  const int status = dprimme(values.data(), vectors.data(), residuals.data(), &primme);
  meter.stop();
  if (status != 0) throw std::runtime_error("PRIMME returned " + std::to_string(status));
  meter.save(
      values, request.rows, [&](int j) { return &vectors[j * primme.n]; }, primme.stats.numPreconds);
  primme_free(&primme);
}

}  // namespace epic::bench
