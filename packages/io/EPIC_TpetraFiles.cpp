#include "EPIC_TpetraFiles.hpp"

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Import.hpp>
#include <Tpetra_Map.hpp>
#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Vector.hpp>
#include <algorithm>
#include <numeric>
#include <optional>
#include <stdexcept>
#include <utility>

#include "EPIC_Archive.hpp"
#include "EPIC_ColumnWriters.hpp"
#include "EPIC_SharedInput.hpp"
#include "EPIC_VtkWriter.hpp"
#include "EPIC_Words.hpp"
#include "support/EPIC_Scalar.hpp"
#include "support/EPIC_TrilinosVersion.hpp"

namespace epic::io {
namespace {

using std::to_string;
using Teuchos::RCP;
using Teuchos::rcp;
using Map = Tpetra::Map<>;
using GlobalIndex = Map::global_ordinal_type;
template <class Scalar>
using VectorsPtr = RCP<Tpetra::MultiVector<Scalar>>;

std::int64_t globalSize(const Map& map) {
  return static_cast<std::int64_t>(map.getGlobalNumElements());
}

int localSize(const Map& map) {
  return static_cast<int>(detail::localSize(map));
}

MapPtr contiguousMap(std::int64_t rows, int ownRows, const CommPtr& comm) {
  return rcp(new Map(static_cast<Tpetra::global_size_t>(rows), static_cast<std::size_t>(ownRows), 0, comm));
}

MapPtr evenMap(std::int64_t rows, const CommPtr& comm) {
  return rcp(new Map(static_cast<Tpetra::global_size_t>(rows), 0, comm));
}

/// Collective. The number of rows on the ranks before this one.
std::int64_t firstRow(const Map& map) {
  const std::vector<int> sizes = gatherAll(*map.getComm(), localSize(map));
  const std::int64_t first =
      std::accumulate(sizes.begin(), sizes.begin() + map.getComm()->getRank(), std::int64_t{0});
  char inOrder = 1;
  for (int row = 0; row < localSize(map) && !map.isContiguous(); ++row) {
    if (map.getGlobalElement(row) != first + row) inOrder = 0;
  }
  if (localSize(map) > 0 && map.getMinGlobalIndex() != first) inOrder = 0;
  const std::vector<char> all = gatherAll(*map.getComm(), inOrder);
  if (std::count(all.begin(), all.end(), 0) > 0) {
    throw std::invalid_argument("epic::io needs a map whose indices count from 0 in the order of the ranks");
  }
  return first;
}

RowRange rangeOf(const Map& map) {
  return {static_cast<int>(firstRow(map)), localSize(map)};
}

[[noreturn]] void failOnSize(const SharedInput& input, const std::string& problem) {
  const MatrixHeader& header = input.header();
  throw FileError(
      input.name(), header.sizeLine,
      "the size is " + to_string(header.rows) + " by " + to_string(header.columns) + ", " + problem);
}

void requireSquare(const SharedInput& input) {
  if (input.header().rows != input.header().columns) failOnSize(input, "so the matrix is not square");
}

void requireRows(const SharedInput& input, std::int64_t rows) {
  if (input.header().rows == rows) return;
  failOnSize(input, "which does not match the problem's " + to_string(rows) + " rows");
}

template <class Scalar>
void requireField(const SharedInput& input) {
  if (detail::isComplex<Scalar> || input.header().field != Field::complex) return;
#ifdef HAVE_TPETRA_INST_COMPLEX_DOUBLE
  const char* reason = "real ones are needed here";
#else
  const char* reason = "this Trilinos was built without complex Tpetra (Tpetra_INST_COMPLEX_DOUBLE)";
#endif
  throw FileError(input.name(), input.header().typeLine,
                  std::string("the values are complex, and ") + reason);
}

MapPtr rowMapFor(const SharedInput& input, const CommPtr& comm, const MatrixOptions& options) {
  const std::int64_t rows = input.header().rows;
  if (!options.rowMap.is_null()) {
    requireRows(input, globalSize(*options.rowMap));
    return options.rowMap;
  }
  if (options.nodeMap.is_null() || input.header().hasUnknowns) return evenMap(rows, comm);
  const std::int64_t nodes = globalSize(*options.nodeMap);
  if (nodes == 0 || rows % nodes != 0) {
    failOnSize(input, "which does not match the coordinates: it is no multiple of their " + to_string(nodes) +
                          " nodes");
  }
  if (rows == nodes) return options.nodeMap;
  return contiguousMap(rows, static_cast<int>(rows / nodes) * localSize(*options.nodeMap), comm);
}

/// The own rows and then the ghosts, which is the order that Tpetra itself would choose.
MapPtr columnMapFor(const MapPtr& rowMap, RowRange own, const std::vector<int>& ghosts) {
  if (rowMap->getComm()->getSize() == 1) return rowMap;
  std::vector<GlobalIndex> indices(own.count);
  std::iota(indices.begin(), indices.end(), GlobalIndex{own.first});
  indices.insert(indices.end(), ghosts.begin(), ghosts.end());
  return rcp(new Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(), indices.data(),
                     static_cast<Map::local_ordinal_type>(indices.size()), 0, rowMap->getComm()));
}

/// Kokkos::complex has the layout of std::complex.
template <class Scalar, class HostView>
Scalar* dataOf(const HostView& view) {
  return reinterpret_cast<Scalar*>(view.data());
}

template <class Scalar>
RCP<Tpetra::Vector<Scalar>> toVector(const MapPtr& map, const std::vector<Scalar>& values) {
  auto vector = rcp(new Tpetra::Vector<Scalar>(map, false));
  const auto view = vector->getLocalViewHost(Tpetra::Access::OverwriteAll);
  std::copy(values.begin(), values.end(), dataOf<Scalar>(view));
  return vector;
}

std::vector<double> withGhosts(std::vector<double> own, const MapPtr& rowMap, const MapPtr& columnMap) {
  if (rowMap->getComm()->getSize() == 1) return own;
  Tpetra::Vector<double> all(columnMap);
  all.doImport(*toVector(rowMap, own), Tpetra::Import<>(rowMap, columnMap), Tpetra::INSERT);
  const auto view = all.getLocalViewHost(Tpetra::Access::ReadOnly);
  return {view.data(), view.data() + view.extent(0)};
}

/// Kokkos 3 and 5 have no name for this type in common.
template <class View>
using OnHost = decltype(Kokkos::create_mirror_view(std::declval<View>()));

/// A matrix's arrays, filled on the host. Where the device is the host, Tpetra gets these very arrays.
template <class Scalar>
class LocalArrays {
 public:
  using Local = typename Tpetra::CrsMatrix<Scalar>::local_matrix_device_type;

  std::optional<Fault> fillFrom(RowAssembly<Scalar>& assembly) {
    columns_ = allocate<OnHost<Indices>>(assembly.offsets().back());
    values_ = allocate<OnHost<Values>>(assembly.offsets().back());
    return assembly.fill(columns_.data(), dataOf<Scalar>(values_));
  }

  Local toDevice(const std::vector<std::size_t>& offsets, int rows, int columns) const {
    const auto hostOffsets = allocate<OnHost<Offsets>>(static_cast<std::size_t>(rows) + 1);
    std::copy_n(offsets.begin(), hostOffsets.extent(0), hostOffsets.data());
    const std::size_t size = offsets[rows];
    return Local("epic::io::matrix", rows, columns, size, leading<Values>(values_, size),
                 leading<Offsets>(hostOffsets, hostOffsets.extent(0)), leading<Indices>(columns_, size));
  }

 private:
  using Offsets = typename Local::row_map_type::non_const_type;
  using Indices = typename Local::index_type::non_const_type;
  using Values = typename Local::values_type::non_const_type;

  template <class View>
  static View allocate(std::size_t size) {
    return View(Kokkos::view_alloc(Kokkos::WithoutInitializing, std::string("epic::io::matrix")), size);
  }

  template <class View>
  static View leading(const OnHost<View>& host, std::size_t size) {
    if constexpr (std::is_same_v<typename View::memory_space, typename OnHost<View>::memory_space>) {
      if (size == host.extent(0)) return host;
    }
    const auto device = allocate<View>(size);
    Kokkos::deep_copy(device, Kokkos::subview(host, std::make_pair(std::size_t{0}, size)));
    return device;
  }

  OnHost<Indices> columns_;
  OnHost<Values> values_;
};

void passOnNotes(const SharedInput& input, std::vector<std::string>* notes) {
  if (notes != nullptr) notes->insert(notes->end(), input.notes().begin(), input.notes().end());
}

template <class Scalar>
VectorsPtr<Scalar> readDense(SharedInput& input, const MapPtr& map, const ColumnOptions& options) {
  requireField<Scalar>(input);
  const SizeLimits& limits = options.limits;
  const MatrixHeader& header = input.header();
  if (header.rows * header.columns > limits.entries)
    failOnSize(input, "and so many values are " + overLimit(limits.entries));
  const double bytes =
      static_cast<double>(header.rows * header.columns) * sizeof(Scalar) / map->getComm()->getSize();
  if (bytes > limits.memory) {
    failOnSize(input, "and so many values need " + inBytes(bytes) + " of memory on a rank, where " +
                          inBytes(limits.memory) + " are free");
  }
  const RowRange own = rangeOf(*map);
  const std::vector<EntryBatch> batches = input.scatter(own, header.symmetry != Symmetry::general);
  passOnNotes(input, options.notes);
  VectorsPtr<Scalar> vectors;
  failTogether(*map->getComm(), input.name(), [&] {
    vectors = rcp(new Tpetra::MultiVector<Scalar>(map, static_cast<std::size_t>(header.columns)));
    const auto view = vectors->getLocalViewHost(Tpetra::Access::ReadWrite);
    Scalar* const values = dataOf<Scalar>(view);
    forEachOwnEntry<Scalar>(header, own, batches, [&](int row, int column, Scalar value) {
      values[view.stride(1) * column + (row - own.first)] += value;
    });
  });
  return vectors;
}

template <class Scalar>
RCP<Tpetra::CrsMatrix<Scalar>> readRectangular(SharedInput& input, const MapPtr& map,
                                               const ColumnOptions& options) {
  requireField<Scalar>(input);
  const RowRange own = rangeOf(*map);
  const std::vector<EntryBatch> batches = input.scatter(own, input.header().symmetry != Symmetry::general);
  passOnNotes(input, options.notes);
  std::vector<std::size_t> lengths(own.count);
  forEachOwnEntry<Scalar>(input.header(), own, batches,
                          [&](int row, int /*column*/, Scalar /*value*/) { ++lengths[row - own.first]; });
  auto matrix = rcp(new Tpetra::CrsMatrix<Scalar>(map, Teuchos::ArrayView<const std::size_t>(lengths)));
  forEachOwnEntry<Scalar>(input.header(), own, batches, [&](int row, GlobalIndex column, Scalar value) {
    matrix->insertGlobalValues(row, 1, &value, &column);
  });
  matrix->fillComplete(evenMap(input.header().columns, map->getComm()), map);
  return matrix;
}

/// Keeps the host copy that the LocalColumns point into.
template <class Scalar>
struct HostColumns : LocalColumns {
  explicit HostColumns(const Tpetra::MultiVector<Scalar>& vectors) {
    globalRows = globalSize(*vectors.getMap());
    firstRow = io::firstRow(*vectors.getMap());
    rows = localSize(*vectors.getMap());
    parts = detail::isComplex<Scalar> ? 2 : 1;
    for (std::size_t column = 0; column < vectors.getNumVectors(); ++column) {
      views.push_back(vectors.getData(column));
      columns.push_back(reinterpret_cast<const double*>(views.back().getRawPtr()));
    }
  }

  std::vector<Teuchos::ArrayRCP<const Scalar>> views;
};

/// Collective.
bool isRegularFile(const std::string& path, const Comm& comm) {
  bool isRegular = comm.getRank() == 0 && canBeReadTwice(path);
  broadcast(comm, 0, isRegular);
  return isRegular;
}

ReadRequest requestFor(const MatrixOptions& options) {
  const Purpose purpose = options.laplacian          ? Purpose::graph
                          : options.rowMap.is_null() ? Purpose::matrix
                                                     : Purpose::secondMatrix;
  return {options.limits, purpose, options.format};
}

/// A table is the one format of a matrix that no content shows, so both of a pencil are taken to have it.
ReadRequest secondRequestFor(const MatrixOptions& options) {
  return {options.limits, Purpose::secondMatrix, options.format == tableFormat.name ? options.format : ""};
}

template <class Scalar>
MatrixFromFile<Scalar> assemble(SharedInput& input, const MapPtr& rowMap, bool laplacian) {
  const CommPtr comm = rowMap->getComm();
  const RowRange own = rangeOf(*rowMap);
  std::vector<EntryBatch> batches = input.scatter(own, true);

  std::unique_ptr<RowAssembly<Scalar>> assembly;
  LocalArrays<Scalar> arrays;
  input.check([&] {
    assembly = std::make_unique<RowAssembly<Scalar>>(input.header(), own, std::move(batches));
    return arrays.fillFrom(*assembly);
  });
  const MapPtr columnMap = columnMapFor(rowMap, own, assembly->ghosts());
  if (assembly->needsSymmetrising()) {
    const std::vector<double> scales = withGhosts(assembly->scales(), rowMap, columnMap);
    input.check([&] { return assembly->symmetrise(scales); });
  }

  MatrixFromFile<Scalar> result;
  result.notes = input.notes();
  if (laplacian) {
    result.degrees = toVector(rowMap, assembly->makeLaplacian());
    const std::vector<int> negative = gatherAll<int>(*comm, assembly->hasNegativeWeights() ? 1 : 0);
    if (std::count(negative.begin(), negative.end(), 1) > 0) {
      result.notes.push_back(input.name() + ": some weights are negative; is the file a Laplacian already?");
    }
  }
  const auto local = arrays.toDevice(assembly->offsets(), own.count, localSize(*columnMap));
  result.matrix = rcp(new Tpetra::CrsMatrix<Scalar>(local, rowMap, columnMap, rowMap, rowMap));
  return result;
}

}  // namespace

bool holdsComplexValues(const std::string& path, const Comm& comm, const MatrixOptions& options) {
  const auto isComplex = [&comm](const std::string& file, const ReadRequest& request) {
    return !file.empty() && isRegularFile(file, comm) &&
           SharedInput(file, comm, request).header().field == Field::complex;
  };
  return isComplex(path, requestFor(options)) || isComplex(options.secondPath, secondRequestFor(options));
}

template <class Scalar>
MatrixFromFile<Scalar> readMatrix(const std::string& path, const CommPtr& comm,
                                  const MatrixOptions& options) {
  SharedInput input(path, *comm, requestFor(options));
  std::optional<SharedInput> second;
  const auto openSecond = [&] {
    if (second || options.secondPath.empty()) return;
    input.shareRowsWith(second.emplace(options.secondPath, *comm, secondRequestFor(options)));
    requireSquare(*second);
    requireRows(*second, input.header().rows);
    requireField<Scalar>(*second);
  };
  requireSquare(input);
  // One program may fill two pipes in turn. A file that names its unknowns has been read to its end by now.
  if (input.header().hasUnknowns || isRegularFile(path, *comm)) openSecond();
  const MapPtr rowMap = rowMapFor(input, comm, options);
  requireField<Scalar>(input);
  if (options.laplacian && input.header().field == Field::complex) {
    throw FileError(input.name(), input.header().typeLine,
                    "the values are complex, but a graph's weights must be real");
  }
  if (options.checkSize)
    options.checkSize(input.header().rows, input.header().entries + (second ? second->header().entries : 0));

  MatrixFromFile<Scalar> result = assemble<Scalar>(input, rowMap, options.laplacian);
  result.labels = input.labels();
  openSecond();
  if (second) {
    result.second = assemble<Scalar>(*second, rowMap, false).matrix;
    passOnNotes(*second, &result.notes);
  }
  return result;
}

template <class Scalar>
Columns<Scalar> readColumns(const std::string& path, const MapPtr& map, std::int64_t mostDense,
                            const ColumnOptions& options) {
  SharedInput input(path, *map->getComm(), {options.limits, Purpose::columns});
  if (options.labels != nullptr) input.adoptUnknowns(*options.labels);
  requireRows(input, globalSize(*map));
  const MatrixHeader& header = input.header();
  if (header.dense || header.symmetry != Symmetry::general || header.columns <= mostDense) {
    return {readDense<Scalar>(input, map, options), Teuchos::null};
  }
  return {Teuchos::null, readRectangular<Scalar>(input, map, options)};
}

template <class Scalar>
VectorsPtr<Scalar> readVectors(const std::string& path, const MapPtr& map, const ColumnOptions& options) {
  return readColumns<Scalar>(path, map, INT64_MAX, options).dense;
}

RCP<Tpetra::CrsMatrix<double>> readRectangularMatrix(const std::string& path, const CommPtr& comm,
                                                     const std::string& format,
                                                     const ColumnOptions& options) {
  SharedInput input(path, *comm, {options.limits, Purpose::columns, format});
  return readRectangular<double>(input, evenMap(input.header().rows, comm), options);
}

VectorsPtr<double> readCoordinates(const std::string& path, const CommPtr& comm,
                                   const ColumnOptions& options) {
  SharedInput input(path, *comm, {options.limits, Purpose::columns, "", true});
  if (input.header().columns > 3)
    failOnSize(input, "but coordinates have a row for each node and 1 to 3 columns");
  return readDense<double>(input, evenMap(input.header().rows, comm), options);
}

std::vector<Point> gatherPoints(const Tpetra::MultiVector<double>& coordinates) {
  const HostColumns<double> axes(coordinates);
  std::vector<Point> points;
  for (std::size_t axis = 0; axis < axes.fields(); ++axis) {
    const std::vector<double> values = axes.gather(*coordinates.getMap()->getComm(), axis);
    points.resize(values.size());
    for (std::size_t k = 0; k < values.size(); ++k) points[k][axis] = values[k];
  }
  return points;
}

template <class Scalar>
void writeVectors(const std::string& path, const Tpetra::MultiVector<Scalar>& vectors,
                  const RowLabels& labels) {
  writeColumns(path, *vectors.getMap()->getComm(), HostColumns<Scalar>(vectors), labels);
}

template <class Scalar>
void writeModeShapes(const std::string& path, const Body& body, const Tpetra::MultiVector<Scalar>& modes,
                     const std::vector<double>& eigenvalues) {
  writeVtk(path, *modes.getMap()->getComm(), body, HostColumns<Scalar>(modes), eigenvalues);
}

template <class Scalar>
void writeModeShapes(const std::string& path, const Tpetra::MultiVector<double>& coordinates,
                     const Tpetra::MultiVector<Scalar>& modes, const std::vector<double>& eigenvalues) {
  const HostColumns<double> points(coordinates);
  writeVtk(path, *modes.getMap()->getComm(), points, HostColumns<Scalar>(modes), eigenvalues);
}

#define EPIC_INSTANTIATE_FILES(Scalar)                                                                  \
  template MatrixFromFile<Scalar> readMatrix(const std::string&, const CommPtr&, const MatrixOptions&); \
  template VectorsPtr<Scalar> readVectors(const std::string&, const MapPtr&, const ColumnOptions&);     \
  template Columns<Scalar> readColumns(const std::string&, const MapPtr&, std::int64_t,                 \
                                       const ColumnOptions&);                                           \
  template void writeVectors(const std::string&, const Tpetra::MultiVector<Scalar>&, const RowLabels&); \
  template void writeModeShapes(const std::string&, const Body&, const Tpetra::MultiVector<Scalar>&,    \
                                const std::vector<double>&);                                            \
  template void writeModeShapes(const std::string&, const Tpetra::MultiVector<double>&,                 \
                                const Tpetra::MultiVector<Scalar>&, const std::vector<double>&)

EPIC_INSTANTIATE_FILES(double);
#ifdef HAVE_TPETRA_INST_COMPLEX_DOUBLE
EPIC_INSTANTIATE_FILES(std::complex<double>);
#endif

}  // namespace epic::io
