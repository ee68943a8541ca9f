#include "EPIC_Gallery.hpp"

#include "EPIC_GalleryModel.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <stdexcept>

namespace epic::gallery {
namespace {

using Teuchos::RCP;
using Map = Tpetra::Map<>;
using Matrix = Tpetra::CrsMatrix<double>;
using MultiVector = Tpetra::MultiVector<double>;
using LocalIndex = Map::local_ordinal_type;
using GlobalIndex = Map::global_ordinal_type;

/// This rank's contiguous share of the nodes or the rows.
struct Share {
  Index first;
  Index count;
  RCP<const Map> map;

  bool contains(Index i) const { return i >= first && i < first + count; }
};

Share shareOf(Index nodes, int perNode, const RCP<const Teuchos::Comm<int>>& comm) {
  const Index each = nodes / comm->getSize();
  const Index extra = nodes % comm->getSize();
  const Index rank = comm->getRank();
  if ((each + 1) * perNode > std::numeric_limits<LocalIndex>::max() ||
      nodes * perNode > std::numeric_limits<GlobalIndex>::max()) {
    throw std::invalid_argument("a gallery problem of " + std::to_string(nodes * perNode) +
                                " rows overflows Tpetra's indices on this number of ranks");
  }
  const Index count = (each + (rank < extra ? 1 : 0)) * perNode;
  return {(rank * each + std::min(rank, extra)) * perNode, count,
          Teuchos::rcp(new Map(nodes * perNode, static_cast<std::size_t>(count), 0, comm))};
}

struct Pattern {
  std::size_t entries = 0;
  /// Ascending, which also groups them by their owner.
  std::vector<Index> remoteColumns;
};

Pattern surveyRows(const RowFormula& formula, const Share& rows) {
  Pattern pattern;
  std::vector<Index>& remote = pattern.remoteColumns;
  std::vector<Entry> entries;
  for (Index row = rows.first; row < rows.first + rows.count; ++row) {
    entries.clear();
    formula(row, entries);
    pattern.entries += entries.size();
    for (const Entry& entry : entries) {
      if (!rows.contains(entry.column)) {
        remote.push_back(entry.column);
      }
    }
  }
  std::sort(remote.begin(), remote.end());
  remote.erase(std::unique(remote.begin(), remote.end()), remote.end());
  return pattern;
}

RCP<const Map> columnMap(const Share& rows, const std::vector<Index>& remote) {
  if (rows.map->getComm()->getSize() == 1) {
    return rows.map;
  }
  Teuchos::Array<GlobalIndex> columns(rows.count);
  std::iota(columns.begin(), columns.end(), static_cast<GlobalIndex>(rows.first));
  columns.insert(columns.end(), remote.begin(), remote.end());
  const auto unknownTotal = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();
  return Teuchos::rcp(new Map(unknownTotal, columns(), 0, rows.map->getComm()));
}

/// Renumbers as the column map does: this rank's own columns, then the remote ones.
void sortByLocalColumn(std::vector<Entry>& entries, const Share& rows, const std::vector<Index>& remote) {
  for (Entry& entry : entries) {
    entry.column =
        rows.contains(entry.column)
            ? entry.column - rows.first
            : rows.count + (std::lower_bound(remote.begin(), remote.end(), entry.column) - remote.begin());
  }
  std::sort(entries.begin(), entries.end(),
            [](const Entry& left, const Entry& right) { return left.column < right.column; });
}

/// Generates the rows twice, to count and to fill, so that nothing but the matrix itself is stored.
RCP<Matrix> assemble(const RowFormula& formula, const Share& rows) {
  if (!formula) {
    return Teuchos::null;
  }
  using Local = Matrix::local_matrix_device_type;
  const Pattern pattern = surveyRows(formula, rows);
  const Local::row_map_type::non_const_type offsets("epic::gallery::offsets", rows.count + 1);
  const Local::index_type::non_const_type columns("epic::gallery::columns", pattern.entries);
  const Local::values_type values("epic::gallery::values", pattern.entries);
  const auto hostOffsets = Kokkos::create_mirror_view(offsets);
  const auto hostColumns = Kokkos::create_mirror_view(columns);
  const auto hostValues = Kokkos::create_mirror_view(values);

  std::vector<Entry> entries;
  std::size_t next = 0;
  for (Index i = 0; i < rows.count; ++i) {
    entries.clear();
    formula(rows.first + i, entries);
    sortByLocalColumn(entries, rows, pattern.remoteColumns);
    for (const Entry& entry : entries) {
      hostColumns(next) = static_cast<LocalIndex>(entry.column);
      hostValues(next++) = entry.value;
    }
    hostOffsets(i + 1) = next;
  }
  Kokkos::deep_copy(offsets, hostOffsets);
  Kokkos::deep_copy(columns, hostColumns);
  Kokkos::deep_copy(values, hostValues);

  const auto height = static_cast<LocalIndex>(rows.count);
  const auto width = height + static_cast<LocalIndex>(pattern.remoteColumns.size());
  const Local local("epic::gallery::matrix", height, width, next, values, offsets, columns);
  return Teuchos::rcp(
      new Matrix(local, rows.map, columnMap(rows, pattern.remoteColumns), rows.map, rows.map));
}

RCP<MultiVector> tabulate(const std::function<Point(Index)>& formula, int width, const Share& share) {
  auto vectors = Teuchos::rcp(new MultiVector(share.map, width));
  const auto view = vectors->getLocalViewHost(Tpetra::Access::OverwriteAll);
  for (Index i = 0; i < share.count; ++i) {
    const Point point = formula(share.first + i);
    for (int j = 0; j < width; ++j) {
      view(i, j) = point[j];
    }
  }
  return vectors;
}

}  // namespace

Problem makeProblem(const std::string& specification, const RCP<const Teuchos::Comm<int>>& comm) {
  const Model model = makeModel(specification);
  const Share rows = shareOf(model.nodes, model.unknownsPerNode, comm);
  Problem problem;
  problem.a = assemble(model.a, rows);
  problem.m = assemble(model.m, rows);
  problem.preconditioner = assemble(model.preconditioner, rows);
  if (model.position) {
    problem.coordinates = tabulate(model.position, model.dimension, shareOf(model.nodes, 1, comm));
  }
  if (model.start) {
    problem.start = tabulate([&model](Index row) { return Point{model.start(row)}; }, 1, rows);
  }
  problem.unknownsPerNode = model.unknownsPerNode;
  problem.nullModes = model.nullModes;
  problem.strongConvexity = model.strongConvexity;
  problem.smoothness = model.smoothness;
  return problem;
}

}  // namespace epic::gallery
