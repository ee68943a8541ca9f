// Arithmetic that reads the same for real and complex scalars.
#pragma once

#include <cmath>
#include <complex>
#include <limits>
#include <type_traits>

namespace epic::detail {

template <class Scalar>
using Real = decltype(std::abs(Scalar{}));

template <class Scalar>
inline constexpr bool isComplex = !std::is_same_v<Scalar, Real<Scalar>>;

/// The real numbers in one.
template <class Scalar>
inline constexpr int partsOf = isComplex<Scalar> ? 2 : 1;

template <class Scalar>
inline constexpr Real<Scalar> epsilon = std::numeric_limits<Real<Scalar>>::epsilon();

template <class Scalar>
Scalar conjugate(Scalar value) {
  if constexpr (isComplex<Scalar>) {
    return std::conj(value);
  } else {
    return value;
  }
}

/// a·b, without the test for infinities that keeps std::complex out of vector registers.
template <class Scalar>
Scalar plainProduct(Scalar a, Scalar b) {
  if constexpr (isComplex<Scalar>) {
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
  } else {
    return a * b;
  }
}

}  // namespace epic::detail

#define EPIC_FOR_SCALARS(instantiate) \
  instantiate(float);                 \
  instantiate(double);                \
  instantiate(std::complex<float>);   \
  instantiate(std::complex<double>)

#define EPIC_INSTANTIATE_CLASS(Class)        \
  template class Class<float>;               \
  template class Class<double>;              \
  template class Class<std::complex<float>>; \
  template class Class<std::complex<double>>
