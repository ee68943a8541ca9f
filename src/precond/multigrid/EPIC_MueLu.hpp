// All that EPIC asks of MueLu, in Tpetra's terms, so that one unit alone compiles MueLu's headers.
#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_ParameterList.hpp>
#include <Teuchos_RCP.hpp>

#include <vector>

#include "kernels/tpetra/EPIC_TpetraTypes.hpp"
#include "support/EPIC_Scalar.hpp"

namespace epic::detail::EPIC_NODE {

template <class Scalar>
struct MueLuInput {
  Teuchos::RCP<const tpetra::CrsMatrix<Scalar>> matrix;
  Teuchos::ParameterList parameters;
  /// Either may be null.
  Teuchos::RCP<tpetra::MultiVector<Scalar>> nearNullSpace;
  Teuchos::RCP<tpetra::MultiVector<Real<Scalar>>> coordinates;
};

/// P interpolates from the next coarser level, and is null on the coarsest.
template <class Scalar>
struct MueLuLevel {
  Teuchos::RCP<const tpetra::CrsMatrix<Scalar>> a;
  Teuchos::RCP<const tpetra::CrsMatrix<Scalar>> p;
};

template <class Scalar>
struct MueLuBridge {
  /// Throws std::invalid_argument if MueLu refuses the list.
  static void validate(Teuchos::ParameterList parameters, const Teuchos::RCP<const Teuchos::Comm<int>>& comm);

  /// MueLu's own cycle. It ignores alpha and beta, and is safe only one column at a time.
  static Teuchos::RCP<const tpetra::Operator<Scalar>> cycle(const MueLuInput<Scalar>& input);

  /// The matrices of the hierarchy, finest first. All else that MueLu built is freed.
  static std::vector<MueLuLevel<Scalar>> levels(const MueLuInput<Scalar>& input);

  /// This build of MueLu has a partitioner that needs no coordinates.
  static bool canRebalance();
};

}  // namespace epic::detail::EPIC_NODE
