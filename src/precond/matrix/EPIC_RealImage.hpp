// Matrices and blocks of any scalar as real ones in double, which is what the block cycle and the polynomial
// take. A complex unknown becomes its two parts, and an entry a + ib the block [a −b; b a].
#pragma once

#include <limits>
#include <memory>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

#include "EPIC_Assembly.hpp"
#include "kernels/dense/EPIC_EntryKernels.hpp"
#include "kernels/tpetra/EPIC_TpetraColumns.hpp"

namespace epic::detail::EPIC_NODE {

template <class From, class To>
struct ConvertEntry {
  ColumnRange<const From> from;
  ColumnRange<To> to;

  KOKKOS_FUNCTION void operator()(int row, int j) const {
    to.column(j)[row] = static_cast<To>(from.column(j)[row]);
  }
};

/// For matrices in the form of a WorkingPencil's. Every call is collective, and copies nothing for double.
template <class Scalar>
class RealImage {
 public:
  using Block = tpetra::MultiVector<Scalar>;

  static constexpr int parts = partsOf<Scalar>;
  static constexpr bool isIdentity = std::is_same_v<Scalar, double>;

  explicit RealImage(const MatrixPointer<Scalar>& matrix) {
    if constexpr (isIdentity) {
      matrix_ = matrix;
    } else {
      matrix_ = assemble(*matrix);
    }
  }

  const MatrixPointer<double>& matrix() const { return matrix_; }

  /// A real basis of their span: each complex v gives v and iv. Null gives null.
  Teuchos::RCP<Vectors> basisOf(const Teuchos::RCP<Block>& vectors) const {
    if constexpr (isIdentity) {
      return vectors;
    } else {
      if (!vectors) return Teuchos::null;
      const auto basis = Teuchos::rcp(new Vectors(matrix_->getRowMap(), parts * vectors->getNumVectors()));
      for (std::size_t j = 0; j < basis->getNumVectors(); ++j) {
        const auto from = vectors->getData(j / parts);
        const auto to = basis->getDataNonConst(j);
        const std::complex<double> turn = j % parts == 0 ? 1.0 : std::complex<double>(0, 1);
        for (int i = 0; i < to.size(); ++i) {
          const std::complex<double> entry = turn * std::complex<double>(from[i / parts]);
          to[i] = i % parts == 0 ? entry.real() : entry.imag();
        }
      }
      return basis;
    }
  }

  /// From a solve on the image, which may work in place, to one on the matrix. It does not keep the image.
  BlockSolve<Scalar> around(BlockSolve<double> solve) const {
    if constexpr (isIdentity) {
      return solve;
    } else {
      return [solve = std::move(solve), rows = matrix_->getRowMap(), room = Teuchos::RCP<Vectors>()](
                 const Block& b, Block& x) mutable {
        const std::size_t width = b.getNumVectors();
        if (!room || room->getNumVectors() < width) room = Teuchos::rcp(new Vectors(rows, width, false));
        const auto block = room->subViewNonConst(Teuchos::Range1D(0, static_cast<int>(width) - 1));
        convert<Real<Scalar>, double>(b, *block);
        solve(*block, *block);
        convert<double, Real<Scalar>>(*block, x);
      };
    }
  }

 private:
  static MatrixPointer<double> assemble(const tpetra::CrsMatrix<Scalar>& matrix) {
    if (matrix.getGlobalNumRows() >
        static_cast<std::size_t>(std::numeric_limits<tpetra::Global>::max() / parts))
      throw std::runtime_error("its real form has more rows than Tpetra's ordinals can number.");
    std::vector<long long> columns;
    for (const long long number : globalNumbers(*matrix.getColMap())) {
      for (int part = 0; part < parts; ++part) columns.push_back(parts * number + part);
    }
    RowAssembler image(std::move(columns));
    const HostRows<Scalar> rows(matrix);
    image.reserve(rows.entries() * parts * parts);
    for (int row = 0; row < parts * rows.rows(); ++row) {
      const int part = row % parts;
      for (std::size_t k = rows.start[row / parts]; k < rows.start[row / parts + 1]; ++k) {
        const std::complex<double> entry(rows.value[k]);
        image.add(parts * rows.column[k] + part, entry.real());
        if (entry.imag() != 0)
          image.add(parts * rows.column[k] + 1 - part, part == 0 ? -entry.imag() : entry.imag());
      }
      image.endRow();
    }
    const MapPointer map = mapOfRows(parts * localRows(matrix), *matrix.getRowMap());
    return image.finish(map, map);
  }

  /// Between blocks of constant stride that hold as many real numbers.
  template <class From, class To, class Source, class Target>
  static void convert(const Source& source, Target& target) {
    const auto in = source.getLocalViewDevice(Tpetra::Access::ReadOnly);
    const auto out = target.getLocalViewDevice(Tpetra::Access::ReadWrite);
    const ConvertEntry<From, To> kernel{realNumbersOf<const From>(columnsOf(in)),
                                        realNumbersOf<To>(columnsOf(out))};
    forEachEntry("EPIC::convertColumns", kernel.to.rows, kernel.to.count, kernel);
    ExecutionSpace().fence();
  }

  MatrixPointer<double> matrix_;
};

}  // namespace epic::detail::EPIC_NODE
