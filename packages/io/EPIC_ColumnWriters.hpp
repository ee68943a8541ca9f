// Distributed columns as Matrix Market and as VTK. Rank 0 writes them a piece at a time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "EPIC_Collective.hpp"

namespace epic::io {

/// A view of this rank's rows, which come right after those of the rank before.
struct LocalColumns {
  std::int64_t globalRows = 0;
  std::int64_t firstRow = 0;
  std::int64_t rows = 0;
  std::size_t parts = 1;  ///< 2 where real and imaginary parts alternate.
  std::vector<const double*> columns;

  double at(std::int64_t row, std::size_t column, std::size_t part = 0) const {
    return columns[column][parts * static_cast<std::size_t>(row) + part];
  }
};

void writeMatrixMarketArray(const std::string& path, const Comm& comm, const LocalColumns& vectors);

void writeVtk(const std::string& path, const Comm& comm, const LocalColumns& coordinates,
              const LocalColumns& modes, const std::vector<double>& eigenvalues);

}  // namespace epic::io
