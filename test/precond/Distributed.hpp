// Test matrices in Tpetra, on maps of several shapes.
#pragma once

#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include <vector>

#include "LocalRows.hpp"

namespace epic::test {

using Block = Tpetra::MultiVector<double>;
using OperatorPointer = Teuchos::RCP<const Tpetra::Operator<double>>;

enum class Layout { Even, FirstRankEmpty, HugeAndReversed, NodesSplit };

inline int ownerOf(int row, int order, Layout layout) {
  const int ranks = Tpetra::getDefaultComm()->getSize();
  if (layout == Layout::FirstRankEmpty && ranks > 1) return 1 + row * (ranks - 1) / order;
  if (layout == Layout::NodesSplit) return std::max(row - 1, 0) * ranks / order;
  return row * ranks / order;
}

inline Teuchos::RCP<const Tpetra::CrsMatrix<double>> distributed(const Sparse& matrix,
                                                                 Layout layout = Layout::Even) {
  using Global = Tpetra::Map<>::global_ordinal_type;
  const auto comm = Tpetra::getDefaultComm();
  const bool isHuge = layout == Layout::HugeAndReversed;
  const auto number = [&](int row) {
    return isHuge ? std::numeric_limits<Global>::max() / 4 - Global{3} * row : Global{row};
  };
  const LocalRows rows(matrix);
  std::vector<int> mine;
  std::vector<Global> numbers;
  int longest = 0;
  for (int row = 0; row < matrix.order; ++row) {
    if (ownerOf(row, matrix.order, layout) != comm->getRank()) continue;
    mine.push_back(row);
    numbers.push_back(number(row));
    longest = std::max(longest, rows.length(row));
  }
  const auto map =
      Teuchos::rcp(isHuge ? new Tpetra::Map<>(matrix.order, Teuchos::arrayViewFromVector(numbers),
                                              number(matrix.order - 1), comm)
                          : new Tpetra::Map<>(matrix.order, mine.size(), 0, comm));
  const auto result = Teuchos::rcp(new Tpetra::CrsMatrix<double>(map, longest));
  for (const int row : mine) {
    for (std::size_t k = rows.start[row]; k < rows.start[row + 1]; ++k) {
      const Global column = number(rows.column[k]);
      result->insertGlobalValues(number(row), 1, rows.value + k, &column);
    }
  }
  result->fillComplete();
  return result;
}

/// The same operator with its entries out of reach.
class Hidden : public Tpetra::Operator<double> {
 public:
  explicit Hidden(OperatorPointer inner) : inner_(std::move(inner)) {}
  Teuchos::RCP<const Tpetra::Map<>> getDomainMap() const override { return inner_->getDomainMap(); }
  Teuchos::RCP<const Tpetra::Map<>> getRangeMap() const override { return inner_->getRangeMap(); }
  void apply(const Block& x, Block& y, Teuchos::ETransp mode, double alpha, double beta) const override {
    inner_->apply(x, y, mode, alpha, beta);
  }

 private:
  OperatorPointer inner_;
};

}  // namespace epic::test
