#include "SkewedLapack.hpp"

#include <dlfcn.h>

#include <cmath>
#include <cstddef>

namespace {

bool skewing = false;
int calls = 0;

void skew(double* values, int rows, int cols, int stride, double sign) {
  for (std::ptrdiff_t j = 0; j < cols; ++j) {
    for (int i = 0; i < rows; ++i) {
      double& value = values[j * stride + i];
      value = sign * std::nextafter(value, (i + j) % 2 == 0 ? 0 : 2 * value);
    }
  }
  ++calls;
}

template <class Function>
Function* installed(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

}  // namespace

namespace epic::test {

SkewedLapack::SkewedLapack() {
  skewing = true;
}
SkewedLapack::~SkewedLapack() {
  skewing = false;
}
int SkewedLapack::skewedCalls() {
  return calls;
}

}  // namespace epic::test

extern "C" {

void dsyevd_(const char* job, const char* triangle, const int* n, double* a, const int* lda, double* values,
             double* work, const int* workSize, int* integers, const int* integersSize, int* info) {
  using Routine = void(const char*, const char*, const int*, double*, const int*, double*, double*,
                       const int*, int*, const int*, int*, std::size_t, std::size_t);
  static auto* const routine = installed<Routine>("dsyevd_");
  routine(job, triangle, n, a, lda, values, work, workSize, integers, integersSize, info, 1, 1);
  if (!skewing || *workSize < 0) return;
  skew(values, *n, 1, *n, 1);
  skew(a, *n, *n, *lda, -1);
}

void dgemm_(const char* opA, const char* opB, const int* m, const int* n, const int* k, const double* alpha,
            const double* a, const int* lda, const double* b, const int* ldb, const double* beta, double* c,
            const int* ldc) {
  using Routine = void(const char*, const char*, const int*, const int*, const int*, const double*,
                       const double*, const int*, const double*, const int*, const double*, double*,
                       const int*, std::size_t, std::size_t);
  static auto* const routine = installed<Routine>("dgemm_");
  routine(opA, opB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc, 1, 1);
  if (skewing) skew(c, *m, *n, *ldc, 1);
}
}
