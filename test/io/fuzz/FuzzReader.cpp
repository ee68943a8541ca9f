// libFuzzer's entry: any bytes give a FileError, or a well-formed and exactly Hermitian matrix that does not
// depend on how its rows are shared out.
#include <sys/mman.h>
#include <unistd.h>

#include <cmath>
#include <complex>
#include <cstdlib>
#include <map>

#include "EPIC_FileError.hpp"
#include "EPIC_RowAssembly.hpp"

namespace {

using namespace epic::io;
using Complex = std::complex<double>;
using Entries = std::map<std::pair<int, int>, Complex>;

void require(bool condition) {
  if (!condition) std::abort();
}

std::string inMemoryFile(const std::uint8_t* data, std::size_t size) {
  static const int descriptor = ::memfd_create("input", 0);
  require(::ftruncate(descriptor, 0) == 0 &&
          ::pwrite(descriptor, data, size, 0) == static_cast<ssize_t>(size));
  return "/proc/self/fd/" + std::to_string(descriptor);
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

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    const auto parser = MatrixParser::open(inMemoryFile(data, size), SizeLimits::forRows(100));
    std::vector<EntryBatch> batches;
    parser->readEntries(7, [&batches](EntryBatch& batch) { batches.push_back(batch); });
    const MatrixHeader& header = parser->header();
    std::vector<Complex> dense(header.rows * header.columns);
    addToDense(header, {0, static_cast<int>(header.rows)}, batches, dense.data(), header.rows);
    if (header.rows == header.columns) checkMatrix(header, batches);
  } catch (const FileError& error) {
    require(!error.cause().empty());
  }
  return 0;
}
