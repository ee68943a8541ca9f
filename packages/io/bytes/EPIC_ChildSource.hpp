// Runs a library that may crash or hang on a damaged file in a process of its own.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "EPIC_ByteSource.hpp"

namespace epic::io {

using ByteSink = std::function<void(std::string_view)>;

struct Allowance {
  int processorSeconds;
  /// Beyond what the parent has.
  double bytes;
};

/// The bytes that `work` gives its sink. They end early if it throws, crashes, or overruns its allowance.
SourcePtr bytesFromChild(const std::string& name, Allowance allowance,
                         const std::function<void(const ByteSink&)>& work);

}  // namespace epic::io
