// A matrix of any shape, applied by the sliced kernels on all threads.
#pragma once

#include <Teuchos_RCP.hpp>

#include "EPIC_TpetraTypes.hpp"

namespace epic::detail::EPIC_NODE {

/// Collective. The ranks hold whole rows, whose values are copied now. It does not apply the transpose.
Teuchos::RCP<const tpetra::Operator<double>> tunedOperator(const tpetra::CrsMatrix<double>& matrix);

}  // namespace epic::detail::EPIC_NODE
