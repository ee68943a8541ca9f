// Distributed columns, as the writers see them.
#pragma once

#include <algorithm>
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

  /// A field is a real column, or one part of a complex one.
  std::size_t fields() const { return parts * columns.size(); }
  double at(std::int64_t row, std::size_t field) const {
    return columns[field / parts][parts * static_cast<std::size_t>(row) + field % parts];
  }

  /// With leading zeros, since ParaView sorts the names as text.
  std::string modeName(std::size_t field) const {
    std::string number = std::to_string(field / parts + 1);
    number.insert(0, std::max(std::to_string(columns.size()).size(), number.size()) - number.size(), '0');
    if (parts == 1) return "mode_" + number;
    return "mode_" + number + (field % 2 == 0 ? "_real" : "_imaginary");
  }

  /// Collective. The whole field on rank 0, and nothing on the others.
  std::vector<double> gather(const Comm& comm, std::size_t field) const {
    std::vector<double> all;
    for (std::int64_t row = 0; row < rows; ++row) all.push_back(at(row, field));
    if (comm.getRank() > 0) {
      send(comm, 0, all);
      return {};
    }
    std::vector<double> share;
    for (int rank = 1; rank < comm.getSize(); ++rank) {
      receive(comm, rank, share);
      all.insert(all.end(), share.begin(), share.end());
    }
    return all;
  }
};

}  // namespace epic::io
