#include "EPIC_TpetraFiles.hpp"

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Import.hpp>
#include <Tpetra_Map.hpp>
#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Vector.hpp>
#include <algorithm>
#include <climits>
#include <numeric>
#include <optional>
#include <stdexcept>
#include <utility>

#include "bytes/EPIC_Archive.hpp"
#include "input/EPIC_SharedInput.hpp"
#include "output/EPIC_ColumnWriters.hpp"
#include "output/EPIC_VtkWriter.hpp"
#include "support/EPIC_Scalar.hpp"
#include "support/EPIC_TrilinosVersion.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

using std::to_string;
using Teuchos::RCP;
using Teuchos::rcp;
using Map = Tpetra::Map<>;
using GlobalIndex = Map::global_ordinal_type;
using Complex = std::complex<double>;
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
void requireField(const SharedInput& input, bool realForm) {
  if (detail::isComplex<Scalar> || realForm || input.header().field != Field::complex) return;
  throw FileError(input.name(), input.header().typeLine,
                  "the values are complex, and real ones are needed here");
}

/// Each index i becomes 2i and 2i + 1.
MapPtr doubled(const Map& map) {
  if (map.isContiguous()) return contiguousMap(2 * globalSize(map), 2 * localSize(map), map.getComm());
  std::vector<GlobalIndex> indices;
  for (const GlobalIndex index : detail::localElements(map))
    indices.insert(indices.end(), {2 * index, 2 * index + 1});
  return rcp(new Map(2 * map.getGlobalNumElements(), indices, 0, map.getComm()));
}

/// Visits the entries of a real form, or else the plain ones.
template <class Scalar>
void forEachStoredEntry(const MatrixHeader& header, RowRange own, const std::vector<EntryBatch>& batches,
                        bool realForm, const EntryVisitor<Scalar>& visit) {
  if (!realForm) return forEachOwnEntry<Scalar>(header, own, batches, visit);
  forEachOwnEntry<Complex>(header, own, batches, [&](int row, int column, Complex value) {
    visit(2 * row, 2 * column, value.real());
    visit(2 * row, 2 * column + 1, -value.imag());
    visit(2 * row + 1, 2 * column, value.imag());
    visit(2 * row + 1, 2 * column + 1, value.real());
  });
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

  /// Returns the new offsets. The parts of entries that are zero are left out, but for the diagonal.
  std::vector<std::size_t> fillWithRealForm(const std::vector<std::size_t>& offsets, int rows,
                                            const std::vector<int>& columns,
                                            const std::vector<Complex>& values) {
    columns_ = allocate<OnHost<Indices>>(4 * offsets[rows]);
    values_ = allocate<OnHost<Values>>(4 * offsets[rows]);
    std::vector<std::size_t> starts{0};
    for (int row = 0; row < 2 * rows; ++row) {
      std::size_t next = starts.back();
      const auto add = [&](int column, double value) {
        if (value == 0 && column != row) return;
        columns_(next) = column;
        values_(next++) = value;
      };
      for (std::size_t k = offsets[row / 2]; k < offsets[row / 2 + 1]; ++k) {
        add(2 * columns[k], row % 2 == 0 ? values[k].real() : values[k].imag());
        add(2 * columns[k] + 1, row % 2 == 0 ? -values[k].imag() : values[k].real());
      }
      starts.push_back(next);
    }
    return starts;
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
  requireField<Scalar>(input, options.realForm);
  const int parts = options.realForm ? 2 : 1;
  const SizeLimits& limits = options.limits;
  const MatrixHeader& header = input.header();
  if (header.rows * header.columns > limits.entries)
    failOnSize(input, "and so many values are " + overLimit(limits.entries));
  const double bytes =
      static_cast<double>(header.rows * header.columns) * parts * sizeof(Scalar) / map->getComm()->getSize();
  if (bytes > limits.memory) {
    failOnSize(input, "and so many values need " + inBytes(bytes) + " of memory on a rank, where " +
                          inBytes(limits.memory) + " are free");
  }
  const RowRange own = rangeOf(*map);
  const std::vector<EntryBatch> batches = input.scatter(own, header.symmetry != Symmetry::general);
  passOnNotes(input, options.notes);
  const MapPtr rows = options.realForm ? doubled(*map) : map;
  VectorsPtr<Scalar> vectors;
  failTogether(*map->getComm(), input.name(), [&] {
    vectors = rcp(new Tpetra::MultiVector<Scalar>(rows, static_cast<std::size_t>(header.columns)));
    const auto view = vectors->getLocalViewHost(Tpetra::Access::ReadWrite);
    Scalar* const values = dataOf<Scalar>(view);
    forEachStoredEntry<Scalar>(
        header, own, batches, options.realForm, [&](int row, int column, Scalar value) {
          if (column % parts == 0)
            values[view.stride(1) * (column / parts) + (row - parts * own.first)] += value;
        });
  });
  return vectors;
}

template <class Scalar>
RCP<Tpetra::CrsMatrix<Scalar>> readRectangular(SharedInput& input, const MapPtr& map,
                                               const ColumnOptions& options) {
  requireField<Scalar>(input, options.realForm);
  const RowRange own = rangeOf(*map);
  const std::vector<EntryBatch> batches = input.scatter(own, input.header().symmetry != Symmetry::general);
  passOnNotes(input, options.notes);
  const auto stored = [&](const MapPtr& plain) { return options.realForm ? doubled(*plain) : plain; };
  const MapPtr rows = stored(map);
  std::vector<std::size_t> lengths(localSize(*rows));
  forEachStoredEntry<Scalar>(
      input.header(), own, batches, options.realForm,
      [&](int row, int /*column*/, Scalar /*value*/) { ++lengths[rows->getLocalElement(row)]; });
  auto matrix = rcp(new Tpetra::CrsMatrix<Scalar>(rows, Teuchos::ArrayView<const std::size_t>(lengths)));
  forEachStoredEntry<Scalar>(input.header(), own, batches, options.realForm,
                             [&](int row, GlobalIndex column, Scalar value) {
                               matrix->insertGlobalValues(row, 1, &value, &column);
                             });
  matrix->fillComplete(stored(evenMap(input.header().columns, map->getComm())), rows);
  return matrix;
}

/// Keeps the host copy that the LocalColumns point into.
template <class Scalar>
struct HostColumns : LocalColumns {
  explicit HostColumns(const Tpetra::MultiVector<Scalar>& vectors, bool realForm = false) {
    const int stored = realForm ? 2 : 1;
    globalRows = globalSize(*vectors.getMap()) / stored;
    firstRow = io::firstRow(*vectors.getMap()) / stored;
    rows = localSize(*vectors.getMap()) / stored;
    parts = realForm ? 2 : detail::partsOf<Scalar>;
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

/// The own rows, exactly Hermitian, in the arrays that `fill` gives the assembly; and the map of their
/// columns.
template <class Scalar, class Fill>
std::pair<std::unique_ptr<RowAssembly<Scalar>>, MapPtr> assembleRows(SharedInput& input, const MapPtr& rowMap,
                                                                     const Fill& fill) {
  const RowRange own = rangeOf(*rowMap);
  std::vector<EntryBatch> batches = input.scatter(own, true);
  std::unique_ptr<RowAssembly<Scalar>> assembly;
  input.check([&] {
    assembly = std::make_unique<RowAssembly<Scalar>>(input.header(), own, std::move(batches));
    return fill(*assembly);
  });
  const MapPtr columnMap = columnMapFor(rowMap, own, assembly->ghosts());
  if (assembly->needsSymmetrising()) {
    const std::vector<double> scales = withGhosts(assembly->scales(), rowMap, columnMap);
    input.check([&] { return assembly->symmetrise(scales); });
  }
  return {std::move(assembly), columnMap};
}

template <class Scalar>
MatrixFromFile<Scalar> assembleRealForm(SharedInput& input, const MapPtr& rowMap) {
  if (input.header().rows > INT_MAX / 2) failOnSize(input, "and its real form would have too many rows");
  std::vector<int> columns;
  std::vector<Complex> values;
  const auto [assembly, columnMap] = assembleRows<Complex>(input, rowMap, [&](RowAssembly<Complex>& rows) {
    columns.resize(rows.offsets().back());
    values.resize(columns.size());
    return rows.fill(columns.data(), values.data());
  });
  LocalArrays<Scalar> arrays;
  const auto offsets = arrays.fillWithRealForm(assembly->offsets(), localSize(*rowMap), columns, values);
  const MapPtr rows = doubled(*rowMap);
  const auto local = arrays.toDevice(offsets, localSize(*rows), 2 * localSize(*columnMap));
  const auto matrix = rcp(new Tpetra::CrsMatrix<Scalar>(local, rows, doubled(*columnMap), rows, rows));
  const auto entries =
      gatherAll(*rows->getComm(), static_cast<std::int64_t>(assembly->offsets()[localSize(*rowMap)]));
  return {matrix, {},           {}, rowMap, std::accumulate(entries.begin(), entries.end(), std::int64_t{0}),
          {},     input.notes()};
}

template <class Scalar>
MatrixFromFile<Scalar> assemble(SharedInput& input, const MapPtr& rowMap, bool laplacian, bool realForm) {
  if (realForm) return assembleRealForm<Scalar>(input, rowMap);
  const CommPtr comm = rowMap->getComm();
  LocalArrays<Scalar> arrays;
  const auto [assembly, columnMap] =
      assembleRows<Scalar>(input, rowMap, [&](auto& rows) { return arrays.fillFrom(rows); });
  MatrixFromFile<Scalar> result;
  result.rows = rowMap;
  result.notes = input.notes();
  if (laplacian) {
    result.degrees = toVector(rowMap, assembly->makeLaplacian());
    const std::vector<int> negative = gatherAll<int>(*comm, assembly->hasNegativeWeights() ? 1 : 0);
    if (std::count(negative.begin(), negative.end(), 1) > 0) {
      result.notes.push_back(input.name() + ": some weights are negative; is the file a Laplacian already?");
    }
  }
  const auto local = arrays.toDevice(assembly->offsets(), localSize(*rowMap), localSize(*columnMap));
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
    requireField<Scalar>(*second, options.realForm);
  };
  requireSquare(input);
  // One program may fill two pipes in turn. A file that names its unknowns has been read to its end by now.
  if (input.header().hasUnknowns || isRegularFile(path, *comm)) openSecond();
  const MapPtr rowMap = rowMapFor(input, comm, options);
  requireField<Scalar>(input, options.realForm);
  if (options.laplacian && input.header().field == Field::complex) {
    throw FileError(input.name(), input.header().typeLine,
                    "the values are complex, but a graph's weights must be real");
  }
  if (options.checkSize)
    options.checkSize(input.header().rows, input.header().entries + (second ? second->header().entries : 0));

  MatrixFromFile<Scalar> result = assemble<Scalar>(input, rowMap, options.laplacian, options.realForm);
  result.labels = input.labels();
  openSecond();
  if (second) {
    result.second = assemble<Scalar>(*second, rowMap, false, options.realForm).matrix;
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
                  const RowLabels& labels, bool realForm) {
  writeColumns(path, *vectors.getMap()->getComm(), HostColumns<Scalar>(vectors, realForm), labels);
}

template <class Scalar>
void writeModeShapes(const std::string& path, const Body& body, const Tpetra::MultiVector<Scalar>& modes,
                     const std::vector<double>& eigenvalues, bool realForm) {
  writeVtk(path, *modes.getMap()->getComm(), body, HostColumns<Scalar>(modes, realForm), eigenvalues);
}

template <class Scalar>
void writeModeShapes(const std::string& path, const Tpetra::MultiVector<double>& coordinates,
                     const Tpetra::MultiVector<Scalar>& modes, const std::vector<double>& eigenvalues,
                     bool realForm) {
  const HostColumns<double> points(coordinates);
  writeVtk(path, *modes.getMap()->getComm(), points, HostColumns<Scalar>(modes, realForm), eigenvalues);
}

#define EPIC_INSTANTIATE_FILES(Scalar)                                                                  \
  template MatrixFromFile<Scalar> readMatrix(const std::string&, const CommPtr&, const MatrixOptions&); \
  template VectorsPtr<Scalar> readVectors(const std::string&, const MapPtr&, const ColumnOptions&);     \
  template Columns<Scalar> readColumns(const std::string&, const MapPtr&, std::int64_t,                 \
                                       const ColumnOptions&);                                           \
  template void writeVectors(const std::string&, const Tpetra::MultiVector<Scalar>&, const RowLabels&,  \
                             bool);                                                                     \
  template void writeModeShapes(const std::string&, const Body&, const Tpetra::MultiVector<Scalar>&,    \
                                const std::vector<double>&, bool);                                      \
  template void writeModeShapes(const std::string&, const Tpetra::MultiVector<double>&,                 \
                                const Tpetra::MultiVector<Scalar>&, const std::vector<double>&, bool)

EPIC_INSTANTIATE_FILES(double);
#ifdef HAVE_TPETRA_INST_COMPLEX_DOUBLE
EPIC_INSTANTIATE_FILES(std::complex<double>);
#endif

}  // namespace epic::io
