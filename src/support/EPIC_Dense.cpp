#include "EPIC_Dense.hpp"

#include <Teuchos_config.h>

#include <cstddef>

namespace {
using Int = const int*;
using Flag = const char*;
// Fortran passes the length of each character argument after the others.
using Length = std::size_t;
}  // namespace

#define EPIC_DECLARE_LAPACK(p, P, Scalar)                                                            \
  extern "C" {                                                                                       \
  void F77_BLAS_MANGLE(p##gemm, P##GEMM)(Flag, Flag, Int, Int, Int, const void*, const void*, Int,   \
                                         const void*, Int, const void*, void*, Int, Length, Length); \
  void F77_BLAS_MANGLE(p##potrf, P##POTRF)(Flag, Int, void*, Int, int*, Length);                     \
  void F77_BLAS_MANGLE(p##trtri, P##TRTRI)(Flag, Flag, Int, void*, Int, int*, Length, Length);       \
  void F77_BLAS_MANGLE(p##gesv, P##GESV)(Int, Int, void*, Int, int*, void*, Int, int*);              \
  }                                                                                                  \
  template <>                                                                                        \
  struct Routines<Scalar> {                                                                          \
    static constexpr auto gemm = F77_BLAS_MANGLE(p##gemm, P##GEMM);                                  \
    static constexpr auto potrf = F77_BLAS_MANGLE(p##potrf, P##POTRF);                               \
    static constexpr auto trtri = F77_BLAS_MANGLE(p##trtri, P##TRTRI);                               \
    static constexpr auto gesv = F77_BLAS_MANGLE(p##gesv, P##GESV);                                  \
  }

namespace epic::detail {

template <class Scalar>
struct Routines;

EPIC_DECLARE_LAPACK(s, S, float);
EPIC_DECLARE_LAPACK(d, D, double);
EPIC_DECLARE_LAPACK(c, C, std::complex<float>);
EPIC_DECLARE_LAPACK(z, Z, std::complex<double>);

extern "C" {
using RealDivider = void(Flag, Flag, Int, void*, Int, void*, void*, Int, int*, Int, int*, Length, Length);
using ComplexDivider = void(Flag, Flag, Int, void*, Int, void*, void*, Int, void*, Int, int*, Int, int*,
                            Length, Length);
using RealQr = void(Flag, Flag, Int, void*, Int, void*, void*, Int, int*, Length, Length);
using ComplexQr = void(Flag, Flag, Int, void*, Int, void*, void*, Int, void*, int*, Length, Length);
RealDivider F77_BLAS_MANGLE(ssyevd, SSYEVD), F77_BLAS_MANGLE(dsyevd, DSYEVD);
ComplexDivider F77_BLAS_MANGLE(cheevd, CHEEVD), F77_BLAS_MANGLE(zheevd, ZHEEVD);
RealQr F77_BLAS_MANGLE(ssyev, SSYEV), F77_BLAS_MANGLE(dsyev, DSYEV);
ComplexQr F77_BLAS_MANGLE(cheev, CHEEV), F77_BLAS_MANGLE(zheev, ZHEEV);
}

namespace {

enum class EigenMethod { DivideAndConquer, Qr };

/// Nothing if the method does not converge.
template <class Scalar>
std::optional<HermitianEigenpairs<Scalar>> eigenpairsBy(EigenMethod method, Matrix<Scalar> hermitian) {
  const int order = hermitian.rows();
  std::vector<Real<Scalar>> values(order);
  const int workSize = 1 + 6 * order + 2 * order * order;
  const int indexSize = 3 + 5 * order;
  std::vector<Scalar> work(workSize);
  std::vector<int> indices(indexSize);
  constexpr bool single = std::is_same_v<Real<Scalar>, float>;
  int info = 0;
  const auto call = [&](auto routine, auto... moreWork) {
    routine("V", "U", &order, hermitian.data(), &order, values.data(), work.data(), &workSize, moreWork...,
            &info, 1, 1);
  };
  if constexpr (isComplex<Scalar>) {
    std::vector<Real<Scalar>> realWork(workSize);
    if (method == EigenMethod::Qr) {
      call(single ? F77_BLAS_MANGLE(cheev, CHEEV) : F77_BLAS_MANGLE(zheev, ZHEEV), realWork.data());
    } else {
      call(single ? F77_BLAS_MANGLE(cheevd, CHEEVD) : F77_BLAS_MANGLE(zheevd, ZHEEVD), realWork.data(),
           &workSize, indices.data(), &indexSize);
    }
  } else if (method == EigenMethod::Qr) {
    call(single ? F77_BLAS_MANGLE(ssyev, SSYEV) : F77_BLAS_MANGLE(dsyev, DSYEV));
  } else {
    call(single ? F77_BLAS_MANGLE(ssyevd, SSYEVD) : F77_BLAS_MANGLE(dsyevd, DSYEVD), indices.data(),
         &indexSize);
  }
  if (info != 0) return std::nullopt;
  return HermitianEigenpairs<Scalar>{std::move(values), std::move(hermitian)};
}

}  // namespace

template <class Scalar>
Matrix<Scalar> Lapack<Scalar>::product(const Matrix<Scalar>& left, bool adjoint,
                                       const Matrix<Scalar>& right) {
  const int rows = adjoint ? left.cols() : left.rows();
  const int cols = right.cols();
  const int inner = right.rows();
  const int stride = left.rows();
  Matrix<Scalar> result(rows, cols);
  if (result.size() == 0 || inner == 0) return result;
  const Scalar one = 1;
  const Scalar zero = 0;
  Routines<Scalar>::gemm(adjoint ? "C" : "N", "N", &rows, &cols, &inner, &one, left.data(), &stride,
                         right.data(), &inner, &zero, result.data(), &rows, 1, 1);
  return result;
}

template <class Scalar>
std::optional<Matrix<Scalar>> Lapack<Scalar>::inverseCholesky(Matrix<Scalar> matrix) {
  const int order = matrix.rows();
  if (order == 0) return matrix;
  int info = 0;
  Routines<Scalar>::potrf("U", &order, matrix.data(), &order, &info, 1);
  if (info == 0) Routines<Scalar>::trtri("U", "N", &order, matrix.data(), &order, &info, 1, 1);
  for (int j = 0; j < order; ++j) {
    for (int i = j + 1; i < order; ++i) matrix(i, j) = 0;
  }
  if (info != 0 || !isFinite(matrix)) return std::nullopt;
  return matrix;
}

template <class Scalar>
std::optional<Matrix<Scalar>> Lapack<Scalar>::inverse(Matrix<Scalar> matrix) {
  const int order = matrix.rows();
  auto result = Matrix<Scalar>::identity(order);
  if (order == 0) return result;
  std::vector<int> pivots(order);
  int info = 0;
  Routines<Scalar>::gesv(&order, &order, matrix.data(), &order, pivots.data(), result.data(), &order, &info);
  if (info != 0 || !isFinite(result)) return std::nullopt;
  return result;
}

template <class Scalar>
HermitianEigenpairs<Scalar> Lapack<Scalar>::eigenpairs(Matrix<Scalar> hermitian) {
  if (hermitian.rows() > 0 && isFinite(hermitian)) {
    // Divide and conquer is the faster, but now and then fails to converge on a tight cluster.
    for (const EigenMethod method : {EigenMethod::DivideAndConquer, EigenMethod::Qr}) {
      if (auto pairs = eigenpairsBy(method, hermitian)) return std::move(*pairs);
    }
  }
  std::vector<Real<Scalar>> unknown(hermitian.rows(), std::numeric_limits<Real<Scalar>>::quiet_NaN());
  return {std::move(unknown), std::move(hermitian)};
}

EPIC_INSTANTIATE_CLASS(Lapack);

}  // namespace epic::detail
