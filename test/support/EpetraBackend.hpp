// The Backend of ManagerRun.hpp for Epetra.
#pragma once

#include <Epetra_CrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <AnasaziEpetraAdapter.hpp>

#include <utility>

#include "ManagerRun.hpp"

namespace epic::test {

class EpetraBackend {
 public:
  using Scalar = double;
  using MV = Epetra_MultiVector;
  using OP = Epetra_Operator;

  explicit EpetraBackend(const Task& task) : map_(task.a.order, 0, Epetra_MpiComm(MPI_COMM_WORLD)) {}

  Teuchos::RCP<MV> vectors(const Dense& values) const {
    const auto result = Teuchos::rcp(new MV(map_, values.cols()));
    scatter(values, *result);
    return result;
  }

  static Dense gather(const MV& x) {
    Dense all(x.GlobalLength(), x.NumVectors());
    for (int j = 0; j < all.cols(); ++j) {
      for (int i = 0; i < x.MyLength(); ++i) all(x.Map().GID(i), j) = x[j][i];
    }
    MPI_Allreduce(MPI_IN_PLACE, all.data(), 2 * all.rows() * all.cols(), MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    return all;
  }

  Teuchos::RCP<const OP> assembled(const Sparse& matrix) const {
    const auto result = Teuchos::rcp(new Epetra_CrsMatrix(Copy, map_, 0));
    for (const auto& entry : matrix.entries) {
      const double value = entry.value.real();
      if (map_.MyGID(entry.row)) result->InsertGlobalValues(entry.row, 1, &value, &entry.col);
    }
    result->FillComplete();
    return result;
  }

  Teuchos::RCP<const OP> matrixFree(const Action& action) const {
    return Teuchos::rcp(new MatrixFree(map_, action));
  }

 private:
  class MatrixFree : public OP {
   public:
    MatrixFree(const Epetra_Map& map, Action action) : map_(map), action_(std::move(action)) {}

    int Apply(const MV& x, MV& y) const override {
      scatter(action_(gather(x)), y);
      return 0;
    }

    int ApplyInverse(const MV& /*x*/, MV& /*y*/) const override { return -1; }
    int SetUseTranspose(bool /*use*/) override { return -1; }
    bool UseTranspose() const override { return false; }
    bool HasNormInf() const override { return false; }
    double NormInf() const override { return 0; }
    const char* Label() const override { return "matrix-free"; }
    const Epetra_Comm& Comm() const override { return map_.Comm(); }
    const Epetra_Map& OperatorDomainMap() const override { return map_; }
    const Epetra_Map& OperatorRangeMap() const override { return map_; }

   private:
    Epetra_Map map_;
    Action action_;
  };

  static void scatter(const Dense& values, MV& x) {
    for (int j = 0; j < values.cols(); ++j) {
      for (int i = 0; i < x.MyLength(); ++i) x[j][i] = values(x.Map().GID(i), j).real();
    }
  }

  Epetra_Map map_;
};

}  // namespace epic::test
