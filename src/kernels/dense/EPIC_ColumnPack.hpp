// The packs of the dense kernels, in which complex values too fill a vector register.
#pragma once

#include <utility>

#include "kernels/EPIC_Simd.hpp"

namespace epic::detail::EPIC_NODE {

/// Adjacent complex values, each as its real part and then its imaginary part.
template <class T, int Lanes>
struct ComplexPack {
  using Complex = Kokkos::complex<T>;
  using Parts = Pack<T, 2 * Lanes>;
  static constexpr int lanes = Lanes;

  Parts parts;

  EPIC_INLINE static ComplexPack zero() { return {Parts::zero()}; }
  EPIC_INLINE static ComplexPack load(const Complex* source) {
    return {Parts::load(reinterpret_cast<const T*>(source))};
  }
  EPIC_INLINE static ComplexPack loadOnce(const Complex* source) { return load(source); }
  EPIC_INLINE void store(Complex* target) const { parts.store(reinterpret_cast<T*>(target)); }

  EPIC_INLINE void add(const ComplexPack& other) { parts.add(other.parts); }

  EPIC_INLINE void addProduct(const ComplexPack& a, const Complex& b) {
    parts.addProduct(a.parts, b.real());
    parts.addProduct(a.timesI(Places()), b.imag());
  }

  EPIC_INLINE ComplexPack times(const Complex& factor) const {
    ComplexPack product = zero();
    product.addProduct(*this, factor);
    return product;
  }

  /// Each imaginary part in the place of its real part, and the other way round.
  EPIC_INLINE Parts swapped() const { return swapped(Places()); }

  EPIC_INLINE Complex sum() const { return sumOf(std::make_integer_sequence<int, Lanes>()); }

 private:
  using Vector = typename Parts::Vector;
  using Places = std::make_integer_sequence<int, 2 * Lanes>;

  template <int... Place>
  EPIC_INLINE Parts swapped(std::integer_sequence<int, Place...> /*places*/) const {
    return {Vector{parts.value[Place ^ 1]...}};
  }

  template <int... Place>
  EPIC_INLINE Parts timesI(std::integer_sequence<int, Place...> /*places*/) const {
    return {swapped().value * Vector{T(Place % 2 == 0 ? -1 : 1)...}};
  }

  template <int... Lane>
  EPIC_INLINE Complex sumOf(std::integer_sequence<int, Lane...> /*lanes*/) const {
    return {(parts.value[2 * Lane] + ...), (parts.value[2 * Lane + 1] + ...)};
  }
};

/// Σ conj(a) · b, with the real and the imaginary part in a register each, which spares all shuffles of a.
template <class T, int Lanes>
struct ComplexInnerProduct {
  using Values = ComplexPack<T, Lanes>;
  typename Values::Parts straight, crossed;

  EPIC_INLINE static ComplexInnerProduct zero() { return {Values::Parts::zero(), Values::Parts::zero()}; }
  EPIC_INLINE void addInnerProduct(const Values& a, const Values& b) {
    straight.addProduct(a.parts, b.parts);
    crossed.addProduct(a.parts, b.swapped());
  }
  EPIC_INLINE Kokkos::complex<T> sum() const {
    const Kokkos::complex<T> terms = Values{crossed}.sum();
    return {straight.sum(), terms.real() - terms.imag()};
  }
};

template <class Scalar, int Bytes>
struct ColumnPackOf {
  using type = WidePack<Scalar, Bytes>;
  using InnerProduct = type;
};
#ifdef EPIC_VECTOR_TYPES
template <class T, int Bytes>
struct ColumnPackOf<Kokkos::complex<T>, Bytes> {
  using type = ComplexPack<T, lanesOf<T, Bytes> / 2>;
  using InnerProduct = ComplexInnerProduct<T, lanesOf<T, Bytes> / 2>;
};
#endif

template <class Scalar, int Bytes>
using ColumnPack = typename ColumnPackOf<Scalar, Bytes>::type;
template <class Scalar, int Bytes>
using InnerProductPack = typename ColumnPackOf<Scalar, Bytes>::InnerProduct;

/// The columns whose sums a combination keeps in registers. Complex factors take more of those.
template <class Scalar>
inline constexpr int combinedAtOnce = std::is_floating_point_v<Scalar> ? 6 : 4;

}  // namespace epic::detail::EPIC_NODE
