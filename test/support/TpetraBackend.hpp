// The Backend for Tpetra, with any scalar and node.
#pragma once

#include <AnasaziEPICSolMgr.hpp>
#include <AnasaziTpetraAdapter.hpp>
#include <MueLu_CreateTpetraPreconditioner.hpp>
#include <Teuchos_CommHelpers.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include <cstddef>
#include <utility>
#include <vector>

#include "ManagerRun.hpp"
#include "kernels/tpetra/EPIC_TpetraTypes.hpp"

namespace epic::test {

template <class Number, class Node>
class TpetraBackend {
  using Local = detail::tpetra::Local;
  using Index = detail::tpetra::Global;

 public:
  using Scalar = Number;
  using MV = Tpetra::MultiVector<Scalar, Local, Index, Node>;
  using OP = Tpetra::Operator<Scalar, Local, Index, Node>;

  explicit TpetraBackend(const Task& task)
      : map_(Teuchos::rcp(
            new Map(task.a.order, static_cast<Index>(task.firstIndex), Tpetra::getDefaultComm()))) {}

  Teuchos::RCP<MV> vectors(const Dense& values) const { return scatter(values, map_); }

  static Dense gather(const MV& x) {
    const Map& map = *x.getMap();
    Dense mine(static_cast<int>(x.getGlobalLength()), static_cast<int>(x.getNumVectors()));
    for (int j = 0; j < mine.cols(); ++j) {
      const auto column = x.getData(j);
      for (int i = 0; i < column.size(); ++i) mine(rowOf(map, i), j) = column[i];
    }
    return sumOverRanks(mine, *map.getComm());
  }

  Teuchos::RCP<OP> assembled(const Sparse& matrix) const {
    std::vector<std::size_t> lengths(matrix.order);
    for (const auto& entry : matrix.entries) ++lengths[entry.row];
    const auto result = Teuchos::rcp(new Tpetra::CrsMatrix<Scalar, Local, Index, Node>(
        map_, *std::max_element(lengths.begin(), lengths.end())));
    for (const auto& entry : matrix.entries) {
      const Index row = map_->getIndexBase() + entry.row;
      const Index col = map_->getIndexBase() + entry.col;
      const auto value = narrow<Scalar>(entry.value);
      if (map_->isNodeGlobalElement(row)) result->insertGlobalValues(row, 1, &value, &col);
    }
    result->fillComplete();
    return result;
  }

  Teuchos::RCP<const OP> matrixFree(const Action& action) const {
    return Teuchos::rcp(new MatrixFree(map_, action));
  }

  Teuchos::RCP<const OP> multigrid(const Sparse& matrix) const {
    Teuchos::ParameterList list;
    list.set("verbosity", "none").set("smoother: type", "CHEBYSHEV").set("coarse: max size", 20);
    return MueLu::CreateTpetraPreconditioner(assembled(matrix), list);
  }

 private:
  using Map = Tpetra::Map<Local, Index, Node>;

  class MatrixFree : public OP {
   public:
    MatrixFree(const Teuchos::RCP<const Map>& map, Action action) : map_(map), action_(std::move(action)) {}

    Teuchos::RCP<const Map> getDomainMap() const override { return map_; }
    Teuchos::RCP<const Map> getRangeMap() const override { return map_; }

    void apply(const MV& x, MV& y, Teuchos::ETransp /*mode*/, Scalar alpha, Scalar beta) const override {
      y.update(alpha, *scatter(action_(gather(x)), map_), beta);
    }

   private:
    Teuchos::RCP<const Map> map_;
    Action action_;
  };

  static int rowOf(const Map& map, int local) {
    return static_cast<int>(map.getGlobalElement(local) - map.getIndexBase());
  }

  static Teuchos::RCP<MV> scatter(const Dense& values, const Teuchos::RCP<const Map>& map) {
    const auto result = Teuchos::rcp(new MV(map, values.cols()));
    for (int j = 0; j < values.cols(); ++j) {
      const auto column = result->getDataNonConst(j);
      for (int i = 0; i < column.size(); ++i) column[i] = narrow<Scalar>(values(rowOf(*map, i), j));
    }
    return result;
  }

  static Dense sumOverRanks(const Dense& mine, const Teuchos::Comm<int>& comm) {
    Dense all(mine.rows(), mine.cols());
    Teuchos::reduceAll(comm, Teuchos::REDUCE_SUM, 2 * mine.rows() * mine.cols(),
                       reinterpret_cast<const double*>(mine.data()), reinterpret_cast<double*>(all.data()));
    return all;
  }

  Teuchos::RCP<const Map> map_;
};

template <class Scalar, class Node>
Driver automaticDriver(const std::string& name) {
  Driver driver = makeDriver<Anasazi::EPICSolMgr, TpetraBackend<Scalar, Node>>(name);
  driver.tpetra = driver.automaticPreconditioner = true;
  return driver;
}

}  // namespace epic::test
