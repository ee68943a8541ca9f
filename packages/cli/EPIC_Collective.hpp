// Keeps the ranks in step around files and signals.
#pragma once

#include <Teuchos_Comm.hpp>

#include <functional>
#include <string>

namespace epic::cli {

using Comm = Teuchos::Comm<int>;

/// Runs `task` on rank 0 and gives every rank its result. If it throws, every rank throws
/// std::invalid_argument with its message.
std::string onRankZero(const Comm& comm, const std::function<std::string()>& task);

bool onAnyRank(const Comm& comm, bool condition);

}  // namespace epic::cli
