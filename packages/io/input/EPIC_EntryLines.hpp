// Reads a file with one entry on each line in parts, on all ranks and threads at once.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "EPIC_Collective.hpp"
#include "EPIC_MatrixParser.hpp"

namespace epic::io {

/// Collective. This rank's run of the entries that start at the offset, in the file's order. Nothing, on all
/// ranks, unless each sees the same file as the first, and its lines are plain and as many as the header
/// says. The file's own parser then reads it, and names any fault.
std::optional<std::vector<EntryBatch>> readEntryLines(const std::string& path, std::int64_t offset,
                                                      const MatrixHeader& header, const Comm& comm);

}  // namespace epic::io
