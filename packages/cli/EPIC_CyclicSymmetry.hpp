// CalculiX exports a sector with cyclic symmetry as the real form [B −C; C B] of a Hermitian matrix B + iC.
// Part of EPIC_Solve.cpp's unit, so that Tpetra's headers are compiled once.
#pragma once

#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>
#include <Tpetra_Vector.hpp>

#include <array>
#include <cmath>

namespace epic::cli {

/// Collective. Such a matrix gives a vector (u, v) the same energy as (−v, u), which is i times it.
inline bool isRealForm(const Tpetra::Operator<double>& a) {
  const auto map = a.getDomainMap();
  const auto rows = static_cast<long long>(map->getGlobalNumElements());
  if (rows % 2 != 0) {
    return false;
  }
  const long long half = rows / 2;
  const auto scattered = [](long long row) { return std::sin(std::pow(static_cast<double>(row + 1), 2)); };
  Tpetra::MultiVector<double> x(map, 2);
  for (auto row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row) {
    x.replaceGlobalValue(row, 0, scattered(row));
    x.replaceGlobalValue(row, 1, row < half ? -scattered(row + half) : scattered(row - half));
  }
  Tpetra::MultiVector<double> products(map, 2);
  a.apply(x, products);
  std::array<double, 2> energies{};
  x.dot(products, Teuchos::arrayView(energies.data(), 2));
  // The export has 14 digits.
  constexpr double rounding = 1e-11;
  return std::abs(energies[0] - energies[1]) < rounding * std::abs(energies[0]);
}

}  // namespace epic::cli
