// A Cholesky solve for a distributed matrix, which the first rank gathers and factors.
#pragma once

#include <Tpetra_Import.hpp>

#include <array>
#include <memory>
#include <new>
#include <optional>
#include <utility>

#include "../direct/EPIC_Cholesky.hpp"
#include "EPIC_RungBuilder.hpp"
#include "EPIC_TpetraRows.hpp"

namespace epic::detail {

/// Every call is collective, and ends alike on all ranks. The matrices must store their whole diagonal.
template <class Scalar>
class GatheredCholesky {
 public:
  using Block = Tpetra::MultiVector<Scalar>;

  explicit GatheredCholesky(const MapPointer& map) : map_(map), isRoot_(map->getComm()->getRank() == 0) {
    const std::size_t rows = map->getGlobalNumElements();
    if (map->getComm()->getSize() == 1) return;
    const MapPointer onRoot = Teuchos::rcp(
        new Tpetra::Map<>(rows, isRoot_ ? rows : 0, map->getMinAllGlobalIndex(), map->getComm()));
    gather_ = Teuchos::rcp(new Tpetra::Import<>(map, onRoot));
  }

  /// Finds the ordering, which later factorisations keep. Empty if memory runs out, or a column is empty.
  std::optional<FactorSize> analyse(const MatrixPointer<Scalar>& matrix) {
    if (size_) return size_;
    const MatrixPointer<Scalar> whole = gathered(matrix);
    if (!holdsOnAllRanks(*map_, whole->getColMap()->isLocallyFitted(*whole->getRowMap()))) return {};
    const bool done = onRoot([&] { ordering_ = minimumDegreeOrdering(HostRows<Scalar>(*whole)); });
    std::array size{ordering_.size.entries, ordering_.size.multiplyAdds, ordering_.size.longestColumn};
    Teuchos::broadcast<int, double>(*map_->getComm(), 0, size.size(), size.data());
    if (done) size_ = FactorSize{size[0], size[1], size[2]};
    return size_;
  }

  /// See Cholesky::factor. It needs analyse() to have succeeded.
  BuildOutcome factor(const MatrixPointer<Scalar>& matrix, double leastPivot, double boost = 0) {
    release();
    const MatrixPointer<Scalar> whole = gathered(matrix);
    bool definite = true;
    const bool done = onRoot([&] {
      const HostRows<Scalar> rows(*whole);
      auto cholesky = std::make_unique<Cholesky<Scalar>>(rows, ordering_.order);
      definite = cholesky->factor(rows, leastPivot, boost);
      if (definite) cholesky_ = std::move(cholesky);
    });
    if (!done) return {BuildOutcome::Status::Failed, "its factor does not fit in memory."};
    if (!holdsOnAllRanks(*map_, definite))
      return {BuildOutcome::Status::NotDefinite, "A - shift*M is not positive definite."};
    return {};
  }

  void release() { cholesky_.reset(); }

  void solve(const Block& b, Block& x) {
    if (!gather_) return solveWhole(b, x);
    if (!whole_ || whole_->getNumVectors() != b.getNumVectors()) {
      whole_ = Teuchos::rcp(new Block(gather_->getTargetMap(), b.getNumVectors()));
    }
    whole_->doImport(b, *gather_, Tpetra::INSERT);
    if (isRoot_) solveWhole(*whole_, *whole_);
    x.doExport(*whole_, *gather_, Tpetra::INSERT);
  }

 private:
  MatrixPointer<Scalar> gathered(const MatrixPointer<Scalar>& matrix) const {
    if (!gather_) return matrix;
    const MapPointer onRoot = gather_->getTargetMap();
    return Tpetra::importAndFillCompleteCrsMatrix<Tpetra::CrsMatrix<Scalar>>(matrix, *gather_, onRoot,
                                                                             onRoot);
  }

  /// False if the first rank ran out of memory.
  template <class Work>
  bool onRoot(const Work& work) const {
    bool done = true;
    try {
      if (isRoot_) work();
    } catch (const std::bad_alloc&) {
      done = false;
    }
    return holdsOnAllRanks(*map_, done);
  }

  void solveWhole(const Block& b, Block& x) const {
    const auto in = b.getLocalViewHost(Tpetra::Access::ReadOnly);
    const auto out = x.getLocalViewHost(Tpetra::Access::ReadWrite);
    cholesky_->solve(static_cast<int>(b.getNumVectors()), reinterpret_cast<const Scalar*>(in.data()),
                     in.stride(1), reinterpret_cast<Scalar*>(out.data()), out.stride(1));
  }

  MapPointer map_;
  bool isRoot_;
  /// Null on one rank.
  Teuchos::RCP<const Tpetra::Import<>> gather_;
  Teuchos::RCP<Block> whole_;
  std::optional<FactorSize> size_;
  Ordering ordering_;
  std::unique_ptr<Cholesky<Scalar>> cholesky_;
};

}  // namespace epic::detail
