// A node in the middle of an edge lies only in elements that hold both ends, so each end covers it: it has
// all of that node's neighbours, and more. Where exactly two nodes cover one, they are therefore its ends.
// Some edges on the surface are covered by more, and their nodes stay.
#include "EPIC_CornerLevel.hpp"

#include <TpetraExt_MatrixMatrix.hpp>
#include <Tpetra_Import.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <unordered_map>
#include <utility>

#include "EPIC_MultigridPlan.hpp"

namespace epic::detail::EPIC_NODE {
namespace {

using Crs = tpetra::CrsMatrix<double>;

/// In quadratic elements the mean row has at most 3/4 of the entries of a corner's. A grid's has nearly all.
constexpr double evenLengths = 0.9;
/// A level that sheds a smaller share of the nodes costs more than it gives.
constexpr double leastMiddles = 1.0 / 3;
/// A mean suits unknowns that are plain values, so that most rows annihilate a translation: to this share of
/// their size, which allows for a shift. Scaled rows, hierarchical bases and the rotations of a shell do not.
constexpr double translationDefect = 1e-2;
constexpr double leastTranslating = 0.5;

bool hasShare(const tpetra::Map& map, long long count, double share) {
  return static_cast<double>(reduceOverRanks(map, Teuchos::REDUCE_SUM, count)) >=
         share * static_cast<double>(map.getGlobalNumElements());
}

bool hasUnevenRows(const Crs& a) {
  const auto longest =
      reduceOverRanks(*a.getRowMap(), Teuchos::REDUCE_MAX, static_cast<double>(localMaxRowEntries(a)));
  return static_cast<double>(a.getGlobalNumEntries()) <
         evenLengths * longest * static_cast<double>(a.getGlobalNumRows());
}

bool annihilatesTranslations(const Crs& a, int unknowns) {
  std::vector<int> direction;
  for (const long long column : globalNumbers(*a.getColMap()))
    direction.push_back(static_cast<int>(column % unknowns));
  const HostRows<double> rows(a);
  long long count = 0;
  for (int i = 0; i < rows.rows(); ++i) {
    double sum = 0;
    double size = 0;
    for (std::size_t k = rows.start[i]; k < rows.start[i + 1]; ++k) {
      if (direction[rows.column[k]] != direction[i]) continue;
      sum += rows.value[k];
      size += std::abs(rows.value[k]);
    }
    const bool isHeld = size == std::abs(rows.diagonal(i));
    if (isHeld || std::abs(sum) <= translationDefect * size) ++count;
  }
  return hasShare(*a.getRowMap(), count, leastTranslating);
}

MatrixPointer<double> graphOfNodes(const MatrixPointer<double>& a, int unknowns) {
  if (unknowns == 1) return a;
  std::vector<long long> nodes = globalNumbers(*a->getColMap());
  std::unordered_map<long long, int> firstColumnOfNode;
  std::vector<int> standIn;
  for (long long& node : nodes) {
    node /= unknowns;
    standIn.push_back(firstColumnOfNode.emplace(node, static_cast<int>(standIn.size())).first->second);
  }
  RowAssembler graph(std::move(nodes));
  const HostRows<double> rows(*a);
  std::vector<int> lastMet(standIn.size(), -1);
  for (int first = 0; first < rows.rows(); first += unknowns) {
    for (std::size_t k = rows.start[first]; k < rows.start[first + unknowns]; ++k) {
      const int column = standIn[rows.column[k]];
      if (std::exchange(lastMet[column], first) != first) graph.add(column, 1);
    }
    graph.endRow();
  }
  const MapPointer map = mapOfRows(rows.rows() / unknowns, *a->getRowMap());
  return graph.finish(map, map);
}

struct Cover {
  /// Local columns of the graph.
  std::array<int, 2> ends{};
  int count = 0;
  /// Another node has the very same neighbours, as on an edge of a cubic element.
  bool hasTwin = false;

  bool isOpen() const { return count <= 2 && !hasTwin; }
  bool isMiddle() const { return count == 2 && !hasTwin; }
};

class CoverSearch {
 public:
  explicit CoverSearch(const Crs& graph)
      : graph_(graph), covers_(graph_.rows()), markedBy_(localSize(*graph.getColMap()), -1) {
    for (int node = 0; node < graph_.rows(); ++node)
      offer(node, graph_.column + graph_.start[node], graph_.length(node));
  }

  /// Lets a node cover its neighbours on this rank. Those that are no local column are negative.
  void offer(int node, const int* neighbours, int length) {
    const int* end = neighbours + length;
    for (const int* other = neighbours; other < end; ++other) {
      if (*other >= 0) markedBy_[*other] = node;
    }
    const auto isMarked = [&](int column) { return markedBy_[column] == node; };
    for (const int* other = neighbours; other < end; ++other) {
      const int i = *other;
      if (i < 0 || i >= graph_.rows() || i == node || graph_.length(i) > length || !covers_[i].isOpen())
        continue;
      if (!std::all_of(graph_.column + graph_.start[i], graph_.column + graph_.start[i + 1], isMarked))
        continue;
      Cover& cover = covers_[i];
      cover.ends[cover.count++ % 2] = node;
      cover.hasTwin = graph_.length(i) == length;
    }
  }

  std::vector<Cover> takeCovers() { return std::move(covers_); }

 private:
  HostRows<double> graph_;
  std::vector<Cover> covers_;
  std::vector<int> markedBy_;
};

std::vector<Cover> findCovers(const MatrixPointer<double>& graph) {
  if (graph->getCrsGraph()->getImporter().is_null()) return CoverSearch(*graph).takeCovers();
  const MapPointer own = graph->getRowMap();
  const MapPointer columns = graph->getColMap();
  const int first = static_cast<int>(localSize(*own));
  const auto all = localElements(*columns);
  const std::vector<tpetra::Global> numbers(all.begin() + first, all.end());
  const MapPointer remote =
      Teuchos::rcp(new tpetra::Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(),
                                   Teuchos::arrayViewFromVector(numbers), 0, own->getComm()));
  const auto fetched =
      Tpetra::importAndFillCompleteCrsMatrix<Crs>(graph, tpetra::Import(own, remote), own, own);

  std::vector<int> localColumn;
  for (const auto number : localElements(*fetched->getColMap()))
    localColumn.push_back(columns->getLocalElement(number));
  CoverSearch search(*graph);
  const HostRows<double> rows(*fetched);
  std::vector<int> neighbours;
  for (int i = 0; i < rows.rows(); ++i) {
    neighbours.clear();
    for (std::size_t k = rows.start[i]; k < rows.start[i + 1]; ++k)
      neighbours.push_back(localColumn[rows.column[k]]);
    search.offer(first + i, neighbours.data(), rows.length(i));
  }
  return search.takeCovers();
}

/// For each node, a bit for each of its rows that couples to another. The others are held by a support.
std::vector<long long> freeDirections(const Crs& a, int unknowns) {
  const HostRows<double> rows(a);
  std::vector<long long> bits(rows.rows() / unknowns);
  for (int i = 0; i < rows.rows(); ++i) {
    std::size_t k = rows.start[i];
    while (k < rows.start[i + 1] && (rows.column[k] == i || rows.value[k] == 0)) ++k;
    if (k < rows.start[i + 1]) bits[i / unknowns] |= 1LL << (i % unknowns);
  }
  return bits;
}

MatrixPointer<double> interpolation(const Crs& a, const Crs& graph, const std::vector<Cover>& covers,
                                    int unknowns, const MapPointer& coarseRows) {
  std::vector<long long> firstCoarseRow;
  long long next = firstRowOf(*coarseRows);
  for (const Cover& cover : covers)
    firstCoarseRow.push_back(cover.isMiddle() ? 0 : std::exchange(next, next + unknowns));
  std::vector<long long> columns;
  for (const long long first : ofColumns(firstCoarseRow, graph)) {
    for (int direction = 0; direction < unknowns; ++direction) columns.push_back(first + direction);
  }
  const std::vector<long long> free = ofColumns(freeDirections(a, unknowns), graph);

  RowAssembler p(std::move(columns));
  for (int node = 0; node < static_cast<int>(covers.size()); ++node) {
    for (int direction = 0; direction < unknowns; ++direction) {
      if (covers[node].isMiddle()) {
        for (const int end : covers[node].ends) {
          if (((free[node] & free[end]) >> direction & 1) != 0) p.add(end * unknowns + direction, 0.5);
        }
      } else {
        p.add(node * unknowns + direction, 1);
      }
      p.endRow();
    }
  }
  return p.finish(a.getRowMap(), coarseRows);
}

MatrixPointer<double> galerkinProduct(const Crs& a, const Crs& p) {
  Crs ap(a.getRowMap(), 0);
  Tpetra::MatrixMatrix::Multiply(a, false, p, false, ap);
  const auto product = Teuchos::rcp(new Crs(p.getDomainMap(), 0));
  Tpetra::MatrixMatrix::Multiply(p, true, ap, false, *product);
  return product;
}

}  // namespace

Teuchos::RCP<Vectors> CornerLevel::injected(const Vectors& fine) const {
  const auto coarse = Teuchos::rcp(new Vectors(a->getRowMap(), fine.getNumVectors()));
  for (std::size_t j = 0; j < fine.getNumVectors(); ++j) {
    const auto values = fine.getData(j);
    std::transform(keptRows.begin(), keptRows.end(), coarse->getDataNonConst(j).begin(),
                   [&](int row) { return values[row]; });
  }
  return coarse;
}

std::optional<CornerLevel> coarsenToCorners(const MatrixPointer<double>& a, int unknownsPerNode) {
  if (unknownsPerNode > mostDisplacements || !hasUnevenRows(*a)) return std::nullopt;
  const MatrixPointer<double> graph = graphOfNodes(a, unknownsPerNode);
  const std::vector<Cover> covers = findCovers(graph);
  const auto middles =
      std::count_if(covers.begin(), covers.end(), [](const Cover& c) { return c.isMiddle(); });
  if (!hasShare(*graph->getRowMap(), middles, leastMiddles) || !annihilatesTranslations(*a, unknownsPerNode))
    return std::nullopt;

  CornerLevel level;
  for (int row = 0; row < static_cast<int>(localRows(*a)); ++row) {
    if (!covers[row / unknownsPerNode].isMiddle()) level.keptRows.push_back(row);
  }
  level.p =
      interpolation(*a, *graph, covers, unknownsPerNode, mapOfRows(level.keptRows.size(), *a->getRowMap()));
  level.a = galerkinProduct(*a, *level.p);
  return level;
}

}  // namespace epic::detail::EPIC_NODE
