// How much memory this process can still take.
#pragma once

#include <string>

namespace epic::detail {

inline constexpr double bytesPerMiB = 1024.0 * 1024.0;

/// In MiB: what the system and the control groups leave to all processes of the job on this node. `root` is
/// where proc and sys are mounted.
double memoryLeftOnNode(const std::string& root = "");

/// In MiB: that, or what the resource limits leave to this process if it is less.
double memoryLeftToProcess();

}  // namespace epic::detail
