// The single-precision vectors of a level of the block cycle, or of a polynomial, and the way into them.
#pragma once

#include <Teuchos_Comm.hpp>

#include <vector>

#include "EPIC_CycleKernels.hpp"
#include "kernels/sparse/EPIC_Halo.hpp"

namespace epic::detail::EPIC_NODE {

/// The right-hand side, and two iterates that take turns.
struct PackedVectors {
  DeviceArray<float> storage;
  float* b = nullptr;
  float* u = nullptr;
  float* v = nullptr;

  PackedVectors() = default;
  PackedVectors(int rows, int ghostRows);

  float* spare(const Term& x) const { return x.values == u ? v : u; }
};

inline StridedColumns<float> packedColumns(float* values, int width) {
  return {values, width, 1, width};
}

/// A sweep, with the exchange of the ghosts of the vector that its matrix multiplies.
inline void sweepWithHalo(const CycleKernels& kernels, Halo<float>& halo, int width, Sweep sweep,
                          float* result, const Unpacking* output = nullptr) {
  halo.fillGhostsDuring(packedColumns(sweep.product.values, width), [&](TilePass pass) {
    sweep.matrix.pass = pass;
    kernels.sweep(width, sweep, result, output);
  });
}

/// Takes a caller's columns into packed vectors, with the rows scaled and renumbered.
class PackedInput {
 public:
  PackedInput() = default;
  PackedInput(const std::vector<double>& rowFactors, const RowOrder& order);

  /// Packs up to maxPackedWidth columns within the range of single precision, with one all-reduce. Returns
  /// the way back, which scales the rows again and undoes the factors of the columns.
  PackScaling pack(const Teuchos::Comm<int>& comm, const CycleKernels& kernels, ColumnRange<const double> x,
                   float* packed) const;

 private:
  DeviceArray<double> rowFactors_;
  DeviceArray<int> positions_;
};

}  // namespace epic::detail::EPIC_NODE
