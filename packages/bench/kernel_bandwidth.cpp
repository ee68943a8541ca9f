// The main kernels beside the STREAM triad, or on a GPU beside a copy, as one JSON object a line. A GPU also
// gets the prices that the choice of T needs.
//
// Bytes are counted as STREAM counts them: each operand once. Kernels take turns, and each reports its
// median. Every call works on other columns than the one before, so that the data come from memory and not
// from cache.
#include <Kokkos_Core.hpp>

#include <algorithm>
#include <functional>
#include <iomanip>
#include <iostream>
#include <string>
#include <vector>

#include "kernels/EPIC_Simd.hpp"
#include "kernels/cycle/EPIC_CycleKernels.hpp"
#include "kernels/dense/EPIC_DenseKernels.hpp"
#include "kernels/dense/EPIC_EntryKernels.hpp"
#include "kernels/sparse/EPIC_BlockProduct.hpp"

namespace {

using namespace epic::detail;

constexpr int side = runsOnHost ? 80 : 200;
constexpr int rows = side * side * side;
constexpr double columnBytes = double{rows} * sizeof(double);
constexpr int blockColumns = 60;

struct Case {
  std::string name;
  double bytes;
  std::function<void(ColumnRange<double>)> run;
  std::vector<double> seconds = {};
};

struct Triad {
  double* a;
  const double* b;
  const double* c;

  // It gets the same vector instructions as the kernels.
  template <int Bytes>
  EPIC_INLINE void run(RowChunk chunk) const {
    EPIC_SIMD
    for (int i = chunk.first; i < chunk.last; ++i) a[i] = b[i] + 0.5 * c[i];
  }
};

Case triad() {
  constexpr int columns = blockColumns / 3;
  return {"STREAM triad", blockColumns * columnBytes, [](ColumnRange<double> v) {
            for (int j = 0; j < columns; ++j) {
              forEachChunk<double>("triad", fastestVariant(), rows,
                                   Triad{v.column(j), v.column(columns + j), v.column(2 * columns + j)});
            }
          }};
}

/// By the GPU's own runtime.
Case copy() {
  constexpr int columns = blockColumns / 2;
  constexpr std::size_t size = std::size_t{columns} * rows;
  return {"copy", blockColumns * columnBytes, [](ColumnRange<double> v) {
            Kokkos::deep_copy(DeviceArray<double>(v.column(columns), size),
                              DeviceArray<double>(v.data, size));
          }};
}

std::string shape(int columns, int width) {
  return std::to_string(columns) + " x " + std::to_string(width);
}

void addDenseCases(DenseKernels<double>& kernels, std::vector<Case>& cases) {
  constexpr int basis = 40;
  constexpr int kept = 24;
  const auto means = [](int width) {
    return std::vector<double>(static_cast<std::size_t>(basis) * width, 1.0 / basis);
  };
  for (const int width : {1, 4}) {
    cases.push_back({"combine, " + shape(basis, width), (basis + width) * columnBytes, [=, &kernels](auto v) {
                       kernels.combine(v.part(0, basis), means(width), v.part(basis, width));
                     }});
    cases.push_back(
        {"inner products, " + shape(basis, 2 * width), (basis + width) * columnBytes, [=, &kernels](auto v) {
           kernels.innerProducts(v.part(0, basis), {v.part(basis, width), v.part(basis - width, width)});
         }});
  }
  cases.push_back({"compress, " + shape(basis, kept), (basis + kept) * columnBytes, [=, &kernels](auto v) {
                     kernels.combine(v.part(0, basis), means(kept), v.part(0, kept));
                   }});
  cases.push_back({"residuals, 4 columns", 12 * columnBytes, [&kernels](auto v) {
                     kernels.formResiduals(v.part(0, 4), v.part(4, 4), {0.1, 0.1, 0.1, 0.1});
                   }});
}

/// The 7-point stencil, with values that differ from row to row so that all of them must be read.
template <class Scalar>
SlicedMatrix<Scalar> stencilMatrix() {
  SparseRows<Scalar> source;
  std::vector<int> columns;
  std::vector<Scalar> values;
  for (int row = 0; row < rows; ++row) {
    for (const int offset : {-side * side, -side, -1, 0, 1, side, side * side}) {
      if (row + offset < 0 || row + offset >= rows) continue;
      columns.push_back(row + offset);
      values.push_back(static_cast<Scalar>((1 + 1e-6 * row) / (offset == 0 ? 2 : -20 - offset % 7)));
    }
    source.starts.push_back(columns.size());
  }
  source.columns = columns.data();
  source.values = values.data();
  source.vectorLength = rows;
  return SlicedMatrix<Scalar>(source);
}

void addSparseCases(std::vector<Case>& cases) {
  const auto matrix = stencilMatrix<double>();
  const auto single = stencilMatrix<float>();
  const TallBlock<float> packed("packed", 4 * rows, 0, 3);
  DenseKernels<float>::randomize(packed.all(), 1, {});
  for (const int width : {1, 4}) {
    const std::string columns = width == 1 ? "1 column" : std::to_string(width) + " columns";
    cases.push_back({"product with A, " + columns,
                     static_cast<double>(matrix.work().bytes) + 2 * width * columnBytes,
                     [=](auto v) { multiplyBlock(matrix, v.part(0, width), v.part(width, width)); }});
    cases.push_back({"smoothing step, " + columns,
                     static_cast<double>(single.work().bytes) + 1.5 * width * columnBytes, [=](auto /*v*/) {
                       float* x = packed.all().column(0);
                       const Sweep step{single.view(), {-1, x}, {1, x}, {1, packed.all().column(1)}};
                       CycleKernels().sweep(width, step, packed.all().column(2));
                     }});
  }
}

void measure(std::vector<Case>& cases) {
  constexpr int rounds = 9;
  const TallBlock<double> blocks("V", rows, 0, 2 * blockColumns);
  DenseKernels<double>::randomize(blocks.all(), 1, {});
  int turn = 0;
  for (int round = 0; round < rounds; ++round) {
    for (Case& kernel : cases) {
      Kokkos::fence();
      const Kokkos::Timer timer;
      kernel.run(blocks.part(turn++ % 2 * blockColumns, blockColumns));
      Kokkos::fence();
      kernel.seconds.push_back(timer.seconds());
    }
  }
}

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return values[values.size() / 2];
}

void printPrice(const char* name, double divisor, const std::function<void()>& work) {
  constexpr int rounds = 9;
  std::vector<double> nanoseconds;
  for (int round = 0; round < rounds; ++round) {
    const Kokkos::Timer timer;
    work();
    Kokkos::fence();
    nanoseconds.push_back(1e9 * timer.seconds() / divisor);
  }
  std::cout << R"({"price": ")" << name << R"(", "nanoseconds": )" << median(nanoseconds) << "}\n";
}

void printPrices() {
  constexpr int calls = 200;
  const TallBlock<double> block("column", rows, 0, 1);
  std::vector<double> host(rows);
  const auto launch = [&] { launchGrid("launch", 1, 1, ClearEntry<double>{block.all()}); };
  printPrice("launch", calls, [&] {
    for (int call = 0; call < calls; ++call) launch();
  });
  printPrice("launch and blocking copy", calls, [&] {
    for (int call = 0; call < calls; ++call) launch(), copyToHost(block.all().data, 1, host.data());
  });
  printPrice("byte to the host", columnBytes, [&] { copyToHost(block.all().data, rows, host.data()); });
  printPrice("byte to the GPU", columnBytes, [&] { copyToDevice(host.data(), rows, block.all().data); });
}

}  // namespace

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  DenseKernels<double> kernels;
  std::vector<Case> cases{runsOnHost ? triad() : copy()};
  addDenseCases(kernels, cases);
  addSparseCases(cases);
  measure(cases);
  for (const Case& kernel : cases) {
    std::cout << std::setprecision(4) << R"({"kernel": ")" << kernel.name << R"(", "gigabytes_per_second": )"
              << kernel.bytes / median(kernel.seconds) / 1e9 << R"(, "variant": ")"
              << toString(fastestVariant()) << "\"}\n";
  }
  if (!runsOnHost) printPrices();
}
