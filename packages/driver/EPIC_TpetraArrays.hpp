// Tpetra's objects from plain arrays and functions.
// Part of EPIC_ArrayProblem.cpp's unit, so that Tpetra's headers are compiled once.
#pragma once

#include "EPIC_ArrayProblem.hpp"
#include "support/EPIC_TrilinosVersion.hpp"

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_MultiVector.hpp>

#include <algorithm>
#include <utility>
#include <vector>

namespace epic::driver {

using MapPointer = Teuchos::RCP<const Tpetra::Map<>>;
using Vectors = Tpetra::MultiVector<double>;
using Matrix = Tpetra::CrsMatrix<double>;

inline const Tpetra::global_size_t sumOverRanks = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();

inline void copyColumns(ColumnSpan<const double> from, Vectors& to) {
  for (std::size_t j = 0; j < from.columns; ++j) {
    std::copy_n(from.values + j * from.rows, from.rows, to.getDataNonConst(j).getRawPtr());
  }
}

inline void copyColumns(const Vectors& from, ColumnSpan<double> to) {
  for (std::size_t j = 0; j < to.columns; ++j) {
    std::copy_n(from.getData(j).getRawPtr(), to.rows, to.values + j * to.rows);
  }
}

/// Numbers the columns that a rank's rows touch: its own first, then the others in ascending order.
class LocalColumns {
 public:
  template <class Index>
  LocalColumns(MapPointer domain, const Index* columns, std::size_t entries)
      : domain_(std::move(domain)),
        owned_(static_cast<Global>(detail::localSize(*domain_))),
        first_(owned_ > 0 ? domain_->getMinGlobalIndex() : 0) {
    std::copy_if(columns, columns + entries, std::back_inserter(others_),
                 [this](Global column) { return !owns(column); });
    std::sort(others_.begin(), others_.end());
    others_.erase(std::unique(others_.begin(), others_.end()), others_.end());
  }

  int operator()(std::int64_t column) const {
    return static_cast<int>(
        owns(column) ? column - first_
                     : owned_ + (std::lower_bound(others_.begin(), others_.end(), column) - others_.begin()));
  }

  /// Collective.
  MapPointer map() const {
    if (domain_->getComm()->getSize() == 1) {
      return domain_;
    }
    const auto own = detail::localElements(*domain_);
    Teuchos::Array<Global> all(own.begin(), own.end());
    all.insert(all.end(), others_.begin(), others_.end());
    return Teuchos::rcp(new Tpetra::Map<>(sumOverRanks, all(), 0, domain_->getComm()));
  }

 private:
  using Global = Tpetra::Map<>::global_ordinal_type;

  bool owns(std::int64_t column) const { return column >= first_ && column < first_ + owned_; }

  MapPointer domain_;
  Global owned_;
  Global first_;
  std::vector<Global> others_;
};

/// Collective.
template <class Index>
Teuchos::RCP<const Matrix> makeMatrix(const CompressedRows& rows, const Index* columns,
                                      const MapPointer& range, const MapPointer& domain) {
  using Local = Matrix::local_matrix_device_type;
  const auto unset = [](const char* label) {
    return Kokkos::view_alloc(std::string(label), Kokkos::WithoutInitializing);
  };
  const Local::row_map_type::non_const_type starts(unset("EPIC::rowStarts"), rows.rows + 1);
  const Local::index_type::non_const_type indices(unset("EPIC::columns"), rows.entries);
  const Local::values_type values(unset("EPIC::values"), rows.entries);
  const auto hostStarts = Kokkos::create_mirror_view(starts);
  const auto hostIndices = Kokkos::create_mirror_view(indices);
  const auto hostValues = Kokkos::create_mirror_view(values);

  const LocalColumns localColumns(domain, columns, rows.entries);
  int* const index = hostIndices.data();
  double* const value = hostValues.data();
  std::copy_n(rows.starts, rows.rows + 1, hostStarts.data());
  std::transform(columns, columns + rows.entries, index, std::cref(localColumns));
  std::copy_n(rows.values, rows.entries, value);
  // The columns of lower ranks come first in a row, and belong after the rank's own.
  const auto owned = static_cast<int>(detail::localSize(*domain));
  const auto isOwn = [owned](int column) { return column < owned; };
  for (std::size_t row = 0; row < rows.rows; ++row) {
    const std::int64_t start = rows.starts[row];
    int* const end = index + rows.starts[row + 1];
    int* const ownStart = std::find_if(index + start, end, isOwn);
    int* const ownEnd = std::find_if_not(ownStart, end, isOwn);
    std::rotate(value + start, value + (ownStart - index), value + (ownEnd - index));
    std::rotate(index + start, ownStart, ownEnd);
  }
  Kokkos::deep_copy(starts, hostStarts);
  Kokkos::deep_copy(indices, hostIndices);
  Kokkos::deep_copy(values, hostValues);

  const MapPointer columnMap = localColumns.map();
  const Local local("EPIC::matrix", static_cast<int>(rows.rows),
                    static_cast<int>(detail::localSize(*columnMap)), rows.entries, values, starts, indices);
  return Teuchos::rcp(new Matrix(local, range, columnMap, domain, range));
}

/// An operator that a function applies, and another its transpose.
class FunctionOperator : public Tpetra::Operator<double> {
 public:
  FunctionOperator(MapPointer domain, MapPointer range, BlockFunction function, BlockFunction transposed)
      : domain_(std::move(domain)),
        range_(std::move(range)),
        function_(std::move(function)),
        transposed_(std::move(transposed)) {}

  MapPointer getDomainMap() const override { return domain_; }
  MapPointer getRangeMap() const override { return range_; }

  void apply(const Vectors& x, Vectors& y, Teuchos::ETransp mode, double alpha, double beta) const override {
    const std::size_t columns = x.getNumVectors();
    std::vector<double> in(x.getLocalLength() * columns);
    std::vector<double> out(y.getLocalLength() * columns);
    copyColumns(x, {in.data(), x.getLocalLength(), columns});
    (mode == Teuchos::NO_TRANS ? function_ : transposed_)({in.data(), x.getLocalLength(), columns},
                                                          {out.data(), y.getLocalLength(), columns});
    Vectors product(y.getMap(), columns, false);
    copyColumns({out.data(), y.getLocalLength(), columns}, product);
    y.update(alpha, product, beta);
  }

 private:
  MapPointer domain_;
  MapPointer range_;
  BlockFunction function_;
  BlockFunction transposed_;
};

}  // namespace epic::driver
