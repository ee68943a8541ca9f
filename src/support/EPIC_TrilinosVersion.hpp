// Every difference between the supported versions of Trilinos, 13.2 to 16. It includes no Tpetra class, so
// each function takes whatever has the member: Tpetra's and Xpetra's types alike.
#pragma once

#include <Teuchos_config.h>
#include <Trilinos_version.h>

#include <cstddef>
#include <type_traits>
#include <typeinfo>

namespace epic::detail {

/// Anasazi's own solvers can be compiled for this scalar.
#ifdef HAVE_TEUCHOS_COMPLEX
template <class Scalar>
inline constexpr bool teuchosHasLapack = true;
#else
template <class Scalar>
inline constexpr bool teuchosHasLapack = std::is_floating_point_v<Scalar>;
#endif

// Trilinos 13.4 renamed getNode* to getLocal*.
#if TRILINOS_MAJOR_MINOR_VERSION < 130400
#define EPIC_LOCAL_GETTER(name) getNode##name
#else
#define EPIC_LOCAL_GETTER(name) getLocal##name
#endif

/// The indices that this rank owns.
template <class Map>
std::size_t localSize(const Map& map) {
  return map.EPIC_LOCAL_GETTER(NumElements)();
}

/// Their global numbers, as a Teuchos::ArrayView.
template <class Map>
auto localElements(const Map& map) {
  return map.EPIC_LOCAL_GETTER(ElementList)();
}

template <class SparseMatrix>
std::size_t localRows(const SparseMatrix& matrix) {
  return matrix.EPIC_LOCAL_GETTER(NumRows)();
}

template <class SparseMatrix>
std::size_t localEntries(const SparseMatrix& matrix) {
  return matrix.EPIC_LOCAL_GETTER(NumEntries)();
}

template <class SparseMatrix>
std::size_t localMaxRowEntries(const SparseMatrix& matrix) {
  return matrix.EPIC_LOCAL_GETTER(MaxNumRowEntries)();
}

#undef EPIC_LOCAL_GETTER

/// For a Teuchos::any. Trilinos 13 has no has_value(), and 16 deprecates empty().
template <class Any>
bool hasValue(const Any& any) {
  return any.type() != typeid(void);
}

template <class Behavior, class = void>
inline constexpr bool saysGpuAware = false;
template <class Behavior>
inline constexpr bool saysGpuAware<Behavior, std::void_t<decltype(Behavior::assumeMpiIsGPUAware())>> = true;

/// For Tpetra::Details::Behavior, which knew only of CUDA at first.
template <class Behavior>
bool assumesMpiReadsDevice() {
  if constexpr (saysGpuAware<Behavior>) {
    return Behavior::assumeMpiIsGPUAware();
  } else {
    return Behavior::assumeMpiIsCudaAware();
  }
}

// These need no wrapper, as they are the same in all versions: CrsMatrix::getLocalMatrixDevice(), and
// MultiVector::getLocalViewHost() and getLocalViewDevice() with a Tpetra::Access tag.

}  // namespace epic::detail
