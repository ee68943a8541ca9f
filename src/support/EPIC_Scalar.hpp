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

}  // namespace epic::detail

#define EPIC_INSTANTIATE_CLASS(Class)        \
  template class Class<float>;               \
  template class Class<double>;              \
  template class Class<std::complex<float>>; \
  template class Class<std::complex<double>>
