#include "EPIC_WholeNodes.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <map>
#include <numeric>
#include <utility>

#include "EPIC_MultigridPlan.hpp"

namespace epic::detail::EPIC_NODE {
namespace {

/// Rows of one node share all columns but those of entries that happen to be zero, and were not stored. Rows
/// of neighbouring nodes seldom share more than three quarters.
constexpr double sharedColumns = 0.8;
/// Unstored zeros also break nodes into smaller ones, but those keep in step. If supports make them, about
/// a third or more are cut by equal steps through the rows; if zeros do, well below this share.
constexpr double cutByChance = 0.1;

/// The lengths of the runs of consecutive rows with nearly the same columns.
std::vector<int> runsOfAlikeRows(const CsrPattern& a) {
  const auto readSorted = [&](int row, std::vector<int>& columns) {
    columns.assign(a.column + a.start[row], a.column + a.start[row + 1]);
    if (!std::is_sorted(columns.begin(), columns.end())) std::sort(columns.begin(), columns.end());
  };
  std::vector<char> continuesRun(a.rows());
  forEachRange(a.rows(), [&](IndexRange range) {
    std::vector<int> above;
    std::vector<int> own;
    std::vector<int> shared;
    if (range.first > 0) readSorted(static_cast<int>(range.first) - 1, above);
    for (auto row = static_cast<int>(range.first); row < range.last; ++row, above.swap(own)) {
      readSorted(row, own);
      shared.clear();
      std::set_intersection(above.begin(), above.end(), own.begin(), own.end(), std::back_inserter(shared));
      continuesRun[row] = row > 0 && shared.size() >= sharedColumns * std::max(own.size(), above.size());
    }
  });
  std::vector<int> runs;
  reserveLarge(runs, continuesRun.size());
  for (const char continues : continuesRun) {
    if (continues == 0) runs.push_back(0);
    ++runs.back();
  }
  return runs;
}

/// The length of the runs that hold most rows, or 1.
int usualUnknowns(const std::vector<int>& runs, const tpetra::Map& rows) {
  for (int unknowns = mostDisplacements; unknowns > 1; --unknowns) {
    const long long held = unknowns * std::count(runs.begin(), runs.end(), unknowns);
    if (2 * reduceOverRanks(rows, Teuchos::REDUCE_SUM, held) >
        static_cast<long long>(rows.getGlobalNumElements()))
      return unknowns;
  }
  return 1;
}

/// A node that two ranks share counts as two smaller ones, which does no harm.
struct Node {
  int firstRow;
  int size;
};

std::vector<Node> nodesOf(const std::vector<int>& runs, int unknowns) {
  std::vector<Node> nodes;
  int row = 0;
  for (const int run : runs) {
    for (const int end = row + run; row < end; row += nodes.back().size)
      nodes.push_back({row, std::min(unknowns, end - row)});
  }
  return nodes;
}

bool areInStep(const std::vector<Node>& nodes, int unknowns, const tpetra::Map& rows) {
  double excess = 0;
  for (const Node& node : nodes) {
    if (node.firstRow % unknowns + node.size > unknowns) ++excess;
    if (node.size < unknowns) excess -= cutByChance;
  }
  return reduceOverRanks(rows, Teuchos::REDUCE_SUM, excess) <= 0;
}

/// The directions of a node that has two of three. The block between two nodes of an elastic body is
/// symmetric unless both lie on its surface, which only the right pair shows. `known` has the padded number
/// of each column of a whole node, and is negative for the others.
std::array<int, 2> directionsOfPair(const CsrRows<double>& a, int firstRow,
                                    const std::vector<long long>& known) {
  constexpr std::array<std::array<int, 2>, mostDisplacements> pairs{{{0, 1}, {0, 2}, {1, 2}}};
  const auto asymmetry = [&](const std::array<int, 2>& pair) {
    std::map<long long, double> ofNodes;
    for (const int i : {0, 1}) {
      for (std::size_t k = a.start[firstRow + i]; k < a.start[firstRow + i + 1]; ++k) {
        const long long number = known[a.column[k]];
        if (number >= 0 && number % mostDisplacements == pair[1 - i])
          ofNodes[number / mostDisplacements] += i == 0 ? a.value[k] : -a.value[k];
      }
    }
    double sum = 0;
    for (const auto& difference : ofNodes) sum += std::abs(difference.second);
    return sum;
  };
  return *std::min_element(pairs.begin(), pairs.end(),
                           [&](const auto& x, const auto& y) { return asymmetry(x) < asymmetry(y); });
}

/// The direction of a node that has one: that in which a translation strains its row least. The columns that
/// are not `known` are those of such nodes, which lie on the same support.
int directionOfSingle(const CsrRows<double>& a, int row, int unknowns, const std::vector<long long>& known) {
  std::vector<double> forces(unknowns);
  double ofSingles = 0;
  for (std::size_t k = a.start[row]; k < a.start[row + 1]; ++k) {
    const long long number = known[a.column[k]];
    (number < 0 ? ofSingles : forces[number % unknowns]) += a.value[k];
  }
  for (double& force : forces) force = std::abs(force + ofSingles);
  return static_cast<int>(std::min_element(forces.begin(), forces.end()) - forces.begin());
}

/// The padded number of each row. The larger nodes are settled first, as they tell about the smaller.
std::vector<long long> numberRows(const tpetra::CrsMatrix<double>& a, const std::vector<Node>& nodes,
                                  int unknowns, long long firstPaddedRow) {
  std::vector<long long> numbers(localRows(a), -1);
  const HostRows<double> rows(a);
  for (int size = unknowns; size > 0; --size) {
    const std::vector<long long> known = ofColumns(numbers, a);
    for (std::size_t n = 0; n < nodes.size(); ++n) {
      if (nodes[n].size != size) continue;
      const int row = nodes[n].firstRow;
      const long long first = firstPaddedRow + static_cast<long long>(n) * unknowns;
      if (size == unknowns) {
        std::iota(numbers.begin() + row, numbers.begin() + row + size, first);
      } else if (size == 1) {
        numbers[row] = first + directionOfSingle(rows, row, unknowns, known);
      } else {
        const std::array<int, 2> directions = directionsOfPair(rows, row, known);
        for (const int i : {0, 1}) numbers[row + i] = first + directions[i];
      }
    }
  }
  return numbers;
}

MatrixPointer<double> paddedMatrix(const tpetra::CrsMatrix<double>& a, const std::vector<long long>& numbers,
                                   const MapPointer& paddedRows) {
  std::vector<long long> columns = ofColumns(numbers, a);
  const int firstDiagonal = static_cast<int>(columns.size());
  const std::vector<long long> own = globalNumbers(*paddedRows);
  columns.insert(columns.end(), own.begin(), own.end());
  RowAssembler padded(std::move(columns));
  const HostRows<double> rows(a);
  padded.reserve(rows.entries() + own.size() - numbers.size());
  int row = 0;
  for (int i = 0; i < static_cast<int>(own.size()); ++i) {
    if (row < rows.rows() && numbers[row] == own[i]) {
      for (std::size_t k = rows.start[row]; k < rows.start[row + 1]; ++k)
        padded.add(rows.column[k], rows.value[k]);
      ++row;
    } else {
      padded.add(firstDiagonal + i, rows.diagonal(std::min(row, rows.rows() - 1)));
    }
    padded.endRow();
  }
  return padded.finish(paddedRows, paddedRows);
}

}  // namespace

Padding::Padding(const std::vector<long long>& numbers, const MapPointer& paddedRows) {
  const std::vector<tpetra::Global> own(numbers.begin(), numbers.end());
  const MapPointer rows =
      Teuchos::rcp(new tpetra::Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(),
                                   Teuchos::arrayViewFromVector(own), 0, paddedRows->getComm()));
  fromPadded_ = Teuchos::rcp(new tpetra::Import(paddedRows, rows));
}

Teuchos::RCP<Vectors> Padding::padded(const Vectors& vectors) const {
  const auto result = Teuchos::rcp(new Vectors(fromPadded_->getSourceMap(), vectors.getNumVectors()));
  result->doExport(Vectors(vectors, fromPadded_->getTargetMap()), *fromPadded_, Tpetra::INSERT);
  return result;
}

BlockSolve<double> Padding::around(BlockSolve<double> solve) const {
  return [padding = *this, solve = std::move(solve)](const Vectors& b, Vectors& x) {
    const auto block = padding.padded(b);
    solve(*block, *block);
    Vectors(x, padding.fromPadded_->getTargetMap()).doImport(*block, *padding.fromPadded_, Tpetra::INSERT);
  };
}

std::optional<WholeNodes> makeNodesWhole(const tpetra::CrsMatrix<double>& a, int assumedUnknowns) {
  const tpetra::Map& rows = *a.getRowMap();
  const std::vector<int> runs = runsOfAlikeRows(HostRows<double>(a));
  const int unknowns = usualUnknowns(runs, rows);
  if (unknowns == 1) return std::nullopt;
  const std::vector<Node> nodes = nodesOf(runs, unknowns);
  if (assumedUnknowns == unknowns && areInStep(nodes, unknowns, rows)) return std::nullopt;

  const MapPointer paddedRows = mapOfRows(nodes.size() * unknowns, rows);
  const std::vector<long long> numbers = numberRows(a, nodes, unknowns, firstRowOf(*paddedRows));
  return WholeNodes{paddedMatrix(a, numbers, paddedRows), unknowns, {numbers, paddedRows}};
}

}  // namespace epic::detail::EPIC_NODE
