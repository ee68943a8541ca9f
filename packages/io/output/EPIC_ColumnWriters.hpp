// Distributed columns as Matrix Market, CSV or NumPy's .npy.
#pragma once

#include <string>

#include "EPIC_LocalColumns.hpp"
#include "EPIC_RowLabels.hpp"

namespace epic::io {

/// Collective. The name's ending picks the format. A CSV starts each row with rank 0's `labels`.
void writeColumns(const std::string& path, const Comm& comm, const LocalColumns& vectors,
                  const RowLabels& labels = {});

}  // namespace epic::io
