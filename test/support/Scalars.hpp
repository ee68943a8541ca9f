// The four scalar types, on any Trilinos. Include this before an Anasazi template meets a complex type.
#pragma once

#include <Teuchos_ScalarTraits.hpp>

#include <complex>
#include <string>
#include <type_traits>

#include "Dense.hpp"

#ifndef HAVE_TEUCHOS_COMPLEX
// What a program must supply to use complex numbers with a Teuchos that was built without them.
template <class Real>
struct Teuchos::ScalarTraits<std::complex<Real>> : Teuchos::ScalarTraits<Real> {
  using Number = std::complex<Real>;
  using Parts = Teuchos::ScalarTraits<Real>;

  static constexpr bool isComplex = true;
  static constexpr bool isComparable = false;

  static Number zero() { return 0; }
  static Number one() { return 1; }
  static Number nan() { return {Parts::nan(), Parts::nan()}; }
  static Number random() { return {Parts::random(), Parts::random()}; }
  static Number conjugate(Number z) { return std::conj(z); }
  static Number squareroot(Number z) { return std::sqrt(z); }
  static Real magnitude(Number z) { return std::abs(z); }
  static Real real(Number z) { return z.real(); }
  static Real imag(Number z) { return z.imag(); }
  static bool isnaninf(Number z) { return Parts::isnaninf(z.real()) || Parts::isnaninf(z.imag()); }
  static std::string name() { return "std::complex<" + Parts::name() + ">"; }
};
#endif

namespace epic::test {

template <class Scalar>
using Magnitude = typename Teuchos::ScalarTraits<Scalar>::magnitudeType;

/// Rounds, and for a real type drops the imaginary part.
template <class Scalar>
Scalar narrow(Complex value) {
  if constexpr (std::is_floating_point_v<Scalar>) {
    return static_cast<Scalar>(value.real());
  } else {
    return static_cast<Scalar>(value);
  }
}

}  // namespace epic::test
