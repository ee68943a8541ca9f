#include "EPIC_TunedOperator.hpp"

#include <stdexcept>

#include "EPIC_LocalMatrix.hpp"
#include "EPIC_TpetraColumns.hpp"
#include "kernels/sparse/EPIC_BlockProduct.hpp"

namespace epic::detail::EPIC_NODE {
namespace {

class TunedOperator final : public tpetra::Operator<double> {
 public:
  using Block = tpetra::MultiVector<double>;

  TunedOperator(const tpetra::CrsMatrix<double>& matrix, const LocalMatrix<double>& local)
      : domain_(matrix.getDomainMap()),
        range_(matrix.getRangeMap()),
        matrix_(local.rows),
        halo_(local.plan),
        in_("EPIC::operand", local.plan.ownedRows, halo_.ghostRows(), width),
        out_("EPIC::product", matrix_.rows(), 0, width) {}

  Teuchos::RCP<const tpetra::Map> getDomainMap() const override { return domain_; }
  Teuchos::RCP<const tpetra::Map> getRangeMap() const override { return range_; }

  void apply(const Block& x, Block& y, Teuchos::ETransp mode, double alpha, double beta) const override {
    if (mode != Teuchos::NO_TRANS || alpha != 1 || beta != 0)
      throw std::logic_error("EPIC: a tuned operator makes only the plain product.");
    const auto columns = static_cast<int>(x.getNumVectors());
    for (int first = 0; first < columns; first += width) {
      const int count = std::min(width, columns - first);
      const ColumnRange<double> in = in_.part(0, count);
      loadColumns(x, first, in);
      halo_.fillGhosts({in.data, 1, in.stride, count});
      multiplyBlock(matrix_, in, out_.part(0, count));
      storeColumns(out_.part(0, count), *y.subViewNonConst(Teuchos::Range1D(first, first + count - 1)));
    }
  }

 private:
  static constexpr int width = 4;

  Teuchos::RCP<const tpetra::Map> domain_;
  Teuchos::RCP<const tpetra::Map> range_;
  SlicedMatrix<double> matrix_;
  mutable Halo<double> halo_;
  TallBlock<double> in_;
  TallBlock<double> out_;
};

}  // namespace

Teuchos::RCP<const tpetra::Operator<double>> tunedOperator(const tpetra::CrsMatrix<double>& matrix) {
  return Teuchos::rcp(new TunedOperator(matrix, LocalMatrix<double>(matrix, Owner::Caller)));
}

}  // namespace epic::detail::EPIC_NODE
