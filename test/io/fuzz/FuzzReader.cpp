// libFuzzer's entry: any bytes give a FileError, or a well-formed and exactly Hermitian matrix that does not
// depend on how its rows are shared out, or a mesh whose cells are made of its nodes.
#include <fcntl.h>
#include <unistd.h>

#include <cmath>
#include <complex>
#include <cstdlib>
#include <map>

#include "EPIC_FileError.hpp"
#include "input/EPIC_Formats.hpp"
#include "input/EPIC_RowAssembly.hpp"
#include "mesh/EPIC_Dofs.hpp"
#include "mesh/EPIC_Mesh.hpp"

namespace {

using namespace epic::io;
using Complex = std::complex<double>;
using Entries = std::map<std::pair<int, int>, Complex>;

void require(bool condition) {
  if (!condition) std::abort();
}

/// A file with a name, as HDF5 opens no other.
std::string saved(const std::uint8_t* data, std::size_t size) {
  constexpr const char* path = "input";
  static const int descriptor = ::open(path, O_WRONLY | O_CREAT, S_IRUSR | S_IWUSR);
  require(::pwrite(descriptor, data, size, 0) == static_cast<ssize_t>(size) &&
          ::ftruncate(descriptor, static_cast<off_t>(size)) == 0);
  return path;
}

EntryBatch touching(RowRange own, const std::vector<EntryBatch>& batches) {
  EntryBatch share;
  for (const EntryBatch& batch : batches) {
    for (std::size_t k = 0; k < batch.entries.size(); ++k) {
      if (!own.contains(batch.entries[k].row) && !own.contains(batch.entries[k].column)) continue;
      share.entries.push_back(batch.entries[k]);
      if (!batch.imaginary.empty()) share.imaginary.push_back(batch.imaginary[k]);
    }
  }
  return share;
}

/// Adds one rank's rows to `entries`, unless it finds a fault.
bool assemble(const MatrixHeader& header, RowRange own, const std::vector<EntryBatch>& batches,
              Entries& entries) {
  RowAssembly<Complex> assembly(header, own, {touching(own, batches)});
  std::vector<int> columns(assembly.offsets().back());
  std::vector<Complex> values(columns.size());
  if (assembly.fill(columns.data(), values.data())) return false;
  const std::vector<double> scales(own.count + assembly.ghosts().size(), 1);
  if (assembly.needsSymmetrising() && assembly.symmetrise(scales)) return false;
  for (int row = 0; row < own.count; ++row) {
    int previous = -1;
    for (std::size_t k = assembly.offsets()[row]; k < assembly.offsets()[row + 1]; previous = columns[k++]) {
      require(columns[k] > previous && std::isfinite(values[k].real()) && std::isfinite(values[k].imag()));
      const int column =
          columns[k] < own.count ? own.first + columns[k] : assembly.ghosts().at(columns[k] - own.count);
      entries[{own.first + row, column}] = values[k];
    }
  }
  return true;
}

void checkMatrix(const MatrixHeader& header, const std::vector<EntryBatch>& batches) {
  const auto rows = static_cast<int>(header.rows);
  Entries whole;
  Entries halves;
  const bool accepted = assemble(header, {0, rows}, batches, whole);
  require(accepted == (assemble(header, {0, rows / 2}, batches, halves) &&
                       assemble(header, {rows / 2, rows - rows / 2}, batches, halves)));
  if (!accepted) return;
  require(whole == halves);
  for (const auto& [place, value] : whole) require(whole.at({place.second, place.first}) == std::conj(value));
}

void readAsMatrix(const std::string& path, const ReadRequest& request) {
  const ParserPtr parser = openMatrix(path, request);
  std::vector<EntryBatch> batches;
  parser->readEntries(7, [&batches](EntryBatch& batch) { batches.push_back(batch); });
  const MatrixHeader& header = parser->header();
  std::vector<Complex> dense(header.rows * header.columns);
  forEachOwnEntry<Complex>(
      header, {0, static_cast<int>(header.rows)}, batches,
      [&](int row, int column, Complex value) { dense.at(header.rows * column + row) += value; });
  if (header.rows == header.columns) checkMatrix(header, batches);
}

void readAsMesh(const std::string& path, const SizeLimits& limits) {
  const Mesh mesh = readMesh(path, limits);
  require(mesh.nodes.size() == mesh.points.size() && mesh.cellTypes.size() == mesh.cellEnds.size());
  for (const int point : mesh.cellPoints) require(std::isfinite(mesh.points.at(point)[0]));
}

void attempt(const std::function<void()>& read) {
  try {
    read();
  } catch (const FileError& error) {
    require(!error.cause().empty());
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string path = saved(data, size);
  const SizeLimits limits = SizeLimits::forRows(100);
  // The size picks among the ways to read, so that a sample needs no byte of its own for that.
  constexpr std::array purposes{Purpose::matrix, Purpose::graph, Purpose::secondMatrix, Purpose::columns};
  attempt([&] { readAsMatrix(path, {limits, purposes[size % purposes.size()]}); });
  const std::vector<std::string> formats = formatNames();
  // MATLAB's costs a process, so it is left to the files that look like it.
  const std::string& forced = formats[size % formats.size()];
  if (forced != matlabFormat.name) attempt([&] { readAsMatrix(path, {limits, Purpose::matrix, forced}); });
  attempt([&] { readAsMesh(path, limits); });
  attempt([&] { readDofs(path, limits); });
  return 0;
}
