// Divides the graph of a matrix among the ranks, by PT-Scotch. It knows no Tpetra.
#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_RCP.hpp>

#include <vector>

#include "support/EPIC_CsrRows.hpp"

namespace epic::detail {

/// This build has a partitioner.
bool canPartitionRows();

/// Collective. The rows that this rank should have, ascending. The same input gives the same answer. The rows
/// are numbered consecutively across the ranks, and each run of `rowsPerNode` lies on one rank and stays
/// whole.
std::vector<long long> partitionRows(const CsrPattern& pattern, const std::vector<long long>& globalColumns,
                                     int rowsPerNode, const Teuchos::RCP<const Teuchos::Comm<int>>& comm);

}  // namespace epic::detail
