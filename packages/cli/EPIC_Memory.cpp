#include "EPIC_Memory.hpp"

#include "EPIC_Text.hpp"
#include "text/EPIC_Words.hpp"

#include <algorithm>
#include <stdexcept>

namespace epic::cli {
namespace {

/// A value and its column.
constexpr double bytesPerEntry = 12;
/// A row's offset and diagonal entry, in the matrix and in the solver's copy.
constexpr double bytesPerRow = 2 * (8 + bytesPerEntry);

/// The basis, the solution and one step's three columns, as in docs/parallel.md. T comes on top.
double leastColumns(const RunSize& size, const Teuchos::ParameterList& list) {
  constexpr double spareColumns = 12;
  constexpr double stepColumns = 3;
  const int chosen = list.isType<int>("Basis Size") ? list.get<int>("Basis Size") : 0;
  const auto rows = static_cast<double>(size.rows);
  const double nev = std::min<double>(size.nev, rows);
  return std::min(chosen > 0 ? chosen : 2 * nev + spareColumns, rows) + nev + stepColumns;
}

}  // namespace

void requireMemory(const std::string& problem, const RunSize& size, const Teuchos::ParameterList& list,
                   double freeBytes) {
  const double perRow = bytesPerRow + sizeof(double) * leastColumns(size, list);
  const double needed = (static_cast<double>(size.rows) * perRow + size.entries * bytesPerEntry) / size.ranks;
  if (needed <= freeBytes) {
    return;
  }
  throw std::invalid_argument("not enough memory for " + problem + ": " + counted(size.nev, "pair") + " of " +
                              counted(size.rows, "row") + " need at least " + io::inBytes(needed) +
                              (size.ranks > 1 ? " on each rank" : "") + ", and " + io::inBytes(freeBytes) +
                              " are free; ask for fewer pairs, or spread the problem over more nodes");
}

}  // namespace epic::cli
