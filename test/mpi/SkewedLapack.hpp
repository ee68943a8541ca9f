// Makes this rank's LAPACK and BLAS round as those of another processor might.
#pragma once

namespace epic::test {

/// While one lives, dsyevd and dgemm are off in the last place, and dsyevd's vectors have the other sign.
class SkewedLapack {
 public:
  SkewedLapack();
  ~SkewedLapack();
  SkewedLapack(const SkewedLapack&) = delete;
  SkewedLapack& operator=(const SkewedLapack&) = delete;

  static int skewedCalls();
};

}  // namespace epic::test
