#include "EPIC_Assembly.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace epic::detail::EPIC_NODE {
namespace {

using tpetra::Global;
using LocalCrs = tpetra::CrsMatrix<double>::local_matrix_device_type;

const auto unknownSize = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();

template <class View>
View unfilled(std::size_t size) {
  return View(Kokkos::view_alloc("EPIC::tpetra::assembled", Kokkos::WithoutInitializing), size);
}

/// The rank's own columns, and then the others that are used, in ascending order.
MapPointer columnMap(const tpetra::Map& domain, const std::vector<long long>& numbers,
                     const std::vector<int>& used) {
  std::vector<char> isUsed(numbers.size());
  for (const int column : used) isUsed[column] = 1;
  const auto own = localElements(domain);
  std::vector<Global> all(own.begin(), own.end());
  for (std::size_t column = 0; column < numbers.size(); ++column) {
    const auto number = static_cast<Global>(numbers[column]);
    if (isUsed[column] != 0 && !domain.isNodeGlobalElement(number)) all.push_back(number);
  }
  std::sort(all.begin() + own.size(), all.end());
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return Teuchos::rcp(new tpetra::Map(unknownSize, Teuchos::arrayViewFromVector(all), 0, domain.getComm()));
}

}  // namespace

void RowAssembler::reserve(std::size_t entries) {
  columns_.reserve(entries);
  values_.reserve(entries);
}

MatrixPointer<double> RowAssembler::finish(const MapPointer& rows, const MapPointer& domain) const {
  const MapPointer columnNumbers = columnMap(*domain, globalColumns_, columns_);
  std::vector<int> place;
  for (const long long number : globalColumns_)
    place.push_back(columnNumbers->getLocalElement(static_cast<Global>(number)));

  const auto starts = unfilled<LocalCrs::row_map_type::non_const_type>(starts_.size());
  const auto columns = unfilled<LocalCrs::index_type::non_const_type>(columns_.size());
  const auto values = unfilled<LocalCrs::values_type>(values_.size());
  const auto hostStarts = Kokkos::create_mirror_view(starts);
  const auto hostColumns = Kokkos::create_mirror_view(columns);
  const auto hostValues = Kokkos::create_mirror_view(values);
  std::copy(starts_.begin(), starts_.end(), hostStarts.data());
  std::vector<std::pair<int, double>> row;
  for (std::size_t i = 0; i + 1 < starts_.size(); ++i) {
    row.clear();
    for (std::size_t k = starts_[i]; k < starts_[i + 1]; ++k)
      row.emplace_back(place[columns_[k]], values_[k]);
    if (!std::is_sorted(row.begin(), row.end())) std::sort(row.begin(), row.end());
    for (std::size_t k = 0; k < row.size(); ++k) {
      hostColumns(starts_[i] + k) = row[k].first;
      hostValues(starts_[i] + k) = row[k].second;
    }
  }
  Kokkos::deep_copy(starts, hostStarts);
  Kokkos::deep_copy(columns, hostColumns);
  Kokkos::deep_copy(values, hostValues);
  const LocalCrs local("EPIC::tpetra::assembled", static_cast<int>(localSize(*rows)),
                       static_cast<int>(localSize(*columnNumbers)), values_.size(), values, starts, columns);
  return Teuchos::rcp(new tpetra::CrsMatrix<double>(local, rows, columnNumbers, domain, rows));
}

MapPointer mapOfRows(std::size_t rows, const tpetra::Map& sameRanks) {
  return consecutiveMap(unknownSize, rows, sameRanks.getComm());
}

long long firstRowOf(const tpetra::Map& map) {
  return localSize(map) > 0 ? map.getMinGlobalIndex() : 0;
}

std::vector<long long> globalNumbers(const tpetra::Map& map) {
  const auto numbers = localElements(map);
  return {numbers.begin(), numbers.end()};
}

std::vector<long long> ofColumns(const std::vector<long long>& ofRows,
                                 const tpetra::CrsMatrix<double>& matrix) {
  const auto importer = matrix.getCrsGraph()->getImporter();
  if (importer.is_null()) return ofRows;
  tpetra::Vector<Global> own(matrix.getDomainMap());
  std::copy(ofRows.begin(), ofRows.end(), own.getDataNonConst().begin());
  tpetra::Vector<Global> all(matrix.getColMap());
  all.doImport(own, *importer, Tpetra::INSERT);
  const auto numbers = all.getData();
  return {numbers.begin(), numbers.end()};
}

}  // namespace epic::detail::EPIC_NODE
