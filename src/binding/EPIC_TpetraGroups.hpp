// Copies of a pencil of Tpetra matrices on groups of its ranks.
#pragma once

#include <Tpetra_Import.hpp>

#include <vector>

#include "EPIC_TpetraBinding.hpp"
#include "precond/matrix/EPIC_TpetraRows.hpp"

namespace epic::detail::EPIC_NODE {

/// Each run of `count` ranks has one of every group, and each of those gets the rows of the whole run. That
/// keeps the caller's partition.
template <class Scalar>
class TpetraGroups final : public RankGroups {
 public:
  /// `m` may be null.
  TpetraGroups(const MatrixPointer<Scalar>& a, const MatrixPointer<Scalar>& m, int count)
      : rows_(a->getRowMap()), count_(count), numbers_(numbersOfRun()) {
    const int rank = allRanks().getRank();
    group_ = allRanks().split(rank % count, rank);
    const MapPointer own = mapOf(numbers_, group_);
    const tpetra::Import toCopies(rows_, mapOf(numbers_, rows_->getComm()));
    const auto copyOf = [&](const MatrixPointer<Scalar>& matrix) -> Operator {
      if (!matrix) return Teuchos::null;
      const auto copy = Tpetra::importAndFillCompleteCrsMatrix<Matrix>(withImporter(forTrilinos(matrix)),
                                                                       toCopies, rows_, rows_);
      const auto columns = localElements(*copy->getColMap());
      return Teuchos::rcp(new Matrix(copy->getLocalMatrixDevice(), own,
                                     mapOf({columns.begin(), columns.end()}, group_), own, own));
    };
    problem_.model = Teuchos::RCP<const Block>(new Block(own, 1));
    problem_.operands.fill(Operator());
    problem_.operands[static_cast<int>(Operand::A)] = copyOf(a);
    problem_.operands[static_cast<int>(Operand::M)] = copyOf(m);
  }

  const Teuchos::Comm<int>& allRanks() const override { return *rows_->getComm(); }
  const Teuchos::Comm<int>& ownGroup() const override { return *group_; }
  int count() const override { return count_; }
  const ErasedProblem& problem() const override { return problem_; }

  void collect(int group, const std::any& vectors, const std::any& target) const override {
    Block& whole = *std::any_cast<Teuchos::RCP<Block>>(target);
    const bool holds = allRanks().getRank() % count_ == group;
    const MapPointer holders = mapOf(holds ? numbers_ : Numbers(), rows_->getComm());
    const Block source = holds ? Block(*std::any_cast<Teuchos::RCP<Block>>(vectors), holders)
                               : Block(holders, whole.getNumVectors());
    whole.doImport(source, tpetra::Import(holders, rows_), Tpetra::INSERT);
  }

 private:
  using Block = tpetra::MultiVector<Scalar>;
  using Matrix = tpetra::CrsMatrix<Scalar>;
  using Operator = Teuchos::RCP<const tpetra::Operator<Scalar>>;
  using Numbers = std::vector<tpetra::Global>;

  MapPointer mapOf(const Numbers& numbers, const Teuchos::RCP<const Teuchos::Comm<int>>& comm) const {
    const auto unknownSize = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();
    return Teuchos::rcp(new tpetra::Map(unknownSize, numbers, rows_->getIndexBase(), comm));
  }

  Numbers numbersOfRun() const {
    const auto run = allRanks().split(allRanks().getRank() / count_, allRanks().getRank());
    const auto own = localElements(*rows_);
    Numbers all;
    for (int member = 0; member < count_; ++member) {
      Numbers ofMember(own.begin(), own.end());
      int size = static_cast<int>(own.size());
      Teuchos::broadcast(*run, member, &size);
      ofMember.resize(size);
      if (size > 0) Teuchos::broadcast(*run, member, size, ofMember.data());
      all.insert(all.end(), ofMember.begin(), ofMember.end());
    }
    return all;
  }

  MapPointer rows_;
  int count_;
  Numbers numbers_;
  Teuchos::RCP<const Teuchos::Comm<int>> group_;
  ErasedProblem problem_;
};

}  // namespace epic::detail::EPIC_NODE
